"""The encoder: a two-layer BiLSTM that tags each token and scores every arc, run with numpy.

Weights and activations are kept on coarse binary grids, so every sum is exact in float32 and a
sentence gets the same scores whatever batch it is in and whatever order the BLAS adds in.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import offsets, owners, ranges, run_starts, unpack_strings
from ppharvest.parser.arcs import Arcs
from ppharvest.parser.recurrence import Schedule, snap
from ppharvest.parser.tagger import Tagging
from ppharvest.records import Floats, Ints

WEIGHT_STEP, WORD_STEP, INPUT_STEP, STATE_STEP = 1 / 64, 1 / 4, 1 / 16, 1 / 128
_HIDDEN_STEP = 1 / 32
# The far ends of the buckets of distance on each side of a token.
_BUCKET_ENDS = (0, 1, 2, 3, 4, 5, 7, 10, 14, 20, 30)
DISTANCES = 2 * len(_BUCKET_ENDS) + 1
# Sentences read together: enough to keep the BLAS busy, few enough to stay in the cache.
_GROUP = 192
_SHORTEST_STAND_IN = 4
_DIGIT = re.compile(r"\d")
_RUN = re.compile(r"(.)\1+")


def distance_bucket(distance: Ints) -> Ints:
    buckets: Ints = len(_BUCKET_ENDS) + np.sign(distance) * np.searchsorted(
        _BUCKET_ENDS, abs(distance)
    )
    return buckets


def word_key(form: str) -> str:
    """Capitals are left to the spelling features, and numbers of one shape are one word."""
    return form.lower() if form.isalpha() else _DIGIT.sub("0", form.lower())


def describe(form: str, words: Mapping[str, int]) -> tuple[int, list[str]]:
    """A form's row among the known words, or 0, and its spelling features.

    An unknown word takes the row of its longest known ending: `Weinpresse` that of `Presse`.
    """
    key = word_key(form)
    row, match = words.get(key, 0), "known"
    if not row:
        last = key.rpartition("-")[2]
        cuts = range(max(len(last) - 20, 1), len(last) - _SHORTEST_STAND_IN + 1)
        ending = next((one for one in (last, *(last[cut:] for cut in cuts)) if one in words), "")
        row, match = words.get(ending, 0), f"ending {min(len(ending), 7)} {ending == last}"
    if form.isalpha():
        shape = "x" if form == key else "X" if form.isupper() else "Xx"
    else:
        letters = ("X" if c.isupper() else "x" if c.isalpha() else c for c in form[:12])
        shape = _RUN.sub(r"\1", _DIGIT.sub("0", "".join(letters)))
    return row, [
        match,
        f"s {shape} {min(len(form), 3)}",
        f"1 {key[-1:]}",
        f"2 {key[-2:]}",
        f"3 {key[-3:]}",
        f"4 {key[-4:]}",
    ]


class Encoder:
    """A tagger whose tagging comes with arcs."""

    def __init__(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        self.tags, self.cases, self._labels, words, spellings = (
            unpack_strings(arrays[f"{name}_names"])
            for name in ("tags", "cases", "labels", "word", "spelling")
        )
        self._word_rows = dict(zip(words, range(1, len(words) + 1), strict=True))
        self._spelling_rows = {name: row for row, name in enumerate(spellings)}
        self._words, self._spellings = arrays["words"], arrays["spellings"]
        names = ("tags", "cases", "dependent", "head", "biaffine", "distances", "labels")
        self._weights = {name: arrays[name] * np.float32(WEIGHT_STEP) for name in names}
        self._layers = [_gate_weights(arrays[f"lstm_{depth}"]) for depth in range(2)]

    def word_vectors(self, forms: Sequence[str]) -> NDArray[np.int8]:
        """What the encoder knows of each word, apart from its spelling."""
        return self._words[[describe(form, self._word_rows)[0] for form in forms]]

    def embed(self, forms: Sequence[str]) -> NDArray[np.int8]:
        """The input for each word type, in units of INPUT_STEP."""
        described = [describe(form, self._word_rows) for form in forms]
        total = self._words[[row for row, _ in described]] * np.int16(WORD_STEP / INPUT_STEP)
        for names in zip(*(names for _, names in described), strict=True):
            total += self._spellings[[self._spelling_rows.get(name, 0) for name in names]]
        inputs: NDArray[np.int8] = total.clip(-127, 127).astype(np.int8)
        return inputs

    def tag(
        self, inputs: NDArray[np.int8], types: Ints, sentence_starts: Ints, *, margins: bool = False
    ) -> Tagging:
        size, lengths = len(types), np.diff(sentence_starts)
        sentence = owners(lengths)
        rows = offsets(lengths[sentence])
        origin = rows[:-1] + np.arange(size) - sentence_starts[sentence]
        distance, label, tags, cases = np.zeros((4, size), np.int64)
        arcs = Arcs(np.empty(rows[-1], np.float32), origin, distance, label, self._labels)
        result = Tagging(tags, cases, np.zeros(size, np.float32), arcs)
        order = np.argsort(-lengths, kind="stable")
        for first in range(0, len(order), _GROUP):
            group = order[first : first + _GROUP]
            tokens = ranges(sentence_starts[group], lengths[group])
            words = inputs.take(types[tokens], axis=0) * np.float32(INPUT_STEP)
            states = self._states(words, lengths[group])
            self._choose_tags(states, words, tokens, result)
            self._score_arcs(states, tokens, lengths[group], arcs)
        return result

    def _states(self, words: Floats, lengths: Ints) -> Floats:
        schedule = Schedule.of(offsets(lengths)[:-1], lengths)
        first = _run_lstm(self._layers[0], words, schedule)
        states = _run_lstm(self._layers[1], first, schedule)
        states += first
        return states

    def _linear(self, name: str, *inputs: Floats) -> Floats:
        """The layer of that name on inputs that stand side by side."""
        weights, width = self._weights[name], inputs[0].shape[1]
        outputs: Floats = inputs[0] @ weights[:width]
        for other in inputs[1:]:
            outputs += other @ weights[width:-1]
        outputs += weights[-1]
        return outputs

    def _choose_tags(self, states: Floats, words: Floats, tokens: Ints, result: Tagging) -> None:
        scores, rows = self._linear("tags", states, words), np.arange(len(tokens))
        result.tags[tokens] = best = scores.argmax(axis=1)
        highest, scores[rows, best] = scores[rows, best], -np.inf
        result.margins[tokens] = highest - scores.max(axis=1)
        if len(self.cases) > 1:
            result.cases[tokens] = self._linear("cases", states).argmax(axis=1)

    def _score_arcs(self, states: Floats, tokens: Ints, lengths: Ints, arcs: Arcs) -> None:
        dependent, head = (
            snap(np.maximum(self._linear(name, states), 0), _HIDDEN_STEP)
            for name in ("dependent", "head")
        )
        asking = snap(self._linear("biaffine", dependent), STATE_STEP)
        by_distance, distance = self._linear("distances", dependent), np.empty_like(tokens)
        # Sentences of one length make one stack of square matrices.
        runs, starts = run_starts(lengths), offsets(lengths)
        bounds = pairwise([*starts[runs].tolist(), len(tokens)])
        for length, (start, end) in zip(lengths[runs].tolist(), bounds, strict=True):
            own, places = slice(start, end), np.arange(length)
            shape = ((end - start) // length, length, -1)
            scores = asking[own].reshape(shape) @ head[own].reshape(shape).transpose(0, 2, 1)
            buckets = distance_bucket(places - places[:, None])
            scores += by_distance[own].reshape(shape)[:, places[:, None], buckets]
            distance[own] = (scores.argmax(axis=2) - places).ravel()
            chances = np.exp(scores - scores.max(axis=2, keepdims=True))
            chances /= chances.sum(axis=2, keepdims=True)
            corners = arcs.origin[tokens[start:end:length]]
            arcs.chances[corners[:, None] + np.arange(length**2)] = chances.reshape(-1, length**2)
        arcs.distance[tokens] = distance
        above = head[np.arange(len(tokens)) + distance]
        arcs.label[tokens] = self._linear("labels", dependent, above).argmax(axis=1)


def _gate_weights(stored: NDArray[np.int16]) -> Floats:
    """[gate, direction, input, unit], scaled for `_run_lstm`."""
    enter, forget, fresh, leave = np.split(stored * np.float32(WEIGHT_STEP), 4, axis=2)
    return -np.stack([enter, forget, leave, 2 * fresh])


def _tanh(denominator: Floats) -> Floats:
    np.divide(2, denominator, out=denominator)
    denominator -= 1
    return denominator


@np.errstate(over="ignore", under="ignore")
def _run_lstm(weights: Floats, inputs: Floats, schedule: Schedule) -> Floats:
    """Each token's forward state and backward state, side by side."""
    width, sentences = weights.shape[-1], schedule.step_starts[1]
    # The input, the last state, and a 1 for the bias.
    joined = np.zeros((2, sentences, weights.shape[2]), np.float32)
    joined[:, :, -1] = 1
    cells = np.zeros((2, sentences, width), np.float32)
    states, directions = np.empty((len(inputs), 2, width), np.float32), np.arange(2)[:, None]
    for start, end in pairwise(schedule.step_starts):
        tokens, cell = schedule.tokens[:, start:end], cells[:, : end - start]
        joined = joined[:, : end - start]
        joined[:, :, : inputs.shape[1]] = inputs.take(tokens, axis=0)
        # exp is twice as quick as tanh, and tanh(x) = 2 / (1 + exp(-2x)) - 1.
        gates = joined @ weights
        np.exp(gates, out=gates)
        gates += 1
        enter, forget, leave, fresh = gates
        cell /= forget
        cell += _tanh(fresh) / enter
        np.exp(np.multiply(cell, -2, out=fresh), out=fresh)
        fresh += 1
        np.divide(_tanh(fresh), leave, out=leave)
        joined[:, :, -1 - width : -1] = states[tokens, directions] = snap(leave, STATE_STEP)
    return states.reshape(len(inputs), -1)
