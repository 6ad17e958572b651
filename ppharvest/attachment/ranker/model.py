"""The ranker's networks, as plain arrays. They run on numpy alone, under any scikit-learn."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import pack_strings, unpack_strings
from ppharvest.attachment.ranker.rows import Rows
from ppharvest.records import Floats

Features = Mapping[str, Floats]
Arrays = Mapping[str, NDArray[Any]]
# How a feature becomes an input. Any other number is a code that the feature must equal.
AS_IS, COUNT, LEAD = -10, -11, -12
_ROWS_AT_ONCE = 4096


@dataclass(frozen=True, slots=True)
class InputColumns:
    """The columns that a network reads: each is a feature's name and a way to read it."""

    names: list[str]
    readings: list[int]

    def matrix(self, rows: Rows, features: Features) -> Floats:
        columns = np.empty((len(self.names), len(rows.pp)), np.float32)
        for column, name, reading in zip(columns, self.names, self.readings, strict=True):
            values = features[name]
            if reading == COUNT:
                np.log1p(np.maximum(values, 0), out=column)
            elif reading == LEAD:
                column[:] = rows.lead(values)
            else:
                column[:] = values if reading == AS_IS else values == reading
        return columns.T


@dataclass(frozen=True, slots=True)
class Network:
    """One hidden layer and two scores a row.

    The first score ranks a PP's heads. The second is the log odds of each head on its own, which
    are low for all of them when the phrase is no PP or its head is out of reach.
    """

    inputs: InputColumns
    hidden: Floats
    hidden_bias: Floats
    output: Floats
    output_bias: Floats
    # The weights of `absence_features`, and a constant.
    calibration: Floats

    @classmethod
    def from_arrays(cls, arrays: Arrays, name: str) -> "Network":
        inputs = InputColumns(
            unpack_strings(arrays[f"{name}_names"]), arrays[f"{name}_readings"].tolist()
        )
        network = cls(inputs, *(arrays[f"{name}_{part}"].astype(np.float32) for part in _PARTS))
        network.scores(np.zeros((1, len(inputs.names)), np.float32))
        return network

    def to_arrays(self, name: str) -> dict[str, NDArray[Any]]:
        return {
            f"{name}_names": pack_strings(self.inputs.names),
            f"{name}_readings": np.array(self.inputs.readings, np.int16),
            **{f"{name}_{part}": getattr(self, part) for part in _PARTS},
            f"{name}_hidden": self.hidden.astype(np.float16),
        }

    def scores(self, matrix: Floats) -> Floats:
        scores = np.empty((len(matrix), 2), np.float32)
        for start in range(0, len(matrix), _ROWS_AT_ONCE):
            hidden = matrix[start : start + _ROWS_AT_ONCE] @ self.hidden
            hidden += self.hidden_bias
            scores[start : start + _ROWS_AT_ONCE] = np.maximum(hidden, 0, out=hidden) @ self.output
        return scores + self.output_bias

    def presence(self, rows: Rows, scores: Floats) -> Floats:
        """For each row, the chance that its PP has a right head among its rows at all."""
        odds = absence_features(rows, scores) @ self.calibration[:-1] + self.calibration[-1]
        chance: Floats = 1 / (1 + np.exp(-odds))
        return chance


_PARTS = ("hidden", "hidden_bias", "output", "output_bias", "calibration")


def absence_features(rows: Rows, scores: Floats) -> Floats:
    """What tells that none of a PP's heads may be right."""
    odds = np.clip(scores[:, 1], -12, 12)
    total = rows.total(1 / (1 + np.exp(-odds)))
    return np.stack([rows.best(odds), np.log(total), np.minimum(total, 1)], axis=1)
