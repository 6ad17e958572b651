"""The one shape of all counts: rows keyed by a word, a link and a second word."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from ppharvest.arrays import owners, ranges
from ppharvest.errors import LexiconError
from ppharvest.lexicon.slots import Position, State
from ppharvest.records import Flags, Ints, Word

T = TypeVar("T")

WORD_BITS, LINK_BITS = 24, 15
KINDS = ("reliable", "candidate", "expected")
RELIABLE, CANDIDATE, EXPECTED = range(3)
# Shares are counted in hundredths, so that their sums are exact in any order.
SHARE_UNIT = 100

# The number of counts in a row of each table. A table leaves blank the fields it has no use for.
COLUMNS = {
    "totals": 1,  # a name for what is totalled
    "words": 1,  # word
    "prepositions": 1,  # preposition
    "triples": 3,  # head, link, dependent
    "pairs": 3,  # head, link
    "fillers": 3,  # dependent, link, class of head
    "links": 3,  # class of head, link
    "windows": 1,  # word, preposition that stands near it
    "frames": 1,  # verb, noun or adjective, a name for the set of its complements
    # In these two, a blank word stands for all words, and a blank preposition for all uses.
    "slots": 1,  # verb, the preposition that comes next, state
    "noun slots": 1,  # noun, the preposition that comes next, position
    "rivals": 1,  # verb, preposition, noun: after a noun object, with the verb as no candidate
    "treebank words": 1,  # word, or SENTENCES
    "treebank pairs": 1,  # head or blank, preposition
    "collocations": 1,  # word or shape, kind of pair, word or shape
}

# What is not a word is numbered among the words, under a category that no tagger gives.
BLANK = Word("", "<blank>")
SENTENCES = Word("sentences", "<total>")
# How many of the tokens were counted with slots, which format 1 lacks.
SLOT_TOKENS = Word("tokens with slots", "<total>")
STATES = tuple(Word(state.name, "<state>") for state in State)
POSITIONS = tuple(Word(position.name, "<position>") for position in Position)
CATEGORY, FRAME = "<category>", "<frame>"
HEAD_CATEGORIES = ("VERB", "NOUN", "ADJ", "other")
HEAD_CLASSES = tuple(Word(name, "<head>") for name in HEAD_CATEGORIES)
_HEAD_CLASS = {"VERB": 0, "AUX": 0, "NOUN": 1, "PROPN": 1, "ADJ": 2}


def head_class(category: str) -> int:
    """The place in HEAD_CATEGORIES of a Universal Dependencies tag."""
    return _HEAD_CLASS.get(category, 3)


class Table(NamedTuple):
    """Keys, and one line of `counts` for each kind of count."""

    keys: Ints
    counts: Ints

    @classmethod
    def empty(cls, columns: int) -> "Table":
        return cls(np.zeros(0, np.int64), np.zeros((columns, 0), np.int64))

    @classmethod
    def of_events(cls, keys: Ints) -> "Table":
        """How often each key stands in `keys`."""
        distinct, counts = np.unique(keys, return_counts=True)
        return cls(distinct, counts[None].astype(np.int64, copy=False))

    def select(self, rows: Ints | Flags | slice) -> "Table":
        return Table(self.keys[rows], self.counts[:, rows])

    def renumber(self, words: Ints, links: Ints) -> "Table":
        """The same rows under other numbers, no longer in order."""
        first, link, second = unpack(self.keys)
        return Table(pack(words[first], links[link], words[second]), self.counts)

    def summed(self, *, in_runs: bool = False) -> "Table":
        """In order, with each key once. `in_runs` says that the keys are a few sorted runs."""
        if not len(self.keys):
            return self
        order = np.argsort(self.keys, kind="stable" if in_runs else None)
        keys = self.keys[order]
        last = np.flatnonzero(np.append(keys[1:] != keys[:-1], True))
        running = self.counts.take(order, axis=1).cumsum(axis=1).take(last, axis=1)
        return Table(keys[last], np.diff(running, axis=1, prepend=0))


def join(tables: Sequence[Table]) -> Table:
    """The rows of one or more tables, end to end."""
    return Table(
        np.concatenate([table.keys for table in tables]),
        np.concatenate([table.counts for table in tables], axis=1),
    )


def pack(first: Ints | int, link: Ints | int = 0, second: Ints | int = 0) -> Ints:
    """Keys that sort by first word, then link, then second word."""
    return (np.asarray(first, np.int64) << LINK_BITS | link) << WORD_BITS | second


def unpack(keys: Ints) -> tuple[Ints, Ints, Ints]:
    """The first word, the link and the second word of each key."""
    high = keys >> WORD_BITS
    return high >> LINK_BITS, high & (1 << LINK_BITS) - 1, keys & (1 << WORD_BITS) - 1


def check_room(words: int, links: int, where: str) -> None:
    """Refuse numbers that do not fit in a key."""
    if words > 1 << WORD_BITS or links > 1 << LINK_BITS:
        raise LexiconError(
            f"{where} cannot hold more than {1 << WORD_BITS:,} different words and "
            f"{1 << LINK_BITS:,} prepositions. Prune the lexicon, then merge it into a new one."
        )


def number(items: Iterable[T], numbers: dict[T, int]) -> Ints:
    """Each item's number in `numbers`, which gains the items that it lacks."""
    return np.array([numbers.setdefault(item, len(numbers)) for item in items], dtype=np.int64)


def spread(starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """Every number of some ranges, and the range that each belongs to."""
    return ranges(starts, ends - starts), owners(ends - starts)
