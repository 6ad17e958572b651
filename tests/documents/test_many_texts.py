"""Tables, JSON and mailboxes hold many texts, each with a source of its own."""

import json
from email.message import EmailMessage

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppharvest.documents.json_lines import read_json
from ppharvest.documents.reader import read_stream
from ppharvest.documents.streams import ByteStream, Unreadable
from tests.documents.samples import xlsx

ONE, TWO = "Il pose le colis devant la porte.", "Je suis déçu, vraiment, par le tissu."


def texts(name, content, column=None):
    stream = ByteStream.of(content.encode() if isinstance(content, str) else content, name)
    return [(one.source, one.text) for one in read_stream(stream, column=column)]


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        (f'id,avis,note\n1,{ONE},4\n2,"{TWO}",2\n', (2, 3)),
        (f"id;avis;note\n1;{ONE};4,5\n2;{TWO};2,5\n", (2, 3)),
        (f"sep=;\nid;avis\n1;{ONE}\n\n2;{TWO}\n", (3, 5)),
        (f"Avis des clients de la boutique;\n;\nid;avis\n1;{ONE}\n2;{TWO}\n", (4, 5)),
        (f"id,avis\n1,{ONE}\n2,{TWO}\n", (2, 3)),
        (f"avis\n{ONE}\n{TWO}\n", (2, 3)),
        (f'"avis"\n"{ONE}"\n"{TWO}"\n', (2, 3)),
        (f"1\t{ONE}\n2\t{TWO}\n", (1, 2)),
    ],
)
def test_the_only_column_of_prose_is_found(content, rows):
    assert texts("a.csv", content) == [(f"a.csv:{rows[0]}", ONE), (f"a.csv:{rows[1]}", TWO)]


@pytest.mark.parametrize("column", ["Réponse", " réponse", "3"])
def test_among_several_columns_the_user_names_one(column):
    rows = [("id", "avis", "Réponse"), (1, ONE, TWO)]
    for name, content in (("a.xlsx", xlsx(rows)), ("a.csv", f"id;avis;Réponse\n1;{ONE};{TWO}")):
        with pytest.raises(Unreadable, match=r"several.*--text-column.*2 \(avis\), 3 \(Réponse\)"):
            texts(name, content)
        with pytest.raises(Unreadable, match="no column named 'x'"):
            texts(name, content, "x")
        assert texts(name, content, column) == [(f"{name}:2", TWO)]


def test_a_row_whose_text_cannot_be_told_from_its_other_cells_is_named():
    with pytest.raises(Unreadable, match=r"a\.csv:3: a row with more cells"):
        texts("a.csv", f"text,note\n{ONE},4\n{TWO},2\n")


def test_a_tsv_text_may_open_with_a_quotation_mark():
    assert texts("a.tsv", f'id\ttext\n1\t"Non" dit-il.\n2\t{ONE}\n') == [
        ("a.tsv:2", '"Non" dit-il.'),
        ("a.tsv:3", ONE),
    ]


def test_every_sheet_with_text_is_read():
    content = xlsx([("text",), (ONE,)], [("total",), (3,)], [("n", "text"), (1, TWO)])
    assert texts("a.xlsx", content) == [("a.xlsx:2", ONE), ("a.xlsx:3.2", TWO)]


def test_prose_with_commas_is_no_table():
    lines = ["Hier, à midi, il pleuvait.", "Ce soir, dit-on, il neige.", "Demain, qui sait, rien."]
    assert texts("a.txt", "\n".join(lines * 2)) == [("a.txt", line) for line in lines * 2]


def test_a_json_key_can_be_named():
    content = json.dumps({"avis": [{"mot": ONE}, {"mot": TWO}]})
    assert texts("a.json", content, "mot") == [("a.json:1.1", ONE), ("a.json:1.2", TWO)]


@given(
    st.lists(st.text('a"\\é],\n', max_size=8), max_size=5),
    st.sampled_from([None, 1]),
    st.integers(1, 9),
)
def test_a_json_array_reads_the_same_in_chunks_of_any_size(strings, indent, size):
    text = json.dumps([{"n": [1.5, None], "text": one} for one in strings], indent=indent)
    chunks = (text[at : at + size] for at in range(0, len(text), size))
    assert [record.text for record in read_json(chunks, "a.json")] == strings


@pytest.mark.parametrize("ending", ["\r\n", "\r", "  \n"])
def test_a_message_is_decoded_however_its_lines_end(ending):
    lines = ["Content-Transfer-Encoding: quoted-printable", "", "Il est d=C3=A9=", "=C3=A7u.", ""]
    assert texts("a.eml", ending.join(lines)) == [("a.eml:1", "Il est déçu.")]


def test_a_mailbox_gives_each_body_without_quotation_signs_or_attachments():
    first = EmailMessage()
    first.set_content(f"{ONE}\n> Il pose le colis\n> devant la porte.\n")
    first.add_alternative(f"<p>{ONE}</p>", subtype="html")
    first.add_attachment("Une pièce jointe.", filename="a.txt")
    second = "Content-Type: text/plain; format=flowed\n\nIl écrit à \nMarie.\nFrom Paris\n"
    envelope = b"From a@example.org Mon Jan  6 10:00:00 2025\n"
    content = envelope + bytes(first) + b"\n" + envelope + second.encode()
    assert texts("a.mbox", content) == [
        *[("a.mbox:1", ONE)] * 2,
        ("a.mbox:2", "Il écrit à Marie."),
        ("a.mbox:2", "From Paris"),
    ]
