"""Counting which objects occur together, finely enough for every feature to be derived later."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ppharvest.lexicon.collocations.objects import Objects
from ppharvest.lexicon.counting import Tally
from ppharvest.lexicon.tables import Table, check_room, number, pack
from ppharvest.records import Sentence

if TYPE_CHECKING:
    from ppharvest.languages.pack import Pack

# Whole sentences would give a number of pairs that grows with the square of their length.
REACH = 4
SHAPE = "<shape>"
# The links of the table. WORDS is followed by the case of the second word.
SHAPES, VALENCE, WORDS = "<shapes>", "<valence>", "<words>"


def count_collocations(sentences: Sequence[Sentence], language: "Pack") -> Tally:
    """Pairs of nearby chunks: word with word, word with shape, and shape with shape."""
    objects, tally = Objects.gather(sentences, language), Tally()
    word = tally.name(one[:] for one in objects.words)[objects.word]
    shape = tally.name(("\t".join(one), SHAPE) for one in objects.shapes)[objects.shape]
    links = {"": 0, SHAPES: 1, VALENCE: 2}
    by_case = number((WORDS + one.case for one in objects.shapes), links)[objects.shape]
    tally.links = list(links)
    check_room(len(tally.words), len(links), "One batch of text")
    left, right = objects.pairs(REACH)
    keys = [
        pack(shape[left], links[SHAPES], shape[right]),
        pack(word[left], links[VALENCE], shape[right]),
        pack(word[left], by_case[right], word[right]),
    ]
    tally.tables["collocations"] = Table.of_events(np.concatenate(keys))
    return tally
