"""The optimiser and the noise that the ranker's last layers are trained with."""

from dataclasses import dataclass

import numpy as np

from ppharvest.records import Floats, Ints

Weights = dict[str, Floats]


def random_layer(random: np.random.Generator, *shape: int) -> Floats:
    return random.normal(0, 0.7 / shape[-2] ** 0.5, shape).astype(np.float32)


def dropout(random: np.random.Generator, shape: tuple[int, ...], rate: float) -> Floats:
    kept = random.integers(0, 256, shape, dtype=np.uint8) >= int(256 * rate)
    return kept * np.float32(1 / (1 - rate))


@dataclass(frozen=True, slots=True)
class Gradient:
    layers: Weights
    # Only these rows of the embedding have one.
    rows: Ints | None = None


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
