"""Searches, pages and robots files on disk: compressed, checked, never pickled or evicted."""

import hashlib
import json
import sqlite3
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import diskcache

from ppharvest.errors import PPHarvestError

# The number is the format's version. Another format gets another folder, so none is misread.
FOLDER = "downloads-1"

_DAMAGED = ("SQLITE_CORRUPT", "SQLITE_NOTADB")
_Result = TypeVar("_Result")


class Entry(NamedTuple):
    kind: str
    key: str
    stored_at: float
    fields: dict[str, Any]
    body: bytes


class _BytesOnly(diskcache.Disk):  # type: ignore[misc]
    """Keeps values inside the database, and follows no row to a pickle or to another file."""

    def store(self, value: bytes, read: bool, key: object = None) -> tuple[int, int, None, bytes]:
        return 0, diskcache.core.MODE_RAW, None, value

    def fetch(self, mode: int, filename: object, value: object, read: bool) -> bytes:
        return value if mode == diskcache.core.MODE_RAW and isinstance(value, bytes) else b""

    def get(self, key: object, raw: bool) -> object:
        return key

    def remove(self, file_path: str) -> None:
        """No value has a file of its own."""


class Cache:
    """Safe between threads and processes. Whatever is damaged counts as absent."""

    def __init__(self, folder: Path, warn: Callable[[str], None]) -> None:
        self._folder = folder / FOLDER
        self._warn = warn
        self._lock = threading.Lock()
        self._database: diskcache.Cache | None = None

    def get(self, kind: str, key: str) -> Entry | None:
        entry = _unpack(self._use(lambda database: database.get(_slot(kind, key), b"")))
        return entry if entry and (entry.kind, entry.key) == (kind, key) else None

    def put(self, kind: str, key: str, fields: dict[str, Any], body: bytes = b"") -> None:
        value = _pack(kind, key, fields, body)
        self._use(lambda database: database.set(_slot(kind, key), value))

    def put_first(self, kind: str, key: str, fields: dict[str, Any]) -> dict[str, Any]:
        """Store `fields` unless another run got there first. Gives the ones that stand."""
        value = _pack(kind, key, fields, b"")
        if not self._use(lambda database: database.add(_slot(kind, key), value)):
            if earlier := self.get(kind, key):
                return earlier.fields
            self.put(kind, key, fields)
        return fields

    def entries(self) -> Iterator[tuple[Entry | None, int]]:
        """Each entry, or None for a damaged one, and its size on disk."""
        for _, value in self._rows():
            yield _unpack(value), len(value)

    def remove(self, unwanted: Callable[[Entry], bool]) -> int:
        """Remove these entries and all the damaged ones. Gives their number."""
        slots = [
            slot for slot, value in self._rows() if not (entry := _unpack(value)) or unwanted(entry)
        ]
        self._use(lambda database: [database.delete(slot) for slot in slots])
        return len(slots)

    def close(self) -> None:
        """Close the calling thread's connection."""
        if self._database is not None:
            self._database.close()

    def _rows(self) -> Iterator[tuple[str, bytes]]:
        def read(slot: str) -> bytes:
            return self._use(lambda database: bytes(database.get(slot, b"")))

        return ((slot, read(slot)) for slot in self._use(list))

    def _use(self, action: Callable[[diskcache.Cache], _Result]) -> _Result:
        with self._lock:
            try:
                try:
                    return action(self._open())
                except sqlite3.DatabaseError as error:
                    if not getattr(error, "sqlite_errorname", "").startswith(_DAMAGED):
                        raise
                self._start_again()
                return action(self._open())
            except (sqlite3.Error, OSError, diskcache.Timeout) as error:
                cause = str(error) or "another program keeps it locked"
                raise PPHarvestError(
                    f"{self._folder.parent}: the cache cannot be used ({cause}). Free some space "
                    "(`ppharvest cache prune`) or name another folder with --cache, then run the "
                    "same command again."
                ) from error

    def _open(self) -> diskcache.Cache:
        if self._database is None:
            # Searches hold words from the user's documents.
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._database = diskcache.Cache(
                self._folder,
                disk=_BytesOnly,
                eviction_policy="none",
                cull_limit=0,
                sqlite_mmap_size=0,
            )
        return self._database

    def _start_again(self) -> None:
        self._warn(f"{self._folder} was damaged and has been emptied. Pages will be fetched again.")
        self.close()
        self._database = None
        for file in self._folder.glob(f"{diskcache.core.DBNAME}*"):
            file.unlink(missing_ok=True)


def _slot(kind: str, key: str) -> str:
    return f"{kind}:{hashlib.sha256(key.encode(errors='surrogatepass')).hexdigest()[:32]}"


def _pack(kind: str, key: str, fields: dict[str, Any], body: bytes) -> bytes:
    """One line of JSON, then the body. zlib's own checksum covers both."""
    header = json.dumps([kind, key, time.time(), fields]).encode()
    return zlib.compress(header + b"\n" + body, level=3)


def _unpack(value: bytes) -> Entry | None:
    try:
        header, _, body = zlib.decompress(value).partition(b"\n")
        kind, key, stored_at, fields = json.loads(header)
        return Entry(kind, key, float(stored_at), dict(fields), body)
    except (zlib.error, ValueError, TypeError):
        return None
