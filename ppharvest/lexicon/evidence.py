"""The counts of one or more lexicons, added together and asked for many at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ppharvest.lexicon.examples import PER_FRAME
from ppharvest.lexicon.storage.blocks import DamageError
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.lexicon.storage.quotes import read_examples, read_quotes
from ppharvest.lexicon.storage.vocabulary import ABSENT
from ppharvest.lexicon.tables import (
    BLANK,
    CANDIDATE,
    CATEGORY,
    COLUMNS,
    EXPECTED,
    HEAD_CATEGORIES,
    HEAD_CLASSES,
    KINDS,
    POSITIONS,
    RELIABLE,
    SENTENCES,
    SHARE_UNIT,
    SLOT_TOKENS,
    STATES,
    Table,
    head_class,
    join,
    number,
    pack,
    unpack,
)
from ppharvest.records import Ints, Word

__all__ = [
    "CANDIDATE",
    "EXPECTED",
    "HEAD_CATEGORIES",
    "KINDS",
    "RELIABLE",
    "Counts",
    "Evidence",
    "Rows",
    "SlotCounts",
    "Totals",
    "head_class",
]

Counts = NDArray[np.float64]


class Rows(NamedTuple):
    """Rows of a table. `head` and `dependent` are places in `words`, and `link` in `links`."""

    words: list[Word]
    links: list[str]
    head: Ints
    link: Ints
    dependent: Ints
    # One line a row: the three KINDS, or a single count.
    counts: Counts


class SlotCounts(NamedTuple):
    """Divide `followed` by `uses`, never by a word's count: format 1 has words and no slots."""

    # The word's uses with the preposition next, and all its uses.
    followed: Counts
    uses: Counts
    # The same for all verbs, or all nouns.
    all_followed: Counts
    all_uses: Counts


@dataclass(frozen=True, slots=True)
class Totals:
    """The size of the counted text."""

    sentences: int
    tokens: int
    # Tokens by category.
    words: dict[str, int]
    # For each link, its edges by HEAD_CATEGORIES and KINDS.
    links: dict[str, Counts]
    # How many PPs each preposition opened.
    prepositions: dict[str, int]
    # The tokens that slots and rivals were counted from. A lexicon of format 1 has none.
    slot_tokens: int


