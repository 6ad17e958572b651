"""Find the paragraphs of plain text, and where each of their characters stood."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from ppharvest.documents.excerpts import Excerpt, character_places, paragraph_at
from ppharvest.documents.lines import Knows, group_lines, is_double_spaced, joined, joint
from ppharvest.documents.repairs import decoded, repairs_of
from ppharvest.records import Paragraph

# A longer paragraph is cut at the end of a sentence, or else of a word.
MAX_PARAGRAPH_CHARACTERS = 100_000

# Control characters would act on terminals and break line formats; surrogates cannot be stored.
_UNPRINTABLE = re.compile("[\x00-\x09\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff]")
_PRINTABLE_BYTES = bytes(byte for byte in range(256) if not _UNPRINTABLE.match(chr(byte)))
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]{0,20}m")
_WINDOW = 1 << 18
_LINES_JUDGED = 400
_CUTS = ("\n\n", "\n\r\n", "\r\r", ".\n", ".\r\n", ".\r", "\n", "\r", ". ", " ")


def knows_nothing(form: str) -> bool:
    """With no word list, every hyphen at the end of a line is taken for a typesetter's."""
    return False


def read_plain(chunks: Iterable[str], source: str, knows: Knows) -> Iterator[Paragraph]:
    """The paragraphs of a text that arrives in pieces, in bounded memory."""
    for offset, window in windows(chunks):
        yield from _read_window(window, offset, source, knows)


def read_excerpt(excerpt: Excerpt, source: str, knows: Knows) -> Iterator[Paragraph]:
    return map(excerpt.place, _read_window(excerpt.text, 0, source, knows))


def _read_window(text: str, offset: int, source: str, knows: Knows) -> Iterator[Paragraph]:
    text, repairs = repairs_of(text, offset, knows)
    lines, starts = _split_lines(text, 0 if repairs else offset)
    for numbers in group_lines(lines):
        line = lines[numbers.start]
        if len(numbers) == 1 and not repairs and len(line) <= MAX_PARAGRAPH_CHARACTERS:
            yield Paragraph(line, source, starts[numbers.start])
            continue
        for paragraph in _cut_long(_join_lines(lines, starts, numbers, source, knows)):
            for repair in reversed(repairs):
                paragraph = repair.place(paragraph)
            yield paragraph


def plain_paragraphs(text: str, knows: Knows = knows_nothing) -> list[str]:
    """The text of the same paragraphs, when their places do not matter."""
    if len(text) > MAX_PARAGRAPH_CHARACTERS:
        return [paragraph.text for paragraph in read_plain([text], "", knows)]
    return unwrapped(repairs_of(text, 0, knows)[0], knows)


def unwrapped(text: str, knows: Knows = knows_nothing) -> list[str]:
    """The same with no repairs, for text that was taken out of markup."""
    lines, _ = _split_lines(text, 0)
    return [
        lines[numbers.start]
        if len(numbers) == 1
        else joined(lines[numbers.start : numbers.stop], knows)
        for numbers in group_lines(lines)
    ]


def in_sequence(texts: Iterable[str], source: str) -> Iterator[Paragraph]:
    """Paragraphs taken out of markup. Offsets count through them, written one a line."""
    offset = 0
    for text in map(decoded, texts):
        yield from _cut_long(Paragraph(text, source, offset))
        offset += len(text) + 1


def one_line(text: str) -> str:
    """Text with no control characters, and a single space for each run of white space."""
    return re.sub(r"[ \n\r\v\f\x85\u2028\u2029]+", " ", _UNPRINTABLE.sub(" ", text)).strip()


def windows(chunks: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Stretches of bounded size, with their offsets, cut where a paragraph most surely ends."""
    offset, text = 0, ""
    for chunk in chunks:
        text += chunk
        start = 0
        while len(text) - start > _WINDOW:
            end = _best_cut(text, start, start + _WINDOW)
            yield offset + start, text[start:end]
            start = end
        offset, text = offset + start, text[start:]
    yield offset, text


def _split_lines(text: str, offset: int) -> tuple[list[str], list[int]]:
    """The stripped lines of a text, and the offset of each one's first character."""
    if "\x1b" in text:
        text = _COLOUR_CODE.sub(lambda code: " " * len(code[0]), text)
    if _has_unprintable(text):
        text = _UNPRINTABLE.sub(" ", text)
    # A Windows line end that was converted twice.
    if "\r" in text:
        text = text.replace("\r\r\n", " \r\n")
    # Among ordinary line ends, U+2028 is a break within a paragraph.
    if "\u2028" in text and text.count("\u2028") <= text.count("\n") + text.count("\r"):
        text = text.replace("\u2028", " ")
    raw = text.splitlines(keepends=True)
    ends = accumulate(map(len, raw), initial=offset)
    next(ends)
    lines, starts = [], []
    for line, end in zip(raw, ends, strict=True):
        indented = line.lstrip()
        lines.append(indented.rstrip())
        starts.append(end - len(indented))
        if line[-1] == "\u2029":
            lines.append("")
            starts.append(end)
    if "\u2029" not in text and is_double_spaced(lines[:_LINES_JUDGED]):
        kept = [at for at, line in enumerate(lines) if line or not (at and lines[at - 1])]
        return [lines[at] for at in kept], [starts[at] for at in kept]
    return lines, starts


def _has_unprintable(text: str) -> bool:
    """Encoding the text finds them in a third of the time that the pattern takes."""
    try:
        text.encode("utf-16-le")
    except UnicodeEncodeError:
        return True
    return bool(text.encode("latin-1", "ignore").translate(None, _PRINTABLE_BYTES))


def _join_lines(
    lines: Sequence[str], starts: Sequence[int], numbers: range, source: str, knows: Knows
) -> Paragraph:
    offset = starts[numbers.start]
    pieces: list[str] = []
    shifts: list[tuple[int, int]] = []
    length = dropped = 0
    for number in numbers[:-1]:
        line = lines[number]
        taken, glue = joint(line, lines[number + 1], knows)
        pieces.append(line[: len(line) - taken] + glue)
        length += len(pieces[-1])
        if (shift := starts[number + 1] - offset - length) != dropped:
            shifts.append((length, dropped := shift))
    pieces.append(lines[numbers[-1]])
    return Paragraph("".join(pieces), source, offset, tuple(shifts))


def _cut_long(paragraph: Paragraph) -> Iterator[Paragraph]:
    text, start = paragraph.text, 0
    if len(text) <= MAX_PARAGRAPH_CHARACTERS:
        yield paragraph
        return
    firsts, lasts = character_places(paragraph)
    while start < len(text):
        limit = start + MAX_PARAGRAPH_CHARACTERS
        end = _best_cut(text, start, limit) if limit < len(text) else len(text)
        if piece := text[start:end].rstrip():
            own = slice(start, start + len(piece))
            yield paragraph_at(piece, paragraph.source, firsts[own], lasts[own])
        start = end


def _best_cut(text: str, start: int, limit: int) -> int:
    for cut in _CUTS:
        if (found := text.rfind(cut, (start + limit) // 2, limit)) >= 0:
            return found + len(cut)
    return limit
