"""The tagger's network with its gradients. `parser.tagger` runs the same one, faster."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ppharvest.parser.tagger import Schedule
from ppharvest.records import Floats, Ints

Weights = dict[str, Floats]
INPUT_WIDTH, STATE_WIDTH, HIDDEN_WIDTH = 64, 64, 96


def random_layer(random: np.random.Generator, *shape: int) -> Floats:
    return random.normal(0, 0.7 / shape[-2] ** 0.5, shape).astype(np.float32)


def new_encoder(random: np.random.Generator, features: int, vector_width: int) -> Weights:
    embedding = (random.standard_normal((features, INPUT_WIDTH)) * 0.02).astype(np.float32)
    embedding[0] = 0
    return {
        "embedding": embedding,
        "vector": random_layer(random, vector_width, INPUT_WIDTH) * np.float32(0.7),
        "input": random_layer(random, 2, INPUT_WIDTH, 3 * STATE_WIDTH),
        "state": random_layer(random, 2, STATE_WIDTH, 3 * STATE_WIDTH) * np.float32(0.5),
        "bias": np.zeros((2, 1, 3 * STATE_WIDTH), np.float32),
    }


def dropout(random: np.random.Generator, shape: tuple[int, ...], rate: float) -> Floats:
    kept = random.integers(0, 256, shape, dtype=np.uint8) >= int(256 * rate)
    return kept * np.float32(1 / (1 - rate))


def softmax_gradient(scores: Floats, targets: Ints) -> Floats:
    """Overwrite scores with the gradient of the cross-entropy. A target of -1 gives none."""
    scores -= scores.max(axis=-1, keepdims=True)
    np.exp(scores, out=scores)
    scores *= (targets >= 0)[:, None] / scores.sum(axis=-1, keepdims=True)
    known = np.flatnonzero(targets >= 0)
    scores[known, targets[known]] -= 1
    return scores


@dataclass(frozen=True, slots=True)
class Gradient:
    layers: Weights
    # Only these rows of the embedding have one.
    rows: Ints | None = None


class Pass:
    """One batch through the encoder, keeping what the way back needs."""

    def __init__(
        self, weights: Weights, schedule: Schedule, features: Ints, vectors: Floats, mask: Floats
    ) -> None:
        self._weights, self._schedule = weights, schedule
        self._vectors, self._mask = vectors, mask
        token, slot = np.nonzero(features)
        self._rows, column = np.unique(features[token, slot], return_inverse=True)
        self._uses = sparse.csr_array(
            (np.ones(len(token), np.float32), (token, column)), (len(features), len(self._rows))
        )
        embedded = self._uses @ weights["embedding"][self._rows] + vectors @ weights["vector"]
        embedded *= mask
        self.inputs = np.stack([embedded, embedded[schedule.mirror]])
        self._steps: list[tuple[slice, Floats, Floats, Floats, Floats]] = []
        self.states = self._forward()

    def _forward(self) -> Floats:
        width, starts = STATE_WIDTH, self._schedule.step_starts
        driven = self.inputs @ self._weights["input"] + self._weights["bias"]
        states = np.empty((2, starts[-1], width), np.float32)
        self._previous = np.zeros_like(states)
        state = self._previous[:, : starts[1]]
        for step in map(slice, starts, starts[1:]):
            self._previous[:, step] = state = state[:, : step.stop - step.start]
            carried = state @ self._weights["state"]
            keep = np.tanh(driven[:, step, :width] + carried[..., :width])
            recall = np.tanh(driven[:, step, width:-width] + carried[..., width:-width])
            fresh = np.tanh(driven[:, step, -width:] + (1 + recall) * carried[..., -width:])
            states[:, step] = state = fresh + (0.5 + 0.5 * keep) * (state - fresh)
            self._steps.append((step, keep, recall, fresh, carried[..., -width:]))
        return states

    def backward(self, to_states: Floats, to_inputs: Floats | None = None) -> Gradient:
        width, weights = STATE_WIDTH, self._weights
        to_driven = np.empty((*self.states.shape[:2], 3 * width), np.float32)
        to_carried = np.empty_like(to_driven)
        back = np.ascontiguousarray(weights["state"].transpose(0, 2, 1))
        later = to_states[:, :0]
        for step, keep, recall, fresh, carried in reversed(self._steps):
            total = to_states[:, step].copy()
            total[:, : later.shape[1]] += later
            passed = total * (0.5 + 0.5 * keep)
            to_fresh = (total - passed) * (1 - fresh * fresh)
            to_keep = total * (self._previous[:, step] - fresh) * (0.5 - 0.5 * keep * keep)
            to_driven[:, step, :width] = to_keep
            to_driven[:, step, width:-width] = to_fresh * carried * (1 - recall * recall)
            to_driven[:, step, -width:] = to_fresh
            to_carried[:, step, :-width] = to_driven[:, step, :-width]
            to_carried[:, step, -width:] = to_fresh * (1 + recall)
            later = passed + to_carried[:, step] @ back
        both = to_driven @ weights["input"].transpose(0, 2, 1)
        to_embedded = both[0] + both[1][self._schedule.mirror]
        if to_inputs is not None:
            to_embedded += to_inputs
        to_embedded *= self._mask
        layers = {
            "embedding": self._uses.T @ to_embedded,
            "vector": self._vectors.T @ to_embedded,
            "input": self.inputs.transpose(0, 2, 1) @ to_driven,
            "state": self._previous.transpose(0, 2, 1) @ to_carried,
            "bias": to_driven.sum(axis=1, keepdims=True),
        }
        return Gradient(layers, self._rows)


class Adam:
    """Updates weights in place, at a rate that warms up and then falls to nothing."""

    def __init__(self, weights: Weights, rate: float, steps: int) -> None:
        self._weights, self._rate, self._steps, self._step = weights, rate, steps, 0
        self._mean = {name: np.zeros_like(layer) for name, layer in weights.items()}
        self._square = {name: np.zeros_like(layer) for name, layer in weights.items()}

    def update(self, gradient: Gradient) -> None:
        self._step += 1
        done = self._step / (self._steps + 1)
        rate = self._rate * min(20 * done, 1 - done) * (1 - 0.99**self._step) ** 0.5
        for name, change in gradient.layers.items():
            rows = gradient.rows if name == "embedding" else slice(None)
            self._mean[name][rows] = mean = 0.9 * self._mean[name][rows] + 0.1 * change
            self._square[name][rows] = square = 0.99 * self._square[name][rows] + 0.01 * change**2
            self._weights[name][rows] -= rate * mean / (np.sqrt(square) + 1e-4)
