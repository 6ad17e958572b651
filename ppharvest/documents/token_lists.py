"""Take the words back out of tagged text: vertical files and Apertium streams."""

import re
from collections.abc import Iterable, Iterator

from ppharvest.documents.excerpts import Excerpt
from ppharvest.documents.lines import Knows
from ppharvest.documents.plain import read_excerpt, windows
from ppharvest.records import Paragraph

# A structural tag, or a token after any number, with its annotation in further columns.
_ROW = re.compile(
    r"^(?:<(/?[A-Za-z][\w:-]*)[^<>\t\r\n]*>[ \t]*(?=[\r\n]|\Z)"
    r"|(?:\d+\t(?=[^\t\r\n]+\t[^\t\r\n]+\t[^\t\r\n]+\t))?([^\t\r\n]+)[^\r\n]*|(?=\r?\n))",
    re.M,
)
_TOKEN_ROW = re.compile(r"[^\t]{1,60}(?:\t[^\t]{1,200})+")
_TAG_ROW = re.compile(r"</?[A-Za-z][^<>]*>")
_BOUNDARIES = frozenset("s p doc text head div sentence paragraph".split())
_CLINGS_LEFT = re.compile(r"[.,…)\]]|['’](?:s|m|d|re|ve|ll)$|n['’]t$|-\w")
_UNIT = re.compile(r"\^((?:[^\\/^$<]|\\.){1,200})/(?:[^\\^$]|\\.){1,2000}\$")
_FORMATTING = re.compile(r"\[[^\[\]]{0,2000}\]|\\(?=.)")


def is_vertical(start: str) -> bool:
    """A token a line, with tags in other columns or with tags around the sentences."""
    lines = [line for line in start.splitlines() if line.strip()]
    rows = [line for line in lines if not _TAG_ROW.fullmatch(line)]
    tagged = sum(bool(_TOKEN_ROW.fullmatch(row)) for row in rows)
    one_word = sum(" " not in row and "<" not in row.partition("\t")[0][1:] for row in rows)
    if len(rows) < 3 or one_word < 0.9 * len(rows):
        return False
    return tagged >= 0.9 * len(rows) or any(re.match(r"<s[ >]", line) for line in lines)


def is_apertium(start: str) -> bool:
    units = [unit[0] for unit in _UNIT.finditer(start)]
    return len(units) > 1 and sum(map(len, units)) > len(start) / 2


def read_vertical(chunks: Iterable[str], source: str, knows: Knows) -> Iterator[Paragraph]:
    for offset, window in windows(chunks):
        excerpt, glued = Excerpt(window, offset), True
        for row in _ROW.finditer(re.sub(r"\r(?!\n)", "\n", window)):
            if form := row[2]:
                if not glued and not _CLINGS_LEFT.match(form):
                    excerpt.put(" ", row.start())
                excerpt.keep(*row.span(2))
                glued = form[-1] in "(['’" and form not in "'’"
            elif row[1] == "g":
                glued = True
            elif not row[1] or row[1].lstrip("/") in _BOUNDARIES:
                excerpt.put("\u2029", row.start())
        yield from read_excerpt(excerpt, source, knows)


def read_apertium(chunks: Iterable[str], source: str, knows: Knows) -> Iterator[Paragraph]:
    for offset, window in windows(chunks):
        edits = [
            (*sign.span(), "\n" if "\n" in sign[0] else " " * (sign[0] != "\\"))
            for sign in _FORMATTING.finditer(window)
        ]
        for unit in _UNIT.finditer(window):
            edits += [(unit.start(), unit.start(1), ""), (unit.end(1), unit.end(), "")]
        yield from read_excerpt(Excerpt.edited(window, edits, offset), source, knows)
