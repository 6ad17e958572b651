"""The frames that set one lexicon's domain apart from another's."""

from pathlib import Path
from typing import TypedDict

import numpy as np

from ppharvest.errors import LexiconError
from ppharvest.lexicon.entries import Entries
from ppharvest.lexicon.evidence import EXPECTED, Counts, Evidence
from ppharvest.lexicon.measures import log_likelihood
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.lexicon.strengths import frame_strengths

# G² at p < 0.01
_SIGNIFICANT = 6.63


class KeyFrame(TypedDict):
    lemma: str
    category: str
    preposition: str
    # Expected attachments in this lexicon, then their rate in each of the two.
    count: float
    per_million: float
    other_per_million: float
    significance: float


class Domain(TypedDict):
    lexicon: str
    tokens: int
    frames: list[KeyFrame]


def contrast(first: Lexicon, second: Lexicon, limit: int) -> list[Domain]:
    """For each lexicon, the frames that are most surely commoner in it than in the other."""
    if first.language != second.language:
        raise LexiconError(
            f"{first.path} is a lexicon of '{first.language}' and {second.path} of "
            f"'{second.language}'. Compare two lexicons of one language."
        )
    one, other = Evidence([first]), Evidence([second])
    for lexicon, evidence in ((first, one), (second, other)):
        if not evidence.totals.tokens:
            raise LexiconError(f"{lexicon.path} holds no counts. Fill it with `learn`.")
    return [_domain(first.path, one, other, limit), _domain(second.path, other, one, limit)]


def _domain(path: Path, own: Evidence, other: Evidence, limit: int) -> Domain:
    frames = frame_strengths(own)
    here = frames.counts[:, EXPECTED]
    there = other.pair_counts(frames.words, frames.links, frames.head, frames.link)[:, EXPECTED]
    size, other_size = own.totals.tokens, other.totals.tokens
    keyness: Counts = log_likelihood(here, size, here + there, size + other_size)
    entries = Entries(own)
    keyness *= entries.are_words(frames.words, frames.head)
    keyness *= entries.are_links(frames.links, frames.link)
    strongest = np.argsort(-keyness, kind="stable")[:limit]
    key_frames = [
        KeyFrame(
            lemma=frames.words[frames.head[row]].lemma,
            category=frames.words[frames.head[row]].category,
            preposition=frames.links[frames.link[row]],
            count=round(float(here[row]), 2),
            per_million=round(1e6 * float(here[row]) / size, 2),
            other_per_million=round(1e6 * float(there[row]) / other_size, 2),
            significance=round(float(keyness[row]), 2),
        )
        for row in strongest[keyness[strongest] >= _SIGNIFICANT]
    ]
    return Domain(lexicon=str(path), tokens=size, frames=key_frames)
