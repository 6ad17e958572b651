"""What a user's answers teach, on made-up sentences that need no model."""

from dataclasses import replace

import numpy as np
import pytest

from ppharvest.attachment.confirmed.method import Confirmed
from ppharvest.attachment.confirmed.model import BOUND, AnswerModel
from ppharvest.attachment.confirmed.questions import Questions
from ppharvest.attachment.confirmed.recording import answer_of
from ppharvest.attachment.interface import Edges
from ppharvest.records import Word
from tests.reports.samples import sentence


def accusing(person="ministre", noun="fraude", verb=0.2):
    return sentence(f"Il accuse {person} de {noun}.", (3, 4, {1: verb, 2: 1 - verb}))


def answer(one, head):
    return answer_of(one, one.pps[0], head, digest=0, quote=one.text)


def bonuses(answers, noun):
    """What `accuser` and `ministre` gain before `de`."""
    words = [Word("accuser", "VERB"), Word("ministre", "NOUN"), Word(noun, "NOUN")]
    edges = Edges(words, ["de"], *map(np.array, ([0, 1], [0, 0], [2, 2], [2, 1])))
    return AnswerModel(answers).bonus(edges).tolist()


class Unchanged:
    """Keeps each PP's likeliest head, as the ranker would."""

    def settle(self, sentences):
        for pp in (pp for one in sentences for pp in one.pps):
            best = max(pp.kept, key=lambda one: one.confidence)
            for one in pp.candidates:
                one.kept = one is best


def winner(one, answers, barred=(), may_add=True):
    pp = one.pps[0]
    pp.candidates = [replace(other, kept=other.head not in barred) for other in pp.candidates]
    Confirmed(Unchanged(), answers, may_add=may_add).settle([one])
    return one.forms[pp.winner.head]


def test_the_frame_gains_and_the_rejected_rival_loses_but_less_than_in_the_triple():
    corrected = [answer(accusing(), 1)]
    (verb, noun), (verb_in_triple, _) = bonuses(corrected, "vol"), bonuses(corrected, "fraude")
    assert noun < 0 < verb < verb_in_triple


def test_an_answer_teaches_as_much_as_it_surprises():
    expected, surprising = ([answer(accusing(verb=chance), 1)] for chance in (0.99, 0.2))
    assert 0 < bonuses(expected, "vol")[0] < 0.05 < bonuses(surprising, "vol")[0]


def test_no_number_of_answers_passes_the_bound_and_opposite_ones_cancel_out():
    assert bonuses([answer(accusing(verb=0.0), 1)] * 500, "fraude") == [BOUND, -BOUND]
    even = accusing(verb=0.5)
    assert bonuses([answer(even, 1), answer(even, 2)] * 200, "vol") == pytest.approx(
        [0, 0], abs=0.01
    )


def test_a_triple_wins_against_the_same_rival_or_in_the_same_position():
    corrected = [answer(accusing(), 1)]
    further = sentence("Il accuse ministre , hier , de fraude.", (6, 7, {1: 0.1, 2: 0.9}))
    further.tags[3] = further.tags[5] = "PUNCT"
    assert winner(further, corrected) == "accuse"
    assert winner(accusing("directeur"), corrected) == "accuse"
    assert winner(accusing(noun="Justice"), corrected) == "ministre"


def test_a_triple_does_not_win_another_choice():
    other = sentence("Il accuse Paul qui parle de fraude.", (5, 6, {1: 0.1, 4: 0.9}))
    assert winner(other, [answer(accusing(), 1)]) == "parle"


def test_opposite_answers_each_hold_in_their_own_sentence():
    answers = [answer(accusing(), 1), answer(accusing("auteur"), 2)]
    assert winner(accusing(), answers) == "accuse"
    assert winner(accusing("auteur", verb=0.9), answers) == "auteur"


def test_an_override_or_prune_only_can_keep_a_confirmed_head_out():
    corrected = [answer(accusing(), 1)]
    assert winner(accusing(), corrected, barred={1}) == "ministre"
    for may_add, wanted in ((True, "accuse"), (False, "ministre")):
        unlisted = sentence("Il accuse ministre de fraude.", (3, 4, {2: 1.0}))
        assert winner(unlisted, corrected, may_add=may_add) == wanted


def test_questions_start_with_what_recurs_and_move_on_from_what_is_answered():
    sure = sentence("Il parle à Léa.", (2, 3, {1: 1.0}))
    storing = [sentence(f"Il range {one} dans cave.", (3, 4, {1: 0.6, 2: 0.4})) for one in "abc"]
    accusations = [accusing(person, verb=0.4) for person in "abcdef"]

    def asked(answers):
        questions = Questions(answers)
        for one in (sure, *storing, *accusations):
            questions.add(one)
        return questions.best(100)

    assert sorted(asked([])) == list(range(1, 10))
    assert asked([])[0] > 3
    assert min(asked([])[:5]) <= 3
    assert asked([answer(one, 1) for one in accusations * 5])[0] <= 3
