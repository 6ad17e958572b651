"""From what a parser saw to counts that can be added together and stored."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ppharvest.lexicon.examples import (
    Quotes,
    add_quote,
    best_examples,
    choose_examples,
    sentence_hashes,
)
from ppharvest.lexicon.frame_counts import observed_sets
from ppharvest.lexicon.slots import Categories, Slots, find_slots
from ppharvest.lexicon.tables import (
    BLANK,
    CATEGORY,
    FRAME,
    HEAD_CLASSES,
    POSITIONS,
    SENTENCES,
    SHARE_UNIT,
    SLOT_TOKENS,
    STATES,
    Table,
    check_room,
    head_class,
    join,
    number,
    pack,
    spread,
    unpack,
)
from ppharvest.observations import Observations
from ppharvest.records import Flags, Ints, Word

# How many tokens may lie from a verb to a preposition, either way, for the window counts.
VERB_WINDOW = 5
# Every tally numbers these first. Plain tuples pickle several times faster than Words.
_FIRST_WORDS = [
    word[:] for word in (BLANK, *HEAD_CLASSES, SENTENCES, SLOT_TOKENS, *STATES, *POSITIONS)
]


@dataclass(slots=True)
class Tally:
    """The counts of some text. Its keys are places in `words` and `links`; 0 is blank in both."""

    words: list[tuple[str, str]] = field(default_factory=_FIRST_WORDS.copy)
    links: list[str] = field(default_factory=lambda: [""])
    tables: dict[str, Table] = field(default_factory=dict)
    examples: Table = field(default_factory=lambda: Table.empty(1))
    quotes: Quotes = field(default_factory=dict)

    @property
    def size(self) -> int:
        """About how many bytes it takes."""
        arrays = sum(table.keys.nbytes + table.counts.nbytes for table in self.tables.values())
        return arrays + 150 * len(self.words) + 400 * len(self.quotes)

    @classmethod
    def sum(cls, tallies: Iterable["Tally"]) -> "Tally":
        words = {word: place for place, word in enumerate(_FIRST_WORDS)}
        links = {"": 0}
        parts: dict[str, list[Table]] = {}
        examples = [Table.empty(1)]
        quotes: Quotes = {}
        for tally in tallies:
            numbers = number(tally.words, words), number(tally.links, links)
            for name, table in tally.tables.items():
                parts.setdefault(name, []).append(table.renumber(*numbers))
            examples.append(tally.examples.renumber(*numbers))
            for digest, quote in tally.quotes.items():
                add_quote(quotes, digest, quote)
        check_room(len(words), len(links), "One batch of text")
        best = best_examples(join(examples))
        return cls(
            list(words),
            list(links),
            {name: join(tables).summed() for name, tables in parts.items()},
            best,
            {digest: quotes[digest] for digest in sentence_hashes(best).tolist()},
        )

    def marginals(self) -> dict[str, Table]:
        """Sums over the triples. They are stored too, so that pruning triples leaves them whole."""
        if "triples" not in self.tables:
            return {}
        keys, counts = self.tables["triples"]
        head, link, dependent = unpack(keys)
        classes = 1 + np.array([head_class(category) for _, category in self.words])
        pairs = Table(pack(head, link), counts).summed(in_runs=True)
        pair_head, pair_link, _ = unpack(pairs.keys)
        return {
            "pairs": pairs,
            "fillers": Table(pack(dependent, link, classes[head]), counts).summed(),
            "links": Table(pack(classes[pair_head], pair_link), pairs.counts).summed(),
        }

    def name(self, words: Iterable[tuple[str, str]]) -> Ints:
        """Append words that it does not have yet, and give their places."""
        start = len(self.words)
        self.words.extend(words)
        return np.arange(start, len(self.words))


def count(seen: Observations, *, examples: bool = True, treebank: bool = False) -> Tally:
    """Count a batch. A treebank's attachments are also kept apart, for lexical attraction."""
    tally = Tally()
    tokens = _number_tokens(seen, tally)
    used = np.flatnonzero(np.bincount(np.append(seen.link, seen.phrases.link)))
    used_links = sorted(used.tolist(), key=seen.links.__getitem__)
    tally.links += [seen.links[place] for place in used_links]
    check_room(len(tally.words), len(tally.links), "One batch of text")
    link_numbers = np.zeros(len(seen.links), np.int64)
    link_numbers[used_links] = np.arange(1, len(tally.links))
    link = link_numbers[seen.link]
    if examples:
        lemmas = [lemma for lemma, _ in tally.words]
        tally.examples, tally.quotes = choose_examples(seen, lemmas, tokens, link)

    frequency = np.bincount(tokens)
    words = Table(pack(np.arange(len(frequency))), frequency[None]).select(frequency > 0)
    sentences = _total(SENTENCES, len(seen.sentence_starts) - 1)
    tags: dict[str, int] = {}
    tag = number((category for _, category in tally.words[: len(frequency)]), tags)
    names = tally.name((name, CATEGORY) for name in tags)
    by_category = Table(pack(names[tag]), frequency[None]).select(frequency > 0).summed()
    shares = np.rint(np.clip(seen.share, 0, 1) * SHARE_UNIT).astype(np.int64)
    kinds = np.stack([seen.reliable, np.ones_like(shares), shares])
    is_pp = seen.marker >= 0
    prepositions = link_numbers[seen.phrases.link]
    categories = Categories(seen)
    is_verb, is_nominal = categories.among("VERB"), categories.among("NOUN", "PROPN", "ADJ")
    near, which = _near(seen.sentence_starts, seen.phrases.marker, is_verb, is_nominal)
    slots = find_slots(seen, categories)
    heads, own_set, sets = observed_sets(seen, categories, slots)
    set_names = tally.name((name, FRAME) for name in sets)
    tally.tables = {
        "totals": join([sentences, _total(SLOT_TOKENS, len(tokens)), by_category]),
        "words": words,
        "prepositions": Table.of_events(pack(0, prepositions)),
        "triples": Table(pack(tokens[seen.head], link, tokens[seen.dependent]), kinds).summed(),
        "windows": Table.of_events(pack(tokens[near], prepositions[which])),
        "frames": Table.of_events(pack(tokens[heads], 0, set_names[own_set])),
        **_count_slots(seen, slots, tokens, link_numbers),
    }
    if treebank:
        attached = pack(tokens[seen.head[is_pp]], link[is_pp])
        tally.tables["treebank words"] = join([sentences, words])
        tally.tables["treebank pairs"] = Table.of_events(np.append(attached, pack(0, prepositions)))
    return tally


