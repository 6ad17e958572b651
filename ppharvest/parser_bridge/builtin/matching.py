"""Match a rule's pattern at every token or chunk of a batch at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ppharvest.languages.patterns import Item, Pattern, Test
from ppharvest.records import Flags, Ints

# How far `*` and `+` reach. It bounds the work for each anchor.
LONGEST_RUN = 40


class Matches(NamedTuple):
    """One row for each way of matching a side: where it began, its far end, its head or -1."""

    anchor: Ints
    reach: Ints
    head: Ints

    def where(self, kept: Flags) -> "Matches":
        return Matches(self.anchor[kept], self.reach[kept], self.head[kept])


class Matcher:
    """Matches over a row of units, in which an edge unit stands around every sentence."""

    def __init__(self, is_edge: Flags, holds: Callable[[str], Flags]) -> None:
        self._is_edge, self._holds = is_edge, holds
        self._known: dict[str | Test, Flags] = {"START": is_edge, "END": is_edge, "ANY": ~is_edge}

    def define(self, name: str, units: Flags) -> None:
        self._known = {key: one for key, one in self._known.items() if isinstance(key, str)}
        self._known[name] = units

    def passes(self, test: str | Test) -> Flags:
        if test not in self._known:
            if isinstance(test, str):
                self._known[test] = self._holds(test) & ~self._is_edge
            else:
                self._known[test] = np.logical_or.reduce(
                    [
                        np.logical_and.reduce([self._condition(*one) for one in conditions])
                        for conditions in test.alternatives
                    ]
                )
        return self._known[test]

    def _condition(self, negated: bool, test: str | Test) -> Flags:
        return ~(self.passes(test) | self._is_edge) if negated else self.passes(test)

    def match(self, pattern: Pattern, free: Flags | None = None) -> tuple[Matches, Matches]:
        """The matches of each side, for the anchors at which both sides match."""
        allowed = self.passes(pattern.anchor) & ~self._is_edge
        anchors = np.flatnonzero(allowed if free is None else allowed & free)
        before = self._side(anchors, pattern.before, -1)
        after = self._side(np.flatnonzero(self.marks(before.anchor)), pattern.after, 1)
        return before.where(self.marks(after.anchor)[before.anchor]), after

    def heads(self, pattern: Pattern, free: Flags | None = None) -> tuple[Ints, Ints]:
        """Each distinct anchor and head, by anchor and then nearest head first."""
        sides = self.match(pattern, free)
        found = sides[0] if any(item.is_head for item in pattern.before) else sides[1]
        size = len(self._is_edge)
        anchor, gap = np.divmod(
            np.unique(found.anchor * size + abs(found.head - found.anchor)), size
        )
        return anchor, anchor - gap if found is sides[0] else anchor + gap

    def marks(self, units: Ints) -> Flags:
        marked = np.zeros(len(self._is_edge), dtype=bool)
        marked[units] = True
        return marked

    def _side(self, anchors: Ints, items: tuple[Item, ...], direction: int) -> Matches:
        found = Matches(anchors, anchors, np.full(len(anchors), -1))
        for item in items:
            ways = [found] if item.optional else []
            passes = self.passes(item.test)
            for _ in range(LONGEST_RUN if item.repeats else 1):
                inside = ~self._is_edge[found.reach]
                found = found.where(inside & passes[found.reach + direction * inside])
                reach = found.reach + direction
                found = Matches(found.anchor, reach, reach if item.is_head else found.head)
                ways.append(found)
                if not len(reach):
                    break
            found = Matches(*map(np.concatenate, zip(*ways, strict=True)))
            if len(found.anchor) > 8 * len(anchors):
                found = _distinct(found)
        return found


def _distinct(found: Matches) -> Matches:
    """Several stars in a row reach one place in many ways."""
    return Matches(*np.unique(np.stack(found), axis=1))
