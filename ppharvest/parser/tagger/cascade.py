"""The tagger: a cascade of small networks, run over a whole batch of sentences at once.

The first stage sees a window of words. A later stage looks again at the tokens that are still in
doubt, and also sees the tags given so far, near and far. A last network gives the cases.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import unpack_strings
from ppharvest.languages.words import WordTable
from ppharvest.parser.tagger.base import Tagging
from ppharvest.parser.tagger.context import Context, landmark_tags
from ppharvest.parser.tagger.embedding import Embedding
from ppharvest.parser.tagger.network import Network
from ppharvest.records import Ints


class CascadeTagger:
    def __init__(self, arrays: Mapping[str, NDArray[Any]], words: WordTable) -> None:
        def network(prefix: str) -> Network:
            names = (name for name in arrays if name.startswith(prefix))
            own = {name.removeprefix(prefix): arrays[name] for name in names}
            return Network(own, arrays["tag_codes"])

        self.tags = unpack_strings(arrays["tags"])
        self.cases = unpack_strings(arrays["cases"])
        self._embedding = Embedding(arrays, words)
        self._edge = arrays["edge"]
        self._landmarks = landmark_tags(self.tags)
        # Each stage takes the tokens whose margin is below its threshold.
        self._stages = [
            (network(f"stage{number}_"), threshold)
            for number, threshold in enumerate(arrays["thresholds"].tolist())
        ]
        self._has_case = arrays["has_case"]
        self._case_network = network("case_") if self._has_case.any() else None

    def embed(self, forms: Sequence[str]) -> NDArray[np.int8]:
        return self._embedding(forms)

    def tag(
        self, inputs: NDArray[np.int8], types: Ints, sentence_starts: Ints, *, margins: bool = False
    ) -> Tagging:
        result = Tagging.blank(len(types))
        if not len(types):
            return result
        # Tables for one batch's types are cheap, where tables for all would fill the memory.
        used = np.zeros(len(inputs), dtype=bool)
        used[types] = True
        embedded = np.vstack([inputs[used], self._edge])
        rows = (np.cumsum(used) - 1).take(types)
        context = Context(rows, np.diff(sentence_starts), len(embedded) - 1, self._landmarks)
        for network, threshold in self._stages:
            tokens = np.flatnonzero(result.margins < threshold)
            held = context.read(network.slots, tokens, result.tags)
            result.tags[tokens], result.margins[tokens] = network.classify(embedded, held)
        if self._case_network:
            tokens = np.flatnonzero(self._has_case[result.tags])
            held = context.read(self._case_network.slots, tokens, result.tags)
            result.cases[tokens] = self._case_network.classify(embedded, held)[0]
        return result
