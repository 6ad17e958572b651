"""Read the prose of Markdown, with offsets into the file, which Markdown parsers do not keep."""

import re
from collections.abc import Iterable, Iterator

from ppharvest.documents.lines import Knows, group_lines
from ppharvest.documents.plain import cut_long, join_lines, keep_spans, split_lines, windows
from ppharvest.records import Paragraph

_FENCE = re.compile(r"`{3,}(?=[^`]*$)|~{3,}")
_QUOTE = re.compile(r"(?:>\s*)*")
_NO_PROSE = re.compile(r"[-=*_|:+\s]*$|\[[^\]^]{1,200}\]:\s")
_HEADING = re.compile(r"#{1,6}\s+")
_ITEM = re.compile(r"(?:[-*+]|\d{1,3}[.)]|\[\^\w+\]:)\s+(?:\[[ xX]\]\s+)?")
_CELL = re.compile(r"[^|\s](?:[^|]*[^|\s])?")
# Bounded repeats keep the search linear on text full of unclosed brackets.
_TARGET = r"(?:\((?:[^()]|\([^()]{0,100}\)){0,500}\)|\[[^\[\]]{0,100}\])"
_INLINE_MARKUP = re.compile(
    rf"""(?=[!\[\]<`~*_\\]|\s\#)(?:               # quickly pass over ordinary text
    !\[[^\[\]]{{0,500}}\]{_TARGET}           # an image
    | \[\^\w+\]                                   # a footnote mark
    | \[(?=[^\[\]]{{0,500}}\][(\[]) | \]{_TARGET} # around a link's text
    | </?[A-Za-z][^<>]{{0,500}}>                  # an HTML tag
    | (?<!\\)(?: `+ | ~~ | (?<!\*)\*{{1,3}}(?=[^\s*]) | (?<=[^\s*])\*{{1,3}}
               | (?<!\w)_{{1,3}}(?=[^\s_]) | (?<=[^\s_])_{{1,3}}(?!\w) )
    | \\(?=[^\w\s]|_|\s|$)                        # an escape
    | \s\#+$                                      # the end of a heading
    )""",
    re.VERBOSE,
)


def read_markdown(chunks: Iterable[str], source: str, knows: Knows) -> Iterator[Paragraph]:
    for lines, starts in _prose_lines(chunks):
        for numbers in group_lines(lines):
            for paragraph in cut_long(join_lines(lines, starts, numbers, source, knows)):
                prose = _without_markup(paragraph)
                if prose.text.strip():
                    yield prose


def _prose_lines(chunks: Iterable[str]) -> Iterator[tuple[list[str], list[int]]]:
    """Lines less their block markup, with a blank line wherever the markup ends a paragraph."""
    closer = ""
    for offset, window in windows(chunks):
        prose: list[tuple[str, int]] = []
        if offset == 0 and re.match(r"---[ \t]*(?:\r\n?|\n)[\w-]+:", window):
            closer, offset, window = "---", 3, window[3:]
        for line, start in zip(*split_lines(window, offset), strict=True):
            if closer:
                closer = "" if _closes(line, closer) else closer
            elif fence := _FENCE.match(line):
                closer = fence[0]
                prose.append(("", start))
            elif line.startswith("<!--"):
                closer = "" if "-->" in line else "-->"
            else:
                prose.extend(_line_parts(line, start))
        yield [line for line, _ in prose], [start for _, start in prose]


def _closes(line: str, closer: str) -> bool:
    """Whether a line ends a comment, a code block or the front matter."""
    if closer == "-->":
        return closer in line
    return line.startswith(closer) and not line.strip(closer[0])


def _line_parts(line: str, start: int) -> list[tuple[str, int]]:
    blank = ("", start)
    if quote := _QUOTE.match(line):
        line, start = line[quote.end() :], start + quote.end()
    if _NO_PROSE.match(line):
        return [blank]
    if heading := _HEADING.match(line):
        return [blank, (line[heading.end() :], start + heading.end()), blank]
    if item := _ITEM.match(line):
        return [blank, (line[item.end() :], start + item.end())]
    if line.startswith("|"):
        cells = ((cell[0], start + cell.start()) for cell in _CELL.finditer(line))
        return [blank, *(part for cell in cells for part in (cell, blank))]
    return [(line, start)]


def _without_markup(paragraph: Paragraph) -> Paragraph:
    edges = [edge for markup in _INLINE_MARKUP.finditer(paragraph.text) for edge in markup.span()]
    if not edges:
        return paragraph
    edges = [0, *edges, len(paragraph.text)]
    return keep_spans(paragraph, zip(edges[::2], edges[1::2], strict=True))
