"""The exports with one frame a line: the paper's, TSV, JSON Lines and WCDG-style penalties."""

import json
import re
from collections.abc import Iterator, Sequence

from ppharvest.lexicon.exports.base import Entry, ExportOptions, one_line
from ppharvest.lexicon.measures import penalty

# A spreadsheet may also split on commas and semicolons, and strips spaces and quotes first.
_FORMULA = re.compile(r"""(?:^|(?<=[,;]))(?=\s*["=+\-@＝＋－＠])""")


def write_paper(entries: Sequence[Entry], options: ExportOptions) -> Iterator[str]:
    for entry in entries:
        lemma, preposition = (_escaped(one, "|") for one in (entry.lemma, entry.preposition))
        yield f"{entry.mc:.{4 if entry.mc >= 0.00005 else 8}f} {lemma} | {preposition}"


def write_tsv(entries: Sequence[Entry], options: ExportOptions) -> Iterator[str]:
    yield "\t".join(Entry._fields)
    for entry in entries:
        cells = [_FORMULA.sub("'", _escaped(text, "")) for text in entry[:3]]
        yield "\t".join([*cells, *map(str, entry[3:])])


def write_jsonl(entries: Sequence[Entry], options: ExportOptions) -> Iterator[str]:
    for entry in entries:
        line = json.dumps(entry._asdict(), ensure_ascii=False)
        yield line if line.isprintable() else json.dumps(entry._asdict())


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
