"""Every table of a lexicon in a plain SQLite file, which SQL, R and pandas can query."""

import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from typing import BinaryIO

from ppharvest.errors import LexiconError
from ppharvest.lexicon.entries import Entries
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.exports.base import ExportOptions
from ppharvest.lexicon.exports.tables import TABLES

FORMAT = 1


def write_sqlite(
    evidence: Evidence, entries: Entries, options: ExportOptions, out: BinaryIO
) -> int:
    """Says how many rows it wrote. It builds a file apart, since `out` may be a pipe."""
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "export.sqlite")
        try:
            with closing(sqlite3.connect(draft)) as sql, sql:
                written = _fill(sql, evidence, entries, options)
        except sqlite3.Error as error:
            raise LexiconError(
                f"The export could not be built in {Path(folder).parent} ({error}). Free some "
                "space there, or name another folder in TMPDIR."
            ) from error
        with draft.open("rb") as built:
            shutil.copyfileobj(built, out)
    return written


def _fill(
    sql: sqlite3.Connection, evidence: Evidence, entries: Entries, options: ExportOptions
) -> int:
    sql.execute("PRAGMA journal_mode = OFF")
    sql.execute("PRAGMA synchronous = OFF")
    written = 0
    for name, (columns, rows) in TABLES.items():
        sql.execute(f"CREATE TABLE {name} ({', '.join(map(' '.join, columns.items()))})")
        insert = f"INSERT INTO {name} VALUES ({', '.join('?' * len(columns))})"
        written += sql.executemany(insert, rows(evidence, entries, options)).rowcount
        sql.execute(f"CREATE INDEX {name}_by_lemma ON {name} (lemma)")
    about = {
        "format": FORMAT,
        "language": evidence.lexicons[0].language,
        "sentences": evidence.totals.sentences,
        "tokens": evidence.totals.tokens,
        "min_count": options.min_count,
    }
    sql.execute("CREATE TABLE about (name TEXT PRIMARY KEY, value)")
    sql.executemany("INSERT INTO about VALUES (?, ?)", about.items())
    return written
