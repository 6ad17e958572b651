"""A full-text index of local files, kept in the cache folder and refreshed when they change."""

import sqlite3
import time
import zlib
from collections.abc import Iterator, Sequence
from itertools import groupby, tee
from pathlib import Path
from typing import Any, NamedTuple

from ppharvest.corpus.cleaning import RawPage, Unusable, clean_all
from ppharvest.corpus.formats.parquet import NEEDS_EXTRA
from ppharvest.corpus.formats.recognition import bulk_format
from ppharvest.corpus.reading import BadMember, paginate, read_pages
from ppharvest.documents.lines import Knows
from ppharvest.documents.reader import recognise
from ppharvest.documents.streams import Unreadable, display_name, open_bytes
from ppharvest.records import Page
from ppharvest.spelling import fold
from ppharvest.summary import Progress

# Part of the file's name: an index of another format is left alone, and a new one is built.
FORMAT = 1

_SCHEMA = """
CREATE TABLE IF NOT EXISTS files (
    id INTEGER PRIMARY KEY, path TEXT UNIQUE, stamp TEXT, fault TEXT);
-- `lot` is a hash of the text. An address within the file is stored less the file's name.
CREATE TABLE IF NOT EXISTS pages (
    id INTEGER PRIMARY KEY AUTOINCREMENT, file INTEGER, lot INTEGER, within INTEGER, address TEXT);
CREATE INDEX IF NOT EXISTS pages_by_file ON pages (file);
CREATE TABLE IF NOT EXISTS texts (id INTEGER PRIMARY KEY, title TEXT, deflated BLOB);
-- Diacritics are kept, or `à` would match `a`.
CREATE VIRTUAL TABLE IF NOT EXISTS words USING fts5 (
    text, content = '', columnsize = 0, tokenize = 'unicode61 remove_diacritics 0');
INSERT INTO words (words, rank) VALUES ('hashsize', 30000000);
"""
# Kept as the database's user_version. Version 0.1 wrote 0, and read only these kinds of file.
_READERS = 1
_FIRST_KINDS = ("text", "markdown", "html", "jsonl", "pdf", "docx", "warc")
_PRIME = 2**31 - 1
_COMMIT_SECONDS = 15
_STAGE = "Indexing files"


class Matches(NamedTuple):
    # The number and the address of each page that was asked for.
    pages: list[tuple[int, str]]
    total: int


