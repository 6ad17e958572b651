"""Tell a raised note mark from a power or an ordinal's ending."""

import re

_MARK = r"(?:[0-9]{1,3}|[*†‡§¶]{1,3})"
_NOTE = re.compile(
    rf"[\s,]*(?:{_MARK}\)?|[\[(][^\[\]()]{{1,25}}[\])])(?:[\s,;–-]*[\[(]?{_MARK}[\])]?)*"
)
_LETTER_MARK = re.compile(r"[a-z]|[ivx]{2,4}")
# What takes a power: a unit, a variable or a number that is no year.
_BASE = re.compile(r"(?<![^\W\d])(?:[kcdmµnh]?m|ft|in|yd|mi|[^\W\d_àay])$|(?<![0-9])[0-9]{1,3}$")
_SMALL_FIGURES = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def is_note_mark(text: str) -> bool:
    """Whether it has the shape of one: `4`, `*`, `[a]`, `3, 7`."""
    return len(text) < 40 and _NOTE.fullmatch(text.strip()) is not None


def raised_text(text: str, before: str) -> str:
    """What to read for raised text that follows `before`: nothing, if it is a note mark."""
    mark, before = text.strip(), before[-8:]
    if mark.isascii() and mark.isdigit() and _BASE.search(before):
        return text.translate(_SMALL_FIGURES)
    # A raised letter after a short word or a number ends it: `Mme`, `XIXe`, `1er`, `no`.
    follows_word = re.search(r"(?:[a-zß-ÿ]{3}|[.,;:!?»”)])$", before)
    if is_note_mark(mark) or mark == "," or (follows_word and _LETTER_MARK.fullmatch(mark)):
        return " " if text[-1].isspace() else ""
    return text
