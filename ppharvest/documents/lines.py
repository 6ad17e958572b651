"""Tell a line that was wrapped from one that ends a paragraph, a title or a list item."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from ppharvest.spelling import fold

Knows = Callable[[str], bool]

_HYPHENS = "-\u2010"
_SOFT_HYPHEN = "\u00ad"
_STOPS = ".!?…:;"
_CLOSERS = "\"'’”»)] \u00a0\u202f"
_ITEM = re.compile(r"(?:[-–—*+•◦▪‣·#]+|\(?(?:\d{1,2}(?:\.\d+)*|[a-z]|[ivx]{2,4})[.)°])\s|[•◦▪‣]")
_UNFINISHED = re.compile(r"(?:,|[^\W\d][-\u2010\u00ad]| [a-zà]{1,2})$")
_LETTERS = r"(?:[^\W\d_]|[\u0300-\u036f\u00ad])+"
_LAST_WORD = re.compile(rf"(?:{_LETTERS}-)*{_LETTERS}$")
_FIRST_WORD = re.compile(_LETTERS)
# Nobody wraps wider than this: a longer line is a paragraph.
_MAX_WIDTH = 200


def group_lines(lines: Sequence[str]) -> Iterator[range]:
    """The numbers of each paragraph's lines. The lines come stripped."""
    blocks = list(_blocks(lines))
    running = [line != "" and _runs_on(line, after) for line, after in pairwise(lines)]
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
    if line[-1] not in _HYPHENS or len(line) < 2 or line[-2].isspace():
        return 0, " "
    left, right = _LAST_WORD.search(line[-40:-1]), _FIRST_WORD.match(following)
    if not left or not right or (right[0][0].isupper() and not left[0].isupper()):
        return 0, ""
    return (0 if _is_compound(fold(left[0]), fold(right[0]), knows) else 1), ""


def _is_compound(left: str, right: str, knows: Knows) -> bool:
    """Whether a hyphen at the end of a line is the word's own, as in `peut-être`."""

    def known(form: str) -> bool:
        return knows(form) or knows(form.lower())

    if known(left + right):
        return False
    last = left.rpartition("-")[2]
    return known(f"{left}-{right}") or ((len(last) == 1 or known(last)) and known(right))


def _blocks(lines: Sequence[str]) -> Iterator[range]:
    start = 0
    for number, line in enumerate([*lines, ""]):
        if not line:
            if number > start:
                yield range(start, number)
            start = number + 1


def _runs_on(line: str, following: str) -> bool:
    """Whether the words alone show that the sentence goes on in the following line."""
    if line[-1] in _STOPS or not following or len(line) > _MAX_WIDTH or _ITEM.match(following):
        return False
    if following[0].islower():
        return line.rstrip(_CLOSERS)[-1:] not in _STOPS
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


def _continues(first: str, line: str, following: str, runs_on: bool, width: int) -> bool:
    if runs_on:
        return True
    # A wrapped line is full: the next word would not have fitted on it.
    reach = len(line) + 1 + len(following.partition(" ")[0])
    full = reach > 0.9 * width and len(line) < 1.3 * width
    if _ITEM.match(following):
        return full and line[-1] not in _STOPS and not _ITEM.match(first)
    return full
