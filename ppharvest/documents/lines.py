"""Tell a line that was wrapped from one that ends a paragraph, a title or a list item."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from ppharvest.spelling import fold

Knows = Callable[[str], bool]

# What follows a suspended hyphen, in the languages that have a pack or may well get one.
CONJUNCTIONS = frozenset("and or nor et ou ni und oder bzw sowie bis noch y o u e".split())

_HYPHENS = "-\u2010\u2011"
# OCR gives these for the hyphen of old print. They are never a word's own.
_OLD_HYPHENS = "¬⸗"
_SOFT_HYPHEN = "\u00ad"
_STOPS = ".!?…:;"
_CLOSERS = "\"'’”»)] \u00a0\u202f"
_ITEM = re.compile(r"(?:[-–—*+•◦▪‣·#]+|\(?(?:\d{1,2}(?:\.\d+)*|[a-z]|[ivx]{2,4})[.)°])\s|[•◦▪‣]")
_UNFINISHED = re.compile(r"(?:,|[^\W\d][-\u2010\u2011\u00ad¬⸗]| [a-zà]{1,2})$")
_LETTERS = r"(?:[^\W\d_]|[\u0300-\u036f\u00ad])+"
_LAST_WORD = re.compile(rf"(?:{_LETTERS}-)*{_LETTERS}$")
_FIRST_WORD = re.compile(_LETTERS)
# Nobody wraps wider than this: a longer line is a paragraph.
_MAX_WIDTH = 200
_NARROWEST = 25


def group_lines(lines: Sequence[str]) -> Iterator[range]:
    """The numbers of each paragraph's lines. The lines come stripped."""
    blocks = list(_blocks(lines))
    running = [line != "" and runs_on(line, after) for line, after in pairwise(lines)]
    any_running = any(running)
    usual_width = _wrap_width(lines, running, blocks) if any_running else None
    for block in blocks:
        width = usual_width or (_wrap_width(lines, running, [block]) if any_running else None)
        start = block.start
        for number in block[1:]:
            if width is None or not _continues(
                lines[start], lines[number - 1], lines[number], running[number - 1], width
            ):
                yield range(start, number)
                start = number
        yield range(start, block.stop)


def joint(line: str, following: str, knows: Knows) -> tuple[int, str]:
    """How many characters to take off the end of a wrapped line, and what to put after it."""
    if line[-1] == _SOFT_HYPHEN:
        return 0, ""
    if line[-1] not in _HYPHENS + _OLD_HYPHENS + "=" or len(line) < 2 or line[-2].isspace():
        return 0, " "
    left, right = _LAST_WORD.search(line[-40:-1]), _FIRST_WORD.match(following)
    if not left or not right or (right[0][0].isupper() and not left[0].isupper()):
        return 0, " " * (line[-1] == "=")
    first, second = fold(left[0]), fold(right[0])
    if is_known(first + second, knows):
        return 1, ""
    if line[-1] == "=" or (second in CONJUNCTIONS and following[right.end() :][:1] in " ."):
        return 0, " "
    return (0 if line[-1] in _HYPHENS and _is_compound(first, second, knows) else 1), ""


def joined(lines: Sequence[str], knows: Knows) -> str:
    """The lines of one paragraph, when their places do not matter."""
    pieces = []
    for line, following in pairwise(lines):
        taken, glue = joint(line, following, knows)
        pieces.append(line[: len(line) - taken] + glue)
    return "".join([*pieces, lines[-1]])


def is_known(form: str, knows: Knows) -> bool:
    return knows(form) or knows(form.lower())


def is_item(line: str) -> bool:
    return _ITEM.match(line) is not None


def is_finished(line: str) -> bool:
    return line.rstrip(_CLOSERS)[-1:] in _STOPS


def is_double_spaced(lines: Sequence[str]) -> bool:
    """Whether wrapped text has a blank line after every line, and not only after paragraphs."""
    triples = zip(lines, lines[1:], lines[2:], strict=False)
    apart = [(line, after) for line, blank, after in triples if line and not blank and after]
    lengths = sorted(len(line) for line, after in apart if runs_on(line, after))
    if len(lengths) < max(2, 0.3 * len(apart)) or len(apart) < sum(map(bool, lines)) / 2:
        return False
    # Messages typed in small letters also seem to run on, but they are of any length.
    width = lengths[len(lengths) * 9 // 10]
    is_even = lengths[len(lengths) // 4] >= 0.75 * width > 0.75 * _NARROWEST
    return is_even and any(is_finished(line) for line in lines if line)


def _is_compound(left: str, right: str, knows: Knows) -> bool:
    """Whether a hyphen at the end of a line is the word's own, as in `peut-être`."""
    last = left.rpartition("-")[2]
    has_known_halves = (len(last) == 1 or is_known(last, knows)) and is_known(right, knows)
    return has_known_halves or is_known(f"{left}-{right}", knows)


def _blocks(lines: Sequence[str]) -> Iterator[range]:
    start = 0
    for number, line in enumerate([*lines, ""]):
        if not line:
            if number > start:
                yield range(start, number)
            start = number + 1


def runs_on(line: str, following: str) -> bool:
    """Whether the words alone show that the sentence goes on in the following line."""
    if line[-1] in _STOPS or not following or len(line) > _MAX_WIDTH or _ITEM.match(following):
        return False
    if following[0].islower():
        return not is_finished(line)
    return _UNFINISHED.search(line[-3:]) is not None


def _wrap_width(
    lines: Sequence[str], running: Sequence[bool], blocks: Sequence[range]
) -> int | None:
    """The width that the lines were wrapped to, or None if each is whole."""
    inner = [number for block in blocks for number in block[:-1]]
    lengths = sorted(len(lines[number]) for number in inner if running[number])
    if not lengths:
        return None
    # In wrapped text most long lines run on. With a sentence a line, only the odd title does.
    long = 0.8 * lengths[len(lengths) // 2]
    long_lines = [running[number] for number in inner if len(lines[number]) >= long]
    if sum(long_lines) < 0.3 * len(long_lines):
        return None
    return lengths[len(lengths) * 9 // 10]


def _continues(first: str, line: str, following: str, running: bool, width: int) -> bool:
    if running:
        return True
    # A wrapped line is full: the next word would not have fitted on it.
    reach = len(line) + 1 + len(following.partition(" ")[0])
    full = reach > 0.9 * width and len(line) < 1.3 * width
    if _ITEM.match(following):
        return full and line[-1] not in _STOPS and not _ITEM.match(first)
    return full
