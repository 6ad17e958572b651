"""What became of each PP, the figures that such outcomes give, and how far to trust those."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

# These nearly always attach to the nearest noun, so they flatter every method.
_OF = {"de", "d'", "du", "des", "del", "of", "von", "vom"}

Figures = dict[str, float]
_RESAMPLES = 1000
_BINS = 10

Interval = tuple[float, float]


class Cause(StrEnum):
    """Why a PP went wrong, from the earliest stage to the latest."""

    TAG = "tag"
    MISSED = "PP missed"
    SPURIOUS = "spurious PP"
    NOT_CANDIDATE = "head not a candidate"
    WRONG_CHOICE = "wrong choice"
    OPEN = "left open"


@dataclass(frozen=True, slots=True)
class Outcome:
    """One PP of the gold file, or one that only the parser saw. Words are as written."""

    # The place of its sentence in the gold file.
    sentence: int
    preposition: str
    noun: str
    # The gold head; None when the gold file has no such PP.
    wanted: str | None
    chosen: tuple[str, ...]
    # Whether the gold head is among those chosen.
    right: bool
    # The winner's, where there is one winner and the method gives confidences.
    confidence: float | None
    # How many heads the first pass proposed; 0 when it missed the PP.
    candidates: int
    cause: Cause | None

    @property
    def plain_preposition(self) -> str:
        return self.preposition.lower().replace("’", "'")


def errors(outcomes: Sequence[Outcome]) -> list[Outcome]:
    return [outcome for cause in Cause for outcome in outcomes if outcome.cause is cause]


def figures(outcomes: Sequence[Outcome]) -> dict[str, Figures]:
    """The figures of all PPs, and of those that are not de, of or von."""
    others = [outcome for outcome in outcomes if outcome.plain_preposition not in _OF]
    return {"all": edge_figures(outcomes), "without-of": edge_figures(others)}


def edge_figures(outcomes: Sequence[Outcome]) -> Figures:
    """Precision, recall and F in percent. Each head kept counts as one prediction."""
    gold = sum(outcome.wanted is not None for outcome in outcomes)
    predicted = sum(len(outcome.chosen) for outcome in outcomes)
    right = sum(outcome.right for outcome in outcomes)
    return {
        "gold": gold,
        "predicted": predicted,
        "precision": percent(right, predicted),
        "recall": percent(right, gold),
        "f1": percent(2 * right, predicted + gold),
    }


def percent(part: int, whole: int) -> float:
    return round(100 * part / max(whole, 1), 2)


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
