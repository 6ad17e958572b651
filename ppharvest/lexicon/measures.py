"""Association measures, as plain functions of arrays of counts.

`joint` counts two things together, `left` and `right` each of them, and `total` all events.
"""

import numpy as np
from numpy.typing import ArrayLike

from ppharvest.lexicon.evidence import Counts

MEASURES = ("log-likelihood", "chi-squared", "t-score", "z-score", "pmi", "frequency")
_TINY = 1e-300


def log_likelihood(joint: ArrayLike, left: ArrayLike, right: ArrayLike, total: ArrayLike) -> Counts:
    """Dunning's G², negative where the two meet less often than chance would have it."""
    observed, expected = _two_by_two(joint, left, right, total)
    signed: Counts = np.sign(observed[0, 0] - expected[0, 0]) * _g2(observed, expected, axes=2)
    return signed


def six_measures(joint: ArrayLike, left: ArrayLike, right: ArrayLike, total: ArrayLike) -> Counts:
    """[rows, MEASURES]. A pair that was never seen counts as half a sighting in PMI and t."""
    observed, expected = _two_by_two(joint, left, right, total)
    seen, chance = observed[0, 0], expected[0, 0]
    surplus, some = seen - chance, np.maximum(seen, 0.5)
    squares = ((observed - expected) ** 2 / np.maximum(expected, _TINY)).sum(axis=(0, 1))
    known = np.where(chance > 0, chance, some)
    return np.stack(
        [
            np.sign(surplus) * _g2(observed, expected, axes=2),
            np.sign(surplus) * squares,
            surplus / np.sqrt(some),
            surplus / np.sqrt(known),
            np.log2(some / known),
            seen,
        ],
        axis=-1,
    )


def three_way_log_likelihood(
    xyz: Counts,
    pairs: tuple[Counts, Counts, Counts],
    singles: tuple[Counts, Counts, Counts],
    total: Counts,
) -> Counts:
    """G² of a 2×2×2 table against the independence of all three. `pairs` are xy, xz and yz."""
    (xy, xz, yz), (x, y, z) = pairs, singles
    neither = total - x - y - z + xy + xz + yz - xyz
    observed = np.array(
        [
            [[xyz, xy - xyz], [xz - xyz, x - xy - xz + xyz]],
            [[yz - xyz, y - xy - yz + xyz], [z - xz - yz + xyz, neither]],
        ]
    ).clip(min=0)
    return _g2(observed, _independent(observed, axes=3), axes=3)


def lexical_attraction(
    joint: ArrayLike, word: ArrayLike, preposition: ArrayLike, sentences: ArrayLike
) -> Counts:
    """Foth and Menzel's LA: 1,529 of 9,618 and 566,068 in 17,657,329 sentences give 4.96."""
    chance = np.multiply(word, preposition, dtype=float)
    attraction: Counts = np.multiply(joint, sentences, dtype=float) / np.maximum(chance, 1)
    return attraction


def penalty(attraction: ArrayLike) -> Counts:
    """The weight of a WCDG constraint, before normalisation: 0.989 for LA 5, 0.947 for LA 0.5."""
    weight: Counts = 1 - (2 - np.log(np.maximum(attraction, _TINY)) / np.log(3)) / 50
    return weight.clip(0.8, 1)


def _two_by_two(*counts: ArrayLike) -> tuple[Counts, Counts]:
    joint, left, right, total = np.broadcast_arrays(*(np.asarray(one, float) for one in counts))
    # A word can take the same preposition twice, so a difference may fall below zero.
    observed = np.array([[joint, left - joint], [right - joint, total - left - right + joint]])
    observed = observed.clip(min=0)
    return observed, _independent(observed, axes=2)


def _independent(observed: Counts, axes: int) -> Counts:
    every = tuple(range(axes))
    total = expected = np.maximum(observed.sum(axis=every, keepdims=True), _TINY)
    for axis in every:
        expected = expected * observed.sum(every[:axis] + every[axis + 1 :], keepdims=True) / total
    return np.asarray(expected)


def _g2(observed: Counts, expected: Counts, axes: int) -> Counts:
    terms = observed * (np.log(np.maximum(observed, _TINY)) - np.log(np.maximum(expected, _TINY)))
    return np.asarray(np.maximum(2 * terms.sum(axis=tuple(range(axes))), 0))
