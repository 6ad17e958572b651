"""The few facts about a language that the validator knows and a pack does not."""

import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple


class Guidelines(NamedTuple):
    """An empty set restricts nothing."""

    copulas: frozenset[str] = frozenset()
    auxiliaries: frozenset[str] = frozenset()
    subtypes: frozenset[str] = frozenset()
    other_markers: frozenset[str] = frozenset()
    one_sided_cases: frozenset[str] = frozenset()
    spaced_numbers: bool = False


@cache
def _listed() -> dict[str, Guidelines]:
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    return {
        code: Guidelines(
            frozenset(entry["copulas"].split()),
            frozenset(f"{entry['copulas']} {entry.get('auxiliaries', '')}".split()),
            frozenset(entry.get("subtypes", "").split()),
            frozenset(entry.get("other_markers", "").split()),
            frozenset(entry.get("one_sided_cases", "").split()),
            entry.get("spaced_numbers", False),
        )
        for code, entry in tomllib.loads(text).items()
    }


def guidelines(code: str) -> Guidelines:
    return _listed().get(code.replace("_", "-").partition("-")[0], Guidelines())


def suits_obl_and_nmod(case: str) -> bool:
    """Whether an enhanced label may keep its case, as in `obl:sur`, when its base changes."""
    word = case.partition(":")[0]
    return "_" not in word and all(word not in one.one_sided_cases for one in _listed().values())
