"""Deduplication: decide, in the order that pages arrive, which of their text is new to a lexicon.

Digests tell repeated text, and sketches tell nearly repeated pages. Lexicons store both, so
computing either in another way would count their pages again.
"""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from hashlib import blake2b
from itertools import compress
from typing import NamedTuple

import numpy as np

from ppharvest.errors import PPHarvestError
from ppharvest.lexicon.storage.lexicon import Lexicon, PageRecord
from ppharvest.records import Page
from ppharvest.spelling import fold
from ppharvest.summary import Summary

SKETCH_LENGTH = 64
SKETCH_TYPE = np.dtype("<u2")

# A shingle is the 16 bytes from the start of a word: about three words.
_SHINGLE_BYTES = 16
_FEWEST_SHINGLES = 30
_SAMPLED_SHINGLES = 256
# The share of shingles above which two pages are one: about one word in twenty changed.
NEAR_DUPLICATE = 0.7

ALREADY_COUNTED, NEARLY_COUNTED, NOTHING_NEW = KNOWN_TEXT = (
    "already counted",
    "near-duplicate",
    "only repeated paragraphs",
)

_SKETCH_BYTES = SKETCH_LENGTH * SKETCH_TYPE.itemsize
# Pages are compared only if their sketches agree throughout one of these bands.
_BANDS = 10
_BAND_BYTES = 6
# A band that more pages share comes from a site's template. Ignoring it keeps the search linear.
_CROWD = 32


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


class Admitted(NamedTuple):
    """The paragraphs of a page that are to be counted, and the lexicon's record of it."""

    record: PageRecord
    paragraphs: list[str]


class RepeatFilter:
    """Remembers what the lexicon holds, and what is on its way there."""

    def __init__(self, lexicon: Lexicon, summary: Summary) -> None:
        self._lexicon = lexicon
        self._summary = summary
        self._pages: set[int] = set()
        self._paragraphs: set[int] = set()
        self._sketches = _SketchIndex(page.sketch for page in lexicon.pages())

    def close(self) -> None:
        self._sketches.close()

    def admit(self, pages: Sequence[tuple[Page, Fingerprint]]) -> list[Admitted]:
        admitted = []
        stored = self._lexicon.has_pages([marks.page for _, marks in pages])
        every = [digest for _, marks in pages for digest in marks.paragraphs]
        stored_paragraphs = set(compress(every, self._lexicon.has_paragraphs(every).tolist()))
        for (page, marks), is_stored in zip(pages, stored, strict=True):
            if is_stored or marks.page in self._pages:
                self._summary.pages_skipped[ALREADY_COUNTED] += 1
            elif self._sketches.has_near(marks.sketch):
                self._summary.pages_skipped[NEARLY_COUNTED] += 1
            elif new := self._claim_paragraphs(marks.paragraphs, stored_paragraphs):
                self._pages.add(marks.page)
                self._sketches.add(marks.sketch)
                digests = [marks.paragraphs[place] for place in new]
                words = sum(marks.words[place] for place in new)
                record = PageRecord(page.address, marks.page, digests, words, marks.sketch)
                admitted.append(Admitted(record, [page.paragraphs[place] for place in new]))
                if repeated := len(marks.paragraphs) - len(new):
                    self._summary.paragraphs_skipped["repeated"] += repeated
            else:
                self._summary.pages_skipped[NOTHING_NEW] += 1
        return admitted

    def release(self, stored: Iterable[PageRecord]) -> None:
        """Forget pages that the lexicon now knows, so that memory does not grow with the corpus."""
        for record in stored:
            self._pages.discard(record.digest)
            self._paragraphs.difference_update(record.paragraphs)

    def _claim_paragraphs(self, digests: list[int], stored: set[int]) -> list[int]:
        new = []
        for place, digest in enumerate(digests):
            if digest not in stored and digest not in self._paragraphs:
                self._paragraphs.add(digest)
                new.append(place)
        return new


class _SketchIndex:
    """Locality-sensitive hashing in a temporary database, which spills to disk as it grows."""

    _FIND = " UNION ALL ".join(
        f"SELECT * FROM (SELECT {band}, sketch FROM bands JOIN sketches ON sketches.rowid = page "
        f"WHERE band = ? LIMIT {_CROWD + 1})"
        for band in range(_BANDS)
    )

    def __init__(self, sketches: Iterable[bytes]) -> None:
        self._sql = sqlite3.connect("", check_same_thread=False)
        self._sql.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA cache_size = -50000;"
            "CREATE TABLE sketches (sketch BLOB);"
            "CREATE TABLE bands (band INT, page INT, PRIMARY KEY (band, page)) WITHOUT ROWID"
        )
        for sketch in sketches:
            self.add(sketch)

    def close(self) -> None:
        self._sql.close()

    def add(self, sketch: bytes) -> None:
        if len(sketch) == _SKETCH_BYTES:
            with _needing_room():
                page = self._sql.execute("INSERT INTO sketches VALUES (?)", (sketch,)).lastrowid
                rows = [(band, page) for band in _bands(sketch)]
                self._sql.executemany("INSERT INTO bands VALUES (?, ?)", rows)

    def has_near(self, sketch: bytes) -> bool:
        if not sketch:
            return False
        by_band: dict[int, list[bytes]] = {}
        with _needing_room():
            for band, other in self._sql.execute(self._FIND, _bands(sketch)):
                by_band.setdefault(band, []).append(other)
        others = b"".join(b"".join(found) for found in by_band.values() if len(found) <= _CROWD)
        if not others:
            return False
        table = np.frombuffer(others, SKETCH_TYPE).reshape(-1, SKETCH_LENGTH)
        agreement = (table == np.frombuffer(sketch, SKETCH_TYPE)).sum(axis=1)
        return bool(agreement.max() >= NEAR_DUPLICATE * SKETCH_LENGTH)


def _bands(sketch: bytes) -> list[int]:
    starts = range(0, _BANDS * _BAND_BYTES, _BAND_BYTES)
    return [int.from_bytes(sketch[start : start + _BAND_BYTES]) << 8 | start for start in starts]


@contextmanager
def _needing_room() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        raise PPHarvestError(
            f"A temporary file could not be written ({error}). "
            "Make room in the temporary folder, then run the same command to go on."
        ) from error
