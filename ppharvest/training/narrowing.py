"""Narrow a rule's pattern by further conditions on its items and on the chunk before them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ppharvest.languages.patterns import split_items

_OF_PP = ("^.det", "PROPN", "^NUM", "NOUN", ".conj", ".pred")
_OF_OTHERS = (
    *("^.det", "{of}", "PP", "NOUN", "PROPN", "^NUM", ".subj", ".obj", ".conj", ".bare"),
    *(".pred", ".root", "^.pass", "PV", "IV", "AP"),
)
_OF_NEIGHBOURS = ("{governor}", "{noun}", "{comma}", "CCONJ", "{of}", "PP", "PUNCT")


class Condition(NamedTuple):
    # An item's place in the pattern, or -1 for the chunk just before the first.
    item: int
    test: str
    holds: bool = True


def conditions_for(pattern: str, prepositions: Iterable[str]) -> Iterator[Condition]:
    """What could be asked of the items that match exactly once."""
    items = split_items(pattern)
    for place, item in enumerate(items):
        if item.startswith("@"):
            tests: Iterable[str] = (*(f"<{one}>" for one in prepositions), *_OF_PP)
        else:
            tests = () if item.endswith(("?", "*", "+", "START", "END")) else _OF_OTHERS
        yield from (Condition(place, test) for test in tests)
    if items[0].startswith(("@", "head:")):
        yield from (Condition(-1, test) for test in _OF_NEIGHBOURS)


def narrowed(pattern: str, conditions: Iterable[Condition]) -> str:
    items = split_items(pattern)
    added: dict[int, list[Condition]] = {}
    for one in conditions:
        added.setdefault(one.item, []).append(one)
    written = []
    for place, item in enumerate(["START", *items], -1):
        own = added.get(place, [])
        # Once a preposition is named, those that it is not go without saying.
        if any(one.holds and one.test[0] == "<" for one in own):
            own = [one for one in own if one.holds or one.test[0] != "<"]
        tests = "&".join(one.test if one.holds else f"!{one.test}" for one in own)
        if place >= 0:
            written.append("|".join(f"{one}&{tests}" for one in item.split("|")) if own else item)
        elif own:
            written.append(tests if any(one.holds for one in own) else f"{tests}|{item}")
    return " ".join(written)


class Namer:
    """Names each narrowed rule after its template and the preposition that it is for."""

    def __init__(self) -> None:
        self._used: Counter[str] = Counter()

    def name(self, template: str, conditions: Iterable[Condition]) -> str:
        named = (one.test[1:-1] for one in conditions if one.holds and one.test[0] == "<")
        name = re.sub(r"[^\w+]+", "-", " ".join([template, *named])).strip("-")
        self._used[name] += 1
        return name if self._used[name] == 1 else f"{name}-{self._used[name]}"
