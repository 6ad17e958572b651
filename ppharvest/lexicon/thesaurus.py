"""Lin's distributional thesaurus, from a lexicon's reliable triples and their inverses."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from ppharvest.lexicon.evidence import RELIABLE, Counts, Evidence, head_class
from ppharvest.records import Ints, Word

# Similarities are worked out for this many words at a time, against all the others.
_AT_ONCE = 32


class Thesaurus:
    """Only words of the same class are similar: nouns to nouns, verbs to verbs."""

    def __init__(self, evidence: Evidence) -> None:
        rows = evidence.rows("triples")
        self.words = rows.words
        self._places = {word: place for place, word in enumerate(rows.words)}
        self._classes = np.array([head_class(word.category) for word in rows.words])
        sure = rows.counts[:, RELIABLE] > 0
        head, link, dependent = rows.head[sure], rows.link[sure], rows.dependent[sure]
        word, other = np.append(head, dependent), np.append(dependent, head)
        link = np.append(link, link + len(rows.links))
        counts = np.tile(rows.counts[sure, RELIABLE], 2)

        def sums(keys: Ints) -> tuple[Counts, Ints]:
            group = np.unique(keys, return_inverse=True)[1]
            return np.bincount(group, counts).astype(float)[group], group

        with_link, _ = sums(word * 2 * len(rows.links) + link)
        with_context, context = sums(other * 2 * len(rows.links) + link)
        information = np.log(counts * sums(link)[0] / (with_link * with_context))
        telling = information > 0
        self._information = csr_array(
            (information[telling], (word[telling], context[telling])),
            shape=(len(rows.words), context.max(initial=0) + 1),
        )
        self._by_context = self._information.T.tocsr()
        self._has_context = self._by_context.sign()
        self._totals = self._information.sum(axis=1)

    def similar(
        self, word: Word, limit: int = 10, least_shared: int = 1
    ) -> list[tuple[Word, float]]:
        """The likest words that share so many contexts with this one; similarity is from 0 to 1."""
        if word not in self._places:
            return []
        place = np.array([self._places[word]])
        (scores,) = self._similarities(place)
        scores[
            (self._information[place].sign() @ self._has_context).toarray()[0] < least_shared
        ] = 0
        found = [(self.words[at], float(scores[at])) for at in np.flatnonzero(scores).tolist()]
        return sorted(found, key=lambda pair: (-round(pair[1], 9), pair[0]))[:limit]

    def between(self, words: Sequence[Word], first: Ints, second: Ints) -> Counts:
        """The similarity of each pair of places in `words`."""
        places = np.array([self._places.get(word, -1) for word in words], dtype=np.int64)
        first, second = places[first], places[second]
        pairs = np.flatnonzero((first >= 0) & (second >= 0))
        pairs = pairs[np.argsort(first[pairs])]
        asked, row = np.unique(first[pairs], return_inverse=True)
        scores = np.zeros(len(first))
        for start in range(0, len(asked), _AT_ONCE):
            some = slice(*np.searchsorted(row, [start, start + _AT_ONCE]))
            table = self._similarities(asked[start : start + _AT_ONCE])
            scores[pairs[some]] = table[row[some] - start, second[pairs[some]]]
        return scores

    def _similarities(self, places: Ints) -> Counts:
        own = self._information[places]
        shared = (own @ self._has_context).toarray() + (own.sign() @ self._by_context).toarray()
        scores: Counts = shared / np.maximum(self._totals[places, None] + self._totals, 1e-12)
        scores[self._classes[places, None] != self._classes] = 0
        scores[np.arange(len(places)), places] = 0
        return scores
