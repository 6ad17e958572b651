import pytest

from ppharvest.errors import InputError
from ppharvest.languages.pack import load_pack
from ppharvest.parser.parser import BuiltinParser
from ppharvest.records import Paragraph
from tests.lexicon.samples import fill, sentence, settle, triples


@pytest.fixture
def under(tmp_path):
    """Settle by MC, which prefers the verb, under some overrides."""
    path = fill(tmp_path / "l", triples(("avoir/v sur/p x/n", 3), ("avoir/v de/p x/n", 3)))

    def run(text, *sentences, encoding="utf-8", method="mc", **options):
        (tmp_path / "overrides").write_text(text, encoding)
        overrides, pack = tmp_path / "overrides", load_pack("fr")
        return settle(method, path, *sentences, pack=pack, overrides=overrides, **options)

    return run


def example(preposition="sur", noun="compte", heads=(0, 1)):
    return sentence(f"avoir/v intérêt/n {preposition}/p {noun}/n", heads)


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("# nothing yet\n", ["avoir"]),
        ("pin intérêt | sur  # as in banking", ["intérêt"]),
        ("PIN\tIntérêt/noun|Sur\r\n", ["intérêt"]),
        ("pin inte\u0301re\u0302t\u00a0| sur | compte", ["intérêt"]),
        ("pin intérêt | sur | livret", ["avoir"]),
        ("pin intérêt/VERB | sur", ["avoir"]),
        ("forbid avoir | sur", ["intérêt"]),
        ("forbid avoir | sur\npin avoir | sur | compte", ["avoir"]),
        ("pin intérêt | sur\npin avoir | sur", ["avoir"]),
        ("forbid intérêt | sur\nforbid avoir | sur", []),
    ],
)
def test_pins_and_bans(under, text, kept):
    one = example()
    assert under(text, one) == [kept]
    assert [candidate.head for candidate in one.pps[0].candidates] == [0, 1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_encoding_and_spelling(under, encoding):
    one = example("de")
    assert under("\npin intérêt | d’\n", one, encoding=encoding) == [["intérêt"]]
    assert one.pps[0].winner.note == "override: pinned by line 2"


def test_a_pin_moves_a_parsers_only_head_unless_that_is_not_allowed(under):
    text = "pin intérêt | sur"
    assert under(text, example(heads=[0])) == [["intérêt"]]
    assert under(text, example(heads=[0]), prune_only=True) == [["avoir"]]
    cyclic = example(heads=[0])
    cyclic.tree = [-1, 3, 3, 0]
    beyond_a_verb = sentence("intérêt/n avoir/v sur/p compte/n", [1])
    assert under(text, cyclic, beyond_a_verb) == [["avoir"], ["avoir"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nprefer a | sur", "line 2: expected"),
        ("pin intérêt sur", "line 1: expected"),
        ("pin a/NOM | sur", "line 1: 'nom' is not a category"),
        ("pin a | sur\nforbid A | sur", "line 2 contradicts line 1"),
    ],
)
def test_mistakes_name_their_line(under, text, message):
    with pytest.raises(InputError, match=message):
        under(text)


@pytest.mark.parametrize("min_confidence", [0, 0.99])
@pytest.mark.parametrize("head", ["lire", "étude"])
def test_the_ranker_obeys_them(under, head, min_confidence):
    parser = BuiltinParser(load_pack("fr"))

    def kept(text):
        (one,) = parser.parse([Paragraph("Hier soir, Marie a lu une étude sur la guerre.")])
        return under(text, one, method="ranker", min_confidence=min_confidence)[0]

    assert kept(f"pin {head} | sur") == [head]
    others = kept(f"forbid {head} | sur")
    assert others and head not in others
