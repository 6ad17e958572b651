"""What recurrent networks need to run over many sentences at once, with exact sums."""

from dataclasses import dataclass

import numpy as np

from ppharvest.arrays import offsets, ranges
from ppharvest.records import Floats, Ints


@dataclass(frozen=True, slots=True)
class Schedule:
    """Sentences laid out a time step after another, longest first, in both directions."""

    # Row 0 reads each sentence forwards and row 1 backwards.
    tokens: Ints
    step_starts: list[int]
    # Where each place of row 0 stands in row 1, and the reverse.
    mirror: Ints

    @classmethod
    def of(cls, starts: Ints, lengths: Ints) -> "Schedule":
        order = np.argsort(-lengths, kind="stable")
        starts, lengths = starts[order], lengths[order]
        alive = np.searchsorted(-lengths, -np.arange(lengths[0]), side="left")
        step, sentence = np.repeat(np.arange(len(alive)), alive), ranges(alive * 0, alive)
        from_end, step_starts = lengths[sentence] - 1 - step, offsets(alive)
        tokens = starts[sentence] + np.stack([step, from_end])
        return cls(tokens, step_starts.tolist(), step_starts[from_end] + sentence)


def snap(values: Floats, step: float) -> Floats:
    """Round in place to a multiple of `step`, by pushing the lower bits off the float."""
    shift = np.float32(1.5 * 2**23 * step)
    values += shift
    values -= shift
    return values
