"""Digests that tell repeated text, and sketches that tell nearly repeated pages.

Lexicons store both. Computing either in another way would count their pages again.
"""

from collections.abc import Sequence
from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from ppharvest.spelling import fold

SKETCH_LENGTH = 64
SKETCH_TYPE = np.dtype("<u2")

# A shingle is the 16 bytes from the start of a word: about three words.
_SHINGLE_BYTES = 16
_FEWEST_SHINGLES = 30
_SAMPLED_SHINGLES = 256


def digest(content: bytes) -> int:
    return int.from_bytes(blake2b(content, digest_size=8).digest(), "little", signed=True)


_MULTIPLIERS = np.array([digest(bytes([seed])) | 1 for seed in range(SKETCH_LENGTH + 2)]).astype(
    np.uint64
)
_MIXERS = _MULTIPLIERS[:2]
_PERMUTATIONS = _MULTIPLIERS[2:, None].astype(np.uint32)


class Fingerprint(NamedTuple):
    page: int
    # One digest and one number of words for each paragraph.
    paragraphs: list[int]
    words: list[int]
    sketch: bytes


def fingerprint(paragraphs: Sequence[str]) -> Fingerprint:
    """Digests ignore what differs between copies of one text: typography, spaces and hyphens."""
    # The two commonest variants are replaced here, much faster than `fold` would.
    text = "\n".join(paragraphs).replace("’", "'").replace("\u00a0", " ")
    if text.count("\n") >= len(paragraphs):
        return fingerprint([paragraph.replace("\n", " ") for paragraph in paragraphs])
    spaced = fold(text).encode("utf-8", "replace")
    bare = spaced.translate(None, b" \t-")
    return Fingerprint(
        digest(bare.replace(b"\n", b"")),
        list(map(digest, bare.split(b"\n"))),
        [line.count(b" ") + 1 for line in spaced.split(b"\n")],
        _sketch(spaced.replace(b"\n", b" ")),
    )


def _sketch(text: bytes) -> bytes:
    """A MinHash: two pages agree in about the share of its places that they share shingles."""
    starts = 1 + np.flatnonzero(np.frombuffer(text, np.uint8)[:-_SHINGLE_BYTES] == ord(" "))
    if len(starts) < _FEWEST_SHINGLES:
        return b""
    at_every_byte = np.ndarray((len(text) - 7,), "<u8", text, strides=(1,))
    mixed = at_every_byte[starts] * _MIXERS[0]
    mixed = (mixed ^ (mixed >> np.uint64(29)) ^ at_every_byte[starts + 8]) * _MIXERS[1]
    hashes = np.sort((mixed >> np.uint64(32)).astype(np.uint32))
    # The lowest hashes are the same sample of shingles in every copy of the page.
    sample = hashes[np.append(True, hashes[1:] != hashes[:-1])][:_SAMPLED_SHINGLES]
    lowest: np.ndarray = (sample * _PERMUTATIONS).min(axis=1)
    return lowest.astype(SKETCH_TYPE).tobytes()
