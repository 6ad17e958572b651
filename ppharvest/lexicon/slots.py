"""Each verb's state, each noun's position, and the PP that comes next after each.

These describe the text, not the first pass's guesses. So their counts show how often a verb with
an object is followed by a preposition even where a reliable rule gave that PP to the object.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ppharvest.arrays import owners
from ppharvest.languages.patterns import CATEGORIES
from ppharvest.observations import Cue, Observations, observe
from ppharvest.records import Flags, Ints, Sentence

_CATEGORY = {name: number for number, name in enumerate(CATEGORIES)}
# What may stand between a word and the PP that counts as next to it.
_MODIFIERS = ("ADJ", "ADV")
_AFTER_VERB = (*_MODIFIERS, "PART", "PRON")
_AFTER_PHRASE = (*_AFTER_VERB, "PROPN", "NUM")


class State(IntEnum):
    """What fills a verb's object slot. Where several hold, the last of these counts."""

    NONE = 0
    # A clitic, a pronoun, or the relative pronoun of an extracted object.
    PRONOUN_OBJECT = 1
    # Passive, or a past participle with no auxiliary.
    PASSIVE = 2
    REFLEXIVE = 3
    NOUN_OBJECT = 4


class Position(IntEnum):
    """Where a noun stands. No verb competes for the PP after a subject that precedes its verb."""

    OTHER = 0
    SUBJECT = 1
    OBJECT = 2


class Slots(NamedTuple):
    """Tokens and PPs are numbered through the whole batch, and -1 stands for none."""

    # The first token of each sentence, then the number of tokens.
    sentence_starts: Ints
    # For each token: a State if it is a verb and no auxiliary, a Position if it is a noun or name.
    state: Ints
    position: Ints
    # For each token, the noun of the PP that comes next after it: for a verb, past its object.
    next_pp: Ints
    # For each verb, its noun object if that stands just before the next PP.
    rival: Ints


def slots_of(sentences: Sequence[Sentence]) -> Slots:
    """The slots of sentences whose `words` are filled."""
    seen = observe(sentences)
    return find_slots(seen, Categories(seen))


class Categories:
    """The category of each token of a batch."""

    def __init__(self, seen: Observations) -> None:
        other = _CATEGORY["X"]
        of_words = np.array([_CATEGORY.get(tag, other) for _, tag in seen.words], np.int8)
        self.numbers = of_words[seen.tokens]

    def among(self, *names: str) -> Flags:
        found: Flags = np.array([name in names for name in CATEGORIES]).take(self.numbers)
        return found


def find_slots(seen: Observations, categories: Categories) -> Slots:
    size, cues, phrases = len(seen.tokens), seen.cues, seen.phrases
    is_verb = categories.among("VERB")
    # What stands before a passive is its subject, whatever the tagger says.
    is_promoted = cues.marks(size, Cue.PASSIVE)[cues.head] & (cues.token < cues.head)
    is_object = cues.named(Cue.OBJECT) & ~is_promoted
    is_noun_object = is_object & ~categories.among("PRON", "DET", "VERB")[cues.token]
    # A pronoun that is written as part of its verb has no token of its own.
    is_noun_object &= cues.token != cues.head

    state = np.zeros(size, np.int64)
    state[cues.head[is_object]] = State.PRONOUN_OBJECT
    state[cues.head[cues.named(Cue.PASSIVE, Cue.PARTICIPLE)]] = State.PASSIVE
    state[cues.head[cues.named(Cue.REFLEXIVE)]] = State.REFLEXIVE
    state[cues.head[is_noun_object]] = State.NOUN_OBJECT
    state[~is_verb | cues.marks(size, Cue.INERT)] = -1

    position = np.zeros(size, np.int64)
    position[cues.token[cues.named(Cue.SUBJECT) & (cues.token < cues.head)]] = Position.SUBJECT
    position[cues.token[is_noun_object]] = Position.OBJECT
    position[~categories.among("NOUN", "PROPN")] = -1

    next_pp, rival = np.full((2, size), -1)
    if len(phrases.marker):
        gaps = _Gaps(seen, categories)
        nominals = np.flatnonzero((position >= 0) | categories.among("ADJ"))
        pp = gaps.following[nominals]
        near = gaps.holds_only(_MODIFIERS, nominals, phrases.marker[pp])
        next_pp[nominals[near]] = phrases.noun[pp[near]]
        verbs = np.flatnonzero(state >= 0)
        pp = _next_to_verbs(seen, gaps, verbs)
        next_pp[verbs[pp >= 0]] = phrases.noun[pp[pp >= 0]]
        verb, noun = cues.head[is_noun_object], cues.token[is_noun_object]
        pp = gaps.following[noun]
        near = gaps.holds_only(_AFTER_PHRASE, noun, phrases.marker[pp])
        near &= phrases.noun[pp] == next_pp[verb]
        rival[verb[near]] = noun[near]
    return Slots(seen.sentence_starts, state, position, next_pp, rival)


class _Gaps:
    """Tells what stands between two tokens."""

    def __init__(self, seen: Observations, categories: Categories) -> None:
        self._categories = categories
        self._sentence = owners(np.diff(seen.sentence_starts))
        self._others: dict[tuple[str, ...], Ints] = {}
        markers = seen.phrases.marker
        passed = np.bincount(markers, minlength=len(seen.tokens)).cumsum()
        # For each token, the last PP that starts by it and the first after it, or the nearest.
        self.preceding = np.maximum(passed - 1, 0)
        self.following = np.minimum(passed, len(markers) - 1)

    def holds_only(self, names: tuple[str, ...], left: Ints, right: Ints) -> Flags:
        """Whether `left` precedes `right` in one sentence, with only these categories between."""
        if names not in self._others:
            self._others[names] = np.cumsum(~self._categories.among(*names))
        others = self._others[names]
        in_order = (left < right) & (self._sentence[left] == self._sentence[right])
        clear: Flags = in_order & (others[right - 1] == others[left])
        return clear


def _next_to_verbs(seen: Observations, gaps: _Gaps, verbs: Ints) -> Ints:
    """The number of each verb's next PP, or -1."""
    size, cues, phrases = len(seen.tokens), seen.cues, seen.phrases
    passed = cues.named(Cue.OBJECT, Cue.INDIRECT_OBJECT, Cue.SUBJECT, Cue.PARTICLE)
    head, token = cues.head[passed], cues.token[passed]
    no_verb = tuple(name for name in CATEGORIES if name != "VERB")
    passed = gaps.holds_only(no_verb, head, token) & (token < phrases.marker[gaps.following[head]])
    last = np.arange(size)
    np.maximum.at(last, head[passed], token[passed])
    last, pp = last[verbs], gaps.following[verbs]
    near = gaps.holds_only(_AFTER_VERB, last, phrases.marker[pp])
    near |= (last > verbs) & gaps.holds_only(_AFTER_PHRASE, last, phrases.marker[pp])
    before = gaps.preceding[verbs]
    is_final = cues.marks(size, Cue.FINAL)[verbs]
    is_final &= gaps.holds_only(_AFTER_PHRASE, phrases.noun[before], verbs)
    return np.where(is_final, before, np.where(near, pp, -1))
