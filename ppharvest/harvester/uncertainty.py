"""What the second pass is unsure of, as queries with the worth of asking each."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from ppharvest.attachment.methods import Method
from ppharvest.lexicon.evidence import CANDIDATE, Evidence
from ppharvest.lexicon.tables import number
from ppharvest.records import PP, Candidate, Sentence, Word

_BATCH = 2000
# A head that only the second pass thought of is searched for from this confidence up.
_SERIOUS_RIVAL = 0.1
# What is assumed of a frame before any count: about one use of a word in seven.
_PRIOR_WITH, _PRIOR_WITHOUT = 0.3, 1.7
# More pages on a head that was seen this often are worth half as much as on a new one.
_FAMILIAR = 500


class Triple(NamedTuple):
    head: Word
    preposition: str
    noun: Word


@dataclass(slots=True)
class Survey:
    # For each unsure attachment, about how many decisions more evidence on it could overturn.
    worth: dict[Triple, float] = field(default_factory=lambda: defaultdict(float))
    # The first spelling of each of their words in the documents.
    written: dict[Word, str] = field(default_factory=dict)
    # Differs whenever a decision does.
    decisions: str = ""


class _Choice(NamedTuple):
    sentence: Sentence
    pp: PP
    rivals: list[Candidate]


def survey(sentences: Iterable[Sentence], method: Method, evidence: Evidence) -> Survey:
    """Run the second pass over first-pass sentences, a batch at a time."""
    found, digest = Survey(), hashlib.sha256()
    remaining = iter(sentences)
    while batch := list(islice(remaining, _BATCH)):
        proposed = [_Choice(one, pp, pp.kept) for one in batch for pp in one.pps]
        method.settle(batch)
        digest.update(repr([[one.head for one in pp.kept] for _, pp, _ in proposed]).encode())
        choices = [choice for choice in map(_open_choice, proposed) if choice.rivals]
        for (sentence, pp, rivals), worths in zip(choices, _weigh(choices, evidence), strict=True):
            for rival, worth in zip(rivals, worths, strict=True):
                head, noun = sentence.words[rival.head], sentence.words[pp.noun]
                found.worth[Triple(head, pp.preposition, noun)] += worth
                found.written.setdefault(head, sentence.forms[rival.head])
                found.written.setdefault(noun, sentence.forms[pp.noun])
    found.decisions = digest.hexdigest()
    return found


def _open_choice(proposed: _Choice) -> _Choice:
    """The candidates of an MF2 phrase, and of any other in which the second pass sees a rival."""
    sentence, pp, rivals = proposed
    heads = {rival.head for rival in rivals}
    added = [
        candidate
        for candidate in pp.candidates
        if candidate.head not in heads and (candidate.confidence or 0) >= _SERIOUS_RIVAL
    ]
    return _Choice(sentence, pp, [] if pp.reliable and not added else rivals + added)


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
