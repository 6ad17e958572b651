"""What became of each PP, and the figures that a list of such outcomes adds up to."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

# These nearly always attach to the nearest noun, so they flatter every method.
_OF = {"de", "d'", "du", "des", "del", "of", "von", "vom"}

Figures = dict[str, float]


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
