"""Choosing a bounded set of example sentences, the same in whatever order text is counted.

Each example has a rank: how sure its attachment is, then a hash of its sentence. The lowest win.
"""

from collections.abc import Sequence
from zlib import crc32

import numpy as np

from ppharvest.lexicon.tables import Table, pack
from ppharvest.observations import Observations
from ppharvest.records import Ints

PER_FRAME = 3
IN_ALL = 100_000
MAX_TOKENS, MAX_CHARACTERS = 50, 400
_HASH_BITS = 60

# A sentence and its source, by the sentence's hash.
Quotes = dict[int, tuple[str, str]]


def choose_examples(
    seen: Observations, lemmas: Sequence[str], tokens: Ints, link: Ints
) -> tuple[Table, Quotes]:
    """The best examples of a batch, whose tokens and links are given in a tally's numbers."""
    starts = seen.sentence_starts
    sentence = np.searchsorted(starts, seen.head, side="right") - 1
    edges = np.flatnonzero((seen.marker >= 0) & (np.diff(starts)[sentence] <= MAX_TOKENS))
    hashes = _hash_sentences(lemmas, tokens, starts)
    doubt = np.where(seen.reliable, 0, np.where(seen.share > 0.5, 1, 2))[edges]
    ranks = doubt << _HASH_BITS | hashes[sentence[edges]]
    chosen = best_examples(Table(pack(tokens[seen.head[edges]], link[edges]), ranks[None]))
    quotes: Quotes = {}
    winners = np.flatnonzero(np.isin(hashes, sentence_hashes(chosen)))
    for place, digest in zip(winners.tolist(), hashes[winners].tolist(), strict=True):
        text, source = seen.quote(place)
        if len(text) > MAX_CHARACTERS:
            text = text[: MAX_CHARACTERS - 1] + "…"
        add_quote(quotes, digest, (text, source[:MAX_CHARACTERS]))
    return chosen, quotes


def add_quote(quotes: Quotes, digest: int, quote: tuple[str, str]) -> None:
    """Of two sentences with the same words, keep the first in alphabetical order."""
    if quotes.setdefault(digest, quote) > quote:
        quotes[digest] = quote


def best_examples(examples: Table) -> Table:
    """The lowest ranks of each frame, and the lowest of those in all, in order."""
    if not len(examples.keys):
        return examples
    examples = examples.select(_order_by(examples.keys, examples.counts[0]))
    keys, ranks = examples.keys, examples.counts[0]
    fresh = np.append(True, (keys[1:] != keys[:-1]) | (ranks[1:] != ranks[:-1]))
    examples = examples.select(fresh)
    keys = examples.keys
    examples = examples.select(np.arange(len(keys)) - np.searchsorted(keys, keys) < PER_FRAME)
    ranks = examples.counts[0]
    if len(ranks) <= IN_ALL:
        return examples
    return examples.select(ranks <= np.partition(ranks, IN_ALL - 1)[IN_ALL - 1])


def _order_by(keys: Ints, ranks: Ints) -> Ints:
    """As `np.lexsort`, but quicker: numpy's unstable sorts are the fast ones."""
    by_rank = np.argsort(ranks)
    _, groups = np.unique(keys[by_rank], return_inverse=True)
    order: Ints = by_rank[np.sort(groups * len(keys) + np.arange(len(keys))) % len(keys)]
    return order


def sentence_hashes(examples: Table) -> Ints:
    """The hash under which each example's sentence is kept."""
    hashes: Ints = examples.counts[0] & (1 << _HASH_BITS) - 1
    return hashes


def _hash_sentences(lemmas: Sequence[str], tokens: Ints, starts: Ints) -> Ints:
    codes = np.array([crc32(lemma.encode(errors="replace")) for lemma in lemmas], dtype=np.uint64)
    position = np.arange(len(tokens)) - np.repeat(starts[:-1], np.diff(starts))
    mixed = codes[tokens] | position.astype(np.uint64) << np.uint64(32)
    for _ in range(2):
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    running = np.append(np.uint64(0), mixed.cumsum())
    return (np.diff(running[starts]) >> np.uint64(64 - _HASH_BITS)).astype(np.int64)
