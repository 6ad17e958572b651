"""Measuring and pruning the cache folder: downloads, and the indexes of local sources."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from ppharvest.cache.store import FOLDER, Cache, Entry

INDEXES = "indexes"

_DAY = 24 * 3600
_LABELS = {
    "search": "searches",
    "page": "pages",
    "failure": "failed pages",
    "robots": "robots files",
    "plan": "harvest plans",
}


@dataclass(slots=True)
class Usage:
    entries: int = 0
    size: int = 0


def measure_cache(folder: Path, warn: Callable[[str], None]) -> dict[str, Usage]:
    """How many entries of each kind there are, and their bytes. Creates nothing."""
    usage = {label: Usage() for label in (*_LABELS.values(), "damaged")}
    if (folder / FOLDER).exists():
        with closing(Cache(folder, warn)) as cache:
            for entry, size in cache.entries():
                kind = usage[_LABELS.get(entry.kind if entry else "", "damaged")]
                kind.entries += 1
                kind.size += size
    sizes = [file.stat().st_size for file in _index_files(folder)]
    return usage | {"local indexes": Usage(len(sizes), sum(sizes))}


def prune_cache(folder: Path, older_than_days: float, warn: Callable[[str], None]) -> Usage:
    """Remove what is damaged or older than this. Gives what was freed."""
    cutoff = time.time() - older_than_days * _DAY
    before = _size(folder)
    removed = 0

    def is_old(entry: Entry) -> bool:
        return entry.stored_at <= cutoff

    if (folder / FOLDER).exists():
        with closing(Cache(folder, warn)) as cache:
            removed += cache.remove(is_old)
    for file in list(_index_files(folder)):
        if file.stat().st_mtime <= cutoff:
            for part in (file, *_journals(file)):
                part.unlink(missing_ok=True)
            removed += 1
    return Usage(removed, max(0, before - _size(folder)))


def _index_files(folder: Path) -> Iterator[Path]:
    return (folder / INDEXES).glob("*.sqlite")


def _journals(database: Path) -> list[Path]:
    return [database.with_name(database.name + end) for end in ("-wal", "-shm", "-journal")]


def _size(folder: Path) -> int:
    files = (*(folder / FOLDER).glob("*"), *_index_files(folder))
    return sum(file.stat().st_size for file in files)
