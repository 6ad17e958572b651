"""Example sentences in a lexicon file: ranks in a table of counts, and their text beside it."""

import json
import sqlite3

import numpy as np

from ppharvest.arrays import distinct
from ppharvest.lexicon.examples import Quotes, best_examples, sentence_hashes
from ppharvest.lexicon.storage.database import storable
from ppharvest.lexicon.storage.segments import Segments
from ppharvest.lexicon.tables import Table, join, pack, unpack


def read_examples(segments: Segments) -> Table:
    """Every example, under the key of its frame."""
    keys, ranks = join([Table.empty(1), *segments.scan("examples")])
    head, link, _ = unpack(keys)
    return Table(pack(head, link), ranks)


def read_quotes(sql: sqlite3.Connection, examples: Table) -> Quotes:
    """The sentences of these examples, in their order."""
    hashes = sentence_hashes(examples).tolist()
    found = sql.execute(
        "SELECT digest, sentence, source FROM json_each(?) CROSS JOIN quotes ON digest = value",
        (json.dumps(hashes),),
    )
    return {digest: (str(sentence), str(source)) for digest, sentence, source in found}


def write_examples(
    sql: sqlite3.Connection, segments: Segments, examples: Table, new: Quotes
) -> None:
    """Keep the best of these examples and no others. `new` has the sentences not yet stored."""
    before = sentence_hashes(read_examples(segments))
    best = best_examples(examples)
    # A key may stand only once in a table, so the blank field numbers each frame's examples.
    places = np.arange(len(best.keys)) - np.searchsorted(best.keys, best.keys)
    segments.replace("examples", [Table(best.keys + places, best.counts)])
    after = distinct(sentence_hashes(best))
    sql.execute(
        "DELETE FROM quotes WHERE digest IN (SELECT value FROM json_each(?))",
        (json.dumps(np.setdiff1d(distinct(before), after, assume_unique=True).tolist()),),
    )
    sql.executemany(
        "INSERT INTO quotes VALUES (?1, ?2, ?3) ON CONFLICT (digest) "
        "DO UPDATE SET sentence = ?2, source = ?3 WHERE (?2, ?3) < (sentence, source)",
        ((digest, *map(storable, new[digest])) for digest in after.tolist() if digest in new),
    )
