"""The frames that an export lists, and spelling them safely."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


class Entry(NamedTuple):
    """A head and a preposition. The fields are the columns of the table of pairs."""

    lemma: str
    category: str
    preposition: str
    # Every candidate attachment, the reliable ones, and the sum of their chances.
    frequency: int
    reliable: int
    expected: float
    word_frequency: int
    mc: float
    # G², or 0 where the word takes the preposition less often than its class does.
    significance: float
    attraction: float


@dataclass(frozen=True, slots=True)
class ExportOptions:
    """Thresholds, and the grammar's own name for each Universal Dependencies tag."""

    min_count: int = 1
    # None leaves it to the format.
    min_significance: float | None = None
    tags: Mapping[str, str] = field(default_factory=dict)
    # For TSV and JSON Lines; None is the pairs.
    table: str | None = None
    # For XIP: the language of the grammar's keywords, its encoding, and the features it declares.
    keywords: str | None = None
    encoding: str | None = None
    declared: frozenset[str] | None = None


def one_line(text: str) -> str:
    """With control characters spelt out, so that a word cannot end its line or its cell."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def identifiers(entries: Iterable[Entry], joiner: str = "_") -> dict[str, str]:
    """An ASCII name for each preposition. Of two that collide, the commoner has the plain one."""
    frequency: dict[str, int] = {}
    for entry in entries:
        frequency[entry.preposition] = frequency.get(entry.preposition, 0) + entry.frequency
    names: dict[str, str] = {}
    for preposition in sorted(frequency, key=lambda one: (-frequency[one], one)):
        letters = unicodedata.normalize("NFKD", preposition.lower()).encode("ascii", "ignore")
        name = stem = joiner.join(re.findall("[a-z]+", letters.decode())) or "prep"
        suffix = 1
        while name in names:
            suffix += 1
            name = f"{stem}{suffix}"
        names[name] = preposition
    return {preposition: name for name, preposition in sorted(names.items())}
