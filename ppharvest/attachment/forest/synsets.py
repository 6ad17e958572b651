"""The three wordnet features. A word is an observation of each of its hypernyms."""

import numpy as np
from scipy.sparse import csr_array, vstack

from ppharvest.arrays import owners, run_starts
from ppharvest.attachment.forest.meetings import Meetings
from ppharvest.lexicon.collocations import Objects
from ppharvest.lexicon.evidence import Counts
from ppharvest.lexicon.measures import MEASURES
from ppharvest.lexicon.tables import spread
from ppharvest.lexicon.wordnet import Wordnet, cells_of
from ppharvest.records import Ints, Word

# Two synsets are general enough once they have met more often than this.
THRESHOLD = 30
_PAIRS_AT_ONCE, _SYNSETS_AT_ONCE = 5_000, 1_000


class SynsetFeatures:
    """Derived from the counts of word with word, so that counting needs no wordnet."""

    def __init__(
        self,
        wordnet: Wordnet,
        words: dict[Word, int],
        cases: list[str],
        left: Ints,
        case: Ints,
        right: Ints,
        counts: Counts,
    ) -> None:
        self._wordnet, self._words = wordnet, words
        above = wordnet.ancestry(list(words))[0].sign()

        def with_synsets(rows: Ints) -> Meetings:
            # An extra, empty row stands for the words that were never counted.
            cells = counts[rows], (left[rows], right[rows])
            met = csr_array(cells, shape=(len(words) + 1, len(words)))
            return Meetings(met @ above, by_word, met.sum(axis=0) @ above, counts.sum())

        by_word = np.bincount(left, counts, len(words) + 1).astype(float)
        self._any_case = with_synsets(np.arange(len(left)))
        self._by_case = {
            cases[at]: with_synsets(np.flatnonzero(case == at)) for at in np.unique(case)
        }
        both = _frequent_products(above.T.tocsr(), self._any_case.joint[:-1])
        self._both = Meetings(both, by_word[:-1] @ above, self._any_case.right, counts.sum())

    def measure(self, objects: Objects, head: Ints, dependent: Ints) -> list[Counts]:
        """Word with synset, word with synset and case, and synset with synset."""
        above, level = self._wordnet.ancestry(objects.words)
        counted = np.array([self._words.get(word, -1) for word in objects.words])
        cases = np.array([shape.case for shape in objects.shapes])[objects.shape[dependent]]
        left, right = objects.word[head], objects.word[dependent]
        found = np.zeros((3, len(head), len(MEASURES)))
        for start in range(0, len(head), _PAIRS_AT_ONCE):
            rows = np.arange(start, min(start + _PAIRS_AT_ONCE, len(head)))
            found[0, rows] = _strongest(self._any_case, above, counted[left[rows]], right[rows])
            for case, table in self._by_case.items():
                some = rows[cases[rows] == case]
                found[1, some] = _strongest(table, above, counted[left[some]], right[some])
            found[2, rows] = self._least_general(above, level, left[rows], right[rows])
        return list(found)

    def _least_general(self, above: csr_array, level: Ints, left: Ints, right: Ints) -> Counts:
        """Climb from both words in step, to the first synsets that met often enough."""
        word = owners(np.diff(above.indptr))
        order = np.lexsort((level, word))
        keys, synsets = (word << 16 | level)[order], above.indices[order]
        top = np.full(above.shape[0], -1)
        np.maximum.at(top, word, level)

        def layer(words: Ints, height: int) -> tuple[Ints, Ints]:
            wanted = words << 16 | np.minimum(top[words], height)
            return spread(np.searchsorted(keys, wanted), np.searchsorted(keys, wanted + 1))

        found = np.zeros((len(left), len(MEASURES)))
        climbing = np.flatnonzero((top[left] >= 0) & (top[right] >= 0))
        for height in range(top.max(initial=0) + 1):
            first, owner = layer(left[climbing], height)
            second, owner_of_first = layer(right[climbing[owner]], height)
            pair = climbing[owner[owner_of_first]]
            first, second = synsets[first[owner_of_first]], synsets[second]
            met = cells_of(self._both.joint, first, second) > 0
            settled, best = _highest(pair[met], self._both.measure(first[met], second[met]))
            found[settled] = best
            climbing = np.setdiff1d(climbing, settled)
        return found


def _frequent_products(left: csr_array, right: csr_array) -> csr_array:
    """The cells of a product that pass the threshold. All of them would not fit in memory."""
    parts = []
    for start in range(0, left.shape[0], _SYNSETS_AT_ONCE):
        part = left[start : start + _SYNSETS_AT_ONCE] @ right
        part.data[part.data <= THRESHOLD] = 0
        part.eliminate_zeros()
        parts.append(part.copy())
    return vstack(parts, format="csr")


def _strongest(table: Meetings, above: csr_array, left: Ints, right: Ints) -> Counts:
    """Each measure at its highest over the hypernyms of the right word."""
    cell, pair = spread(above.indptr[right], above.indptr[right + 1])
    found = np.zeros((len(left), len(MEASURES)))
    known, best = _highest(pair, table.measure(left[pair], above.indices[cell]))
    found[known] = best
    return found


def _highest(pair: Ints, measures: Counts) -> tuple[Ints, Counts]:
    starts = run_starts(pair)
    return pair[starts], np.maximum.reduceat(measures, starts)
