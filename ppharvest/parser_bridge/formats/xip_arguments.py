"""The arguments of XIP's dependencies, which are written with no escapes."""

import re
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

_MOST_COMMAS = 12
_ANGLED = re.compile(
    r"""(?:[A-Z_]++:)? < (?:[A-Z_]++:(?=[^^]))?  # The category, outside or inside.
    ([^^]++) \^ ([^^]+?) (?:\^[^>]*?)?           # Form, lemma and morphology.
    (?::([0-9]{1,6}))? :? (?:\[[0-9-]++\])? >    # Number, or offsets.
    """,
    re.VERBOSE,
)
_BETWEEN_ANGLED = re.compile(r"(?<=>), ?(?=(?:[A-Z_]++:)?<)")


class Argument(NamedTuple):
    """A word, or several. Only the notation `<form^lemma:number>` gives the last two fields."""

    text: str
    form: str
    lemma: str = ""
    number: int | None = None


class Dependency(NamedTuple):
    """Two arguments, or three with a preposition in the middle."""

    name: str
    features: Sequence[str]
    arguments: Sequence[Argument]
    line: int


def split_arguments(
    text: str, counts: Sequence[int], is_known: Callable[[str], bool]
) -> list[Argument]:
    """Cut at the commas that best give known words, and not within `2,5`. Empty if none can."""
    angled = [_ANGLED.fullmatch(part) for part in _BETWEEN_ANGLED.split(text)]
    if all(angled):
        found = [
            Argument(one[0], one[1], one[2], int(one[3]) if one[3] else None)
            for one in filter(None, angled)
        ]
        return found if len(found) in counts else []
    commas = [place for place, character in enumerate(text) if character == ","]
    if len(commas) > _MOST_COMMAS:
        return []
    ways = []
    for count in counts:
        for cuts in combinations(commas, count - 1):
            parts = [text[a + 1 : b].strip() for a, b in pairwise((-1, *cuts, len(text)))]
            if all(parts):
                ways.append((cuts, parts))
    if len(ways) > 1:
        ways.sort(key=lambda way: _doubt(text, way[0], way[1], is_known))
    return [Argument(part, part) for part in ways[0][1]] if ways else []


def _doubt(
    text: str, cuts: Sequence[int], parts: list[str], is_known: Callable[[str], bool]
) -> tuple[bool, int, int, int]:
    unknown = sum(not is_known(part) for part in parts)
    in_numbers = sum(text[cut - 1].isdigit() and text[cut + 1].isdigit() for cut in cuts)
    # A preposition is no number, and holds no comma.
    odd_preposition = len(parts) == 3 and bool(re.search("^[0-9]|,", parts[1]))
    uncut = len(re.findall(r"(?<![0-9]),(?! )|,(?![0-9 ])", " ".join(parts)))
    return odd_preposition, uncut if unknown else -1, in_numbers, unknown