class Index:
    """Raises sqlite3.DatabaseError if its file is damaged."""

    def __init__(self, path: Path, files: Sequence[Path], progress: Progress) -> None:
        self._files = {display_name(file.resolve()): file for file in files}
        self._progress = progress
        self._sql = sqlite3.connect(path, timeout=1, isolation_level=None, check_same_thread=False)

    def close(self) -> None:
        self._sql.close()

    def refresh(self, jobs: int, knows: Knows) -> None:
        """Forget the files that changed or went, and index those that are not there."""
        if not self._query("SELECT 1 FROM sqlite_master WHERE name = 'words'"):
            self._query("BEGIN EXCLUSIVE")
            for statement in _SCHEMA.split(";\n"):
                self._sql.execute(statement)
            self._sql.commit()
        if self._query("PRAGMA user_version")[0][0] < _READERS:
            self._mark_misread()
        stamps = {path: _stamp(file) for path, file in self._files.items()}
        if dict(self._query("SELECT path, stamp FROM files")) == stamps:
            return
        self._query("BEGIN EXCLUSIVE")
        # Other runs wait until the index is whole, though it is committed as it grows.
        self._sql.execute("PRAGMA locking_mode = EXCLUSIVE")
        for number, path, stamp in self._query("SELECT id, path, stamp FROM files"):
            if stamps.get(path) == stamp:
                del stamps[path]
            else:
                self._remove(number)
        self._add(stamps, jobs, knows)
        self._sql.execute("INSERT INTO words (words) VALUES ('optimize')")
        self._sql.execute("PRAGMA locking_mode = NORMAL")
        self._sql.commit()

    def faults(self) -> list[tuple[Path, str]]:
        """The files that could not be read to their end, each with the reason."""
        rows = self._query("SELECT path, fault FROM files WHERE fault IS NOT NULL ORDER BY path")
        return [(self._files[path], fault) for path, fault in rows if path in self._files]

    def is_empty(self) -> bool:
        return not self._query("SELECT 1 FROM pages LIMIT 1")

    def has(self, expression: str) -> bool:
        return bool(self._query("SELECT 1 FROM words WHERE words MATCH ? LIMIT 1", expression))

    def find(self, expression: str, seed: int, limit: int) -> Matches:
        """The matching pages, one of each text, shuffled by the seed.

        The order depends on the pages' texts alone, not on when their files were indexed.
        """
        rows = self._query(
            "SELECT pages.id, path, within, address, min(path || address), count(*) OVER () "
            "FROM words "
            "CROSS JOIN pages ON pages.id = words.rowid CROSS JOIN files ON files.id = file "
            f"WHERE words MATCH ? GROUP BY lot ORDER BY lot * ? % {_PRIME} LIMIT ?",
            *(expression, 1 + seed % (_PRIME - 1), limit),
        )
        pages = [
            (number, display_name(self._files.get(path, path)) + address if within else address)
            for number, path, within, address, _, _ in rows
        ]
        return Matches(pages, rows[0][-1] if rows else 0)

    def page(self, number: int, address: str) -> Page:
        """With no paragraphs if the page has left the index since it was found."""
        for title, deflated in self._query(
            "SELECT title, deflated FROM texts WHERE id = ?", number
        ):
            return Page(address, tuple(_inflate(deflated).split("\n")), title)
        return Page(address, ())

    def _query(self, statement: str, *values: object) -> list[Any]:
        """Wait for another run's lock in short steps, since SQLite's own wait ignores Ctrl-C."""
        told = False
        while True:
            try:
                return self._sql.execute(statement, values).fetchall()
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise
                if not told:
                    self._progress.warn("Another run is indexing the same files; waiting for it.")
                told = True

    def _mark_misread(self) -> None:
        """Have those files indexed again that an earlier version refused or took for prose."""
        for number, path, fault in self._query("SELECT id, path, fault FROM files"):
            if path in self._files and (fault or _is_newly_readable(self._files[path])):
                self._query("UPDATE files SET stamp = NULL WHERE id = ?", number)
        self._query(f"PRAGMA user_version = {_READERS}")

    def _remove(self, file: int) -> None:
        for (number,) in self._query("SELECT id FROM pages WHERE file = ?", file):
            # An index that keeps no text must be told which words to take out.
            text = _searchable("\n".join(self.page(number, "").paragraphs))
            self._sql.execute(
                "INSERT INTO words (words, rowid, text) VALUES ('delete', ?, ?)", (number, text)
            )
            self._sql.execute("DELETE FROM texts WHERE id = ?", (number,))
        self._sql.execute("DELETE FROM pages WHERE file = ?", (file,))
        self._sql.execute("DELETE FROM files WHERE id = ?", (file,))

    def _add(self, stamps: dict[str, str], jobs: int, knows: Knows) -> None:
        self._progress.start(_STAGE, len(stamps))
        owners, pages = tee((path, page) for path in stamps for page in self._read(path, knows))
        cleaned = clean_all((page for _, page in pages), jobs, knows)
        owned = zip((path for path, _ in owners), cleaned, strict=True)
        committed = time.monotonic()
        for path, group in groupby(owned, key=lambda pair: pair[0]):
            self._add_file(path, stamps[path], (page for _, page in group))
            self._progress.advance(_STAGE)
            if time.monotonic() - committed > _COMMIT_SECONDS:
                self._sql.commit()
                self._sql.execute("BEGIN")
                committed = time.monotonic()

    def _read(self, path: str, knows: Knows) -> Iterator[Page | RawPage | Unusable]:
        """At least one thing for each file, so that even an empty one is recorded."""
        try:
            with open_bytes(self._files[path]) as stream:
                yield from read_pages(stream, knows)
        except Unreadable as error:
            yield _FileFault(error.reason)
        yield Unusable("no running text")

    def _add_file(self, path: str, stamp: str, pages: Iterator[Page | Unusable]) -> None:
        name = display_name(self._files[path])
        file = self._sql.execute("INSERT INTO files VALUES (NULL, ?, ?, NULL)", (path, stamp))
        fault, any_page = None, False
        member_fault = None
        for whole in pages:
            if isinstance(whole, Page):
                any_page, fault = True, None
                for page in paginate(whole.address, whole.paragraphs, whole.title):
                    self._add_page(file.lastrowid, name, page)
            elif isinstance(whole, BadMember):
                member_fault = member_fault or f"a file in it: {whole.reason}"
            elif isinstance(whole, _FileFault) or not (any_page or fault or member_fault):
                fault = whole.reason
        fault = fault or member_fault
        self._sql.execute("UPDATE files SET fault = ? WHERE path = ?", (fault, path))
        if fault and NEEDS_EXTRA in fault:
            # The next run may have the library.
            self._sql.execute("UPDATE files SET stamp = NULL WHERE path = ?", (path,))

    def _add_page(self, file: int | None, name: str, page: Page) -> None:
        text = "\n".join(page.paragraphs)
        encoded = text.encode()
        number = self._sql.execute(
            "INSERT INTO pages VALUES (NULL, ?, ?, ?, ?)",
            (
                file,
                zlib.crc32(encoded) % _PRIME,
                page.address.startswith(name),
                page.address.removeprefix(name),
            ),
        ).lastrowid
        deflated = zlib.compress(encoded, 1)
        self._sql.execute("INSERT INTO texts VALUES (?, ?, ?)", (number, page.title, deflated))
        self._sql.execute(
            "INSERT INTO words (rowid, text) VALUES (?, ?)", (number, _searchable(text))
        )


class _FileFault(Unusable):
    """What stopped the reading of a whole file, as against one of its pages."""


def _is_newly_readable(file: Path) -> bool:
    try:
        with open_bytes(file) as stream:
            return bulk_format(stream) is not None or recognise(stream) not in _FIRST_KINDS
    except Unreadable:
        return True


def _searchable(text: str) -> str:
    return fold(text.replace("’", "'").replace("\u00a0", " "))


def _inflate(deflated: bytes) -> str:
    try:
        return zlib.decompress(deflated).decode()
    except (zlib.error, TypeError, ValueError) as error:
        raise sqlite3.DatabaseError("a page's text is damaged") from error


def _stamp(file: Path) -> str:
    """The time of the last change of status also tells of a file made readable, or swapped."""
    try:
        status = file.stat()
    except OSError:
        return ""
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
