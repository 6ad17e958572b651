"""Decide a sentence's PPs together, so that no edges cross and none closes a cycle."""

from collections.abc import Sequence
from heapq import nlargest
from itertools import pairwise

import numpy as np

from ppharvest.arrays import owners, ranges
from ppharvest.attachment.ranker.rows import Rows
from ppharvest.records import Flags, Floats, Ints

# How far the other PPs' likely edges count against an edge that would cross them.
_CROSSING_WEIGHT = 0.6
_NEGLIGIBLE = 0.03
_BEAM = 8
# Crossing is still better than leaving a PP with no head at all.
_CROSSING_COST = 50.0


def _clashes(rows: Rows, own: Ints, others: Ints) -> tuple[Ints, Ints]:
    """The pairs of one of `own` and one of `others` that cannot both be right."""
    noun = rows.phrases.noun[rows.pp]
    low, high = np.minimum(noun, rows.head), np.maximum(noun, rows.head)
    # Only an edge with an end inside another can cross it, which keeps long sentences cheap.
    ends, edge = np.append(low[others], high[others]), np.tile(others, 2)
    order = np.argsort(ends, kind="stable")
    first = np.searchsorted(ends[order], low[own], side="right")
    found = np.maximum(np.searchsorted(ends[order], high[own]) - first, 0)
    a, b = own[owners(found)], edge[order][ranges(first, found)]
    crossing = (low[b] < low[a]) | (high[b] > high[a])
    clash = crossing & (rows.pp[a] != rows.pp[b])
    return a[clash], b[clash]


def weigh_crossings(rows: Rows, shares: Floats) -> Floats:
    """Each head's share, lowered by the chance that a neighbouring PP's edge is in the way."""
    likely = np.flatnonzero(shares > _NEGLIGIBLE)
    own, other = _clashes(rows, np.arange(len(shares)), likely)
    crossed = np.bincount(own, shares[other], len(shares)).astype(np.float32)
    return rows.shares(np.log(shares + 1e-12) - _CROSSING_WEIGHT * crossed)


def crosses_tree(rows: Rows, trees: Sequence[list[int]]) -> Flags:
    """The rows that would cross an outside parser's edges, other than its PPs'."""
    phrases = rows.phrases
    heads = np.full(len(phrases.word), -1)
    for tree, start in zip(trees, phrases.sentence_starts.tolist(), strict=False):
        if tree:
            heads[start : start + len(tree)] = [head + start if head >= 0 else -1 for head in tree]
    heads[phrases.noun] = -1
    heads[np.array([word.category == "PUNCT" for word in phrases.words])[phrases.word]] = -1
    linked = np.flatnonzero(heads >= 0)
    if not len(linked):
        return np.zeros(len(rows.pp), dtype=bool)
    # How far each token's edges reach on either side.
    left, right = np.arange(len(heads) + 1), np.arange(len(heads) + 1)
    for one, other in ((linked, heads[linked]), (heads[linked], linked)):
        np.minimum.at(left, one, other)
        np.maximum.at(right, one, other)
    low, high = np.sort([phrases.noun[rows.pp], rows.head], axis=0)
    inside = np.stack([low + 1, high], axis=1).ravel()
    reach_out = (np.minimum.reduceat(left, inside)[::2] < low) | (
        np.maximum.reduceat(right, inside)[::2] > high
    )
    crossing: Flags = reach_out & (high > low + 1)
    return crossing


def choose(rows: Rows, merit: Floats, trees: Sequence[list[int]], may_cross: Flags) -> Ints:
    """Each PP's row, or -1 if every head would close a cycle.

    `trees` has each sentence's other edges, if any. The rows that `may_cross` are an outside
    parser's own edges, which it is not for us to uncross.
    """
    best = np.flatnonzero(merit == rows.best(merit))
    chosen = best[np.searchsorted(rows.pp[best], rows.pp[rows.starts])]
    phrases = rows.phrases
    sentence, bounds = phrases.sentence[rows.pp[rows.starts]], np.append(rows.starts, len(merit))
    for number in _in_conflict(rows, chosen, trees, may_cross):
        first, last = np.searchsorted(sentence, [number, number + 1]).tolist()
        own = slice(bounds[first], bounds[last])
        start = phrases.sentence_starts[number]
        columns = (phrases.noun[rows.pp[own]] - start, rows.head[own] - start, merit[own])
        options = list(zip(*(one.tolist() for one in (*columns, may_cross[own])), strict=True))
        found = np.array(
            _search(options, (bounds[first : last + 1] - own.start).tolist(), trees[number])
        )
        chosen[first:last] = np.where(found < 0, -1, found + own.start)
    return chosen


def _in_conflict(
    rows: Rows, chosen: Ints, trees: Sequence[list[int]], may_cross: Flags
) -> set[int]:
    """The sentences in which the chosen rows cross or close a cycle."""
    phrases, pps = rows.phrases, rows.pp[chosen]
    a, b = _clashes(rows, chosen, chosen)
    found = set(phrases.sentence[rows.pp[a[~(may_cross[a] & may_cross[b])]]].tolist())
    sentence, noun, head = phrases.sentence[pps], phrases.noun[pps], rows.head[chosen]
    # A cycle needs an edge that points forwards to a PP's noun, or a new edge in an outside tree.
    suspect = (head >= noun) & np.isin(head, noun)
    suspect |= np.array(list(map(bool, trees)))[sentence] & ~may_cross[chosen]
    for number in set(sentence[suspect].tolist()):
        own, start = (
            slice(*sentence.searchsorted([number, number + 1])),
            phrases.sentence_starts[number],
        )
        heads = dict(zip((noun[own] - start).tolist(), (head[own] - start).tolist(), strict=True))
        if any(_closes_cycle(*edge, heads, trees[number]) for edge in heads.items()):
            found.add(number)
    return found


_Option = tuple[int, int, float, bool]


def _search(options: list[_Option], bounds: list[int], tree: list[int]) -> list[int]:
    """A beam search over one sentence. An option is a noun, a head, its merit and `may_cross`."""
    undecided = {noun: -1 for noun, *_ in options}
    beam: list[tuple[float, list[int], dict[int, int]]] = [(0.0, [], undecided)]
    for start, end in pairwise(bounds):
        grown = []
        for total, taken, heads in beam:
            grown.append((total - 10 * _CROSSING_COST, [*taken, -1], heads))
            for row in range(start, end):
                noun, head, merit, _ = options[row]
                if not _closes_cycle(noun, head, heads, tree):
                    crossed = any(at >= 0 and _cross(options[row], options[at]) for at in taken)
                    value = total + merit - _CROSSING_COST * crossed
                    grown.append((value, [*taken, row], heads | {noun: head}))
        beam = nlargest(_BEAM, grown, key=lambda state: state[0])
    return beam[0][1]


def _cross(one: _Option, other: _Option) -> bool:
    (a, b), (c, d) = sorted(one[:2]), sorted(other[:2])
    return (a < c < b < d or c < a < d < b) and not (one[3] and other[3])


def _closes_cycle(noun: int, head: int, heads: dict[int, int], tree: list[int]) -> bool:
    for _ in range(len(heads) + len(tree) + 1):
        if head in (-1, noun):
            break
        head = heads.get(head, tree[head] if tree else -1)
    return head != -1
