"""Explanations, profiles and differences, as data and as text, from made-up lexicons."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from ppharvest.errors import LexiconError
from ppharvest.lexicon.contrast import contrast
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.profile import profile_words
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.records import Candidate, Chunk, Word
from ppharvest.reports.escaping import to_json, visible
from ppharvest.reports.explanation import explain_sentences
from ppharvest.reports.explanation_view import draw_explanations
from ppharvest.reports.profile_view import draw_contrast, draw_profiles
from ppharvest.reports.terminal import render
from tests.reports.samples import corpus, documents, sentence, write_lexicon

ESCAPES = "\x1b]0;title\x07\x9b2J[red]\u202e"


@pytest.fixture
def evidence(tmp_path):
    talk = [sentence("Elle parle de tout.", (2, 3, {1: 1.0}))] * 20
    sleep = [sentence(f"Il dort dans un placard {ESCAPES}", (2, 4, {1: 1.0}), source=ESCAPES)]
    counted = [*corpus() * 5, *talk, *sleep]
    with Lexicon.open(write_lexicon(tmp_path / "my.lexicon", counted)) as lexicon:
        yield Evidence([lexicon])


def test_each_candidate_comes_with_its_own_counts(evidence):
    first, _, third = explain_sentences(documents(), evidence)
    verb, noun = first["pps"][0]["candidates"]
    assert (verb["seen"], noun["seen"]) == (20, 5)
    assert verb["pair"] == {"candidate": 20, "reliable": 15}
    assert verb["triple"] == {"candidate": 15, "reliable": 15}
    assert noun["pair"] == {"candidate": 5, "reliable": 0}
    assert verb["association"] > 10
    assert verb["examples"][0]["source"] == "https://example.org/page"
    last = third["pps"][2]
    assert [third["words"][one["head"]] for one in last["candidates"]] == ["parle", "jardin", "Léa"]
    assert [one["confidence"] for one in last["candidates"]] == [0.45, 0.25, 0.3]
    assert last["candidates"][0]["association"] is None


def test_an_explanation_draws_chunks_winner_back_off_and_examples(evidence):
    one = documents()[0]
    one.chunks = [Chunk("NP", 0, 1, 0), Chunk("FV", 1, 2, 1), Chunk("PP", 4, 7, 6)]
    one.pps[0].candidates[1].note = "backed off to bol"
    text = render(draw_explanations(explain_sentences([one], evidence)))
    assert text.startswith("[NP Léa] [FV range] les tasses [PP dans le placard] .\n")
    assert "dans le placard → range\n" in text
    assert "✓ range 95% 20 20 (15) 15 (15)" in " ".join(text.split())
    assert "tasses: rule near; backed off to bol" in text
    assert "“On range tout dans un placard.” — https://example.org/page" in text


def test_a_reliable_rule_that_lost_is_not_given_the_credit(evidence):
    one = documents()[2]
    one.pps[0].candidates[0].kept = False
    one.pps[0].candidates.append(Candidate(0, confidence=0.7))
    text = render(draw_explanations(explain_sentences([one], evidence)))
    assert "du jardin → Paul (against a reliable rule)" in text
    assert "Paul: added by the second pass" in text


def test_long_words_are_folded_to_80_columns_and_escapes_are_spelt_out(evidence):
    one = sentence(f"{'très' * 40} dort dans {ESCAPES}", (2, 3, {0: 0.1, 1: 0.9}))
    views = [
        draw_explanations(explain_sentences([one], evidence)),
        draw_profiles(profile_words([Word("dormir", "VERB")], evidence, 10)),
    ]
    for text in map(render, views):
        assert max(map(cell_len, text.split("\n"))) <= 80
        assert "\\x1b]0;title\\x07\\x9b2J[red]\\u202e" in text
        assert not {"\x1b", "\x9b", "\u202e"} & set(text)


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_a_terminal_gets_colour_unless_it_asks_for_none(evidence, monkeypatch, no_color, coloured):
    for name, value in {"FORCE_COLOR": "1", "TERM": "xterm", "NO_COLOR": no_color}.items():
        monkeypatch.setenv(name, value)
    text = render(draw_explanations(explain_sentences(documents(), evidence)))
    assert ("\x1b[" in text) == coloured


@given(st.text(st.characters()))
def test_escaping_loses_nothing_in_json_and_leaves_no_control(text):
    assert json.loads(to_json(text)) == text
    controls = {chr(code) for code in [*range(32), *range(127, 160)]} - {"\n"}
    assert not controls & set(visible(text) + to_json(text))


def test_a_profile_has_prepositions_nouns_frames_and_examples(evidence):
    (profile,) = profile_words([Word("ranger", "VERB")], evidence, 10)
    (dans,) = profile["prepositions"]
    assert (profile["count"], dans["preposition"], dans["role"]) == (20, "dans", "argument")
    assert dans["nouns"] == [{"lemma": "placard", "count": 15}, {"lemma": "tiroir", "count": 5}]
    assert profile["frames"][0]["members"] == ["dans"]
    text = render(draw_profiles([profile]))
    assert "dans* 20 (15) 1.00" in " ".join(text.split())
    assert "placard 15, tiroir 5" in text
    assert "On range tout dans un placard." in text


def compare(first, second):
    with Lexicon.open(first) as one, Lexicon.open(second) as other:
        return contrast(one, other, 10)


def test_a_difference_lists_only_the_frames_that_set_each_apart(tmp_path):
    shared = [sentence("Elle parle de tout.", (2, 3, {1: 1.0}))] * 30
    tidy = [sentence("On range dans tout.", (2, 3, {1: 1.0}))] * 30
    law = [sentence("On accuse de vol.", (2, 3, {1: 1.0}))] * 30
    first = write_lexicon(tmp_path / "home.lexicon", shared + tidy)
    second = write_lexicon(tmp_path / "law.lexicon", shared + law)
    domains = compare(first, second)
    assert [[one["lemma"] for one in domain["frames"]] for domain in domains] == [
        ["ranger"],
        ["accuser"],
    ]
    assert domains[0]["frames"][0]["per_million"] == 1e6 * 30 / 300
    assert "accuser de" in render(draw_contrast(domains))
    assert "No frame" in render(draw_contrast(compare(first, first)))


def test_lexicons_of_two_languages_are_not_compared(tmp_path):
    first = write_lexicon(tmp_path / "a.lexicon", corpus())
    second = write_lexicon(tmp_path / "b.lexicon", corpus(), language="es")
    with pytest.raises(LexiconError, match="one language"):
        compare(first, second)
