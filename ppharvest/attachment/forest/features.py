"""The forest's input for a pair of objects: 14 features under 6 measures, and 3 more.

A feature maps each object of a pair to a value, and is measured on how often those values meet.
"""

from collections.abc import Callable, Hashable, Sequence
from itertools import combinations
from operator import attrgetter

import numpy as np

from ppharvest.attachment.forest.meetings import Meetings
from ppharvest.attachment.forest.synsets import SynsetFeatures
from ppharvest.errors import LexiconError
from ppharvest.lexicon.collocations import SHAPE, SHAPES, VALENCE, WORDS, Objects, Shape
from ppharvest.lexicon.evidence import Counts, Evidence
from ppharvest.lexicon.measures import MEASURES
from ppharvest.lexicon.tables import number
from ppharvest.lexicon.wordnet import Wordnet
from ppharvest.records import Floats, Ints, Sentence

FEATURES = 14
# Distance, order and the rules' verdict come first.
COLUMNS = 3 + FEATURES * len(MEASURES)
RULES = 2

Projection = Callable[[Shape], Hashable]
_INFLECTION = ("case", "gender", "number")
_PROJECTIONS: list[tuple[Projection, Projection]] = [
    *[(attrgetter(*some),) * 2 for size in (1, 2, 3) for some in combinations(_INFLECTION, size)],
    (attrgetter("category"), attrgetter("case")),
]
_VALENCE = attrgetter("category", "preposition", "case")


class PairFeatures:
    """Holds the lexicon's whole table of collocations. With no wordnet, its features are zero."""

    def __init__(self, evidence: Evidence, wordnet: Wordnet | None) -> None:
        rows = evidence.rows("collocations")
        if not len(rows.head):
            raise LexiconError(
                "The lexicon has no counts for the forest. Count a corpus into a new lexicon "
                "with `ppharvest learn --collocations`."
            )
        self._words = {word: place for place, word in enumerate(rows.words)}
        named = [place for place, word in enumerate(rows.words) if word.category == SHAPE]
        blank = [""] * len(Shape._fields)
        shapes = [Shape(*(rows.words[at].lemma.split("\t") + blank)[: len(blank)]) for at in named]
        shape = np.zeros(len(rows.words), np.int64)
        shape[named] = np.arange(len(named))
        counts = rows.counts[:, 0]

        def of_kind(kind: str) -> Ints:
            return np.flatnonzero(np.array([one.startswith(kind) for one in rows.links])[rows.link])

        some = of_kind(WORDS)
        self._lexical = Meetings.of(rows.head[some], rows.dependent[some], counts[some])
        self._synsets = None
        if wordnet:
            cases = [one.removeprefix(WORDS) for one in rows.links]
            cells = rows.head[some], rows.link[some], rows.dependent[some], counts[some]
            self._synsets = SynsetFeatures(wordnet, self._words, cases, *cells)
        self._values: dict[Hashable, int] = {}
        some = of_kind(VALENCE)
        valence = number(map(_VALENCE, shapes), self._values)[shape[rows.dependent[some]]]
        self._valence = Meetings.of(rows.head[some], valence, counts[some])
        some = of_kind(SHAPES)
        left, right = shape[rows.head[some]], shape[rows.dependent[some]]
        self._grammar = [
            Meetings.of(*values, counts[some])
            for values in self._grammar_values(shapes, left, right)
        ]

    def of_pairs(
        self, sentences: Sequence[Sentence], objects: Objects, head: Ints, dependent: Ints
    ) -> Floats:
        """[pairs, COLUMNS], for pairs of rows of `objects`."""
        word = np.array([self._words.get(one, -1) for one in objects.words])[objects.word]
        valence = number(map(_VALENCE, objects.shapes), self._values)[objects.shape]
        values = self._grammar_values(objects.shapes, objects.shape[head], objects.shape[dependent])
        measures: list[Counts] = [
            self._lexical.measure(word[head], word[dependent]),
            self._valence.measure(word[head], valence[dependent]),
            *(one.measure(*pair) for one, pair in zip(self._grammar, values, strict=True)),
        ]
        if self._synsets:
            measures += self._synsets.measure(objects, head, dependent)
        apart = dependent - head
        given = [abs(apart) - 1, np.sign(apart), _by_rule(sentences, objects, head, dependent)]
        found = np.column_stack([*given, *measures]).astype(np.float32)
        return np.pad(found, [(0, 0), (0, COLUMNS - found.shape[1])])

    def _grammar_values(
        self, shapes: list[Shape], left: Ints, right: Ints
    ) -> list[tuple[Ints, Ints]]:
        """The two values of each pair under the nine features that look at shapes alone."""

        def values(projection: Projection) -> Ints:
            return number(map(projection, shapes), self._values)

        found = [(values(first)[left], values(second)[right]) for first, second in _PROJECTIONS]
        # Agreement: the two categories meet a pattern of same, different or unknown values.
        pattern = np.zeros(len(left), np.int64)
        for name in _INFLECTION:
            value = values(attrgetter(name))
            known = np.array([bool(getattr(one, name)) for one in shapes])
            pattern = 3 * pattern + (known[left] & known[right]) * (
                1 + (value[left] == value[right])
            )
        category = values(attrgetter("category"))
        both, row = np.unique(category[left] << 32 | category[right], return_inverse=True)
        return [*found, (number(both.tolist(), self._values)[row], pattern)]


def _by_rule(sentences: Sequence[Sentence], objects: Objects, head: Ints, dependent: Ints) -> Ints:
    """Whether the first pass links each pair, by a relation or a reliable attachment."""
    edges = {(at, *edge[1:]) for at, one in enumerate(sentences) for edge in one.relations}
    for at, sentence in enumerate(sentences):
        edges.update(
            (at, one.head, pp.noun) for pp in sentence.pps if pp.reliable for one in pp.kept
        )
    pairs = np.column_stack([objects.sentence[head], objects.token[head], objects.token[dependent]])
    return np.array([tuple(pair) in edges for pair in pairs.tolist()], np.int64)
