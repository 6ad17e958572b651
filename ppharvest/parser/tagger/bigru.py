"""The tagger of packs of format 1: a small bidirectional GRU. It is run, but no longer trained.

Weights and activations are kept on coarse binary grids, so every sum is exact in float32 and a
sentence gets the same tags whatever batch it is in and whatever order the BLAS adds in.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import unpack_strings
from ppharvest.languages.words import WordTable
from ppharvest.parser.recurrence import Schedule, snap
from ppharvest.parser.tagger.base import Tagging
from ppharvest.parser.tagger.features import FeatureIndex, vector_rows
from ppharvest.records import Floats, Ints

WEIGHT_STEP = 1 / 256
INPUT_STEP = 1 / 32
STATE_STEP = 1 / 64
VECTOR_STEP = 1 / 16
LAYERS = ("vector", "input", "bias", "state", "hidden", "hidden_bias", "output", "output_bias")

# Sentences tagged together: enough to keep the BLAS busy, few enough to stay in the cache.
_GROUP, _TOKENS_AT_ONCE = 128, 512


class BiGRUTagger:
    def __init__(self, arrays: Mapping[str, NDArray[Any]], words: WordTable) -> None:
        self.tags = unpack_strings(arrays["tags"])
        self.cases = unpack_strings(arrays["cases"])
        self._words = words
        self._features = FeatureIndex(unpack_strings(arrays["features"]), words)
        self._embedding = arrays["embedding"]
        layers = {name: arrays[name] * np.float32(WEIGHT_STEP) for name in LAYERS}
        self._from_vector, self._output_bias = layers["vector"], layers["output_bias"]
        # An input ends with a 1, so a bias is one more row. One matrix for each gate keeps the
        # arrays of a step contiguous, which halves numpy's time.
        from_input = np.concatenate([layers["input"] * INPUT_STEP, layers["bias"]], axis=1)
        self._from_input = np.stack(np.split(from_input, 3, axis=2))
        self._from_state = np.stack(np.split(layers["state"], 3, axis=2))
        width = layers["state"].shape[1]
        ahead, behind, direct = np.split(layers["hidden"], [width, 2 * width])
        self._to_hidden = ahead, behind, np.vstack([direct * INPUT_STEP, layers["hidden_bias"]])
        outputs = np.split(layers["output"], [len(self.tags)], axis=1)
        self._to_tags, self._to_cases = map(np.ascontiguousarray, outputs)

    def embed(self, forms: Sequence[str]) -> NDArray[np.int8]:
        """The network's input for each word type, in units of INPUT_STEP, and then a 1."""
        features = self._features.rows(forms)
        vectors = vector_rows(forms, self._words)
        total = (self._words.vectors[vectors] * np.float32(VECTOR_STEP)) @ self._from_vector
        total /= INPUT_STEP
        total += self._embedding.take(features, axis=0).sum(axis=1, dtype=np.int16)
        inputs = np.ones((len(forms), total.shape[1] + 1), np.int8)
        inputs[:, :-1] = np.clip(np.rint(total), -127, 127)
        return inputs

    def tag(
        self, inputs: NDArray[np.int8], types: Ints, sentence_starts: Ints, *, margins: bool = False
    ) -> Tagging:
        result = Tagging.blank(len(types))
        lengths = np.diff(sentence_starts)
        order = np.argsort(-lengths, kind="stable")
        for first in range(0, len(order), _GROUP):
            group = order[first : first + _GROUP]
            schedule = Schedule.of(sentence_starts[group], lengths[group])
            words = inputs.take(types[schedule.tokens], axis=0)
            states = self._states(words, schedule)
            for start in range(0, len(schedule.mirror), _TOKENS_AT_ONCE):
                own = slice(start, start + _TOKENS_AT_ONCE)
                behind = states[1].take(schedule.mirror[own], axis=0)
                hidden = self._hidden(states[0, own], behind, words[0, own])
                self._choose(hidden, schedule.tokens[0, own], result, margins)
        return result

    def _states(self, words: NDArray[np.int8], schedule: Schedule) -> Floats:
        width = self._from_state.shape[-1]
        states = np.empty((2, words.shape[1], width), np.float32)
        state = np.zeros((2, schedule.step_starts[1], width), np.float32)
        for start, end in pairwise(schedule.step_starts):
            state = state[:, : end - start]
            gates = words[:, start:end].astype(np.float32) @ self._from_input
            carried = state @ self._from_state
            gates[:2] += carried[:2]
            np.tanh(gates[:2], out=gates[:2])
            gates[:2] += 1
            keep, recall, fresh = gates
            recall *= carried[2]
            fresh += recall
            np.tanh(fresh, out=fresh)
            keep *= np.subtract(state, fresh, out=recall)
            keep *= 0.5
            keep += fresh
            states[:, start:end] = state = snap(keep, STATE_STEP)
        return states

    def _hidden(self, ahead: Floats, behind: Floats, words: NDArray[np.int8]) -> Floats:
        hidden = words.astype(np.float32) @ self._to_hidden[2]
        hidden += ahead @ self._to_hidden[0]
        hidden += behind @ self._to_hidden[1]
        return snap(np.maximum(hidden, 0, out=hidden), INPUT_STEP)

    def _choose(self, hidden: Floats, tokens: Ints, result: Tagging, margins: bool) -> None:
        scores = hidden @ self._to_tags
        scores += self._output_bias[: len(self.tags)]
        result.tags[tokens] = best = scores.argmax(axis=1)
        if len(self.cases) > 1:
            cases = hidden @ self._to_cases + self._output_bias[len(self.tags) :]
            result.cases[tokens] = cases.argmax(axis=1)
        if margins:
            rows = np.arange(len(tokens))
            highest, scores[rows, best] = scores[rows, best], -np.inf
            result.margins[tokens] = highest - scores.max(axis=1)
