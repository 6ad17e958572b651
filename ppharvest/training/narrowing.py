"""Narrow a rule's pattern by further conditions on its items and on the chunk before them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ppharvest.languages.patterns import split_items

_OF_PP = ("^.det", "PROPN", "^NUM", "NOUN", ".conj", ".pred")
_OF_OTHERS = (
    *("^.det", "{of}", "PP", "NOUN", "PROPN", "^NUM", ".subj", ".obj", ".conj", ".bare"),
    *(".pred", ".root", "^.pass", "PV", "IV", "AP"),
)
# What the tests are called in the names of rules.
_NEIGHBOURS = {
    "{governor}": "verb",
    "{noun}": "noun",
    "{comma}": "comma",
    "CCONJ": "conjunction",
    "{of}": "of phrase",
    "PP": "pp",
    "PUNCT": "punctuation",
}
_QUALITIES = {
    "^.det": "determined",
    "{of}": "of phrase",
    "PP": "in pp",
    "NOUN": "common noun",
    "PROPN": "name",
    "^NUM": "numeric",
    ".subj": "subject",
    ".obj": "object",
    ".conj": "conjunct",
    ".bare": "modifier",
    ".pred": "predicate",
    ".root": "root",
    "^.pass": "passive",
    "PV": "participle",
    "IV": "infinitive",
    "AP": "adjective",
}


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
        yield from (Condition(-1, test) for test in _NEIGHBOURS)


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


def name_rules(rules: Sequence[tuple[str, str, Sequence[Condition]]]) -> list[str]:
    """Name each template, pattern and conditions: `of-after-noun`, `after-noun-if-head-is-root`.

    A name tells what a rule asks for. What the rule excludes is added only to tell rules apart.
    """
    depths = [0] * len(rules)
    while True:
        names = [_name(*rule, depth) for rule, depth in zip(rules, depths, strict=True)]
        shared = Counter(names)
        unclear = [
            number
            for number, (_, _, conditions) in enumerate(rules)
            if shared[names[number]] > 1 and depths[number] < len(conditions)
        ]
        if not unclear:
            break
        for number in unclear:
            depths[number] += 1
    # A rule may say the same as an earlier one, and take what that one left.
    for number, name in enumerate(names):
        while name in names[:number]:
            name = names[number] = f"{name}-again"
    return names


def _name(template: str, pattern: str, conditions: Sequence[Condition], exclusions: int) -> str:
    items = split_items(pattern)
    told = [one for one in conditions if one.holds]
    told += [one for one in conditions if not one.holds][:exclusions]
    prepositions = [one.test[1:-1] for one in told if one.holds and one.test[0] == "<"]
    clauses: dict[str, list[str]] = {}
    # `of-after-noun` reads well, but `to-verb-past-object` does not.
    if prepositions and not template.startswith(("after", "past")):
        clauses["preposition is"], prepositions = prepositions, []
    for one in sorted(told, key=lambda one: one.item):
        negation = "" if one.holds else "not "
        if one.item < 0:
            clauses.setdefault("", []).append(f"{negation}preceded by {_NEIGHBOURS[one.test]}")
        elif one.test[0] != "<" or not one.holds:
            item = items[one.item]
            subject = "pp" if item[0] == "@" else "head" if item[:5] == "head:" else "chunk between"
            quality = _QUALITIES.get(one.test, one.test[1:-1])
            clauses.setdefault(f"{subject} is", []).append(negation + quality)
    condition = " and ".join(f"{key} {' and '.join(said)}" for key, said in clauses.items())
    words = [*prepositions, template, *(["if", condition] if condition else [])]
    return re.sub(r"[^\w+]+", "-", " ".join(words)).strip("-")
