"""What the parser has worked out for each word type, so that it does so only once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import distinct
from ppharvest.languages.entries import is_stray_sign
from ppharvest.languages.pack import Pack
from ppharvest.languages.patterns import CATEGORIES
from ppharvest.parser.tagger import Tagger
from ppharvest.parser.tokeniser import Numbering, Tokeniser
from ppharvest.records import Ints, Word


def _grown(table: NDArray[Any], rows: int) -> NDArray[Any]:
    return np.concatenate([table, np.full((rows, *table.shape[1:]), -1, table.dtype)])


class Vocabulary:
    """A reading is a word type in one category; it has a lemma and a lexicon entry."""

    def __init__(self, pack: Pack, tagger: Tagger) -> None:
        self._pack, self._tagger = pack, tagger
        self.tokeniser = Tokeniser(pack.rules.spelling, pack.words)
        self.forms = self.tokeniser.types.listed
        self.lemmas: Numbering[str] = Numbering()
        self.words: Numbering[Word] = Numbering()
        self.links: Numbering[str] = Numbering()
        # The forms in lower case, as they are and as prepositions (`du` is `de`).
        self.plain: Numbering[str] = Numbering()
        self.inputs = tagger.embed([])
        self.lower_of = self.preposition_of = self.is_stray = np.zeros(0, np.int64)
        self._readings = np.zeros((0, len(CATEGORIES), 2), np.int32)
        self._known = 0

    def catch_up(self) -> None:
        """Describe the types that the tokeniser has met since the last call."""
        new = slice(self._known, len(self.forms))
        if new.stop > len(self.inputs):
            self.inputs, self.lower_of = (
                _grown(self.inputs, new.stop),
                _grown(self.lower_of, new.stop),
            )
            self.preposition_of = _grown(self.preposition_of, new.stop)
            self.is_stray = _grown(self.is_stray, new.stop)
            self._readings = _grown(self._readings, new.stop)
        lower = [form.lower() for form in self.forms[new]]
        rules, plain = self._pack.rules, self.plain
        irregular = {*rules.spelling.contractions, *rules.frames.variants}
        self.inputs[new] = self._tagger.embed(self.forms[new])
        self.lower_of[new] = [plain[form] for form in lower]
        self.is_stray[new] = [is_stray_sign(form) for form in lower]
        self.preposition_of[new] = [
            plain[self._pack.preposition(form) if form in irregular else form] for form in lower
        ]
        self._known = new.stop

    def read(self, types: Ints, categories: Ints) -> tuple[Ints, Ints]:
        """Each token's place in `lemmas` and in `words`."""
        keys, table = types * len(CATEGORIES) + categories, self._readings.reshape(-1, 2)
        new = distinct(keys[table.take(keys, axis=0)[:, 0] < 0])
        readings = []
        for key in new.tolist():
            form, category = self.forms[key // len(CATEGORIES)], CATEGORIES[key % len(CATEGORIES)]
            lemma = self._pack.lemma(form, category)
            readings.append((self.lemmas[lemma], self.words[self._pack.word(lemma, category)]))
        table[new] = np.array(readings).reshape(-1, 2)
        lemma, word = table.take(keys, axis=0).T.astype(np.int64, order="C")
        return lemma, word