def _total(name: Word, total: int) -> Table:
    return Table(pack(np.array([_FIRST_WORDS.index(name)])), np.array([[total]]))


def _number_tokens(seen: Observations, tally: Tally) -> Ints:
    """Number words by first use, so that the parser's own numbering leaves no trace."""
    length = len(seen.tokens)
    first_use = np.full(len(seen.words), length)
    np.minimum.at(first_use, seen.tokens, np.arange(length))
    used = seen.tokens[np.sort(first_use[first_use < length])]
    numbers = np.zeros(len(seen.words), np.int64)
    numbers[used] = tally.name(seen.words[place][:] for place in used.tolist())
    return numbers[seen.tokens]


def _near(starts: Ints, markers: Ints, is_verb: Flags, is_nominal: Flags) -> tuple[Ints, Ints]:
    """Tokens near a preposition, and which marker: a noun just before it, or a verb in reach."""
    sentence = np.searchsorted(starts, markers, side="right")
    low, high = starts[sentence - 1], starts[sentence]
    adjacent = np.flatnonzero((markers > low) & is_nominal[markers - 1])
    verbs = np.flatnonzero(is_verb)
    verb, marker = spread(
        np.searchsorted(verbs, np.maximum(markers - VERB_WINDOW, low)),
        np.searchsorted(verbs, np.minimum(markers + VERB_WINDOW + 1, high)),
    )
    return np.append(markers[adjacent] - 1, verbs[verb]), np.append(adjacent, marker)


def _count_slots(
    seen: Observations, slots: Slots, tokens: Ints, link_numbers: Ints
) -> dict[str, Table]:
    link_of = np.zeros(len(tokens) + 1, np.int64)
    link_of[seen.phrases.noun] = link_numbers[seen.phrases.link]
    link = link_of[slots.next_pp]

    def by_kind(kinds: Ints, first_name: int) -> Table:
        uses = np.flatnonzero(kinds >= 0)
        keys = pack(tokens[uses], 0, first_name + kinds[uses])
        followed = link[uses] > 0
        table = Table.of_events(np.append(keys, keys[followed] | pack(0, link[uses][followed])))
        return join([Table(pack(0, *unpack(table.keys)[1:]), table.counts).summed(), table])

    is_hidden = slots.rival >= 0
    is_hidden[seen.head[(seen.marker >= 0) & (slots.next_pp[seen.head] == seen.dependent)]] = False
    verbs = np.flatnonzero(is_hidden)
    return {
        "slots": by_kind(slots.state, _FIRST_WORDS.index(STATES[0])),
        "noun slots": by_kind(slots.position, _FIRST_WORDS.index(POSITIONS[0])),
        "rivals": Table.of_events(pack(tokens[verbs], link[verbs], tokens[slots.next_pp[verbs]])),
    }
