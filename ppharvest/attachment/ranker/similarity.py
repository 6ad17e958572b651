"""From seen nouns to similar ones: `pizza with olives` speaks for `pizza with anchovies`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import unpack_strings
from ppharvest.attachment.ranker.rows import Rows
from ppharvest.lexicon.evidence import CANDIDATE, EXPECTED, Evidence
from ppharvest.lexicon.tables import number
from ppharvest.records import Floats, Word


class SimilarNouns:
    """The pack lists each noun's neighbours. Their counts are the lexicon's, the user's too."""

    def __init__(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        self._lemmas = unpack_strings(arrays["nouns"])
        self._rows = dict(zip(self._lemmas, range(len(self._lemmas)), strict=True))
        self._neighbours = arrays["neighbours"]

    def of(self, word: Word) -> list[Word]:
        if word.category != "NOUN" or word.lemma not in self._rows:
            return []
        rows = self._neighbours[self._rows[word.lemma]].tolist()
        return [Word(self._lemmas[row], "NOUN") for row in rows]

    def features(self, rows: Rows, evidence: Evidence) -> dict[str, Floats]:
        phrases, size = rows.phrases, self._neighbours.shape[1]
        nouns, noun = np.unique(phrases.word[phrases.noun[rows.pp]], return_inverse=True)
        places = {word: place for place, word in enumerate(phrases.words)}
        similar = np.full((len(nouns), size), -1)
        for line, word in zip(similar, nouns.tolist(), strict=True):
            if found := self.of(phrases.words[word]):
                line[:] = number(found, places)
        row, column = np.nonzero(similar[noun] >= 0)
        words, links, other = list(places), phrases.links, similar[noun[row], column]
        head, link = phrases.word[rows.head], phrases.link[rows.pp]
        triples = evidence.triple_counts(words, links, head[row], link[row], other)
        fillers = evidence.filler_counts(words, links, link[row], other).sum(axis=1)
        pairs = evidence.pair_counts(words, links, head, link)[:, CANDIDATE]
        totals = evidence.totals.links
        of_link = np.array(
            [totals[one][:, CANDIDATE].sum() if one in totals else 0 for one in links]
        )

        def summed(values: NDArray[Any]) -> NDArray[Any]:
            return np.bincount(row, values, len(head))

        by_chance = pairs * summed(fillers[:, CANDIDATE]) / (of_link[link] + 1)
        found_features = {
            "similar triples seen": np.log1p(summed(np.sqrt(triples[:, EXPECTED]))),
            "similar triples association": np.log(
                (summed(triples[:, CANDIDATE]) + 0.5) / (by_chance + 0.5)
            ),
        }
        return {name: values.astype(np.float32) for name, values in found_features.items()}
