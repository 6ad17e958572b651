"""The places that a token's tag depends on: its neighbours, the nearest verb, and so on."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ppharvest.records import Flags, Ints

# No slot looks further than this many landmarks, so as many edges keep it inside its sentence.
REACH = 3

_TIED = {"det", "mod", "case", "fixed", "flat", "adv", "clitic", "prt"}
_FINITE = {"fin", "cop"}
# Each kind of landmark, as a test on the parts of a token's tag from the stage before.
_LANDMARKS: dict[str, Callable[[set[str]], bool]] = {
    "head": lambda parts: not parts & _TIED,
    "core": lambda parts: not parts & {*_TIED, "pp", "post", "bare", "appos", "PUNCT"},
    "verb": lambda parts: bool(parts & {"VERB", "AUX"}),
    "finite": lambda parts: bool(parts & _FINITE),
    "clause": lambda parts: bool(parts & {*_FINITE, "SCONJ", "subj", "rel"}),
    "article": lambda parts: not parts & {"mod", "fixed", "flat", "adv"},
    "opener": lambda parts: not parts & {"det", "mod", "fixed", "flat", "adv"},
}


class Slot(NamedTuple):
    """`Slot("verb", -1, 16)` reads the first 16 numbers of the embedding of the last verb."""

    # "token", or a kind of landmark.
    kind: str
    step: int
    # With no width, the slot reads the tag that the stage before gave.
    width: int = 0

    @classmethod
    def parse(cls, text: str) -> "Slot":
        kind, step, width = text.split()
        if kind not in ("token", *_LANDMARKS) or abs(int(step)) > REACH:
            raise ValueError(f"no such slot: {text}")
        return cls(kind, int(step), int(width))

    def __str__(self) -> str:
        return f"{self.kind} {self.step} {self.width}"


def landmark_tags(tags: Sequence[str]) -> dict[str, Flags]:
    """Which tags make each kind of landmark. The edge, numbered after the tags, makes all."""
    parts = [set(tag.split(".")) for tag in tags]
    return {kind: np.array([*map(test, parts), True]) for kind, test in _LANDMARKS.items()}


class Context:
    """Sentences in one row, with edges before and after each."""

    def __init__(self, words: Ints, lengths: Ints, edge: int, landmarks: dict[str, Flags]) -> None:
        """`edge` is the number that stands for an edge among the `words`."""
        self._landmarks = landmarks
        before = REACH * np.arange(1, len(lengths) + 1)
        self._places = np.repeat(before, lengths) + np.arange(len(words))
        self._size = len(words) + REACH * (len(lengths) + 1)
        self._words = self._padded(words, edge)

    def read(self, slots: Sequence[Slot], tokens: Ints, tags: Ints) -> list[Ints]:
        """For each slot, the word or the tag that it holds for each of `tokens`."""
        places, tags = (
            self._places.take(tokens),
            self._padded(tags, len(self._landmarks["head"]) - 1),
        )
        ranks: dict[str, tuple[Ints, Ints, Ints]] = {}
        for kind in {slot.kind for slot in slots} - {"token"}:
            marked = self._landmarks[kind].take(tags)
            up_to = np.cumsum(marked).take(places)
            ranks[kind] = np.flatnonzero(marked), up_to - marked.take(places), up_to - 1

        def held(slot: Slot) -> Ints:
            row = self._words if slot.width else tags
            if slot.kind == "token":
                return row.take(places + slot.step)
            members, own_or_next, own_or_last = ranks[slot.kind]
            rank = (own_or_next if slot.step < 0 else own_or_last) + slot.step
            return row.take(members.take(rank))

        return [held(slot) for slot in slots]

    def _padded(self, values: Ints, edge: int) -> Ints:
        row = np.full(self._size, edge)
        row[self._places] = values
        return row
