"""Take the paragraphs out of a PDF file.

Running heads and page numbers are left out. Footnotes, and captions that interrupt a sentence,
come after the paragraph in which they fall, so that it can run on to the next column or page.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from ppharvest.documents.lines import Knows, is_finished, is_item, joined, runs_on
from ppharvest.documents.pdf_glyphs import UNKNOWN, pdf_pages
from ppharvest.documents.pdf_lines import Line, page_lines
from ppharvest.documents.streams import Unreadable

MAX_CHARACTERS = 50_000_000

_NUMBER_ALONE = re.compile(r"[\s–—-]*(?:\d{1,4}|[ivxl]{1,6})[\s–—-]*")
_PAGE_NUMBER = re.compile(r"\W*(?:[^\W\d]{1,6}\W+)?\d{1,4}(?:\s*(?:/|\w{2,3})\s*\d{1,4})?[\s–—-]*")
_NOTE_NUMBER = re.compile(r"(?:\d{1,3}[.)]?|\(\d{1,3}\)|[*†‡]+) ?(?=[^\W\d_a-z]|[«“\"])")
_CAPTION = re.compile(
    r"(?:Fig(?:ur[ea])?|Tab(?:le|leau|elle|la)?|Abb(?:ildung)?)\.?\s*\d+\s*[.:–—-]", re.I
)
# Running heads and feet lie within this many lines of a page's edge.
_MARGIN_LINES = 2
_SMALL_PRINT = 0.93
# A sentence is taken up again within this many paragraphs, or never.
_LONGEST_INTERRUPTION = 60

_Block = list[Line]


def pdf_paragraphs(content: bytes, name: str, knows: Knows) -> Iterator[str]:
    pages, characters = [], 0
    for glyphs in pdf_pages(content, name):
        pages.append(page_lines(glyphs, knows))
        if (characters := characters + len(glyphs)) > MAX_CHARACTERS:
            raise Unreadable(name, f"a PDF of over {MAX_CHARACTERS:,} characters", "Split it.")
    _check_text([line.text for page in pages for line in page], name)
    pages = _without_margins(pages)
    sizes: Counter[float] = Counter()
    for page in pages:
        for line in page:
            sizes[line.size] += len(line.text) * (not line.opens_note)
    # Notes may outweigh the text that they annotate.
    most = max(sizes.values(), default=0)
    body = max((size for size, count in sizes.items() if count >= most / 2), default=0)
    blocks = [pair for page in pages for pair in _with_roles(_blocks(page), body)]
    for block in _in_reading_order(blocks):
        yield joined([line.text for line in block], knows)


def _check_text(lines: Sequence[str], name: str) -> None:
    remedy = "Run OCR on it first, with ocrmypdf say."
    letters = sum(character.isalpha() for line in lines[:2_000] for character in line)
    if sum(line.count(UNKNOWN) for line in lines[:2_000]) > letters:
        raise Unreadable(name, "a PDF whose fonts do not say which letters they draw", remedy)
    if not letters:
        raise Unreadable(name, "a PDF with no text, probably scanned", remedy)


def _without_margins(pages: list[list[Line]]) -> list[list[Line]]:
    edges = [(_rows(page, top=True), _rows(page, top=False)) for page in pages]
    seen = Counter(
        pattern
        for both in edges
        for pattern in {
            _pattern(line) for rows in both for row in rows[:_MARGIN_LINES] for line in row
        }
    )

    def is_margin(line: Line, stands_apart: bool) -> bool:
        repeats = seen[_pattern(line)]
        if _NUMBER_ALONE.fullmatch(line.text) or (
            repeats > 1 and _PAGE_NUMBER.fullmatch(line.text)
        ):
            return True
        if line.opens_note or line.text.endswith("."):
            return not line.opens_note and stands_apart and repeats > max(2, len(pages) / 2)
        # A book's running heads change with its chapters.
        return repeats >= (2 if stands_apart else max(2, len(pages) / 3))

    kept = []
    for page, both in zip(pages, edges, strict=True):
        dropped: set[int] = set()
        for rows in both:
            for row, inner in list(pairwise([*rows, []]))[:_MARGIN_LINES]:
                apart = bool(inner) and abs(row[0].baseline - inner[0].baseline) > 2 * row[0].size
                margins = [line for line in row if is_margin(line, apart)]
                if not margins:
                    break
                # A title beside the page number is a running head, however seldom it recurs.
                is_head = apart and len(row) <= 3 and not any(is_finished(one.text) for one in row)
                dropped.update(map(id, row if is_head else margins))
        kept.append([line for line in page if id(line) not in dropped])
    return kept


def _rows(page: Sequence[Line], *, top: bool) -> list[list[Line]]:
    """The lines nearest to one edge, grouped by their height on the page."""
    rows: list[list[Line]] = []
    level = (line for line in page if not line.is_turned)
    for line in sorted(level, key=lambda line: line.baseline, reverse=top):
        if rows and abs(rows[-1][0].baseline - line.baseline) < line.size / 2:
            rows[-1].append(line)
        elif len(rows) > _MARGIN_LINES:
            break
        else:
            rows.append([line])
    return rows


def _pattern(line: Line) -> tuple[str, int]:
    return re.sub(r"\d+", "0", line.text), round(line.size)


def _blocks(page: Sequence[Line]) -> list[_Block]:
    """A page's paragraphs, as far as each goes in one column."""
    steps = [
        (one.baseline - after.baseline) / one.size for one, after in pairwise(page) if one.size
    ]
    usual = sorted(step for step in steps if 0.8 < step < 3.2)
    leading = usual[len(usual) // 3] if usual else 1.2
    stacks: list[_Block] = []
    for line in page:
        if stacks and _is_under(stacks[-1][-1], line, leading):
            stacks[-1].append(line)
        else:
            stacks.append([line])
    blocks: list[_Block] = []
    for stack in stacks:
        # A short stack does not show how wide its column is, but its neighbours do.
        peers = (
            stack
            if len(stack) > 5 or len(page) > 500
            else [
                one
                for one in page
                if abs(one.left - stack[-1].left) < 2 * one.size and _same_size(one, stack[0])
            ]
        )
        edges = sorted(one.right for one in peers or stack)
        edge = max(edges[len(edges) * 4 // 5], median(one.right for one in stack))
        is_wrapped = not all(is_finished(one.text) for one in stack)
        blocks.append(stack[:1])
        for line, following in pairwise(stack):
            if is_wrapped and _continues(blocks[-1][0], line, following, edge):
                blocks[-1].append(following)
            else:
                blocks.append([following])
    return blocks


def _same_size(one: Line, other: Line) -> bool:
    return min(one.size, other.size) >= _SMALL_PRINT * max(one.size, other.size)


def _is_under(line: Line, following: Line, leading: float) -> bool:
    step = line.baseline - following.baseline
    if not _same_size(line, following) or line.is_turned != following.is_turned:
        return False
    if abs(step) < line.size / 2:
        # A list's bullet, or a justified line with very wide spaces.
        return following.left > line.left and (len(line.text) < 5 or following.text[0].islower())
    overlaps = following.left < line.right and (
        line.left < following.right or following.text[0].islower()
    )
    return overlaps and 0 < step < 1.3 * leading * line.size


def _continues(first: Line, line: Line, following: Line, edge: float) -> bool:
    if following.opens_note:
        return False
    if (
        runs_on(line.text, following.text)
        or abs(line.baseline - following.baseline) < line.size / 2
    ):
        return True
    # A wrapped line is full: the next word would not have fitted on it.
    letter = (following.right - following.left) / len(following.text)
    reach = line.right + letter * (len(following.text.partition(" ")[0]) + 1)
    is_full = reach > edge - 0.08 * (edge - line.left) and line.right - line.left > 12 * line.size
    if is_item(following.text):
        return is_full and not is_finished(line.text) and not is_item(first.text)
    is_indented = following.left > line.left + 0.7 * line.size and not is_item(line.text)
    return is_full and not (is_indented and is_finished(line.text))


def _with_roles(blocks: Sequence[_Block], body: float) -> Iterator[tuple[_Block, bool]]:
    """Each block, and whether it stands aside from the running text."""
    note = None
    for block in blocks:
        first = block[0]
        is_small = first.size < _SMALL_PRINT * body
        if is_small and (number := _NOTE_NUMBER.match(first.text)) and not first.opens_note:
            first.text, first.opens_note = first.text[number.end() :], True
        in_notes = note is not None and first.baseline < note.baseline and _same_size(first, note)
        note = first if first.opens_note or in_notes else None
        yield block, bool(is_small or note or first.is_turned or _CAPTION.match(first.text))


def _in_reading_order(blocks: Sequence[tuple[_Block, bool]]) -> Iterator[_Block]:
    paragraph: _Block = []
    asides: list[_Block] = []
    for block, is_aside in blocks:
        if is_aside and len(asides) < _LONGEST_INTERRUPTION:
            if asides and not block[0].opens_note and _resumes(asides[-1], block):
                asides[-1] += block
            else:
                asides.append(block)
        elif paragraph and not is_aside and _resumes(paragraph, block):
            paragraph += block
        else:
            yield from filter(None, [paragraph, *asides])
            paragraph, asides = ([], [block]) if is_aside else (block, [])
    yield from filter(None, [paragraph, *asides])


def _resumes(paragraph: _Block, block: _Block) -> bool:
    last, first = paragraph[-1], block[0]
    width = last.right - last.left
    if not _same_size(last, first) or is_finished(last.text) or width < 8 * last.size:
        return False
    if runs_on(last.text, first.text):
        return True
    # At the top of a column, a capital may be a name's or a German noun's.
    widest = max(one.right - one.left for one in [*paragraph[-3:], *block[:3]])
    is_full = width > 0.85 * widest and len(paragraph) + len(block) > 2
    return is_full and first.baseline > last.baseline and not is_item(first.text)
