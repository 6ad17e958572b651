"""What the parser asks of a tagger."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ppharvest.parser.arcs import Arcs
from ppharvest.records import Floats, Ints


@dataclass(frozen=True, slots=True)
class Tagging:
    tags: Ints
    cases: Ints
    # How far the best tag's score stands above the second best, if that was asked for.
    margins: Floats
    # Only the encoder gives these.
    arcs: Arcs | None = None

    @classmethod
    def blank(cls, size: int) -> "Tagging":
        return cls(np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size, np.float32))


class Tagger(Protocol):
    """A sentence must get the same tags whatever batch it is in."""

    tags: list[str]
    cases: list[str]

    def embed(self, forms: Sequence[str]) -> NDArray[np.int8]:
        """A row for each word type, which the caller may keep for later batches."""

    def tag(
        self, inputs: NDArray[np.int8], types: Ints, sentence_starts: Ints, *, margins: bool = False
    ) -> Tagging:
        """`types` are rows of `inputs`, and `sentence_starts` ends with their number."""
