"""How far to trust a score, and how far to trust a method's confidences."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ppharvest.evaluation.outcomes import Outcome, percent

_RESAMPLES = 1000
_BINS = 10

Interval = tuple[float, float]


def resampled_scores(
    outcomes: Sequence[Outcome], sentences: int, *, accuracy: bool = False
) -> NDArray[np.float64]:
    """F, or accuracy, on each bootstrap sample of the sentences.

    Every call draws the same samples, so two methods' results can be subtracted in pairs.
    """
    right, possible = np.zeros(sentences), np.zeros(sentences)
    for outcome in outcomes:
        wanted = outcome.wanted is not None
        right[outcome.sentence] += outcome.right
        possible[outcome.sentence] += wanted if accuracy else (wanted + len(outcome.chosen)) / 2
    chance = np.random.default_rng(0)
    samples = (chance.integers(sentences, size=sentences) for _ in range(_RESAMPLES))
    return np.array([100 * right[one].sum() / (possible[one].sum() or 1) for one in samples])


def interval(scores: NDArray[np.float64]) -> Interval:
    """The middle 95%."""
    low, high = np.percentile(scores, [2.5, 97.5]).round(2).tolist()
    return low, high


def precision_at_recall(outcomes: Sequence[Outcome], recall: float) -> float | None:
    """Precision at the highest confidence threshold that reaches `recall`, if any does."""
    confidence, right = _decisions(outcomes)
    wanted = sum(outcome.wanted is not None for outcome in outcomes)
    surest_first = np.sort(confidence[right])[::-1]
    needed = max(1, int(np.ceil(round(recall * wanted, 6))))
    if needed > len(surest_first):
        return None
    taken = right[confidence >= surest_first[needed - 1]]
    return percent(int(taken.sum()), len(taken))


def calibration_error(outcomes: Sequence[Outcome]) -> float | None:
    """The mean gap between confidence and precision, over ten bins of equal width."""
    confidence, right = _decisions(outcomes)
    if not len(confidence):
        return None
    bins = np.minimum((confidence * _BINS).astype(int), _BINS - 1)
    return round(float(np.abs(np.bincount(bins, confidence - right)).sum()) / len(bins), 4)


def _decisions(outcomes: Sequence[Outcome]) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    rated = [outcome for outcome in outcomes if outcome.confidence is not None]
    return (
        np.array([outcome.confidence for outcome in rated], dtype=np.float64),
        np.array([outcome.right for outcome in rated], dtype=np.bool_),
    )
