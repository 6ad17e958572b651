"""A feed-forward network whose hidden layer is the sum of one table row for each slot.

Every number is an integer far below 2**24, so sums are exact in float32, and neither the batch
nor the order in which the BLAS adds can change a result.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import unpack_strings
from ppharvest.parser.tagger.context import Slot
from ppharvest.records import Floats, Ints

# Inputs and hidden units are stored times UNIT_SCALE, and weights times WEIGHT_SCALE.
UNIT_SCALE, WEIGHT_SCALE = 32, 256
# Enough tokens to keep numpy busy, and few enough to stay in the cache.
_TOKENS_AT_ONCE = 512
_LOWEST_SCORE = -(2.0**24)


class Network:
    def __init__(self, arrays: Mapping[str, NDArray[Any]], tag_codes: NDArray[np.int8]) -> None:
        self.slots = [Slot.parse(text) for text in unpack_strings(arrays["slots"])]
        ends = np.cumsum([slot.width or tag_codes.shape[1] for slot in self.slots])
        self._weights = np.split(arrays["hidden"] / np.float32(WEIGHT_SCALE), ends[:-1])
        self._hidden_bias = arrays["hidden_bias"]
        self._tag_tables = {
            number: _table(tag_codes, self._weights[number])
            for number, slot in enumerate(self.slots)
            if not slot.width
        }
        self._output = arrays["output"].astype(np.float32)
        self._output_bias = arrays["output_bias"].astype(np.float32)

    def classify(self, embedded: NDArray[np.int8], held: list[Ints]) -> tuple[Ints, Floats]:
        """Each token's best class, and its lead over the second best in log odds.

        `held` says which row of `embedded`, or which tag, each slot holds for each token.
        """
        summands = [self._summand(number, embedded, rows) for number, rows in enumerate(held)]
        best, lead = np.empty(len(held[0]), np.int64), np.empty(len(held[0]), np.float32)
        for start in range(0, len(best), _TOKENS_AT_ONCE):
            own = slice(start, start + _TOKENS_AT_ONCE)
            total = np.tile(self._hidden_bias, (len(best[own]), 1))
            for table, rows in summands:
                total += table.take(rows[own], axis=0)
            best[own], lead[own] = self._choose(np.maximum(total, 0, out=total))
        return best, lead / np.float32(UNIT_SCALE * WEIGHT_SCALE)

    def _summand(
        self, slot: int, embedded: NDArray[np.int8], rows: Ints
    ) -> tuple[NDArray[np.int16], Ints]:
        """A slot's table and each token's row in it. Only the words that it holds have one."""
        if slot in self._tag_tables:
            return self._tag_tables[slot], rows
        used, places = _renumbered(rows, len(embedded))
        inputs = embedded[:, : self.slots[slot].width][used]
        return _table(inputs, self._weights[slot]), places

    def _choose(self, hidden: NDArray[np.int16]) -> tuple[Ints, Floats]:
        scores = hidden.astype(np.float32) @ self._output
        scores += self._output_bias
        flat, rows = scores.ravel(), np.arange(0, scores.size, scores.shape[1])
        best = scores.argmax(axis=1)
        highest, flat[rows + best] = flat[rows + best], _LOWEST_SCORE
        # Along short rows, argmax is faster than max.
        return best, highest - flat[rows + scores.argmax(axis=1)]


def _renumbered(rows: Ints, size: int) -> tuple[Ints, Ints]:
    """As `np.unique` with its inverse, without sorting."""
    is_used = np.zeros(size, dtype=bool)
    is_used[rows] = True
    used, places = np.flatnonzero(is_used), np.empty(size, np.int64)
    places[used] = np.arange(len(used))
    return used, places.take(rows)


def _table(inputs: NDArray[np.int8], weights: Floats) -> NDArray[np.int16]:
    table = np.empty((len(inputs), weights.shape[1]), np.int16)
    for start in range(0, len(inputs), _TOKENS_AT_ONCE):
        own = slice(start, start + _TOKENS_AT_ONCE)
        product = inputs[own].astype(np.float32) @ weights
        table[own] = np.rint(product, out=product)
    return table
