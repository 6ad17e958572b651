"""When the harvest takes another step or another round, and when it stops."""

import pytest

from ppharvest.errors import UsageError
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.planning import next_step, open_queries
from ppharvest.harvester.uncertainty import Survey, Triple
from ppharvest.languages.pack import load_pack
from ppharvest.records import Word

TABLE = Word("table", "NOUN")


def doubts(worths, decisions):
    heads = {Word(f"mot{number}", "NOUN"): worth for number, worth in enumerate(worths)}
    worth = {Triple(head, "sur", TABLE): worth for head, worth in heads.items()}
    return Survey(worth, {word: word.lemma for word in (*heads, TABLE)}, decisions)


def walk(*surveys, **options):
    """The round and size of the step that follows each survey."""
    taken = []
    for found in surveys:
        taken.append(next_step(doubts(*found), taken, load_pack("fr"), HarvestOptions(**options)))
    return [(step.round, len(step.queries)) for step in taken if step.queries]


def test_a_round_goes_in_growing_steps_and_drops_what_gets_settled():
    everything, fewer = [0.5] * 1000, [0.5] * 450 + [0] * 550
    surveys = [(everything, "a")] * 3 + [(fewer, "a")] * 2
    assert walk(*surveys) == [(1, 100), (1, 100), (1, 200), (1, 50)]
    assert walk(*surveys, exhaustive=True) == [(1, 1000)]
    assert walk(*surveys, max_queries=130) == [(1, 100), (1, 30)]


def test_another_round_needs_a_changed_decision_and_leave():
    first, second, third = ([0.5, 0, 0], "a"), ([0.5, 0.5, 0], "b"), ([0.5] * 3, "c")
    assert walk(first, second, third, rounds=3) == [(1, 1), (2, 1), (3, 1)]
    assert walk(first, second, third, rounds=2) == [(1, 1), (2, 1)]
    assert walk(first, (second[0], "a"), rounds=3) == [(1, 1)]


def test_the_least_sure_come_first():
    waiting, settled = open_queries(doubts([0.1, 0, 0.4], ""), load_pack("fr"), exhaustive=False)
    assert [query.head for query in (*waiting, *settled)] == ["mot2", "mot0", "mot1"]
    assert len(settled) == 1


def test_a_number_is_not_searched_for():
    number = load_pack("fr").word("12", "NUM")
    worth = {Triple(TABLE, "de", number): 0.5, Triple(number, "de", TABLE): 0.5}
    found = Survey(worth, {TABLE: "table", number: "12"})
    assert list(map(str, open_queries(found, load_pack("fr"), exhaustive=True)[0])) == ["table de"]


@pytest.mark.parametrize(
    "wrong",
    [
        {"max_pages": 0},
        {"delay": float("nan")},
        {"page_timeout": 0},
        {"offline": True, "refresh": True},
        {"contact": "me@example.org\r\nCookie: a"},
        {"sources": "wikipedia"},
    ],
)
def test_wrong_options_are_refused(wrong):
    with pytest.raises(UsageError):
        HarvestOptions(**wrong)
