"""Find the emphasis marks and note marks that cling to a word: `_harvest_`, `river.[1]`."""

import re
from collections.abc import Callable

# Stands for a space inside one piece while text is split at spaces: `10 000`, `[note 1]`.
INNER_SPACE = "\x01"

_LETTER = r"(?:[^\W\d_⁰¹²³⁴-⁹]|[\u0300-\u036f])"
_CLOSER = r"""[.,;:!?…»”’"')\]]"""
_NUMBERS = rf"[0-9]{{1,3}}(?:[,–-]{INNER_SPACE}?[0-9]{{1,3}})*"
_RAISED = "[⁰¹²³⁴-⁹]+(?:[,˒⁻][⁰¹²³⁴-⁹]+)*"
# What Wikipedia's editions put in brackets, and readers paste with the text.
_LABELS = (
    r"(?:[Nn]ote|[Nn]ota|[Nnb]b?|Anm\.|A|lower-alpha) [0-9]{1,3}"
    r"|(?:citation|clarification|page) needed|réf\. (?:nécessaire|souhaitée)|cita requerida"
)
_SPACED_NOTE = re.compile(
    rf"\[(?<=\S\[)(?:{_LABELS.replace(' ', r'[ ' + chr(0xA0) + ']')}"
    r"|[0-9]{1,3}(?:, [0-9]{1,3})+)\]"
)
_BRACKETED = rf"\[(?:{_NUMBERS}|[A-Za-z]|\*+|{_LABELS.replace(' ', INNER_SPACE)})\]"
_MAY_BE_MARKED = re.compile(r"[_*\[†‡⁰¹²³⁴-⁹0-9]")
_MARK = re.compile(
    rf"""(?P<opening> (?<![\w*]) (?: _{{1,3}}\*{{0,2}}(?=[^\W_]|[«“"¿¡])
                                   | \*{{1,3}}_?(?={_LETTER}|[«“"¿¡]) ) )
    | (?: (?<=[^\W_]) | (?<={_CLOSER}) | (?<=[\u0300-\u036f]) ) [_*†‡]{{1,4}} (?![\w*])
    | (?: (?<=\w\w) | (?<={_CLOSER}) | (?<=[\u0300-\u036f%]) )
      {_BRACKETED} (?:,?{_BRACKETED})* (?!\w)
    # After one or two letters, or a small number, a raised figure is a power: km², 10³.
    | (?: (?<={_LETTER}{{3}}) | (?<={_CLOSER}) | (?<=[0-9]{{4}}) )
      (?: {_RAISED} | ⁽{_RAISED}⁾ ) (?!\w)
    | (?<={_LETTER}{{3}}) \([0-9]{{1,2}}\) (?!\w)
    | (?P<level> (?: (?<={_LETTER}{{3}}[.,;!?»”)]) | (?<=[»”")][.,;]) | (?<=[.,!?][»”")]) | (?<=») )
      {_NUMBERS} (?=[.,]?$) )
    """,
    re.VERBOSE,
)


def join_spaced_notes(text: str) -> str:
    """Keep `river.[note 1]` in one piece."""
    if "[" not in text:
        return text
    return _SPACED_NOTE.sub(lambda note: re.sub(r"\s", INNER_SPACE, note[0]), text)


def without_marks(piece: str, is_abbreviated: Callable[[str], bool]) -> tuple[str, list[int]]:
    """The piece less its marks, and where each character that is left began.

    An opening mark goes with the character after it, and any other with the one before it.
    The list is empty if there are no marks.
    """
    if not _MAY_BE_MARKED.search(piece):
        return piece, []
    starts = dict(enumerate(range(len(piece))))
    for mark in _MARK.finditer(piece):
        # The number in `art.12` or `vol.3` is no note.
        if mark["level"] and is_abbreviated(piece[: mark.start()]):
            continue
        if mark["opening"]:
            starts[mark.end()] = mark.start()
        for place in range(*mark.span()):
            del starts[place]
    if len(starts) == len(piece):
        return piece, []
    return "".join(piece[place] for place in starts), list(starts.values())
