"""The SQLite file of a lexicon: its schema, its transactions and the meaning of its errors."""

import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ppharvest.errors import LexiconError
from ppharvest.lexicon.storage.blocks import DamageError

APPLICATION_ID = int.from_bytes(b"PPHL")
# Format 2 adds slots, rivals, the frames of nouns and adjectives, and the user's answers.
FORMAT_VERSION = 2
# How long another run's commit may keep the file to itself.
PATIENCE_SECONDS = 600
# Compared letter for letter on opening, so that no view or trigger of a stranger's can run.
SCHEMA = (
    "CREATE TABLE facts (name TEXT, value TEXT, PRIMARY KEY (name, value)) WITHOUT ROWID",
    "CREATE TABLE words (id INTEGER PRIMARY KEY, lemma TEXT, category TEXT)",
    "CREATE UNIQUE INDEX words_by_name ON words (lemma, category)",
    "CREATE TABLE links (id INTEGER PRIMARY KEY, name TEXT)",
    "CREATE TABLE blocks (id INTEGER PRIMARY KEY, name TEXT, segment INTEGER, first INTEGER, "
    "size INTEGER, data BLOB)",
    "CREATE INDEX blocks_in_order ON blocks (name, segment, first, size)",
    "CREATE TABLE pages (digest INTEGER PRIMARY KEY, address TEXT, words INTEGER, sketch BLOB)",
    "CREATE INDEX pages_by_address ON pages (address)",
    "CREATE TABLE paragraphs (digest INTEGER PRIMARY KEY)",
    "CREATE TABLE quotes (digest INTEGER PRIMARY KEY, sentence TEXT, source TEXT)",
)
ADDED_IN_FORMAT_2 = (
    "CREATE TABLE answers (digest INTEGER PRIMARY KEY, answer TEXT, sentence TEXT)",
)


