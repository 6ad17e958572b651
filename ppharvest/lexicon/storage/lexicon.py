"""A lexicon: one SQLite file of raw counts, with the pages that they came from."""

import json
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ppharvest.errors import LexiconError
from ppharvest.lexicon.counting import Tally
from ppharvest.lexicon.storage.blocks import DamageError
from ppharvest.lexicon.storage.database import Database, storable
from ppharvest.lexicon.storage.lock import lock_beside
from ppharvest.lexicon.storage.pruning import drop_rare
from ppharvest.lexicon.storage.quotes import read_examples, write_examples
from ppharvest.lexicon.storage.segments import Segments
from ppharvest.lexicon.storage.vocabulary import Vocabulary
from ppharvest.lexicon.tables import BLANK, SENTENCES, join, pack, unpack
from ppharvest.observations import RELATIONS
from ppharvest.records import Flags


class AlreadyCounted(LexiconError):
    """Some of the text was counted by another run in the meantime, so nothing was added."""


class PageRecord(NamedTuple):
    """A counted page. Digests have 64 bits, signed or not; `Lexicon.pages` gives them signed."""

    address: str
    digest: int
    # The digests of the paragraphs that were counted. The file does not keep which page had which.
    paragraphs: Sequence[int]
    words: int
    sketch: bytes = b""


@dataclass(frozen=True, slots=True)
class LexiconInfo:
    """What a lexicon holds. `frames` are pairs of a head and a preposition."""

    path: str
    format: int
    language: str
    counted_by: list[str]
    bytes: int
    pages: int
    words_counted: int
    sentences: int
    treebank_sentences: int
    different_words: int
    frames: int
    triples: int
    examples: int
    # The highest count below which it was pruned, or 0.
    pruned_below: int


