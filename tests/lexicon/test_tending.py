import shutil

import pytest

from ppharvest.errors import LexiconError
from ppharvest.lexicon.counting import Tally
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.merging import merge
from ppharvest.lexicon.storage.lexicon import Lexicon, PageRecord
from tests.lexicon.samples import contents, fill, random_sentences, sentence, triples


@pytest.fixture
def of_pages(tmp_path):
    def make(name, *pages, **options):
        for page in pages:
            fill(tmp_path / name, random_sentences(page, 40), digest=page, **options)
        return tmp_path / name

    return make


def test_merging_equals_counting_everything_into_one(of_pages, tmp_path):
    parts = [of_pages("a", 1, 2), of_pages("b", 3), of_pages("c", 4, treebank=True)]
    whole = of_pages("whole", 1, 2, 3), of_pages("whole", 4, treebank=True)
    assert not merge(parts, tmp_path / "out").warnings
    assert contents(tmp_path / "out") == contents(whole[0])
    with Lexicon.open(tmp_path / "out") as merged:
        assert merged.has_paragraphs([1, 2, 3, 4]).all()
        assert (merged.info().pages, merged.info().counted_by) == (4, ["test"])


def test_a_lexicon_within_another_counts_once(of_pages, tmp_path):
    small, large = of_pages("small", 1), of_pages("large", 1, 2)
    report = merge([small, large, shutil.copy(large, tmp_path / "copy")], tmp_path / "out")
    assert sum("left out" in note for note in report.notes) == 2
    merge([small, large], small)
    assert contents(tmp_path / "out") == contents(small) == contents(large)


def test_a_partial_overlap_is_refused_unless_allowed(of_pages, tmp_path):
    first, second = of_pages("a", 1, 2), of_pages("b", 2, 3)
    before = contents(first)
    for sources, into in (
        ([first, second], tmp_path / "out"),
        ([of_pages("c", 5, 6, 7), second], first),
    ):
        with pytest.raises(LexiconError, match="shares 1 of its 2 pages"):
            merge(sources, into)
    assert contents(first) == before
    assert not (tmp_path / "out").exists()
    assert "1 pages and 1 paragraphs" in merge([second], first, allow_shared=True).warnings[0]


def test_a_paragraph_on_two_different_pages_is_reported(of_pages, tmp_path):
    with Lexicon.open_for_writing(tmp_path / "b", "fr", "test") as lexicon:
        lexicon.add(Tally(), [PageRecord("mirror", 9, [1], 5)])
    assert "1 paragraphs" in merge([tmp_path / "b"], of_pages("a", 1)).warnings[0]


def test_languages_are_not_mixed(of_pages, tmp_path):
    french, german = of_pages("a", 1), of_pages("b", 2, language="de")
    for sources, into in (([french, german], tmp_path / "out"), ([german], french)):
        with pytest.raises(LexiconError, match="'de'"):
            merge(sources, into)


def test_pruning_drops_rare_triples_and_leaves_the_pairs_whole(of_pages, tmp_path):
    path = of_pages("l", 1, 2, 3, 4)
    before = contents(path)
    with Lexicon.open_for_writing(path, "fr", "test") as lexicon:
        lexicon.prune(2)
        assert lexicon.info().pruned_below == 2
    rare = {key[1] for key, n in before.items() if key[0] == "words" and n[0] < 2}
    rare |= {key[2] for key, n in before.items() if key[0] == "prepositions" and n[0] < 2}
    expected = {
        key: n
        for key, n in before.items()
        if not rare & set(key[1:])
        and not (key[0] == "triples" and n[1] < 2)
        and not (key[0] == "rivals" and n[0] < 2)
    }
    assert len(expected) < len(before)
    merge([path], tmp_path / "copy")
    assert contents(path) == contents(tmp_path / "copy") == expected
    with Lexicon.open(tmp_path / "copy") as copy:
        assert not rare & set(Evidence([copy]).rows("links").links)
    more = fill(tmp_path / "more", random_sentences(9, 40), examples=False)
    summed = contents(path, more)
    merge([more], path)
    assert {key: n for key, n in contents(path).items() if key[0] != "examples"} == summed


@pytest.mark.parametrize("sources", [False, True])
def test_stripping_leaves_no_trace_in_the_file(tmp_path, sources):
    secret = sentence("very/a secret/n of/p state/n", [1], source="diary.txt")
    path = fill(tmp_path / "l", [secret, *triples(("a/v à/p b/n", 1))], digest=77)
    assert b"very secret" in path.read_bytes()
    counts = {key: n for key, n in contents(path).items() if key[0] != "examples"}
    with Lexicon.open_for_writing(path, "fr", "test") as lexicon:
        lexicon.strip_examples(sources=sources)
        assert lexicon.has_pages([77]).all()
    assert b"very secret" not in path.read_bytes() and b"diary" not in path.read_bytes()
    assert (b"page77" in path.read_bytes()) != sources
    assert {key: n for key, n in contents(path).items() if n} == counts
