"""Put a page's glyphs together as lines: spaces, loose accents, note marks and drop capitals."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ppharvest.documents.lines import Knows, is_known
from ppharvest.documents.note_marks import raised_text
from ppharvest.documents.pdf_glyphs import Glyph
from ppharvest.documents.plain import one_line
from ppharvest.documents.repairs import COMBINING, accented

# All distances are shares of the size of the type.
_SPACE, _COLUMN_GAP, _SAME_LINE, _RAISED = 0.14, 2.5, 0.6, 0.15
_SMALLER, _DROP_CAPITAL = 0.88, 1.7
# The width of a superior figure, as a share of a small letter's.
_SUPERIOR = 0.8
_ACCENTS = {**{accent: accent for accent in COMBINING}, "^": "ˆ", "~": "˜", "ˊ": "´", "ˋ": "`"}
_INITIAL = re.compile(r"[«“\"‘]? ?[^\W\d_]['’]?")


@dataclass(slots=True)
class Line:
    text: str
    left: float
    right: float
    baseline: float
    size: float
    # A footnote begins with its raised mark, which is not in `text`.
    opens_note: bool = False
    # It runs across the page's other text, like a stamp in the margin.
    is_turned: bool = False


def page_lines(glyphs: Sequence[Glyph], knows: Knows) -> list[Line]:
    """In the order of drawing, which is the order of reading in nearly every file."""
    if not glyphs:
        return []
    ((usual, _),) = Counter(glyph.direction for glyph in glyphs).most_common(1)
    lines = [_line(run, usual) for run in _runs(_with_accents(glyphs))]
    return _with_drop_capitals([line for line in lines if line.text], knows)


def _with_accents(glyphs: Sequence[Glyph]) -> Iterator[Glyph]:
    """TeX draws an accent and its letter apart, and false bold draws a letter twice."""
    held = glyphs[0]
    for glyph in glyphs[1:]:
        if glyph.text == held.text and abs(glyph.left - held.left) < 0.2 * (held.right - held.left):
            if abs(glyph.baseline - held.baseline) < 0.1 * glyph.size:
                continue
        elif held.text in _ACCENTS and _bears(glyph, held):
            held = glyph._replace(text=accented(glyph.text, _ACCENTS[held.text]))
            continue
        elif glyph.text in _ACCENTS and _bears(held, glyph):
            held = held._replace(text=accented(held.text, _ACCENTS[glyph.text]))
            continue
        yield held
        held = glyph
    yield held


def _bears(letter: Glyph, accent: Glyph) -> bool:
    is_over = letter.left <= (accent.left + accent.right) / 2 <= letter.right
    is_near = abs(letter.baseline - accent.baseline) < letter.size
    return is_over and is_near and letter.text.isalpha() and letter.text not in _ACCENTS


def _runs(glyphs: Iterator[Glyph]) -> Iterator[list[Glyph]]:
    run: list[Glyph] = []
    last = None
    for glyph in glyphs:
        if not glyph.text.isspace():
            if last and not _follows(last, glyph, len(run)):
                yield run
                run = []
            last = glyph
        if last:
            run.append(glyph)
    if run:
        yield run


def _follows(last: Glyph, glyph: Glyph, length: int) -> bool:
    size = max(last.size, glyph.size)
    if length <= 4 and last.size > _DROP_CAPITAL * glyph.size and glyph.text.isalpha():
        return False
    return (
        last.direction == glyph.direction
        and abs(last.baseline - glyph.baseline) < _SAME_LINE * size
        and -size < glyph.left - last.right < _COLUMN_GAP * size
        and not (glyph.size > 2.5 * last.size and length > 4)
    )


def _line(run: list[Glyph], usual_direction: int) -> Line:
    visible = [glyph for glyph in run if not glyph.text.isspace()]
    letters = [glyph for glyph in visible if glyph.text.isalpha()] or visible
    ((size, _),) = Counter(round(glyph.size, 1) for glyph in letters).most_common(1)
    baseline = next(glyph.baseline for glyph in letters if round(glyph.size, 1) == size)
    # Letters set wide apart, as in a heading, have wider spaces still between their words.
    gaps = sorted(after.left - one.right for one, after in pairwise(visible))
    tracking = max(gaps[len(gaps) // 4], 0) if len(gaps) > 7 else 0
    superior = _superior_figures(run)
    text = raised = ""
    opens_note, edge = False, run[0].left
    for place, glyph in enumerate([*run, None]):
        is_raised = (
            glyph and glyph.size < _SMALLER * size and glyph.baseline > baseline + _RAISED * size
        )
        is_raised = is_raised or place in superior
        if raised and not is_raised:
            kept = raised_text(raised, text)
            opens_note |= not text and not kept.strip()
            text, raised = text + kept, ""
        if glyph:
            space = " " * (glyph.left - edge > _SPACE * size + tracking)
            if is_raised:
                raised += space + glyph.text
            else:
                text += space + glyph.text
            edge = glyph.right
    is_turned = run[0].direction != usual_direction
    return Line(
        one_line(text), run[0].left, visible[-1].right, baseline, size, opens_note, is_turned
    )


def _superior_figures(run: Sequence[Glyph]) -> set[int]:
    """A font's own raised figures have the size and baseline of its letters, but are narrow."""
    widths = [glyph.right - glyph.left for glyph in run if glyph.text.islower()]
    if len(widths) < 4:
        return set()
    narrow = _SUPERIOR * sum(widths) / len(widths)
    shapes = "".join(
        ("^" if one.right - one.left < narrow else "0")
        if one.text.isdigit()
        else one.text[:1] or " "
        for one in run
    )
    found: set[int] = set()
    for mark in re.finditer(r"^\^+(?= ?[A-ZÀ-Þ«“])|(?<=[^\s^(/-])(?<!0[.,:])\^+(?![\w^])", shapes):
        figures, start = {glyph.text for glyph in run[mark.start() : mark.end()]}, mark.start()
        is_apart = start and run[start].left - run[start - 1].right > _SPACE * run[start].size
        # An ordinary 1 may be just as narrow.
        if figures != {"1"} or not (is_apart or shapes[start - 1 : start] == "0"):
            found.update(range(*mark.span()))
    return found


def _with_drop_capitals(lines: list[Line], knows: Knows) -> list[Line]:
    initials = [line for line in lines if _INITIAL.fullmatch(line.text) and line.text.isupper()]
    for initial in initials[:50]:
        beside = [line for line in lines if _is_beside(line, initial)]
        if beside:
            first = max(beside, key=lambda line: line.baseline)
            first.text, initial.text = _after_initial(initial.text, first.text, knows), ""
            for line in beside:
                line.left = initial.left
    return [line for line in lines if line.text]


def _is_beside(line: Line, initial: Line) -> bool:
    return (
        initial.size > _DROP_CAPITAL * line.size
        and -0.3 * initial.size < line.baseline - initial.baseline < 0.75 * initial.size
        and -0.3 * initial.size < line.left - initial.right < initial.size
    )


def _after_initial(initial: str, text: str, knows: Knows) -> str:
    """The capital may be a word by itself, and the rest of its word may be in small capitals."""
    rest = re.match(r"[^\W\d_]*", text)
    word = rest[0].lower() if rest else ""
    is_word = initial[-1] in "AÀIOYE" and is_known(word, knows)
    stands_alone = is_word and not is_known(initial[-1] + word, knows)
    start = word if text[: len(word)].isupper() else text[: len(word)]
    return initial + " " * stands_alone + start + text[len(word) :]
