"""Dropping the rare counts of a lexicon file."""

import json
import sqlite3

import numpy as np

from ppharvest.lexicon.storage.blocks import DamageError
from ppharvest.lexicon.storage.quotes import read_examples, write_examples
from ppharvest.lexicon.storage.segments import Segments
from ppharvest.lexicon.tables import CANDIDATE, COLUMNS, LINK_BITS, Table, unpack


def drop_rare(sql: sqlite3.Connection, segments: Segments, words: int, min_count: int) -> None:
    """Rewrite every table without its rare rows, given how many words are numbered."""
    rare = np.zeros(words, bool)
    for keys, counts in segments.scan("words"):
        rare.put(unpack(keys[counts[0] < min_count])[0], True, mode="clip")
    rare_link = np.zeros(1 << LINK_BITS, bool)
    for keys, counts in segments.scan("prepositions"):
        rare_link[unpack(keys)[1]] = counts[0] < min_count
    used = np.zeros_like(rare)
    used[0] = True

    def thin(name: str, piece: Table) -> Table:
        first, link, second = unpack(piece.keys)
        if max(first.max(initial=0), second.max(initial=0)) >= len(rare):
            raise DamageError("it counts a word that it does not list")
        keep = ~(rare[first] | rare_link[link] | rare[second])
        if name in ("triples", "rivals", "collocations"):
            keep &= piece.counts[CANDIDATE if name == "triples" else 0] >= min_count
        used[first[keep]] = used[second[keep]] = True
        return piece.select(keep)

    for name in COLUMNS:
        pieces = (thin(name, piece) for piece in segments.scan(name))
        segments.replace(name, pieces, deflate=True)
    examples = thin("examples", read_examples(segments))
    write_examples(sql, segments, examples, {})
    sql.execute(
        "DELETE FROM words WHERE id IN (SELECT value FROM json_each(?))",
        (json.dumps(np.flatnonzero(~used).tolist()),),
    )
