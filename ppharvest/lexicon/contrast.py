"""The frames that set one lexicon's domain apart from another's."""

from pathlib import Path
from typing import TypedDict

import numpy as np

from ppharvest.errors import LexiconError
from ppharvest.lexicon.evidence import EXPECTED, Counts, Evidence
from ppharvest.lexicon.measures import log_likelihood
from ppharvest.lexicon.store import Lexicon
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


def contrast(first: Path, second: Path, limit: int) -> list[Domain]:
    """For each lexicon, the frames that are most surely commoner in it than in the other."""
    with Lexicon.open(first) as one, Lexicon.open(second) as other:
        if one.language != other.language:
            raise LexiconError(
                f"{first} is a lexicon of '{one.language}' and {second} of '{other.language}'. "
                "Compare two lexicons of one language."
            )
        sides = Evidence([one]), Evidence([other])
        for path, side in zip((first, second), sides, strict=True):
            if not side.totals.tokens:
                raise LexiconError(f"{path} holds no counts. Fill it with `learn` or `harvest`.")
        return [_domain(first, *sides, limit), _domain(second, sides[1], sides[0], limit)]


def _domain(path: Path, own: Evidence, other: Evidence, limit: int) -> Domain:
    frames = frame_strengths(own)
    here = frames.counts[:, EXPECTED]
    there = other.pair_counts(frames.words, frames.links, frames.head, frames.link)[:, EXPECTED]
    size, other_size = own.totals.tokens, other.totals.tokens
    keyness: Counts = log_likelihood(here, size, here + there, size + other_size)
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
