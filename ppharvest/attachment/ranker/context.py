"""What the encoder, which reads the whole sentence, says of a PP and a head."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import owners
from ppharvest.parser.arcs import Arcs
from ppharvest.parser.chunking import Chunks
from ppharvest.records import Floats, Ints

# The feature that the ranker's score starts from.
ARC = "arc"
_FLOOR = 1e-4
_LONGEST_NAME = 3


class Context:
    """Turns the encoder's arcs between words into attachments of PPs."""

    def __init__(self, chunks: Chunks, arcs: Arcs) -> None:
        self._chunks, self._arcs, tagged = chunks, arcs, chunks.tagged
        self._is_tail = tagged.has_role("flat", "fixed")
        self._is_copula = tagged.has_role("cop")
        # The token of each PP that hangs from the head: in `lors de` and its kin, not the noun.
        self.top = chunks.noun.copy()
        pps = np.flatnonzero(chunks.adverbial & (chunks.link >= 0))
        for token in (chunks.marker_end[pps] - step for step in (2, 3, 4)):
            token = np.maximum(token, chunks.marker[pps])
            above = arcs.best(token)
            leaves = (above < chunks.start[pps]) | (above >= chunks.end[pps]) | (above == token)
            self.top[pps[leaves]] = token[leaves]
        # A later conjunct has the head of the first.
        chunk_of = owners(chunks.end - chunks.start)
        first = chunk_of[arcs.best(self.top)]
        follows = tagged.has_role("conj")[self.top] & (chunks.link[first] >= 0)
        follows &= ~tagged.has_role("pred")[chunks.noun[first]]
        self._attaching = np.where(follows, self.top[first], self.top)

    def chance(self, pp: Ints, head: Ints) -> Floats:
        """`pp` holds chunks and `head` tokens. A name counts with all its words."""
        arcs, top = self._arcs, self._attaching[pp]
        chance: Floats = arcs.chance(top, head) * (head != top)
        last = head
        for _ in range(_LONGEST_NAME):
            goes_on = self._is_tail[last + 1] & (last + 1 != top)
            last = last + goes_on
            chance += arcs.chance(top, last) * goes_on
        # In Universal Dependencies the copula hangs from a PP that is its predicate.
        chance += arcs.chance(head, top) * self._is_copula[head]
        return chance

    def best(self, pp: Ints) -> Ints:
        """Each PP's likeliest head; for a name, its first word."""
        head = self._arcs.best(self._attaching[pp])
        return np.where(self._is_tail[head], self._arcs.best(head), head)

    def headless(self, pp: Ints) -> Floats:
        """The chance that each PP is the top of its segment, as in a heading."""
        top, chunks = self._attaching[pp], self._chunks
        chance: Floats = self._arcs.chance(top, top) * ~chunks.tagged.has_role("pred")[top]
        return chance

    def features(self, pp: Ints, head: Ints) -> dict[str, NDArray[Any]]:
        chunks, arcs = self._chunks, self._arcs
        marker, noun = chunks.marker[pp], chunks.noun[pp]
        chance, best = self.chance(pp, head), arcs.best(self.top[pp])
        above_head = arcs.best(head)
        return {
            ARC: np.log(chance + _FLOOR),
            "arc chance": chance,
            "arc to the noun": np.log(arcs.chance(marker, noun) + 0.01),
            "arc from the head": np.log(arcs.chance(head, noun) + 0.01),
            "arc to the root": np.log(self.headless(pp) + 0.01),
            "head is above the best head": arcs.best(best) == head,
            "head is below the best head": above_head == best,
            "head's own arc": arcs.chance(head, above_head),
            "=noun label": arcs.label[self.top[pp]],
            "=head label": arcs.label[head],
        }
