"""Search local files and folders, as if they were the web."""

import hashlib
import os
import re
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from pathlib import Path
from typing import TypeVar

from ppharvest.documents.lines import Knows
from ppharvest.documents.plain import knows_nothing
from ppharvest.documents.reader import find_documents
from ppharvest.errors import InputError, SourceError, UsageError
from ppharvest.harvester.queries import NEAR, Query
from ppharvest.harvester.sources.base import Hit, Hits
from ppharvest.harvester.sources.local_index import FORMAT, Index, Matches
from ppharvest.records import Page
from ppharvest.spelling import fold
from ppharvest.summary import Progress, Summary

Result = TypeVar("Result")

_TOKEN = re.compile(r"[^\W_]+")
_SENTENCE_END = re.compile(r"(?<=[.!?…])\s+")
_LONGEST_SNIPPET = 600
_DAMAGE = (None, sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


class LocalSource:
    """Brings its index up to date when it is made. The same files always give the same hits."""

    def __init__(
        self,
        paths: Iterable[Path],
        index_folder: Path,
        *,
        jobs: int = 1,
        knows: Knows = knows_nothing,
        summary: Summary | None = None,
        progress: Progress | None = None,
    ) -> None:
        roots = sorted(paths)
        self._name = ", ".join(map(str, roots))
        cache = index_folder.resolve().parent
        self._files = [file for file in find_documents(roots) if not _is_cached(file, roots, cache)]
        if not all(file.is_file() for file in self._files):
            raise UsageError(f"{self._name}: a source must be a file or a folder, not a pipe.")
        key = hashlib.sha256(b"\0".join(os.fsencode(root.resolve()) for root in roots))
        self._path = index_folder / f"local-{FORMAT}-{key.hexdigest()[:16]}.sqlite"
        self._jobs, self._knows, self._progress = jobs, knows, progress or Progress()
        self._index: Index | None = None
        self._occurs = lru_cache(maxsize=200_000)(lambda phrase: self._open().has(phrase))
        try:
            self._report_faults(summary or Summary())
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        if self._index is not None:
            self._index.close()
            self._index = None

    def search(self, query: Query, limit: int) -> Hits:
        found = self._mending(partial(self._find, query, limit))
        hits = Hits(total=found.total)
        for number, address in found.pages:
            page = partial(self._page, number, address)
            hits.append(Hit(address, page, partial(_snippet, page, query)))
        return hits

    def _find(self, query: Query, limit: int) -> Matches:
        # FTS5 allows no OR inside NEAR, so every combination of forms is spelt out. Most of a
        # verb's forms never occur before a given preposition: dropping them first saves the most.
        frames = self._present(_frames(self._present(query.head_forms), query))
        groups = [f'"{frame}"' for frame in frames]
        if query.noun_forms:
            nouns = self._present(query.noun_forms)
            groups = [f'NEAR({frame} "{noun}", {NEAR})' for frame in groups for noun in nouns]
        if not groups:
            return Matches([], 0)
        # Each query draws its own sample of the matches, so that no file is favoured.
        seed = zlib.crc32(str(query).encode("utf-8", "replace"))
        return self._open().find(" OR ".join(groups), seed, limit)

    def _present(self, forms: Iterable[str]) -> list[str]:
        """The forms that the index holds, as bare words: nothing in them can act as an operator."""
        phrases = dict.fromkeys(map(_bare, forms))
        return [phrase for phrase in phrases if phrase and self._occurs(f'"{phrase}"')]

    def _page(self, number: int, address: str) -> Page:
        return self._mending(lambda: self._open().page(number, address))

    def _report_faults(self, summary: Summary) -> None:
        faults = self._mending(lambda: self._open().faults())
        if self._open().is_empty():
            reasons = "; ".join(dict.fromkeys(reason for _, reason in faults))
            raise InputError(
                f"{self._name}: nothing to search ({reasons or 'no files'}). "
                "A source holds documents, JSON Lines, WARC, Parquet, wiki dumps or archives."
            )
        for file, reason in faults:
            summary.documents_skipped[reason] += 1
            self._progress.warn(f"{file}: {reason}. What cannot be read is left out of the source.")

    def _open(self) -> Index:
        if self._index is None:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._index = Index(self._path, self._files, self._progress)
            self._index.refresh(self._jobs, self._knows)
        return self._index

    def _mending(self, action: Callable[[], Result], *, rebuilt: bool = False) -> Result:
        """An index is only a copy of the files, so a damaged one is built again."""
        try:
            return action()
        except sqlite3.DatabaseError as error:
            self.close()
            code = getattr(error, "sqlite_errorcode", None)
            if rebuilt or (code and code & 0xFF) not in _DAMAGE:
                raise SourceError(
                    f"{self._path}: the index of {self._name} cannot be used ({error}). "
                    "Check that the cache folder is writable and has room, or give --cache."
                ) from error
        self._progress.warn(f"The index of {self._name} was damaged, and is being built again.")
        self._path.unlink(missing_ok=True)
        return self._mending(action, rebuilt=True)


def _frames(heads: Iterable[str], query: Query) -> Iterator[str]:
    """The index splits words at apostrophes, so `cuve d'` matches `cuve d'acier` as it is."""
    return (f"{head} {form}" for head in heads for form in query.preposition_forms or ("",))


def _bare(text: str) -> str:
    return " ".join(_TOKEN.findall(fold(text).lower()))


def _snippet(page: Callable[[], Page], query: Query) -> str:
    """The first sentence with the frame, or a later one that has the noun too."""
    frames = [f" {_bare(frame)} " for frame in _frames(query.head_forms, query)]
    nouns = [f" {_bare(noun)} " for noun in query.noun_forms]
    first = ""
    for paragraph in page().paragraphs:
        for sentence in _SENTENCE_END.split(paragraph):
            words = f" {_bare(sentence)} "
            if len(sentence) <= _LONGEST_SNIPPET and any(frame in words for frame in frames):
                if not nouns or any(noun in words for noun in nouns):
                    return sentence
                first = first or sentence
    return first


def _is_cached(file: Path, roots: list[Path], cache: Path) -> bool:
    """The cache may lie inside the folder that is searched, and must not be indexed with it."""
    inside = any(root.resolve() in cache.parents for root in roots)
    return inside and cache in file.resolve().parents
