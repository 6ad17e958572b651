"""The lock that keeps two runs from counting into one lexicon at the same time."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ppharvest.lexicon.storage.database import error_code


@contextmanager
def lock_beside(path: Path, on_wait: Callable[[], None] | None) -> Iterator[None]:
    """Hold a lock on a file beside `path`. SQLite's locks are portable and die with a process."""
    lock = path.resolve().with_name(path.resolve().name + ".lock")
    while True:
        with closing(sqlite3.connect(lock, timeout=0.2, check_same_thread=False)) as holder:
            try:
                opened = lock.stat()
                holder.execute("PRAGMA journal_mode = OFF")
                holder.execute("BEGIN EXCLUSIVE")
                # The last holder may have removed the file that we were waiting on.
                if not os.path.samestat(opened, lock.stat()):
                    continue
            except FileNotFoundError:
                continue
            except sqlite3.OperationalError as error:
                if error_code(error) != sqlite3.SQLITE_BUSY:
                    raise
                if on_wait:
                    on_wait()
                    on_wait = None
                continue
            try:
                yield
                return
            finally:
                with suppress(OSError):
                    lock.unlink()
