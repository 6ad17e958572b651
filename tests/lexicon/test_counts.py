import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppharvest.lexicon import examples
from ppharvest.lexicon.counting import Tally, count
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.storage import blocks, segments
from ppharvest.lexicon.storage.lexicon import AlreadyCounted, Lexicon, PageRecord
from ppharvest.lexicon.tables import BLANK, FRAME, Table
from ppharvest.observations import observe
from ppharvest.records import Word
from tests.lexicon.samples import contents, fill, random_sentences, sentence, triples, word


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(segments, "BLOCK_ROWS", 16)
    monkeypatch.setattr(segments, "BLOCKS_AT_ONCE", 3)
    monkeypatch.setattr(segments, "CACHED_BLOCKS", 5)


def test_every_kind_of_count_of_one_sentence(tmp_path):
    text = "voir/v chat/n avec/p lunette/n de/p marin/n"
    path = fill(tmp_path / "l", [sentence(text, [0, 1], [3], relations=[("OBJ", 0, 1)])])
    words, links = [word(one) for one in text.split()], ["avec", "de", "OBJ", "sans"]
    with Lexicon.open(path) as lexicon:
        evidence = Evidence([lexicon])
        assert evidence.word_counts([words[0], word("voir/n")]).tolist() == [1, 0]
        pairs = evidence.pair_counts(words, links, [0, 3, 0, 0], [0, 1, 2, 3])
        assert pairs.tolist() == [[0, 1, 0.5], [1, 1, 1], [1, 1, 1], [0, 0, 0]]
        found = evidence.triple_counts(words, links, [1, 1], [0, 0], [3, 5])
        assert found.tolist() == [[0, 1, 0.5], [0, 0, 0]]
        assert evidence.filler_counts(words, links, [0], [3])[0, :, 2].tolist() == [0.5, 0.5, 0, 0]
        totals = evidence.totals
        assert (totals.sentences, totals.tokens, totals.words["NOUN"]) == (1, 6, 3)
        assert totals.prepositions == {"avec": 1, "de": 1}
        assert totals.links["de"][:, 0].tolist() == [0, 1, 0, 0]
        assert evidence.examples(words[3], "de") == [("voir chat avec lunette de marin", "")]
        assert evidence.examples(words[3], "sans") == evidence.examples(word("x/n"), "de") == []
    stored = contents(path)
    assert stored["frames", words[0], "", Word("OBJ\tavec?", FRAME)] == [1]
    assert stored["frames", words[1], "", Word("avec", FRAME)] == [1]
    near = {(key[1].lemma, key[2]) for key in stored if key[0] == "windows"}
    assert near == {("voir", "avec"), ("voir", "de"), ("chat", "avec"), ("lunette", "de")}


def test_windows_stop_at_their_width_and_at_the_sentence(tmp_path):
    far = sentence("a/v x/d x/d x/d x/d x/d à/p n/n b/n", [0])
    stored = contents(fill(tmp_path / "l", [far, sentence("de/p n/n c/v", [2])]))
    assert [key[1:3] for key in stored if key[0] == "windows"] == [(word("c/v"), "de")]


def test_stored_counts_equal_a_plain_count(tmp_path, small_blocks):
    sentences = random_sentences(1, 600)
    for start in range(0, 600, 40):
        fill(tmp_path / "l", sentences[start : start + 40])
    expected, frames = Counter(), Counter()
    for one in sentences:
        for pp in one.pps:
            expected.update(
                (one.words[c.head], pp.preposition, one.words[pp.noun]) for c in pp.kept
            )
        expected.update((one.words[h], name, one.words[d]) for name, h, d in one.relations)
        slots = {pp.preposition for pp in one.pps if pp.reliable and pp.winner.head == 1}
        slots |= {"OBJ"} & {relation.name for relation in one.relations}
        if "OBJ" in slots and [kept.head for kept in one.pps[0].kept] != [1]:
            slots.add(f"{one.pps[0].preposition}?")
        frames[one.words[1], "", Word("\t".join(sorted(slots)), FRAME)] += 1
    stored = contents(tmp_path / "l")
    assert {key[1:]: n[1] for key, n in stored.items() if key[0] == "triples"} == expected
    of_verbs = {key: n for key, n in stored.items() if key[0] == "frames" and "VERB" in key[1]}
    assert {key[1:]: n[0] for key, n in of_verbs.items()} == frames

    heads, links, dependents = zip(*expected, strict=True)
    places, wanted = np.arange(len(heads)), [word("n2/n"), word("none/n"), word("v1/v")]
    with Lexicon.open(tmp_path / "l") as lexicon:
        evidence = Evidence([lexicon, lexicon])
        found = evidence.triple_counts(
            heads + dependents, links, places, places, places + len(heads)
        )
        assert found[:, 1].tolist() == [2 * n for n in expected.values()]
        rows = evidence.by_head(wanted)
        assert rows.words[:3] == wanted
        assert {
            (rows.words[h], rows.links[link], rows.words[d]): n[1]
            for h, link, d, n in zip(*rows[2:], strict=True)
        } == {key: 2 * n for key, n in expected.items() if key[0] in wanted}


