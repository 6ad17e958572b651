import shutil
from pathlib import Path

import pytest

from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.merging import merge
from ppharvest.lexicon.slots import Position, State, slots_of
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.records import Word
from tests.lexicon.samples import contents, fill, sentence, word

FORMAT_1 = Path(__file__).with_name("format-1.lexicon")
OBJECT = [("OBJ", 0, 1)]


def hidden():
    return sentence("priver/v village/n isolé/a de/p eau/n", [1], relations=OBJECT)


def passive():
    return sentence("village/n priver/v de/p eau/n", [1], cues=[("PASS", 1, 1)])


@pytest.mark.parametrize(
    ("text", "cues", "state"),
    [
        ("voir/v chat/n", [], State.NONE),
        ("voir/v chat/n", OBJECT, State.NOUN_OBJECT),
        ("voir/v le/r", OBJECT, State.PRONOUN_OBJECT),
        ("verlo/v", [("OBJ", 0, 0)], State.PRONOUN_OBJECT),
        ("voir/v se/r", [*OBJECT, ("REFL", 0, 1)], State.REFLEXIVE),
        ("laver/v main/n se/r", [*OBJECT, ("REFL", 0, 2)], State.NOUN_OBJECT),
        ("voir/v", [("PASS", 0, 0)], State.PASSIVE),
        ("voir/v", [("PART", 0, 0)], State.PASSIVE),
        ("avoir/v", [("INERT", 0, 0)], -1),
    ],
)
def test_the_state_of_a_verb(text, cues, state):
    assert slots_of([sentence("x/n"), sentence(text, cues=cues)]).state[:2].tolist() == [-1, state]


def test_only_a_subject_before_its_verb_has_that_position():
    before = sentence("chat/n voir/v rat/n soir/n", relations=[("SUBJ", 1, 0), ("OBJ", 1, 2)])
    after = sentence("venir/v chat/n", relations=[("SUBJ", 0, 1)])
    assert slots_of([before, after]).position.tolist() == [
        *(Position.SUBJECT, -1, Position.OBJECT, Position.OTHER),
        *(-1, Position.OTHER),
    ]


@pytest.mark.parametrize(
    ("text", "cues", "expected"),
    [
        ("v/v a/n de/p b/n sur/p c/n", OBJECT, "b"),
        ("v/v a/n de/p b/n sur/p c/n", [], None),
        ("v/v a/n w/v de/p b/n", OBJECT, None),
        ("v/v à/p a/n b/n de/p c/n", [("OBJ", 0, 3)], "a"),
        ("mit/p a/n auf/p b/n v/v", [("FINAL", 4, 4)], "b"),
        ("mit/p a/n auf/p b/n v/v", [], None),
    ],
)
def test_the_next_pp_of_a_verb(text, cues, expected):
    one = sentence(text, *[[]] * text.count("/p"), cues=cues)
    noun = slots_of([one, sentence("de/p z/n", [])]).next_pp[one.lemmas.index("v")]
    assert (one.lemmas[noun] if noun >= 0 else None) == expected


def test_a_pp_that_a_reliable_rule_took_counts_for_the_verb_too(tmp_path):
    open_pp = sentence("priver/v village/n de/p eau/n", [0, 1], relations=OBJECT)
    other = sentence("voir/v village/n", relations=OBJECT)
    path = fill(tmp_path / "l", [hidden(), hidden(), open_pp, passive(), other])
    words = [word("priver/v"), word("village/n"), word("eau/n"), word("unseen/v")]
    with Lexicon.open(path) as lexicon:
        evidence = Evidence([lexicon])
        verbs = evidence.verb_slots(words, ["de", "sur"], [0, 0, 3], [0, 1, 0])
        nouns = evidence.noun_slots(words, ["de"], [1], [0])
        assert evidence.rival_counts(words, ["de"], [0], [0], [2]).tolist() == [2]
    assert verbs.followed[:, State.NOUN_OBJECT].tolist() == [3, 0, 0]
    assert verbs.followed[:, State.PASSIVE].tolist() == [1, 0, 0]
    assert verbs.uses.sum(axis=1).tolist() == [4, 4, 0]
    assert verbs.all_followed[:, State.NOUN_OBJECT].tolist() == [3, 0, 3]
    assert verbs.all_uses[:, State.NOUN_OBJECT].tolist() == [4, 4, 4]
    assert (nouns.followed[0, Position.OBJECT], nouns.uses[0, Position.OBJECT]) == (3, 4)
    assert (nouns.followed[0, Position.OTHER], nouns.uses[0, Position.OTHER]) == (0, 1)


def test_pruning_keeps_the_slots_of_the_words_that_stay_and_drops_rare_rivals(tmp_path):
    once = sentence("priver/v village/n de/p village/n", [1], relations=OBJECT)
    path = fill(tmp_path / "l", [hidden(), hidden(), once, passive()])
    with Lexicon.open_for_writing(path, "fr", "test") as lexicon:
        lexicon.prune(2)
    stored = contents(path)
    assert [key[3].lemma for key in stored if key[0] == "rivals"] == ["eau"]
    assert stored["slots", word("priver/v"), "de", Word("PASSIVE", "<state>")] == [1]


@pytest.mark.parametrize("way", ["summed", "added", "merged"])
def test_a_lexicon_of_format_1_leaves_the_rates_alone(tmp_path, way):
    old = Path(shutil.copy(FORMAT_1, tmp_path / "old"))
    counted = [sentence("impact/n sur/p compte/n", [0]), sentence("impact/n")]
    paths = [old, fill(tmp_path / "new", counted)] if way != "added" else [fill(old, counted)]
    if way == "merged":
        merge([paths.pop()], old)
    lexicons = list(map(Lexicon.open, paths))
    evidence = Evidence(lexicons)
    slots = evidence.noun_slots([word("impact/n")], ["sur"], [0], [0])
    assert (slots.followed.sum(), slots.uses.sum()) == (1, 2)
    assert evidence.word_counts([word("impact/n")]).tolist() == [6]
    assert evidence.totals.slot_tokens == 4 < evidence.totals.tokens
    assert lexicons[0].info().format == (1 if way == "summed" else 2)
    for lexicon in lexicons:
        lexicon.close()
