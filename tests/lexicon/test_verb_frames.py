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


def seen_with(head, cues, times):
    """Each cue is named outright, as a parser would report it."""
    named = [(name.replace("_", " "), 0, 0) for name in cues.split()]
    return [sentence(head, cues=named)] * times


@pytest.mark.parametrize(
    ("head", "observed", "expected"),
    [
        # A passive is the active frame, and tells whose the PPs after the object are.
        ("v/v", {"PASS de": 20, "OBJ de?": 20, "OBJ de": 5}, ["OBJ de"]),
        ("v/v", {"PASS": 20, "OBJ de?": 10, "OBJ": 20}, ["OBJ"]),
        # Partitives, and a PP that only looks like one.
        ("v/v", {"OBJ": 30, "de|OBJ": 20}, ["OBJ"]),
        ("v/v", {"de": 30, "de|OBJ": 20, "OBJ": 2}, ["de"]),
        # An object that the parser sometimes misses, and one that is truly optional.
        ("v/v", {"OBJ": 50, "": 6}, ["OBJ"]),
        ("v/v", {"OBJ": 30, "": 20}, ["OBJ", ""]),
        # An auxiliary taken for a passive's, and datives whose case was not seen.
        ("v/v", {"": 40, "PASS": 20, "OBJ": 1}, [""]),
        ("v/v", {"IOBJ": 20, "OBJ": 25}, ["IOBJ"]),
        ("v/v", {"IOBJ": 20, "OBJ": 25, "CLAUSE": 15}, ["OBJ", "IOBJ", "CLAUSE"]),
        ("v/v", {"OBJ": 200, "OBJ à!": 6}, ["OBJ", "OBJ à"]),
        ("v/v", {"OBJ": 80, "REFL de": 20}, ["OBJ", "REFL de"]),
        ("v/v", {"à de_INF": 30, "à de_INF?": 20}, ["à de INF"]),
        ("n/n", {"": 30, "de sur": 20}, ["", "de sur"]),
        ("a/a", {"de_INF": 30}, ["de INF"]),
    ],
)
def test_each_kind_of_evidence(tmp_path, head, observed, expected):
    other = "other/" + head[-1]
    counted = seen_with(other, "", 600) + seen_with(other, "à", 60) + seen_with(other, "de", 30)
    counted += [one for cues, n in observed.items() for one in seen_with(head, cues, n)]
    with Lexicon.open(fill(tmp_path / "l", counted)) as lexicon:
        frames = AcquiredFrames(Evidence([lexicon])).of(word(head))
    assert [" ".join(frame.members) for frame in frames] == expected


def test_a_preposition_that_no_verb_selects_needs_a_wider_margin(tmp_path):
    counted = []
    for number in range(30):
        verb = f"v{number}/v"
        selected = 60 if number < 8 else 3
        counted += seen_with(verb, "à", selected) + seen_with(verb, "pendant", 3)
        counted += seen_with(verb, "", 97 - selected)
    counted += [
        *seen_with("x/v", "à", 12),
        *seen_with("x/v", "pendant", 12),
        *seen_with("x/v", "", 76),
    ]
    with Lexicon.open(fill(tmp_path / "l", counted)) as lexicon:
        assert AcquiredFrames(Evidence([lexicon])).arguments(word("x/v")) == {"à"}
