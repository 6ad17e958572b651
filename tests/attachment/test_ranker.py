"""The default second pass, with the shipped French pack."""

import random
from itertools import combinations

import pytest

from ppharvest.attachment.candidates import lay_out
from ppharvest.attachment.methods import MethodOptions, create_method
from ppharvest.languages.pack import load_pack
from ppharvest.lexicon.counting import count
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.storage.lexicon import Lexicon, PageRecord
from ppharvest.parser.parser import BuiltinParser
from ppharvest.parser_bridge.trees import find_cycle
from ppharvest.records import PP, Candidate, Paragraph, Sentence

PAPER = "La méthode d’amortissement choisie aura un impact significatif sur les comptes."


@pytest.fixture(scope="module")
def parser():
    return BuiltinParser(load_pack("fr"))


@pytest.fixture(scope="module")
def starter():
    with Lexicon.open(load_pack("fr").starter) as lexicon:
        yield lexicon


def first_pass(parser, paragraphs):
    return lay_out(parser.analyse(paragraphs), load_pack("fr"))


def settled(sentences, *lexicons, **options):
    method = create_method("ranker", Evidence(lexicons), load_pack("fr"), MethodOptions(**options))
    method.settle(sentences)
    return sentences


def jumbled(parser):
    pieces = [
        "le chat",
        "dort",
        "sur le mur",
        "de la ville",
        ",",
        "et",
        "qui mange",
        "en mai",
        "est",
    ]
    chance = random.Random(3)
    return first_pass(
        parser, [Paragraph(" ".join(chance.choices(pieces, k=12))) for _ in range(200)]
    )


def test_the_starter_settles_the_papers_sentence(parser, starter):
    (sentence,) = settled(first_pass(parser, [Paragraph(PAPER)]), starter)
    assert [sentence.lemmas[pp.winner.head] for pp in sentence.pps] == ["méthode", "impact"]
    assert all(0.5 < sum(one.confidence for one in pp.candidates) <= 1.001 for pp in sentence.pps)


def test_a_users_counts_move_the_decision(parser, tmp_path):
    def verb_confidence(name, text):
        with Lexicon.open_for_writing(tmp_path / name, "fr", "builtin") as lexicon:
            background = "Le maire de la ville parle aux habitants. Le chat dort sur le mur."
            seen = parser.observe([Paragraph(text)] * 30 + [Paragraph(background)] * 300)
            lexicon.add(count(seen), [PageRecord("page", 1, [1], 1)])
            text = [Paragraph("Il protège le vin contre la lumière.")]
            (sentence,) = settled(first_pass(parser, text), lexicon)
        return next(one.confidence for one in sentence.pps[0].candidates if one.head == 1)

    for_verb = verb_confidence("a", "Il est protégé contre la lumière. Le vin est bon.")
    for_noun = verb_confidence("b", "Le vin contre la lumière est bon. Il protège le chat.")
    assert for_verb > 0.5 and for_verb > for_noun + 0.2


def test_no_edges_cross_and_none_closes_a_cycle(parser, starter):
    for sentence in settled(jumbled(parser), starter):
        heads = {pp.noun: pp.winner.head for pp in sentence.pps if pp.winner}
        assert not find_cycle([heads.get(token, -1) for token in range(len(sentence.forms))])
        edges = sorted(map(sorted, heads.items()))
        assert not any(a < c < b < d for (a, b), (c, d) in combinations(edges, 2)), sentence.text


def test_it_finds_heads_that_the_rules_missed_unless_told_only_to_prune(parser, starter):
    def added(sentences):
        return [one for s in sentences for pp in s.pps for one in pp.kept if not one.rule]

    assert added(settled(jumbled(parser), starter))
    assert not added(settled(jumbled(parser), starter, prune_only=True))


def test_doubtful_pps_are_left_open(parser, starter):
    pps = [pp for one in settled(jumbled(parser), starter, min_confidence=0.8) for pp in one.pps]
    decided = [pp.winner.confidence for pp in pps if pp.winner]
    assert decided and min(decided) >= 0.8
    assert any(len(pp.kept) > 1 for pp in pps)


def test_a_sentence_is_decided_alike_in_any_batch(parser, starter):
    together = settled(jumbled(parser), starter)[:15]
    alone = [settled([one], starter)[0] for one in jumbled(parser)[:15]]
    for a, b in zip(together, alone, strict=True):
        assert [[c.head for c in pp.kept] for pp in a.pps] == [
            [c.head for c in pp.kept] for pp in b.pps
        ]


@pytest.mark.parametrize(
    ("text", "given", "expected"),
    [("Il lit la préface de ce livre", 1, 3), ("Il voit un homme avec un chien", 1, 1)],
)
def test_an_outside_head_moves_only_on_good_evidence(parser, starter, text, given, expected):
    pp = PP(text.split()[4], range(4, 5), 6, [Candidate(given, "parser")])
    sentence = Sentence(text.split(), [""] * 7, [""] * 7, [pp], tree=[1, -1, 3, 1, 6, 6, given])
    lay_out(parser.complete([sentence]), load_pack("fr"))
    assert settled([sentence], starter)[0].pps[0].winner.head == expected


def test_the_reasons_add_up_to_the_lead_over_the_best_rival(parser, starter):
    text = [Paragraph("Il protège le vin contre la lumière.")]
    ((pp,),) = [one.pps for one in settled(first_pass(parser, text), starter, reasons=True)]
    winner, rival = sorted(pp.candidates, key=lambda one: -one.confidence)[:2]
    reasons = dict(winner.reasons)
    assert sum(reasons.values()) == pytest.approx(winner.score - rival.score, abs=0.25)
    assert reasons["head and preposition"] > 0
    assert dict(rival.reasons) == {name: -weight for name, weight in reasons.items()}


def test_with_no_counts_the_lexicon_is_no_reason(parser):
    text = [Paragraph("Il protège le vin contre la lumière.")]
    ((pp,),) = [one.pps for one in settled(first_pass(parser, text), reasons=True)]
    assert [name for name, _ in pp.winner.reasons] == ["sentence context"]
