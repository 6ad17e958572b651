"""Match a rule's pattern at every token or chunk of a batch at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ppharvest.arrays import distinct, run_starts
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

    def nearest(self, pattern: Pattern, free: Flags) -> tuple[Ints, Ints]:
        """The anchors that match, in order, and the nearest head of each."""
        anchors = np.flatnonzero(self.passes(pattern.anchor) & free & ~self._is_edge)
        sides = [(pattern.before, -1), (pattern.after, 1)]
        if any(item.is_head for item in pattern.before):
            sides.reverse()
        if sides[0][0]:
            anchors = distinct(self._side(anchors, *sides[0]).anchor)
        found, size = self._side(anchors, *sides[1]), len(free)
        anchor, gap = np.divmod(np.sort(found.anchor * size + abs(found.head - found.anchor)), size)
        first = run_starts(anchor)
        return anchor[first], anchor[first] + sides[1][1] * gap[first]

    def marks(self, units: Ints) -> Flags:
        marked = np.zeros(len(self._is_edge), dtype=bool)
        marked[units] = True
        return marked

    def _side(self, anchors: Ints, items: tuple[Item, ...], direction: int) -> Matches:
        found = Matches(anchors, anchors, np.full(len(anchors), -1))
        for item, following in zip(items, (*items[1:], None), strict=False):
            # Only the nearest head is wanted, so a run before the last item may stop at it.
            stops = following and following.is_head and following is items[-1]
            goal = self.passes(following.test) if following and stops else None
            found = self._step(found, item, direction, goal)
            if len(found.anchor) > 8 * len(anchors):
                found = _distinct(found)
        return found

    def _step(self, found: Matches, item: Item, direction: int, goal: Flags | None) -> Matches:
        # The next unit passes, and no edge lies in the way.
        opens = np.roll(self.passes(item.test), -direction) & ~self._is_edge
        arrived = None if goal is None else np.roll(goal, -direction)
        row, reach = np.arange(len(found.reach)), found.reach
        rows, reaches = ([row], [reach]) if item.optional else ([row[:0]], [reach[:0]])
        for taken in range(LONGEST_RUN if item.repeats else 1):
            going = opens[reach]
            if arrived is not None and (taken or item.optional):
                going &= ~arrived[reach]
            row, reach = row[going], reach[going] + direction
            if not len(row):
                break
            rows.append(row)
            reaches.append(reach)
        row, reach = np.concatenate(rows), np.concatenate(reaches)
        return Matches(found.anchor[row], reach, reach if item.is_head else found.head[row])


def _distinct(found: Matches) -> Matches:
    """Several stars in a row reach one place in many ways."""
    return Matches(*np.unique(np.stack(found), axis=1))
