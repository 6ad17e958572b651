"""Tables of counts in SQLite, each the sum of a few sorted segments.

Adding writes a new segment and merges it with those of like size. So a row is rewritten a
logarithmic number of times, and a commit costs little however large the lexicon has grown.
"""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ppharvest.lexicon.storage.blocks import BLOCK_ROWS, DamageError, decode, encode
from ppharvest.lexicon.tables import COLUMNS, Table, join, spread
from ppharvest.records import Ints

# About 130 MB of decoded rows at most.
CACHED_BLOCKS = 1000
BLOCKS_AT_ONCE = 128
_KINDS = {**COLUMNS, "examples": 1}
_LAST_KEY = 2**63 - 1


class Segment(NamedTuple):
    """The first key, number of rows and SQLite row id of each block of a segment."""

    number: int
    firsts: Ints
    rows: Ints
    ids: Ints

    def block_of(self, keys: Ints) -> Ints:
        return np.maximum(np.searchsorted(self.firsts, keys, side="right") - 1, 0)


class Segments:
    """Reads and writes within the caller's transaction."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._sql = connection
        self._directories: dict[str, list[Segment]] = {}
        self._cache: dict[int, Table] = {}

    def forget(self) -> None:
        """Drop what was read, as the file has changed."""
        self._directories.clear()
        self._cache.clear()

    def look_up(self, name: str, keys: Ints) -> Ints:
        """The counts of sorted keys, with zeros for those that are absent."""
        counts = np.zeros((_KINDS[name], len(keys)), np.int64)
        for segment in self._directory(name):
            cuts = np.append(np.searchsorted(keys, segment.firsts), len(keys))
            for place in np.flatnonzero(np.diff(cuts)).tolist():
                block, wanted = self._cached(name, segment, place), slice(*cuts[place : place + 2])
                at = np.searchsorted(block.keys[:-1], keys[wanted])
                counts[:, wanted] += block.counts.take(at, axis=1) * (
                    block.keys[at] == keys[wanted]
                )
        return counts

    def between(self, name: str, lows: Ints, highs: Ints) -> Table:
        """The rows in some separate ranges of keys, both ends included."""
        parts = [Table.empty(_KINDS[name])]
        for segment in self._directory(name):
            blocks, owner = spread(segment.block_of(lows), segment.block_of(highs) + 1)
            pairs = zip(blocks.tolist(), owner.tolist(), strict=True)
            for place, group in groupby(sorted(pairs), key=lambda pair: pair[0]):
                block, ranges = self._cached(name, segment, place), [one for _, one in group]
                starts = np.searchsorted(block.keys, lows[ranges])
                ends = np.searchsorted(block.keys, highs[ranges], side="right")
                parts.append(block.select(spread(starts, ends)[0]))
        return join(parts).summed(in_runs=True)

    def scan(self, name: str, segments: Sequence[Segment] | None = None) -> Iterator[Table]:
        """A whole table in order, in pieces of bounded size."""
        segments = self._directory(name) if segments is None else segments
        if not segments:
            return
        firsts = np.unique(np.concatenate([segment.firsts for segment in segments]))
        for low, high in pairwise([*firsts[::BLOCKS_AT_ONCE].tolist(), _LAST_KEY]):
            parts = []
            for segment in segments:
                start, last = segment.block_of(np.array([low, high - 1]))
                for place in range(start, last + 1):
                    block = self._read(name, segment, place)
                    parts.append(block.select(slice(*np.searchsorted(block.keys, [low, high]))))
            yield join(parts).summed(in_runs=True) if len(segments) > 1 else join(parts)

    def verify(self) -> None:
        """Read every block."""
        for name in _KINDS:
            for segment in self._directory(name):
                for place in range(len(segment.ids)):
                    self._read(name, segment, place)

    def add(self, name: str, table: Table) -> None:
        """Add rows that are in order, each key once."""
        self._rewrite(name, [], [table], deflate=False)
        segments, merged, rows = self._directory(name), 0, 0
        for segment in reversed(segments):
            if merged and segment.rows.sum() > 2 * rows:
                break
            merged, rows = merged + 1, rows + segment.rows.sum()
        if merged > 1:
            old = segments[-merged:]
            self._rewrite(name, old, self.scan(name, old), deflate=False)

    def replace(self, name: str, pieces: Iterable[Table], *, deflate: bool = False) -> None:
        """Make a table of these rows, which are in order and may come from a scan of it."""
        self._rewrite(name, self._directory(name), pieces, deflate=deflate)

    def _rewrite(
        self, name: str, old: Sequence[Segment], pieces: Iterable[Table], *, deflate: bool
    ) -> None:
        number = max((segment.number for segment in self._directory(name)), default=0) + 1
        for piece in pieces:
            for start in range(0, len(piece.keys), BLOCK_ROWS):
                block = piece.select(slice(start, start + BLOCK_ROWS))
                first, data = int(block.keys[0]), encode(block, deflate=deflate)
                self._sql.execute(
                    "INSERT INTO blocks VALUES (NULL, ?, ?, ?, ?, ?)",
                    (name, number, first, len(block.keys), data),
                )
        self._sql.executemany(
            "DELETE FROM blocks WHERE name = ? AND segment = ?",
            [(name, segment.number) for segment in old],
        )
        self.forget()

    def _directory(self, name: str) -> list[Segment]:
        if name not in self._directories:
            found = self._sql.execute(
                "SELECT segment, first, size, id FROM blocks WHERE name = ? ORDER BY 1, 2", (name,)
            ).fetchall()
            if not all(type(value) is int for row in found for value in row):
                raise DamageError("the list of blocks is unreadable")
            self._directories[name] = [
                Segment(number, *np.array(list(rows), np.int64).T[1:].copy())
                for number, rows in groupby(found, key=lambda row: row[0])
            ]
        return self._directories[name]

    def _cached(self, name: str, segment: Segment, place: int) -> Table:
        key = int(segment.ids[place])
        if key not in self._cache:
            if len(self._cache) >= CACHED_BLOCKS:
                # Reads sweep a table in order, so evicting the oldest would never give a hit.
                self._cache.popitem()
            self._cache[key] = self._read(name, segment, place)
        return self._cache[key]

    def _read(self, name: str, segment: Segment, place: int) -> Table:
        found = self._sql.execute(
            "SELECT data FROM blocks WHERE id = ?", (int(segment.ids[place]),)
        ).fetchone()
        if found is None:
            raise DamageError("a block of counts is missing")
        return decode(found[0], int(segment.firsts[place]), int(segment.rows[place]), _KINDS[name])
