"""Each common noun's most similar nouns, by their vectors."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import pack_strings
from ppharvest.languages.words import WordTable
from ppharvest.lexicon.evidence import Evidence
from ppharvest.parser.encoder import Encoder
from ppharvest.records import Floats

_MOST_NOUNS, _NEIGHBOURS = 14_000, 8
# A rarer noun has too few counts to lend.
_LEAST_TO_LEND = 25


def noun_neighbours(
    evidence: Evidence, words: WordTable, encoder: Encoder | None
) -> dict[str, NDArray[Any]]:
    rows = evidence.rows("words")
    found = zip((rows.words[at] for at in rows.head), rows.counts[:, 0].tolist(), strict=True)
    counts = Counter({word.lemma: count for word, count in found if word.category == "NOUN"})
    nouns = [noun for noun, _ in counts.most_common() if words.vector_of(noun)][:_MOST_NOUNS]
    lenders = sum(counts[noun] >= _LEAST_TO_LEND for noun in nouns)
    if lenders <= _NEIGHBOURS:
        return {"nouns": pack_strings([]), "neighbours": np.zeros((0, _NEIGHBOURS), np.uint16)}
    tables = [words.vectors[[words.vector_of(noun) for noun in nouns]]]
    vectors = _side_by_side([*tables, encoder.word_vectors(nouns)] if encoder else tables)
    neighbours = []
    for block in np.array_split(np.arange(len(nouns)), len(nouns) // 1000 + 1):
        similarity = vectors[block] @ vectors[:lenders].T
        similarity[block[:, None] == np.arange(lenders)] = -np.inf
        neighbours.append(np.argpartition(-similarity, _NEIGHBOURS, axis=1)[:, :_NEIGHBOURS])
    table = np.sort(np.vstack(neighbours), axis=1).astype(np.uint16)
    return {"nouns": pack_strings(nouns), "neighbours": table}


def _side_by_side(tables: Iterable[NDArray[np.int8]]) -> Floats:
    """Each is whitened, or the gender and number that all nouns have would outweigh meaning."""
    parts = []
    for table in tables:
        left, strengths, _ = np.linalg.svd(table - table.mean(axis=0), full_matrices=False)
        part = left * strengths**0.3
        parts.append(part / (np.linalg.norm(part, axis=1, keepdims=True) + 1e-9))
    return np.hstack(parts).astype(np.float32)
