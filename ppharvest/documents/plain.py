"""Find the paragraphs of plain text, and where each of their characters stood."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from ppharvest.documents.lines import Knows, group_lines, joint
from ppharvest.records import Paragraph

# A longer paragraph is cut at the end of a sentence, or else of a word.
MAX_PARAGRAPH_CHARACTERS = 100_000

# Control characters would act on terminals and break line formats; surrogates cannot be stored.
_UNPRINTABLE = re.compile("[\x00-\x09\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff]")
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]{0,20}m")
_WINDOW = 1 << 18
_CUTS = ("\n\n", "\n\r\n", "\r\r", ".\n", ".\r\n", ".\r", "\n", "\r", ". ", " ")


def knows_nothing(form: str) -> bool:
    """With no word list, every hyphen at the end of a line is taken for a typesetter's."""
    return False


def read_plain(chunks: Iterable[str], source: str, knows: Knows) -> Iterator[Paragraph]:
    """The paragraphs of a text that arrives in pieces, in bounded memory."""
    for offset, window in windows(chunks):
        lines, starts = split_lines(window, offset)
        for numbers in group_lines(lines):
            yield from cut_long(join_lines(lines, starts, numbers, source, knows))


def plain_paragraphs(text: str, knows: Knows = knows_nothing) -> list[str]:
    """The text of the same paragraphs, when their places do not matter."""
    if len(text) > MAX_PARAGRAPH_CHARACTERS:
        return [paragraph.text for paragraph in read_plain([text], "", knows)]
    lines, starts = split_lines(text, 0)
    return [
        lines[numbers.start]
        if len(numbers) == 1
        else join_lines(lines, starts, numbers, "", knows).text
        for numbers in group_lines(lines)
    ]


def in_sequence(texts: Iterable[str], source: str) -> Iterator[Paragraph]:
    """Paragraphs taken out of markup. Offsets count through them, written one a line."""
    offset = 0
    for text in texts:
        yield from cut_long(Paragraph(text, source, offset))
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


def split_lines(text: str, offset: int) -> tuple[list[str], list[int]]:
    """The stripped lines of a text, and the offset of each one's first character."""
    if "\x1b" in text:
        text = _COLOUR_CODE.sub(lambda code: " " * len(code[0]), text)
    text = _UNPRINTABLE.sub(" ", text)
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
    return lines, starts


def join_lines(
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


def keep_spans(paragraph: Paragraph, spans: Iterable[tuple[int, int]]) -> Paragraph:
    """The paragraph reduced to some stretches of its text, each still knowing its place."""
    old_shifts = iter(position for position, _ in paragraph.shifts)
    upcoming = next(old_shifts, None)
    pieces: list[str] = []
    places: list[tuple[int, int]] = []
    length = 0
    for start, end in spans:
        if start < end:
            places.append((length, paragraph.locate(start)))
            while upcoming is not None and upcoming < end:
                if upcoming > start:
                    places.append((length + upcoming - start, paragraph.locate(upcoming)))
                upcoming = next(old_shifts, None)
            pieces.append(paragraph.text[start:end])
            length += end - start
    offset = places[0][1] if places else paragraph.offset
    shifts = tuple((position, place - offset - position) for position, place in places[1:])
    return Paragraph("".join(pieces), paragraph.source, offset, shifts)


def cut_long(paragraph: Paragraph) -> Iterator[Paragraph]:
    text, start = paragraph.text, 0
    while len(text) - start > MAX_PARAGRAPH_CHARACTERS:
        end = _best_cut(text, start, start + MAX_PARAGRAPH_CHARACTERS)
        if piece := text[start:end].rstrip():
            yield keep_spans(paragraph, [(start, start + len(piece))])
        start = end
    yield keep_spans(paragraph, [(start, len(text))]) if start else paragraph


def _best_cut(text: str, start: int, limit: int) -> int:
    for cut in _CUTS:
        if (found := text.rfind(cut, (start + limit) // 2, limit)) >= 0:
            return found + len(cut)
    return limit