class Lexicon:
    """Open one with `open` or `open_for_writing`; ask for its counts through `Evidence`."""

    def __init__(self, path: Path | str, *, writable: bool, counted_by: str = "") -> None:
        self.path = Path(path)
        self.language = ""
        # Tells this file from a later one at the same path.
        self.identity = ""
        self.database = Database(self.path, writable=writable)
        self.vocabulary = Vocabulary(self.database)
        self.segments = Segments(self.database.sql)
        self.database.on_change = self._forget
        self._sql = self.database.sql
        self._counted_by = counted_by
        self._locked = False

    @classmethod
    def open(cls, path: Path | str) -> "Lexicon":
        """Open for reading."""
        with ExitStack() as on_failure:
            lexicon = on_failure.enter_context(cls(path, writable=False))
            with lexicon.database.transaction():
                if lexicon.database.is_blank():
                    raise LexiconError(
                        f"{path} is empty, not a lexicon. Fill it with `learn` or `harvest`."
                    )
                lexicon._read_facts()
            on_failure.pop_all()
        return lexicon

    @classmethod
    def open_for_writing(cls, path: Path | str, language: str, counted_by: str) -> "Lexicon":
        """Open, or create if absent. The whole file is checked before anything is added to it."""
        with ExitStack() as on_failure:
            lexicon = on_failure.enter_context(cls(path, writable=True, counted_by=counted_by))
            with lexicon.database.transaction(write=True):
                if lexicon.database.is_blank():
                    lexicon.database.create()
                    lexicon.note("language", language)
                    lexicon.note("identity", os.urandom(16).hex())
                    lexicon.vocabulary.word_numbers([BLANK], create=True)
                    lexicon.vocabulary.link_numbers([""], create=True)
                lexicon._read_facts()
            if lexicon.language != language:
                raise LexiconError(
                    f"The lexicon {path} is for the language '{lexicon.language}', not "
                    f"'{language}'. Name another file with --lexicon."
                )
            lexicon.verify()
            on_failure.pop_all()
        return lexicon

    def __enter__(self) -> "Lexicon":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._sql.close()

    @contextmanager
    def write_lock(self, on_wait: Callable[[], None] | None = None) -> Iterator[None]:
        """Wait until no other run is counting into this file; `on_wait` is told if one is."""
        with ExitStack() as stack:
            if not self._locked:
                with self.database.explained():
                    stack.enter_context(lock_beside(self.path, on_wait))
                self._locked = True
                stack.callback(setattr, self, "_locked", False)
            yield

    def has_pages(self, digests: Iterable[int]) -> Flags:
        return self._has("pages", digests)

    def has_paragraphs(self, digests: Iterable[int]) -> Flags:
        return self._has("paragraphs", digests)

    def has_address(self, address: str) -> bool:
        with self.database.transaction():
            found = self._sql.execute("SELECT 1 FROM pages WHERE address = ?", (storable(address),))
            return found.fetchone() is not None

    def pages(self) -> Iterator[PageRecord]:
        """The counted pages, in order of digest and without their paragraphs."""
        start = -(2**63)
        while start < 2**63:
            with self.database.transaction():
                rows = self._sql.execute(
                    "SELECT CAST(address AS TEXT), digest, CAST(words AS INTEGER), "
                    "CAST(sketch AS BLOB) FROM pages WHERE digest >= ? ORDER BY 2 LIMIT 5000",
                    (start,),
                ).fetchall()
            if not rows:
                return
            for address, digest, words, sketch in rows:
                yield PageRecord(address or "", digest, (), words or 0, sketch or b"")
            start = rows[-1][1] + 1

    def add(self, tally: Tally, pages: Sequence[PageRecord]) -> None:
        """Add the counts of these pages, all or nothing."""
        paragraphs = [digest for page in pages for digest in page.paragraphs]
        tables = tally.tables | tally.marginals()
        with self.database.transaction(write=True):
            if self.has_pages(page.digest for page in pages).any() or (
                self.has_paragraphs(paragraphs).any()
            ):
                raise AlreadyCounted(
                    f"Another run counted some of these pages into {self.path} meanwhile. "
                    "Run the command again to count the rest."
                )
            self.database.upgrade()
            self.record(pages, paragraphs)
            self.note("counted by", self._counted_by)
            words = self.vocabulary.word_numbers(tally.words, create=True)
            links = self.vocabulary.link_numbers(tally.links, create=True)
            for name, table in tables.items():
                self.segments.add(name, table.renumber(words, links).summed())
            if tally.quotes:
                examples = [read_examples(self.segments), tally.examples.renumber(words, links)]
                write_examples(self._sql, self.segments, join(examples), tally.quotes)

    def record(self, pages: Iterable[PageRecord], paragraphs: Iterable[int]) -> None:
        """Within a transaction that adds their counts, mark pages and paragraphs as counted."""
        self._sql.executemany(
            "INSERT OR IGNORE INTO pages VALUES (?, ?, ?, ?)",
            (
                (*_signed([page.digest]), storable(page.address), int(page.words), page.sketch)
                for page in pages
            ),
        )
        self._sql.execute(
            "INSERT OR IGNORE INTO paragraphs SELECT value FROM json_each(?)",
            (json.dumps(sorted(_signed(paragraphs))),),
        )

    def note(self, name: str, value: str) -> None:
        """Within a transaction, record a fact about the lexicon."""
        self._sql.execute("INSERT OR IGNORE INTO facts VALUES (?, ?)", (name, storable(value)))

    def facts(self, name: str) -> list[str]:
        with self.database.transaction():
            found = self._sql.execute("SELECT value FROM facts WHERE name = ?", (name,))
            return [str(value) for (value,) in found]

    def verify(self) -> None:
        """Read the whole file, and raise a LexiconError if any of it is damaged."""
        with self.database.transaction():
            if self._sql.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                raise DamageError("SQLite finds its pages inconsistent")
            self.segments.verify()

    def info(self) -> LexiconInfo:
        with self.database.transaction():
            pages, words = self._sql.execute("SELECT count(*), total(words) FROM pages").fetchone()
            sentences = pack(self.vocabulary.word_numbers([SENTENCES]))
            relations = self.vocabulary.link_numbers(RELATIONS)
            pruned = [int(count) for count in self.facts("pruned below") if count.isdecimal()]
            return LexiconInfo(
                path=str(self.path),
                format=self.database.format(),
                language=self.language,
                counted_by=self.facts("counted by"),
                bytes=self.path.stat().st_size,
                pages=pages,
                words_counted=int(words),
                sentences=self.segments.look_up("totals", sentences).item(),
                treebank_sentences=self.segments.look_up("treebank words", sentences).item(),
                different_words=sum(len(piece.keys) for piece in self.segments.scan("words")),
                frames=sum(
                    int(np.isin(unpack(piece.keys)[1], relations, invert=True).sum())
                    for piece in self.segments.scan("pairs")
                ),
                triples=sum(len(piece.keys) for piece in self.segments.scan("triples")),
                examples=self._sql.execute("SELECT count(*) FROM quotes").fetchone()[0],
                pruned_below=max(pruned, default=0),
            )

    def prune(self, min_count: int) -> None:
        """Drop the words, prepositions, triples, rivals and collocations under `min_count`.

        The pairs, fillers, slots and frames of the words and prepositions that stay are left whole.
        """
        with self.write_lock():
            with self.database.transaction(write=True):
                drop_rare(self._sql, self.segments, self.vocabulary.size(), min_count)
                if min_count > 1:
                    self.note("pruned below", str(min_count))
                self._forget()
            self.database.shrink()

    def strip_examples(self, *, sources: bool = False) -> None:
        """Remove every sentence; with `sources`, all that it knows of pages but their digests."""
        with self.write_lock():
            with self.database.transaction(write=True):
                self.segments.replace("examples", [])
                self._sql.execute("DELETE FROM quotes")
                if self.database.format() > 1:
                    self._sql.execute("UPDATE answers SET sentence = ''")
                if sources:
                    self._sql.execute("UPDATE pages SET address = '', sketch = x''")
                    self._sql.execute("DELETE FROM paragraphs")
            self.database.shrink()

    def _has(self, table: str, digests: Iterable[int]) -> Flags:
        with self.database.transaction():
            signed = _signed(digests)
            query = f"SELECT key FROM json_each(?) CROSS JOIN {table} ON digest = value"
            found = np.zeros(len(signed), bool)
            found[[place for (place,) in self._sql.execute(query, (json.dumps(signed),))]] = True
            return found

    def _read_facts(self) -> None:
        languages, identities = self.facts("language"), self.facts("identity")
        if len(languages) != 1 or len(identities) != 1:
            raise DamageError("it does not say what it is")
        self.language, self.identity = languages[0], identities[0]

    def _forget(self) -> None:
        self.vocabulary.forget()
        self.segments.forget()


def _signed(digests: Iterable[int]) -> list[int]:
    return [(int(digest) + 2**63) % 2**64 - 2**63 for digest in digests]
