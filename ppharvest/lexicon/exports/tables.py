"""A lexicon as flat tables of real words, for the exports. docs/lexicon.md explains the columns."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ppharvest.lexicon.entries import Entries
from ppharvest.lexicon.evidence import CANDIDATE, EXPECTED, RELIABLE, Evidence, Rows
from ppharvest.lexicon.exports.base import Entry, ExportOptions
from ppharvest.lexicon.strengths import alphabetical_ranks, attractions, frame_strengths
from ppharvest.records import Flags, Ints, Word

Row = tuple[str | int | float, ...]

_AT_ONCE = 100_000


class Listing(NamedTuple):
    """`columns` maps each name to its SQL type. Rows come in alphabetical order."""

    columns: dict[str, str]
    rows: Callable[[Evidence, Entries, ExportOptions], Iterable[Row]]


def pairs(evidence: Evidence, entries: Entries, options: ExportOptions) -> list[Entry]:
    frames = frame_strengths(evidence)
    significance = np.where(frames.significance > 0, frames.significance, 0)
    rows = frames.counts[:, CANDIDATE] >= options.min_count
    rows &= significance >= (options.min_significance or 0)
    rows &= entries.are_words(frames.words, frames.head)
    rows &= entries.are_links(frames.links, frames.link)
    head, link, counts = frames.head[rows], frames.link[rows], frames.counts[rows]
    columns = (
        [frames.words[place].lemma for place in head.tolist()],
        [frames.words[place].category for place in head.tolist()],
        [frames.links[place] for place in link.tolist()],
        counts[:, CANDIDATE].astype(int).tolist(),
        counts[:, RELIABLE].astype(int).tolist(),
        counts[:, EXPECTED].tolist(),
        frames.head_count[rows].astype(int).tolist(),
        frames.mc[rows].round(8).tolist(),
        significance[rows].round(2).tolist(),
        attractions(evidence, frames.words, frames.links, head, link)[0].round(4).tolist(),
    )
    return list(map(Entry._make, zip(*columns, strict=True)))


def _words(evidence: Evidence, entries: Entries, options: ExportOptions) -> Iterator[Row]:
    rows = evidence.rows("words")
    kept = entries.are_words(rows.words, rows.head) & (rows.counts[:, 0] >= options.min_count)
    for word, _, _, (count,) in _in_order(rows, kept):
        yield (*word, int(count))


def _triples(evidence: Evidence, entries: Entries, options: ExportOptions) -> Iterator[Row]:
    rows = evidence.rows("triples")
    kept = _are_real(rows, entries) & (rows.counts[:, CANDIDATE] >= options.min_count)
    for head, link, dependent, counts in _in_order(rows, kept):
        sightings = int(counts[CANDIDATE]), int(counts[RELIABLE]), counts[EXPECTED]
        yield (*head, link, *dependent, *sightings)


def _rivals(evidence: Evidence, entries: Entries, options: ExportOptions) -> Iterator[Row]:
    rows = evidence.rows("rivals")
    kept = _are_real(rows, entries) & (rows.counts[:, 0] >= options.min_count)
    for head, link, dependent, (count,) in _in_order(rows, kept):
        yield (*head, link, *dependent, int(count))


def _slots(evidence: Evidence, entries: Entries, options: ExportOptions) -> Iterator[Row]:
    for table in ("slots", "noun slots"):
        rows = evidence.rows(table)
        # A word's uses stand under the blank preposition, which sorts first.
        totals: dict[tuple[Word, Word], int] = {}
        for word, link, context, (count,) in _in_order(rows, np.ones(len(rows.head), bool)):
            if not link:
                totals[word, context] = int(count)
            elif count >= options.min_count and entries.is_word(word) and entries.is_link(link):
                uses = totals.get((word, context), 0)
                yield (*word, link, context.lemma.lower(), int(count), uses)


def _frames(evidence: Evidence, entries: Entries, options: ExportOptions) -> Iterator[Row]:
    # It needs SciPy, which the other exports should not wait for.
    from ppharvest.lexicon.frames import AcquiredFrames

    frames = AcquiredFrames(evidence, is_preposition=entries.is_link)
    for word in sorted(filter(entries.is_word, frames.observed.words())):
        for members, uses, share in frames.worth_listing(word):
            if uses >= options.min_count:
                yield (*word, " + ".join(members) or "NONE", uses, round(share, 4))


def _are_real(rows: Rows, entries: Entries) -> Flags:
    real = entries.are_words(rows.words, np.stack([rows.head, rows.dependent])).all(axis=0)
    return entries.are_links(rows.links, rows.link) & real


def _in_order(rows: Rows, kept: Flags) -> Iterator[tuple[Word, str, Word, Sequence[float]]]:
    words, links = alphabetical_ranks(rows.words), alphabetical_ranks(rows.links)
    order: Ints = np.lexsort((words[rows.dependent], links[rows.link], words[rows.head]))
    order = order[kept[order]]
    for start in range(0, len(order), _AT_ONCE):
        columns = (column[order[start : start + _AT_ONCE]].tolist() for column in rows[2:])
        for head, link, dependent, counts in zip(*columns, strict=True):
            yield rows.words[head], rows.links[link], rows.words[dependent], counts


def _typed(text: str, integer: str = "", real: str = "") -> dict[str, str]:
    kinds = (("TEXT", f"lemma category {text}"), ("INTEGER", integer), ("REAL", real))
    return {name: kind for kind, names in kinds for name in names.split()}


_SQL_TYPES = {str: "TEXT", int: "INTEGER", float: "REAL"}
TABLES = {
    "pairs": Listing(
        {name: _SQL_TYPES[kind] for name, kind in Entry.__annotations__.items()}, pairs
    ),
    "triples": Listing(
        _typed("relation dependent dependent_category", "frequency reliable", "expected"), _triples
    ),
    "frames": Listing(_typed("frame", "frequency", "share"), _frames),
    "slots": Listing(_typed("preposition context", "frequency uses"), _slots),
    "rivals": Listing(_typed("preposition dependent dependent_category", "frequency"), _rivals),
    "words": Listing(_typed("", "frequency"), _words),
}
