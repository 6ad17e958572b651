"""A word type as a few small integers, the most telling first."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import unpack_strings
from ppharvest.languages.words import WordTable
from ppharvest.parser.tagger.features import FeatureIndex, vector_rows
from ppharvest.parser.tagger.network import WEIGHT_SCALE
from ppharvest.records import Ints


class Embedding:
    """A linear guess at a word's tags, joined to its vector and turned onto principal axes."""

    def __init__(self, arrays: Mapping[str, NDArray[Any]], words: WordTable) -> None:
        self._words = words
        self._features = FeatureIndex(unpack_strings(arrays["features"]), words)
        self._from_features = arrays["from_features"]
        self._from_vector = arrays["from_vector"] / np.float32(WEIGHT_SCALE)
        self._axes = arrays["axes"] / np.float32(WEIGHT_SCALE)
        self._centre = arrays["centre"]

    def __call__(self, forms: Sequence[str]) -> NDArray[np.int8]:
        return self.of(self._features.rows(forms), vector_rows(forms, self._words))

    def of(self, features: Ints, vector_rows: Ints) -> NDArray[np.int8]:
        vectors = self._words.vectors[vector_rows].astype(np.float32)
        guess = np.rint(vectors @ self._from_vector)
        guess += self._from_features.take(features.T, axis=0).sum(axis=0, dtype=np.int16)
        turned = np.hstack([np.maximum(guess, 0), vectors]) @ self._axes - self._centre
        rounded: NDArray[np.int8] = np.clip(np.rint(turned), -127, 127).astype(np.int8)
        return rounded
