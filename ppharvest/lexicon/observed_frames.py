"""The sets of complements that each word was seen with, and what is usual in its category."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ppharvest.lexicon.evidence import Counts, Evidence
from ppharvest.records import Word

Members = frozenset[str]

# What is usual is measured on the words with this many uses, if there are enough of them.
_WELL_SEEN, _ENOUGH_WORDS = 30, 20
# A word that has a member in this share of its uses surely selects it.
_SELECTED = 0.25


class Background(NamedTuple):
    """How a member behaves among all the verbs, nouns or adjectives."""

    # Its rate with the median word, which has it only as an adjunct or by a parser's mistake.
    miscue_rate: float
    # The part of its sightings that is due to words which surely select it, each word weighing
    # the same. It is near 0 for `pendant`, which only forms adjuncts, and near a half for `à`.
    selectivity: float
    uses: int


class ObservedFrames:
    def __init__(self, evidence: Evidence) -> None:
        rows = evidence.rows("frames")
        sets, set_of = np.unique(rows.dependent, return_inverse=True)
        self._sets = [frozenset(rows.words[at].lemma.split("\t")) - {""} for at in sets.tolist()]
        self._places = {rows.words[at]: at for at in np.unique(rows.head).tolist()}
        shape = len(rows.words), len(sets)
        self._counts = csr_array((rows.counts[:, 0], (rows.head, set_of)), shape=shape)
        self._uses = np.bincount(rows.head, rows.counts[:, 0], len(rows.words))
        self._categories = np.array([word.category for word in rows.words])
        self._backgrounds: dict[tuple[str, str], Background] = {}

    def words(self) -> list[Word]:
        return list(self._places)

    def of(self, word: Word) -> Counter[Members]:
        """Adjuncts and all."""
        if word not in self._places:
            return Counter()
        place, counts = self._places[word], self._counts
        own = slice(*counts.indptr[place : place + 2])
        sets = map(self._sets.__getitem__, counts.indices[own].tolist())
        return Counter(dict(zip(sets, map(int, counts.data[own].tolist()), strict=True)))

    def background(self, category: str, member: str) -> Background:
        if (category, member) not in self._backgrounds:
            self._backgrounds[category, member] = self._measure(category, member)
        return self._backgrounds[category, member]

    def lowest_rate(self, category: str, member: str) -> float:
        """Its rate with the words that have it least, which is the parser's rate of mistakes."""
        rates = self._rates(*self._sightings(category, member))
        return float(np.quantile(rates, 0.05)) if len(rates) >= 5 * _ENOUGH_WORDS else 0.0

    def _measure(self, category: str, member: str) -> Background:
        seen, uses = self._sightings(category, member)
        rates = self._rates(seen, uses)
        if len(rates) < _ENOUGH_WORDS:
            # A small lexicon has no median word to speak of, so any excess is tested.
            return Background(float(seen.sum() / uses.sum()), 1.0, int(uses.sum()))
        selectivity = rates[rates > _SELECTED].sum() / max(rates.sum(), 1e-9)
        return Background(float(np.median(rates)), float(selectivity), int(uses.sum()))

    def _sightings(self, category: str, member: str) -> tuple[Counts, Counts]:
        """For each word of the category, its uses with the member and all its uses."""
        is_peer = (self._categories == category) & (self._uses > 0)
        seen = self._counts @ np.array([member in one for one in self._sets], float)
        return seen[is_peer], self._uses[is_peer].astype(float)

    @staticmethod
    def _rates(seen: Counts, uses: Counts) -> Counts:
        return (seen / uses)[uses >= _WELL_SEEN]