class Evidence:
    """Words are given once in a list; `head`, `link` and `dependent` hold places in such lists."""

    def __init__(self, lexicons: Sequence[Lexicon]) -> None:
        self.lexicons = tuple(lexicons)

    @cached_property
    def totals(self) -> Totals:
        rows = self.rows("totals")
        totals = {rows.words[at]: int(n) for at, (n,) in zip(rows.head, rows.counts, strict=True)}
        words = {word.lemma: n for word, n in totals.items() if word.category == CATEGORY}
        rows = self.rows("links", HEAD_CLASSES)
        edges = np.zeros((len(rows.links), len(HEAD_CLASSES), len(KINDS)))
        edges[rows.link, rows.head] = rows.counts
        links = {name: edges[at] for at, name in enumerate(rows.links) if edges[at].any()}
        rows = self.rows("prepositions")
        opened = {rows.links[at]: int(n) for at, (n,) in zip(rows.link, rows.counts, strict=True)}
        sentences, slot_tokens = totals.get(SENTENCES, 0), totals.get(SLOT_TOKENS, 0)
        return Totals(sentences, sum(words.values()), words, links, opened, slot_tokens)

    def word_counts(self, words: Sequence[Word]) -> Counts:
        return self.look_up("words", words, [], np.arange(len(words)))[:, 0]

    def pair_counts(
        self, words: Sequence[Word], links: Sequence[str], head: ArrayLike, link: ArrayLike
    ) -> Counts:
        """[rows, KINDS]"""
        return self.look_up("pairs", words, links, head, link)

    def triple_counts(
        self,
        words: Sequence[Word],
        links: Sequence[str],
        head: ArrayLike,
        link: ArrayLike,
        dependent: ArrayLike,
    ) -> Counts:
        """[rows, KINDS]"""
        return self.look_up("triples", words, links, head, link, dependent)

    def filler_counts(
        self, words: Sequence[Word], links: Sequence[str], link: ArrayLike, dependent: ArrayLike
    ) -> Counts:
        """[rows, HEAD_CATEGORIES, KINDS]: how often a word hung by a link from such a head."""
        keys, row = np.unique(pack(_ints(dependent), _ints(link)), return_inverse=True)
        dependent, link, _ = unpack(keys.repeat(len(HEAD_CLASSES)))
        classes = np.tile(np.arange(len(HEAD_CLASSES)) + len(words), len(keys))
        counts = self.look_up("fillers", [*words, *HEAD_CLASSES], links, dependent, link, classes)
        return counts.reshape(-1, len(HEAD_CLASSES), len(KINDS))[row]

    def verb_slots(
        self, words: Sequence[Word], links: Sequence[str], verb: ArrayLike, link: ArrayLike
    ) -> SlotCounts:
        """Each count is [rows, State]."""
        return self._slot_counts("slots", STATES, words, links, _ints(verb), _ints(link))

    def noun_slots(
        self, words: Sequence[Word], links: Sequence[str], noun: ArrayLike, link: ArrayLike
    ) -> SlotCounts:
        """Each count is [rows, Position]."""
        return self._slot_counts("noun slots", POSITIONS, words, links, _ints(noun), _ints(link))

    def rival_counts(
        self,
        words: Sequence[Word],
        links: Sequence[str],
        verb: ArrayLike,
        link: ArrayLike,
        noun: ArrayLike,
    ) -> Counts:
        """[rows]: how often the PP came after the verb's object and is missing from its triples."""
        return self.look_up("rivals", words, links, verb, link, noun)[:, 0]

    def by_head(self, words: Sequence[Word]) -> Rows:
        """Every triple headed by one of these words, which keep their places in `Rows.words`."""
        return self.rows("triples", words)

    def examples(self, head: Word, preposition: str) -> list[tuple[str, str]]:
        """A few sentences with their sources, the surest attachments first."""
        found: list[tuple[str, str]] = []
        for lexicon in self.lexicons:
            with lexicon.database.transaction():
                key = pack(
                    lexicon.vocabulary.word_numbers([head]),
                    lexicon.vocabulary.link_numbers([preposition]),
                )
                examples = lexicon.segments.between("examples", key, key + PER_FRAME)
                found += read_quotes(lexicon.database.sql, examples).values()
        return list(dict.fromkeys(found))[:PER_FRAME]

    def quotes(self) -> Iterator[tuple[str, str]]:
        """Every kept sentence, with its source."""
        for lexicon in self.lexicons:
            with lexicon.database.transaction():
                kept = read_quotes(lexicon.database.sql, read_examples(lexicon.segments))
            yield from kept.values()

    def look_up(
        self,
        table: str,
        words: Sequence[Word],
        links: Sequence[str],
        first: ArrayLike,
        link: ArrayLike | None = None,
        second: ArrayLike | None = None,
    ) -> Counts:
        """The counts of some rows of any table of `tables.COLUMNS`; zeros for those it lacks."""
        first = _ints(first)
        counts = np.zeros((COLUMNS[table], len(first)), np.int64)
        for lexicon in self.lexicons:
            with lexicon.database.transaction():
                numbers = lexicon.vocabulary.word_numbers(words)
                # An absent word or link makes its key negative, and no stored key is.
                keys = pack(
                    numbers[first],
                    0 if link is None else lexicon.vocabulary.link_numbers(links)[_ints(link)],
                    0 if second is None else numbers[_ints(second)],
                )
                keys, row = np.unique(keys, return_inverse=True)
                counts += lexicon.segments.look_up(table, keys).take(row, axis=1)
        return _in_units(counts)

    def rows(self, table: str, words: Sequence[Word] | None = None) -> Rows:
        """A whole table, or the rows whose first word is among distinct `words`."""
        places = {word: place for place, word in enumerate(words or ())}
        links: dict[str, int] = {}
        parts = [Table.empty(COLUMNS[table])]
        for lexicon in self.lexicons:
            with lexicon.database.transaction():
                found = join([parts[0], *_select(lexicon, table, words)])
                first, link, last = unpack(found.keys)
                used = np.zeros(max(first.max(initial=0), last.max(initial=0)) + 1, np.int64)
                used[first] = used[last] = 1
                numbers = np.flatnonzero(used)
                used[numbers] = number(lexicon.vocabulary.words(numbers.tolist()), places)
                link_places = number(lexicon.vocabulary.links(), links)
                if link.max(initial=0) >= len(link_places):
                    raise DamageError("it counts a preposition that it does not list")
                parts.append(found.renumber(used, link_places))
        keys, counts = join(parts).summed()
        return Rows(list(places), list(links), *unpack(keys), _in_units(counts))

    def _slot_counts(
        self,
        table: str,
        kinds: Sequence[Word],
        words: Sequence[Word],
        links: Sequence[str],
        head: Ints,
        link: Ints,
    ) -> SlotCounts:
        every_word, every_use = np.full(len(head), len(words)), np.full(len(head), len(links))
        wanted = [pack(one, other) for one in (head, every_word) for other in (link, every_use)]
        keys, row = np.unique(np.concatenate(wanted), return_inverse=True)
        head, link, _ = unpack(keys.repeat(len(kinds)))
        kind = np.tile(np.arange(len(kinds)) + len(words) + 1, len(keys))
        counts = self.look_up(table, [*words, BLANK, *kinds], [*links, ""], head, link, kind)
        return SlotCounts(*counts.reshape(-1, len(kinds))[row].reshape(4, -1, len(kinds)))


def _select(lexicon: Lexicon, table: str, words: Sequence[Word] | None) -> Iterator[Table]:
    if words is None:
        yield from lexicon.segments.scan(table)
        return
    numbers = np.unique(lexicon.vocabulary.word_numbers(words))
    numbers = numbers[numbers != ABSENT]
    yield lexicon.segments.between(table, pack(numbers), pack(numbers) + (pack(1) - 1))


def _ints(values: ArrayLike) -> Ints:
    return np.asarray(values, dtype=np.int64)


def _in_units(counts: Ints) -> Counts:
    lines = counts.astype(np.float64)
    if len(lines) == len(KINDS):
        lines[EXPECTED] /= SHARE_UNIT
    return lines.T
