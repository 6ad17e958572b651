"""Text made from stretches of a document, which still knows where each character stood."""

from bisect import bisect_right
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ppharvest.records import Ints, Paragraph

# The start and end of a stretch, and what stands for it.
Edit = tuple[int, int, str]


class Excerpt:
    """Build it with `keep` and `put`, in the document's order, and then read its `text`."""

    def __init__(self, source: str, offset: int = 0) -> None:
        """`offset` is the place of `source` in its document."""
        self._source, self._offset = source, offset
        self._pieces: list[str] = []
        # For each piece: its start in the excerpt, its start in the source, and its width there
        # if it is a replacement.
        self._at: list[int] = []
        self._starts: list[int] = []
        self._widths: list[int] = []
        self._length = 0

    @classmethod
    def edited(cls, source: str, edits: Iterable[Edit], offset: int = 0) -> "Excerpt":
        """An edit that overlaps an earlier one is ignored."""
        excerpt, done = cls(source, offset), 0
        for start, end, replacement in sorted(edits):
            if start >= done:
                excerpt.keep(done, start)
                excerpt.put(replacement, start, end)
                done = end
        excerpt.keep(done, len(source))
        return excerpt

    def keep(self, start: int, end: int) -> None:
        self._add(self._source[start:end], start, 0)

    def put(self, text: str, start: int, end: int = 0) -> None:
        """Text that stands for a stretch of the source, or that only parts two others."""
        self._add(text, start, max(end - start, 1))

    def _add(self, text: str, start: int, width: int) -> None:
        if text:
            self._pieces.append(text)
            self._at.append(self._length)
            self._starts.append(self._offset + start)
            self._widths.append(width)
            self._length += len(text)

    @cached_property
    def text(self) -> str:
        return "".join(self._pieces)

    @cached_property
    def _table(self) -> Ints:
        return np.array([self._at, self._starts, self._widths], np.int64)

    def place(self, paragraph: Paragraph) -> Paragraph:
        """A paragraph that was read from `text`, with offsets into the document instead."""
        piece = bisect_right(self._at, paragraph.offset) - 1
        end = self._at[piece] + len(self._pieces[piece])
        if not self._widths[piece] and paragraph.locate_end(len(paragraph.text)) <= end:
            offset = paragraph.offset - self._at[piece] + self._starts[piece]
            return Paragraph(
                paragraph.text, paragraph.source, offset, paragraph.shifts, paragraph.widths
            )
        firsts, lasts = character_places(paragraph)
        starts, _ = self._located(firsts)
        ends, widths = self._located(lasts)
        return paragraph_at(paragraph.text, paragraph.source, starts, ends + widths - 1)

    def _located(self, places: Ints) -> tuple[Ints, Ints]:
        at, starts, widths = self._table[:, self._table[0].searchsorted(places, "right") - 1]
        return starts + (places - at) * (widths == 0), np.maximum(widths, 1)


def character_places(paragraph: Paragraph) -> tuple[Ints, Ints]:
    """For each character, the first and the last of the document's that it stands for."""
    positions, dropped = np.array([(0, 0), *paragraph.shifts], np.int64).T
    own = np.arange(len(paragraph.text))
    firsts = paragraph.offset + own + dropped[positions.searchsorted(own, "right") - 1]
    lasts = firsts.copy()
    for position, width in paragraph.widths:
        lasts[position] += width - 1
    return firsts, lasts


def paragraph_at(text: str, source: str, firsts: Ints, lasts: Ints) -> Paragraph:
    dropped = firsts - firsts[0] - np.arange(len(text))
    moves, wide = np.flatnonzero(np.diff(dropped)) + 1, np.flatnonzero(lasts > firsts)
    return Paragraph(
        text,
        source,
        int(firsts[0]),
        tuple(zip(moves.tolist(), dropped[moves].tolist(), strict=True)),
        tuple(zip(wide.tolist(), (lasts - firsts + 1)[wide].tolist(), strict=True)),
    )
