import pytest

from ppharvest.parser_bridge.formats.quadruples import Quadruples
from tests.parser_bridge.samples import attachments, decided, problems, read, sentences


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("7 eat pizza with fork N\n", "7 eat pizza with fork V\n"),
        ("eat pizza with fork N\r\n", "eat pizza with fork V\r\n"),
        ("7\teat\tpizza\twith\tfork\n", "7\teat\tpizza\twith\tfork\tV\n"),
        ("eat pizza with fork", "eat pizza with fork V"),
    ],
)
def test_the_answer_is_replaced_or_added(line, expected):
    [sentence] = sentences(read(Quadruples(), line))
    assert attachments(sentence) == [(["eat", "pizza"], "with", "fork")]
    assert decided(Quadruples(), line, "fork", "eat") == expected


def test_an_open_line_does_not_keep_the_files_answer():
    line = "eat pizza with fork N\n"
    assert decided(Quadruples(), line, "fork", "eat", "pizza") == "eat pizza with fork ?\n"


def test_faulty_lines_are_placed():
    blocks = read(Quadruples(), "# a note\n\neat pizza V\neat pizza with fork X\n")
    assert [problem[:5] for problem in problems(blocks)] == ["in:3:", "in:4:"]
