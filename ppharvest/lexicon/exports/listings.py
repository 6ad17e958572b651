"""The exports with one row a line: the paper's, TSV, JSON Lines and WCDG-style penalties."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import BinaryIO

from ppharvest.lexicon.exports.base import Entry, ExportOptions, one_line
from ppharvest.lexicon.exports.tables import Row
from ppharvest.lexicon.measures import penalty

# A spreadsheet may also split on commas and semicolons, and strips spaces and quotes first.
_FORMULA = re.compile(r"""(?:^|(?<=[,;]))(?=\s*["=+\-@＝＋－＠])""")


def write_paper(entries: Sequence[Entry], options: ExportOptions) -> Iterator[str]:
    for entry in entries:
        lemma, preposition = (_escaped(one, "|") for one in (entry.lemma, entry.preposition))
        yield f"{entry.mc:.{4 if entry.mc >= 0.00005 else 8}f} {lemma} | {preposition}"


def write_tsv(columns: Sequence[str], rows: Iterable[Row], out: BinaryIO) -> int:
    @lru_cache(maxsize=100_000)
    def cell(text: str) -> str:
        return _FORMULA.sub("'", _escaped(text, ""))

    out.write(("\t".join(columns) + "\n").encode())
    lines = ("\t".join([cell(x) if isinstance(x, str) else str(x) for x in row]) for row in rows)
    return _write_lines(lines, out)


def write_jsonl(columns: Sequence[str], rows: Iterable[Row], out: BinaryIO) -> int:
    def line(row: Row) -> str:
        record = dict(zip(columns, row, strict=True))
        text = json.dumps(record, ensure_ascii=False)
        return text if text.isprintable() else json.dumps(record)

    return _write_lines(map(line, rows), out)


def _write_lines(lines: Iterable[str], out: BinaryIO) -> int:
    written = 0
    for line in lines:
        out.write(f"{line}\n".encode())
        written += 1
    return written


def write_wcdg(entries: Sequence[Entry], options: ExportOptions) -> Iterator[str]:
    """Penalties are scaled so that the strongest attraction listed has 1."""
    weights = penalty([entry.attraction for entry in entries])
    yield "// penalty 'head' category 'preposition'; a pair that is not listed has 0.8"
    for entry, weight in zip(entries, weights / weights.max(initial=0), strict=True):
        lemma, preposition = (_escaped(one, "'") for one in (entry.lemma, entry.preposition))
        tag = options.tags.get(entry.category, entry.category)
        yield f"{weight:.3f} '{lemma}' {tag} '{preposition}'"


def _escaped(text: str, special: str) -> str:
    return one_line(re.sub(rf"[\\{special}]", r"\\\g<0>", text))
