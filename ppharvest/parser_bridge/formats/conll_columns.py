"""The columns of the CoNLL family's files, seen as the ten of CoNLL-U."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ppharvest.parser_bridge.formats.blocks import Malformed

ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(10)
DECLARATION = re.compile(r"#(?<![^\r\n]#) ?global\.columns ?=([^\r\n]*)")
_NAMES = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC".split()
_FEWEST_IN_2009 = 12


class Columns(NamedTuple):
    """`places` gives the file's column for each of CoNLL-U's ten, or -1."""

    width: int
    places: tuple[int, ...]
    # A second head and label, which follow the first if they were equal to it.
    copies: tuple[int, ...] = ()

    def standard(self, cells: list[str]) -> list[str]:
        if self is CONLLU:
            return cells
        return [cells[place] if 0 <= place < len(cells) else "_" for place in self.places]

    def updated(self, cells: list[str], row: list[str]) -> list[str]:
        """The file's cells with the values of a changed row."""
        new = cells + ["_"] * (max(self.places) + 1 - len(cells))
        for place, value in zip(self.places, row, strict=True):
            if place >= 0:
                new[place] = value
        for copy, column in zip(self.copies, (HEAD, DEPREL), strict=False):
            if cells[self.copies[0]] == cells[self.places[HEAD]] != "_":
                new[copy] = row[column]
        return new

    @property
    def added(self) -> list[str]:
        """The columns that the file lacks, and that a tree needs."""
        return [name for name, at in zip(_NAMES, self.places, strict=True) if at >= self.width]


CONLLU = Columns(10, tuple(range(10)))
CONLLX = Columns(10, (*range(8), -1, -1), copies=(8, 9))
_BY_WIDTH = {
    7: Columns(7, (0, 1, 2, -1, 3, -1, 5, 6, -1, -1)),  # Stanford CoreNLP
    8: Columns(8, (*range(8), -1, -1)),  # MaltParser
}


def declared(names: Sequence[str]) -> Columns:
    """The columns of CoNLL-U Plus, from its first line."""
    if "ID" not in names or "FORM" not in names:
        raise Malformed("`# global.columns` names no ID or no FORM")
    if names == _NAMES:
        return CONLLU
    every = [*names, *(name for name in ("HEAD", "DEPREL") if name not in names)]
    return Columns(len(names), tuple(every.index(one) if one in every else -1 for one in _NAMES))


def undeclared(rows: Sequence[list[str]]) -> Columns:
    """The columns that a sentence's rows show by their number and their content."""
    widths = set(map(len, rows))
    width = widths.pop() if len(widths) == 1 else 10
    if width >= _FEWEST_IN_2009:
        # CoNLL 2009 has each column twice, the second time as a parser predicted it.
        lemma, tag, head, label = (at + all(row[at] == "_" for row in rows) for at in (2, 4, 8, 10))
        copies = (9, 11) if head == 8 else ()
        return Columns(width, (0, 1, lemma, -1, tag, -1, head, label, -1, -1), copies)
    if len(rows[0]) == 10 and rows[0][DEPS].isdigit():
        return CONLLX
    return _BY_WIDTH.get(width, CONLLU)