class Database:
    """An open lexicon file. `on_change` is called when what was read from it is out of date."""

    def __init__(self, path: Path, *, writable: bool) -> None:
        self.path = path
        self.on_change: Callable[[], None] = lambda: None
        self._guard = threading.RLock()
        self._version = None
        with self.explained():
            self._check_path(writable)
            # Readers too ask for "rw": only then can SQLite undo a killed run's half-made commit.
            # It falls back to reading alone if the file is write-protected.
            self.sql = sqlite3.connect(
                f"{path.resolve().as_uri()}?mode={'rwc' if writable else 'rw'}",
                uri=True,
                timeout=0.2,
                isolation_level=None,
                check_same_thread=False,
            )
            try:
                self.sql.execute(f"PRAGMA query_only = {not writable}")
                self.sql.execute("PRAGMA trusted_schema = OFF")
                self._insist("PRAGMA cache_size = -32000")
            except BaseException:
                self.sql.close()
                raise

    def is_blank(self) -> bool:
        """Whether nothing was ever committed. Anything else must be a lexicon that we can read."""
        schema = {sql for (sql,) in self.sql.execute("SELECT sql FROM sqlite_master")}
        (application,) = self.sql.execute("PRAGMA application_id").fetchone()
        version = self.format()
        if not (schema or application or self.path.stat().st_size):
            return True
        if application != APPLICATION_ID:
            raise self._foreign()
        if version > FORMAT_VERSION:
            raise LexiconError(
                f"{self.path} is a lexicon of format {version}, and this ppharvest reads up to "
                f"format {FORMAT_VERSION}. Upgrade ppharvest to use it."
            )
        if schema != {*SCHEMA, *(ADDED_IN_FORMAT_2 if version > 1 else ())}:
            raise DamageError("its tables are not those of a lexicon")
        return False

    def format(self) -> int:
        return int(self.sql.execute("PRAGMA user_version").fetchone()[0])

    def upgrade(self) -> None:
        """Call it before adding counts that an older ppharvest would lose or damage."""
        if self.format() < FORMAT_VERSION:
            self.sql.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            for statement in ADDED_IN_FORMAT_2:
                self.sql.execute(statement)

    def create(self) -> None:
        self.sql.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        for statement in SCHEMA:
            self.sql.execute(statement)
        self.upgrade()

    @contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[None]:
        """One state of the file throughout, and all of its changes or none. May be nested."""
        with self._guard, self.explained():
            if self.sql.in_transaction:
                yield
                return
            try:
                self._insist("BEGIN EXCLUSIVE" if write else "BEGIN")
                version = self._insist("PRAGMA data_version").fetchone()
                if version != self._version:
                    self._version = version
                    self.on_change()
                yield
                self._insist("COMMIT")
            except BaseException:
                self.on_change()
                with suppress(sqlite3.Error):
                    self.sql.execute("ROLLBACK")
                raise

    def shrink(self) -> None:
        """Give back the room of what was deleted, and leave no trace of it."""
        with self._guard, self.explained():
            self._insist("VACUUM")

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turn what SQLite and the readers of its rows raise into a LexiconError."""
        try:
            yield
        # SQLite's complaint about a damaged schema quotes it, in bytes that may not decode.
        except (DamageError, UnicodeDecodeError) as error:
            raise self._damaged(error) from error
        except sqlite3.Error as error:
            raise self._explain(error) from error

    def _explain(self, error: sqlite3.Error) -> LexiconError:
        code = error_code(error)
        if code == sqlite3.SQLITE_NOTADB:
            return self._foreign()
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            problem = f"could not be read or written ({error}), but is as its last commit left it"
            remedy = "Free some disk space and run the command again"
        elif code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
            problem = f"cannot be opened or changed ({error})"
            remedy = "Check its permissions and its folder's, or name another with --lexicon"
        elif code == sqlite3.SQLITE_BUSY:
            problem, remedy = "is locked by another program", "Run the command again when that ends"
        elif isinstance(error, sqlite3.ProgrammingError):
            problem, remedy = f"cannot be used ({error})", "Open it again"
        else:
            return self._damaged(error)
        return LexiconError(f"The lexicon {self.path} {problem}. {remedy}.")

    def _damaged(self, error: Exception) -> LexiconError:
        return LexiconError(
            f"The lexicon {self.path} is corrupt ({error}) and was left untouched. "
            "Restore a copy, or count again into a new file with --lexicon."
        )

    def _foreign(self) -> LexiconError:
        return LexiconError(
            f"{self.path} is not a ppharvest lexicon and was left untouched. "
            "Name another file with --lexicon."
        )

    def _check_path(self, writable: bool) -> None:
        path = self.path
        try:
            if not path.exists():
                if not writable:
                    raise LexiconError(
                        f"There is no lexicon at {path}. Make one with `learn` or `harvest`."
                    )
                path.parent.mkdir(parents=True, exist_ok=True)
                return
        except OSError as error:
            raise LexiconError(
                f"The lexicon {path} cannot be reached ({error.strerror}). "
                "Name another file with --lexicon."
            ) from error
        if not path.is_file():
            raise self._foreign()
        if writable and not os.access(path, os.W_OK):
            raise LexiconError(
                f"The lexicon {path} is read-only. Copy it, or name another with --lexicon."
            )
        # An ordinary connection could replay another program's journal into its database.
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as peek:
            try:
                found = peek.execute("PRAGMA application_id").fetchone()[0]
                pages = peek.execute("PRAGMA page_count").fetchone()[0]
            except sqlite3.DatabaseError:
                return
        if pages and found != APPLICATION_ID:
            raise self._foreign()

    def _insist(self, statement: str) -> sqlite3.Cursor:
        """Wait for the file in short spells, between which Ctrl-C is heard."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                return self.sql.execute(statement)
            except sqlite3.OperationalError as error:
                if error_code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise


def error_code(error: sqlite3.Error) -> int:
    """SQLite's primary result code."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def storable(text: str) -> str:
    """Text without the lone surrogates of undecodable file names, which SQLite refuses."""
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()
