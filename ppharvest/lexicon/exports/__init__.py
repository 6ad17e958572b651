"""A lexicon in the formats of other grammars and tools."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ppharvest.errors import UsageError
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.entries import Entries
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.exports import xip
from ppharvest.lexicon.exports.base import Entry, ExportOptions
from ppharvest.lexicon.exports.cg3 import write_cg3
from ppharvest.lexicon.exports.listings import write_jsonl, write_paper, write_tsv, write_wcdg
from ppharvest.lexicon.exports.sqlite import write_sqlite
from ppharvest.lexicon.exports.tables import TABLES, pairs

__all__ = ["FORMATS", "TABLES", "ExportOptions", "export", "format_of"]

GRAMMAR_CATEGORIES = ("VERB", "NOUN", "PROPN", "ADJ", "ADV")


class PairFormat(NamedTuple):
    """A format that lists pairs of a head and a preposition."""

    write: Callable[[Sequence[Entry], ExportOptions], Iterator[str]]
    # A grammar has no use for pooled entries such as <number>, or for heads of other categories.
    for_grammar: bool = True
    # The threshold if the user sets none.
    min_significance: float = 0
    # What of the entries it writes.
    select: Callable[[Sequence[Entry], ExportOptions], Sequence[object]] = lambda found, _: found


_PAIR_FORMATS = {
    "paper": PairFormat(write_paper, for_grammar=False),
    # An XIP feature carries no weight, so it is given only at p < 0.001.
    "xip": PairFormat(xip.write_vocabulary, True, 10.83, xip.loadable),
    "xip-features": PairFormat(xip.write_features, True, 10.83, xip.missing_features),
    "cg3": PairFormat(write_cg3),
    "wcdg": PairFormat(write_wcdg),
}
_TABLE_FORMATS = {"tsv": write_tsv, "jsonl": write_jsonl}
FORMATS = (*_PAIR_FORMATS, *_TABLE_FORMATS, "sqlite")


def format_of(output: Path | None) -> str:
    """The format that a file's name suggests."""
    suffix = output.suffix[1:].lower() if output else ""
    return "sqlite" if suffix in ("db", "sqlite3") else suffix if suffix in FORMATS else "paper"


def export(
    evidence: Evidence, out: BinaryIO, name: str, options: ExportOptions, pack: Pack | None = None
) -> int:
    """Write in alphabetical order, and say how many rows passed the thresholds."""
    _check(name, options)
    entries = Entries(evidence, pack)
    if name == "sqlite":
        return write_sqlite(evidence, entries, options, out)
    if name in _TABLE_FORMATS:
        columns, rows = TABLES[options.table or "pairs"]
        return _TABLE_FORMATS[name](list(columns), rows(evidence, entries, options), out)
    write, for_grammar, least, select = _PAIR_FORMATS[name]
    if options.min_significance is None:
        options = replace(options, min_significance=least)
    if name.startswith("xip"):
        keywords = options.keywords or ("fr" if evidence.lexicons[0].language == "fr" else "en")
        encoding = options.encoding or xip.DIALECTS[keywords].encoding
        options = replace(options, keywords=keywords, encoding=encoding)
    found = pairs(evidence, entries, options)
    if for_grammar:
        found = [one for one in found if one.category in GRAMMAR_CATEGORIES and one.lemma[0] != "<"]
    out.writelines(
        f"{line}\n".encode(options.encoding or "utf-8") for line in write(found, options)
    )
    return len(select(found, options))


def _check(name: str, options: ExportOptions) -> None:
    if name not in FORMATS:
        raise UsageError(f"There is no export format '{name}'. Choose among {', '.join(FORMATS)}.")
    for category, tag in options.tags.items():
        if category not in GRAMMAR_CATEGORIES or not re.fullmatch(r"\w[\w.-]*", tag):
            raise UsageError(
                f"Cannot rename the tag '{category}' to '{tag}'. Write --tag VERB=V, for one of "
                f"{', '.join(GRAMMAR_CATEGORIES)}."
            )
    if options.table not in (None, *TABLES):
        raise UsageError(f"There is no table '{options.table}'. Choose among {', '.join(TABLES)}.")
    if options.table and name not in _TABLE_FORMATS:
        raise UsageError("--table needs --format tsv or jsonl. An SQLite export has every table.")
    if options.min_significance and options.table not in (None, "pairs"):
        raise UsageError("Only pairs have a significance. Use --min-count for the other tables.")
    for_xip = (options.keywords, options.encoding, options.declared)
    if not name.startswith("xip") and for_xip != (None, None, None):
        raise UsageError("--keywords, --encoding and --declared are for xip and xip-features.")
    if options.keywords not in (None, *xip.DIALECTS):
        raise UsageError(f"XIP's keywords are in {' or '.join(xip.DIALECTS)}. Give one of those.")
    if options.encoding and not _extends_ascii(options.encoding):
        raise UsageError(f"XIP cannot read '{options.encoding}'. Use utf-8 or latin-1.")


def _extends_ascii(encoding: str) -> bool:
    try:
        return "a+=[.]\n".encode(encoding) == b"a+=[.]\n"
    except (LookupError, ValueError):
        return False
