"""The chance of every dependency arc in a batch of sentences."""

from dataclasses import dataclass, replace

import numpy as np

from ppharvest.records import Floats, Ints


@dataclass(frozen=True, slots=True)
class Arcs:
    """Heads are kept as distances from their dependents, and the root is its own head."""

    # Each token's row, as long as its sentence, end to end.
    chances: Floats
    # For each token: where its own place stands in `chances`, and its likeliest head and label.
    origin: Ints
    distance: Ints
    label: Ints
    label_names: list[str]

    def chance(self, dependent: Ints, head: Ints) -> Floats:
        """The two tokens of a pair must be in one sentence."""
        found: Floats = self.chances[self.origin[dependent] + head - dependent]
        return found

    def best(self, dependent: Ints) -> Ints:
        heads: Ints = dependent + self.distance[dependent]
        return heads

    def with_edges(self, starts: Ints) -> "Arcs":
        """The same arcs, with a token of no meaning inserted at each of these places."""
        origin, distance, label = (
            np.insert(column, starts, 0) for column in (self.origin, self.distance, self.label)
        )
        return replace(self, origin=origin, distance=distance, label=label)
