"""What the second-pass methods share: their interface, their options and keeping the best."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import Counts, Evidence
from ppharvest.lexicon.tables import number
from ppharvest.records import Candidate, Floats, Ints, Sentence, Word


class Method(Protocol):
    """A second pass."""

    def settle(self, sentences: Sequence[Sentence]) -> None:
        """Set each candidate's `kept`, `score`, `confidence` and `note`, in place."""


class Edges(NamedTuple):
    """Possible attachments, one a row, as places in `words` and `links`."""

    words: list[Word]
    links: list[str]
    head: Ints
    link: Ints
    noun: Ints
    # The preposition's token minus the head's; 0 where the words came with no sentence.
    distance: Ints


@dataclass(frozen=True, slots=True)
class MethodOptions:
    """Settings of the second pass. A method ignores those that are not its own."""

    # The ranker leaves open the PPs whose best head is less likely than this.
    min_confidence: float = 0.0
    # Never attach a PP to a head that the first pass did not propose.
    prune_only: bool = False
    # Open Multilingual Wordnet files.
    wordnet: tuple[Path, ...] = ()
    overrides: Path | None = None
    # The model that `lexicon train-forest` wrote.
    forest: Path | None = None
    # Gives the log odds that the ranker adds to each edge's score.
    bonus: Callable[[Edges], Floats] | None = None
    # Whether the ranker gives each candidate its `reasons`, which takes time.
    reasons: bool = False


@dataclass(frozen=True, slots=True)
class Choices:
    """The candidates that are still kept, one a row, as places in `words` and `links`."""

    candidates: list[Candidate]
    words: list[Word]
    links: list[str]
    head: Ints
    link: Ints
    dependent: Ints
    # Which PP the row belongs to. A PP's rows follow each other.
    pp: Ints

    @classmethod
    def gather(cls, sentences: Sequence[Sentence]) -> "Choices":
        pps = [(sentence.words, pp) for sentence in sentences for pp in sentence.pps]
        rows = [(place, words, pp, one) for place, (words, pp) in enumerate(pps) for one in pp.kept]
        places: dict[Word, int] = {}
        links: dict[str, int] = {}
        head = number((words[one.head] for _, words, _, one in rows), places)
        dependent = number((words[pp.noun] for _, words, pp, _ in rows), places)
        link = number((pp.preposition for _, _, pp, _ in rows), links)
        owner = np.array([row[0] for row in rows], dtype=np.int64)
        return cls(
            [row[3] for row in rows], list(places), list(links), head, link, dependent, owner
        )

    def keep_best(self, scores: Counts) -> None:
        """Keep each PP's best candidates: all that tie, and so all when nothing is known."""
        best = np.full(self.pp.max(initial=0) + 1, -np.inf)
        np.maximum.at(best, self.pp, scores)
        kept = np.isclose(scores, best[self.pp], rtol=1e-12, atol=0)
        for one, score, keep in zip(self.candidates, scores.tolist(), kept.tolist(), strict=True):
            one.score, one.kept, one.confidence = score if score > -np.inf else None, keep, None


class ScoringMethod(ABC):
    """A method that scores the first pass's candidates and keeps the best."""

    def __init__(self, evidence: Evidence, pack: Pack, options: MethodOptions) -> None:
        self.evidence = evidence

    def settle(self, sentences: Sequence[Sentence]) -> None:
        choices = Choices.gather(sentences)
        if choices.candidates:
            choices.keep_best(self.score(choices))

    @abstractmethod
    def score(self, choices: Choices) -> Counts:
        """One score a row, higher for a likelier head; minus infinity for none."""
