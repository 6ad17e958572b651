"""A small log-linear model of where the ranker and the user disagree, fitted on the answers."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ppharvest.attachment.confirmed.features import Feature, features_of, prior_variance
from ppharvest.attachment.interface import Edges
from ppharvest.lexicon.answers import Answer
from ppharvest.records import Floats, Ints

# In log odds: the most that all the answers together add to a head, or take from it.
BOUND = 1.5
# The chance of a head that the ranker all but ruled out, or never weighed.
_LEAST_CHANCE = 0.002
_SWEEPS, _LONGEST_STEP = 30, 0.5


class AnswerModel:
    """Conditional logistic regression with the ranker's own log odds as an offset.

    So an answer teaches in proportion to how far it surprised the ranker, and the rejected rivals
    lose what the chosen head gains.
    """

    def __init__(self, answers: Sequence[Answer]) -> None:
        self._weights = _fit(answers)

    def bonus(self, edges: Edges) -> Floats:
        """The log odds to add to each edge's score."""
        weight, words, links = self._weights.get, edges.words, edges.links
        columns = (one.tolist() for one in (edges.head, edges.link, edges.noun, edges.distance))
        totals = [
            sum(
                [
                    weight(one, 0.0)
                    for one in features_of(words[head], links[link], words[noun], far)
                ]
            )
            for head, link, noun, far in zip(*columns, strict=True)
        ]
        return np.clip(np.array(totals, dtype=np.float32), -BOUND, BOUND)


def _fit(answers: Sequence[Answer]) -> dict[Feature, float]:
    """Damped Newton steps on one kind of feature at a time. SciPy's solvers are slow to load."""
    options = [(answer, one) for answer in answers for one in (answer.head, *answer.rivals)]
    group = np.repeat(np.arange(len(answers)), [1 + len(one.rivals) for one in answers])
    chosen = np.diff(group, prepend=-1)
    scores = np.log([one.chance + _LEAST_CHANCE for _, one in options])
    places: dict[Feature, int] = {}
    by_kind: dict[object, list[tuple[int, int]]] = {}
    for row, (answer, one) in enumerate(options):
        for feature in features_of(one.word, answer.preposition, answer.noun, one.distance):
            place = places.setdefault(feature, len(places))
            by_kind.setdefault(feature[0], []).append((row, place))
    kinds = [np.array(pairs).T for pairs in by_kind.values()]
    precision = 1 / np.array([prior_variance(feature) for feature in places])
    weights = np.zeros(len(places))
    for _ in range(_SWEEPS):
        for rows, features in kinds:
            shares = _softmax(scores, group)[rows]
            own = np.bincount(features, minlength=len(places)) > 0
            slope = np.bincount(features, chosen[rows] - shares, len(places)) - precision * weights
            curvature = np.bincount(features, 2 * shares * (1 - shares), len(places)) + precision
            step = own * np.clip(slope / curvature, -_LONGEST_STEP, _LONGEST_STEP)
            weights += step
            scores[rows] += step[features]
    return dict(zip(places, weights.tolist(), strict=True))


def _softmax(scores: NDArray[np.float64], group: Ints) -> NDArray[np.float64]:
    odds = np.exp(scores)
    shares: NDArray[np.float64] = odds / np.bincount(group, odds)[group]
    return shares