@pytest.mark.parametrize("cap", [40, 100_000])
def test_order_and_batching_change_nothing(tmp_path, monkeypatch, small_blocks, cap):
    monkeypatch.setattr(examples, "IN_ALL", cap)
    sentences = random_sentences(2, 300)
    batches = [sentences[start : start + 25] for start in range(0, 300, 25)]
    for batch in reversed(batches):
        fill(tmp_path / "pieces", batch)
    with Lexicon.open_for_writing(tmp_path / "summed", "fr", "test") as lexicon:
        tallies = [pickle.loads(pickle.dumps(count(observe(batch)))) for batch in batches]
        lexicon.add(Tally.sum(tallies), [])
        assert 0 < lexicon.info().examples <= cap
    whole = contents(fill(tmp_path / "whole", sentences))
    assert whole == contents(tmp_path / "pieces") == contents(tmp_path / "summed")
    assert max(len(found) for key, found in whole.items() if key[0] == "examples") in (2, 3)


def test_sure_examples_come_first_and_can_be_left_out(tmp_path):
    sentences = [sentence(f"a/v n{n}/n à/p b/n", [0, 1]) for n in range(9)]
    sentences += triples(("a/v à/p c/n", 1))
    key = "examples", word("a/v"), "à", BLANK
    assert contents(fill(tmp_path / "with", sentences))[key][0] == ("a à c", "")
    assert contents(fill(tmp_path / "without", sentences, examples=False))[key] == []


def test_nothing_to_count_and_nothing_to_ask(tmp_path):
    path = fill(fill(tmp_path / "l", []), [sentence("seul/n")])
    with Lexicon.open_for_writing(path, "fr", "test") as lexicon:
        lexicon.add(Tally.sum([]), [])
        assert Evidence([lexicon]).totals.tokens == 1
        assert Evidence([lexicon]).filler_counts([], [], [], []).shape == (0, 4, 3)
        assert len(Evidence([lexicon]).by_head([]).head) == 0
    assert Evidence([]).totals.tokens == 0
    assert Evidence([]).pair_counts([word("a/v")], ["à"], [0], [0]).tolist() == [[0, 0, 0]]


@pytest.mark.parametrize("page", [PageRecord("b", 2**64 - 1, [], 1), PageRecord("b", 5, [7], 1)])
def test_a_page_or_paragraph_is_never_added_twice(tmp_path, page):
    tally = count(observe(triples(("a/v à/p b/n", 1))))
    with Lexicon.open_for_writing(tmp_path / "l", "fr", "test") as lexicon:
        lexicon.add(tally, [PageRecord("a", 2**64 - 1, [7, 2**63], 3, b"sketch")])
        with pytest.raises(AlreadyCounted):
            lexicon.add(tally, [page])
        assert lexicon.has_paragraphs([1, 2**63, 7]).tolist() == [False, True, True]
        assert (lexicon.has_address("a"), lexicon.has_address("b")) == (True, False)
        assert list(lexicon.pages()) == [PageRecord("a", -1, (), 3, b"sketch")]
        assert lexicon.info().sentences == 1


def test_an_open_reader_follows_a_writer(tmp_path):
    path = fill(tmp_path / "l", triples(("a/v à/p b/n", 1)))
    words = [word("a/v"), word("c/n")]
    with Lexicon.open(path) as lexicon:
        assert Evidence([lexicon]).word_counts(words).tolist() == [1, 0]
        fill(path, triples(("a/v à/p c/n", 2)))
        assert Evidence([lexicon]).word_counts(words).tolist() == [3, 2]


def test_odd_characters_in_words_and_sources(tmp_path):
    odd = sentence("a\0b/v \udce9/p \ud800'/n", [0], source="caf\udce9.txt")
    with Lexicon.open(fill(tmp_path / "l ?#%20é", [odd])) as lexicon:
        evidence = Evidence([lexicon])
        assert evidence.triple_counts(odd.words, ["\udce9"], [0], [0], [2])[0, 0] == 1
        assert evidence.examples(odd.words[0], "\udce9")[0][1] == "caf\\udce9.txt"


@given(
    st.dictionaries(st.integers(0, 2**63 - 2), st.integers(0, 2**63 - 1), min_size=1), st.booleans()
)
def test_blocks_round_trip(rows, deflate):
    keys = sorted(rows)
    table = Table(np.array(keys), np.array([[rows[key] for key in keys]]))
    back = blocks.decode(blocks.encode(table, deflate=deflate), keys[0], len(keys), 1)
    assert dict(zip(back.keys.tolist(), back.counts[0].tolist(), strict=True)) == rows
