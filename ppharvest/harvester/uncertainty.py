"""What the second pass decided and is unsure of, with the worth of more evidence on each point."""

import base64
import math
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppharvest.lexicon.evidence import CANDIDATE, Evidence
from ppharvest.lexicon.tables import number
from ppharvest.records import PP, Candidate, Sentence, Word
from ppharvest.summary import DOUBTFUL_BELOW

# A head that only the second pass thought of is searched for from this confidence up.
_SERIOUS_RIVAL = 0.1
# What is assumed of a frame before any count: about one use of a word in seven.
_PRIOR_WITH, _PRIOR_WITHOUT = 0.3, 1.7
# More pages on a head that was seen this often are worth half as much as on a new one.
_FAMILIAR = 500
# Confidences are kept as whole numbers up to this.
_CERTAIN = 250


class Triple(NamedTuple):
    head: Word
    preposition: str
    noun: Word


class Decisions(NamedTuple):
    """Each PP's choice and confidence, compact enough to be stored with every step of a plan."""

    choices: NDArray[np.uint16]
    confidences: NDArray[np.uint16]

    @classmethod
    def of(cls, pps: Iterable[PP]) -> "Decisions":
        rows = [(zlib.crc32(repr(_heads(pp)).encode()) & 0xFFFF, _sureness(pp)) for pp in pps]
        return cls(*np.array(rows, "<u2").reshape(-1, 2).T)

    @classmethod
    def join(cls, parts: Iterable["Decisions"]) -> "Decisions":
        return cls(*map(np.concatenate, zip(cls.of([]), *parts, strict=True)))

    @classmethod
    def unpack(cls, text: str) -> "Decisions":
        return cls(*np.frombuffer(zlib.decompress(base64.b64decode(text)), "<u2").reshape(2, -1))

    def pack(self) -> str:
        return base64.b64encode(zlib.compress(np.array(self, "<u2").tobytes())).decode()

    def digest(self) -> str:
        return str(zlib.crc32(self.choices.tobytes()))

    def doubtful(self) -> int:
        return int((self.confidences < DOUBTFUL_BELOW * _CERTAIN).sum())

    def changed(self, other: "Decisions") -> int:
        return int((self.choices != other.choices).sum())

    def distance(self, other: "Decisions") -> float:
        """One for each changed decision, and for each of the others the shift in confidence."""
        shifts = abs(self.confidences.astype(int) - other.confidences) / _CERTAIN
        return float(np.where(self.choices != other.choices, 1, shifts).sum())


def _heads(pp: PP) -> list[int]:
    return sorted(one.head for one in pp.kept)


def _sureness(pp: PP) -> int:
    """A method that gives no confidence is sure of what it settles, and of nothing else."""
    rated = [one.confidence for one in pp.kept if one.confidence is not None]
    return int(_CERTAIN * max(rated, default=len(pp.kept) < 2))


@dataclass(slots=True)
class Survey:
    decisions: Decisions = field(default_factory=lambda: Decisions.of([]))
    # The kept heads of each PP, in order.
    heads: list[tuple[int, ...]] = field(default_factory=list)
    # For each unsure attachment, about how many decisions more evidence on it could overturn.
    worth: dict[Triple, float] = field(default_factory=lambda: defaultdict(float))
    # How the documents first write its head, its preposition and its noun.
    written: dict[Triple, tuple[str, str, str]] = field(default_factory=dict)


class _Choice(NamedTuple):
    sentence: Sentence
    pp: PP
    rivals: list[Candidate]


def survey(batches: Iterable[list[Sentence]], evidence: Evidence) -> Survey:
    """Look over sentences that the second pass has decided with this evidence."""
    found = Survey()
    decisions = []
    for batch in batches:
        every = [_open_choice(one, pp) for one in batch for pp in one.pps]
        decisions.append(Decisions.of(pp for _, pp, _ in every))
        found.heads += [tuple([one.head for one in pp.kept]) for _, pp, _ in every]
        choices = [choice for choice in every if choice.rivals]
        for (sentence, pp, rivals), worths in zip(choices, _weigh(choices, evidence), strict=True):
            for rival, worth in zip(rivals, worths, strict=True):
                words, forms = sentence.words, sentence.forms
                triple = Triple(words[rival.head], pp.preposition, words[pp.noun])
                found.worth[triple] += worth
                if triple not in found.written:
                    written = forms[rival.head], _written_marker(sentence, pp), forms[pp.noun]
                    found.written[triple] = written
    found.decisions = Decisions.join(decisions)
    return found


def _written_marker(sentence: Sentence, pp: PP) -> str:
    """`au` where the tokens are `à` and `le`."""
    contracted = {one.first: one.form for one in sentence.contractions}
    return " ".join(contracted.get(token, sentence.forms[token]) for token in pp.marker)


def _open_choice(sentence: Sentence, pp: PP) -> _Choice:
    """The candidates of an MF2 phrase, and of any other in which the second pass sees a rival."""
    rivals = [
        one
        for one in pp.candidates
        if one.proposed or one.confidence is None or one.confidence >= _SERIOUS_RIVAL
    ]
    is_closed = pp.reliable and all(one.proposed for one in rivals)
    return _Choice(sentence, pp, [] if is_closed else rivals)


def _weigh(choices: Sequence[_Choice], evidence: Evidence) -> Iterator[list[float]]:
    words: dict[Word, int] = {}
    links: dict[str, int] = {}
    head = number((one.words[rival.head] for one, _, rivals in choices for rival in rivals), words)
    link = number((pp.preposition for _, pp, rivals in choices for _ in rivals), links)
    seen = evidence.word_counts(list(words))[head]
    together = evidence.pair_counts(list(words), list(links), head, link)[:, CANDIDATE]
    counts = zip(seen.tolist(), together.tolist(), strict=True)
    for _, _, rivals in choices:
        frames = [_estimate(*pair) for pair in islice(counts, len(rivals))]
        confidences = [rival.confidence for rival in rivals if rival.confidence is not None]
        if len(confidences) == len(rivals):
            yield _worth_by_confidence(confidences, frames)
        else:
            yield _worth_by_counts(frames)


class _Frame(NamedTuple):
    """How often a head takes a preposition, and the variance of that estimate."""

    rate: float
    variance: float
    seen: float


def _estimate(seen: float, together: float) -> _Frame:
    trials = seen + _PRIOR_WITH + _PRIOR_WITHOUT
    rate = (together + _PRIOR_WITH) / trials
    # A head can be a candidate for several phrases at once, so a rate can pass 1.
    return _Frame(rate, rate * max(1 - rate, 0.5) / trials, seen)


def _worth_by_counts(frames: Sequence[_Frame]) -> list[float]:
    """The chance that a head and its best rival are in the wrong order, shared between them.

    The one whose rate is less well known takes more, since only pages on it would help.
    """
    worths = []
    for place, frame in enumerate(frames):
        rival = max((*frames[:place], *frames[place + 1 :]), default=None)
        if rival is None:
            return [0.0]
        variance = frame.variance + rival.variance
        reversal = math.erfc(abs(frame.rate - rival.rate) / math.sqrt(2 * variance)) / 2
        worths.append(reversal * frame.variance / variance)
    return worths


def _worth_by_confidence(confidences: Sequence[float], frames: Sequence[_Frame]) -> list[float]:
    """A calibrated method's own doubt, less for heads that a few more pages would hardly change."""
    return [
        confidence * (1 - confidence) * _FAMILIAR / (_FAMILIAR + frame.seen)
        for confidence, frame in zip(confidences, frames, strict=True)
    ]
