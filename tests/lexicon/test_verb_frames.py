import pytest

from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.frames import AcquiredFrames, Frame
from ppharvest.lexicon.significance import TESTS
from ppharvest.lexicon.storage.lexicon import Lexicon
from tests.lexicon.samples import fill, sentence, settle, triples, word


def uses(verb, members, times):
    prepositions = [one for one in members.split() if one != "OBJ"]
    text = " ".join([f"{verb}/v x/n", *(f"{one}/p y/n" for one in prepositions)])
    relations = [("OBJ", 0, 1)] * ("OBJ" in members)
    return [sentence(text, *[[0]] * len(prepositions), relations=relations)] * times


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    counted = [
        *uses("give", "OBJ to", 30),
        *uses("give", "OBJ to in", 2),
        *uses("give", "in", 3),
        *uses("talk", "to", 20),
        *uses("talk", "about", 20),
        *uses("sleep", "", 300),
        *uses("sleep", "in", 60),
        *uses("eat", "OBJ", 60),
        *uses("eat", "OBJ in", 10),
        *triples(("key/n to/p y/n", 5), ("key/n in/p y/n", 5), ("key/n about/p y/n", 3)),
    ]
    return fill(tmp_path_factory.mktemp("frames") / "l", counted)


@pytest.mark.parametrize("test", TESTS)
def test_rejected_sets_shed_their_adjuncts(path, test):
    with Lexicon.open(path) as lexicon:
        frames = AcquiredFrames(Evidence([lexicon]), test)
    assert frames.of(word("give/v")) == [
        Frame(("OBJ", "to"), 32, 32 / 35),
        Frame((), 3, 3 / 35),
    ]
    assert frames.arguments(word("talk/v")) == {"to", "about"}
    assert frames.of(word("unheard/v")) == []


@pytest.mark.parametrize("test", TESTS.values())
def test_each_test_needs_a_rate_well_above_the_other_verbs(test):
    assert test(25, 100, 1000, 10_000)
    assert not test(12, 100, 1000, 10_000)
    assert not test(1, 100, 1000, 10_000)


@pytest.mark.parametrize("method", ["frames", "frames-llr", "frames-t"])
def test_arguments_come_first_and_adjuncts_go_by_mc(path, method):
    argument = sentence("talk/v key/n about/p y/n", [0, 1])
    adjunct = sentence("give/v key/n in/p y/n", [0, 1])
    assert settle(method, path, argument, adjunct) == [["talk"], ["key"]]


def test_a_slot_is_filled_once(path):
    def twice():
        return sentence("give/v x/n to/p key/n to/p y/n", [0, 1], [0, 3])

    assert settle("mc", path, twice()) == [["give"], ["give"]]
    assert settle("frames", path, twice()) == [["give"], ["key"]]


def test_an_argument_does_not_skip_a_nearer_verb_that_awaits_it(path):
    def after(verb):
        return sentence(f"give/v x/n {verb}/v to/p y/n", [0, 2])

    assert settle("mc", path, after("talk")) == [["give"]]
    assert settle("frames", path, after("talk"), after("sleep")) == [["talk"], ["give"]]
