"""Match a rule's pattern at every token or chunk of a batch at once."""

from collections.abc import Callable
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

import numpy as np

from ppharvest.arrays import run_starts
from ppharvest.languages.patterns import Item, Pattern, Test
from ppharvest.records import Flags, Ints

# How far `*` and `+` reach. It bounds the work for each anchor.
LONGEST_RUN = 40


class Matches(NamedTuple):
    """One row for each way of matching a side: where it began, its far end, its head or -1."""

    anchor: Ints
    reach: Ints
    head: Ints

    def take(self, rows: Ints) -> "Matches":
        return Matches(self.anchor.take(rows), self.reach.take(rows), self.head.take(rows))


class Matcher:
    """Matches over a row of units, in which an edge unit stands around every sentence."""

    def __init__(self, is_edge: Flags, holds: Callable[[str], Flags]) -> None:
        self._is_inside, self._holds = ~is_edge, holds
        self._known: dict[str | Test, Flags] = {"START": is_edge, "END": is_edge, "ANY": ~is_edge}

    def passes(self, test: str | Test) -> Flags:
        """The result is shared, and must not be changed."""
        found = self._known.get(test)
        if found is None:
            if isinstance(test, str):
                found = self._holds(test) & self._is_inside
            else:
                found = reduce(or_, map(self._all_hold, test.alternatives))
            self._known[test] = found
        return found

    def _all_hold(self, conditions: tuple[tuple[bool, str | Test], ...]) -> Flags:
        each = (
            self._is_inside & ~self.passes(test) if negated else self.passes(test)
            for negated, test in conditions
        )
        return reduce(and_, each)

    def match(self, pattern: Pattern, free: Flags | None = None) -> tuple[Matches, Matches]:
        """The matches of each side, for the anchors at which both sides match."""
        allowed = self.passes(pattern.anchor) & self._is_inside
        anchors = np.flatnonzero(allowed if free is None else allowed & free)
        before = self._side(anchors, pattern.before, -1)
        after = self._side(np.flatnonzero(self.marks(before.anchor)), pattern.after, 1)
        return before.take(np.flatnonzero(self.marks(after.anchor)[before.anchor])), after

    def nearest(self, pattern: Pattern, free: Flags) -> tuple[Ints, Ints]:
        """The anchors that match, in order, and the nearest head of each."""
        anchors = np.flatnonzero(self.passes(pattern.anchor) & free & self._is_inside)
        sides = [(pattern.before, -1), (pattern.after, 1)]
        if any(item.is_head for item in pattern.before):
            sides.reverse()
        if sides[0][0]:
            anchors = np.flatnonzero(self.marks(self._side(anchors, *sides[0]).anchor))
        found, size = self._side(anchors, *sides[1]), len(free)
        gaps = np.full(size, size)
        np.minimum.at(gaps, found.anchor, abs(found.head - found.anchor))
        anchors = anchors[gaps.take(anchors) < size]
        return anchors, anchors + sides[1][1] * gaps.take(anchors)

    def marks(self, units: Ints) -> Flags:
        marked = np.zeros(len(self._is_inside), dtype=bool)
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
        goes_on = opens = _next(self.passes(item.test), direction) & self._is_inside
        if goal is not None:
            goes_on = opens & ~_next(goal, direction)
        row, reach = np.arange(len(found.reach)), found.reach
        rows, reaches = ([row], [reach]) if item.optional else ([row[:0]], [reach[:0]])
        for taken in range(LONGEST_RUN if item.repeats else 1):
            # Taking by index is several times faster than by a mask that follows no pattern.
            going = (goes_on if taken or item.optional else opens).take(reach).nonzero()[0]
            if not len(going):
                break
            row, reach = row.take(going), reach.take(going) + direction
            rows.append(row)
            reaches.append(reach)
        row, reach = np.concatenate(rows), np.concatenate(reaches)
        head = reach if item.is_head else found.head.take(row)
        return Matches(found.anchor.take(row), reach, head)


def _next(flags: Flags, direction: int) -> Flags:
    """Each unit's neighbour's flag."""
    return np.concatenate([flags[direction:], flags[:direction]])


def _distinct(found: Matches) -> Matches:
    """Several stars in a row reach one place in many ways."""
    gap = abs(found.reach - found.anchor)
    head_gap = np.where(found.head < 0, 0, abs(found.head - found.anchor))
    span = gap.max() + 1
    keys = (found.anchor * span + gap) * span + head_gap
    order = np.argsort(keys)
    return found.take(order[run_starts(keys[order])])
