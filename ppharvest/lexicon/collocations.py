"""Counts for the generalised collocations of Acedański, Slaski and Przepiórkowski.

The paper's syntactic objects are chunks. Those that occur together are counted finely enough for
every feature of the forest.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ppharvest.arrays import offsets
from ppharvest.lexicon.counting import Tally
from ppharvest.lexicon.tables import Table, check_room, number, pack, spread
from ppharvest.records import Ints, Sentence, Word

if TYPE_CHECKING:
    from ppharvest.languages.pack import Pack

_CONTENT = ("NOUN", "PROPN", "PRON", "NUM", "VERB", "ADJ", "ADV")
if TYPE_CHECKING:
    from ppharvest.languages.pack import Pack

# Whole sentences would give a number of pairs that grows with the square of their length.
REACH = 4
SHAPE = "<shape>"
# The links of the table. WORDS is followed by the case of the second word.
SHAPES, VALENCE, WORDS = "<shapes>", "<valence>", "<words>"


class Shape(NamedTuple):
    """The grammar of an object. A PP has the category ADP, and its noun's other values."""

    category: str
    case: str
    gender: str
    number: str
    preposition: str


@dataclass(frozen=True, slots=True)
class Objects:
    """One object a row, in order. `word` and `shape` are places in `words` and `shapes`."""

    words: list[Word]
    shapes: list[Shape]
    # The first row of each sentence, then the number of rows.
    starts: Ints
    sentence: Ints
    token: Ints
    word: Ints
    shape: Ints

    @classmethod
    def gather(cls, sentences: Sequence[Sentence], pack: "Pack") -> "Objects":
        morphology = cache(pack.morphology)
        rows = [(at, token) for at, one in enumerate(sentences) for token in _heads(one)]
        markers = [{pp.noun: pp.preposition for pp in one.pps} for one in sentences]

        def shape_of(at: int, token: int) -> Shape:
            tag = sentences[at].tags[token]
            case, gender, number = morphology(sentences[at].forms[token], tag)
            preposition, _, governed = markers[at].get(token, "").partition("+")
            category = "ADP" if preposition else tag
            return Shape(category, (governed or case).lower(), gender, number, preposition)

        words: dict[Word, int] = {}
        shapes: dict[Shape, int] = {}
        word = number((sentences[at].words[token] for at, token in rows), words)
        shape = number((shape_of(*row) for row in rows), shapes)
        sentence, token = np.array(rows, np.int64).reshape(-1, 2).T
        starts = offsets(np.bincount(sentence, minlength=len(sentences)))
        return cls(list(words), list(shapes), starts, sentence, token, word, shape)

    def pairs(self, reach: int | None = None) -> tuple[Ints, Ints]:
        """Every ordered pair of a sentence's objects, or those at most `reach` apart."""
        low, high = self.starts[self.sentence], self.starts[self.sentence + 1]
        if reach is not None:
            rows = np.arange(len(low))
            low, high = np.maximum(low, rows - reach), np.minimum(high, rows + reach + 1)
        right, left = spread(low, high)
        return left[left != right], right[left != right]

    def find(self, sentence: Ints, token: Ints) -> Ints:
        """The rows of the objects that these tokens head."""
        return np.searchsorted(self.sentence << 32 | self.token, sentence << 32 | token)


def _heads(sentence: Sentence) -> list[int]:
    """Where a parser gives no chunks, each content word is an object."""
    heads = {chunk.head for chunk in sentence.chunks} or {
        token for token, tag in enumerate(sentence.tags) if tag in _CONTENT
    }
    for pp in sentence.pps:
        heads.update([pp.noun], (one.head for one in pp.kept))
    return sorted(heads)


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
