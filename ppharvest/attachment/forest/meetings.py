"""How often the left and right values of one feature met."""

from dataclasses import dataclass

from scipy.sparse import csr_array

from ppharvest.lexicon.evidence import Counts
from ppharvest.lexicon.measures import six_measures
from ppharvest.lexicon.wordnet import cells_of
from ppharvest.records import Ints


@dataclass(frozen=True, slots=True)
class Meetings:
    """Values are numbers. One that is negative, or too high, takes the last row or column."""

    joint: csr_array
    left: Counts
    right: Counts
    total: float

    def __post_init__(self) -> None:
        self.joint.sum_duplicates()  # Only then does SciPy find a cell by bisection.

    @classmethod
    def of(cls, left: Ints, right: Ints, counts: Counts) -> "Meetings":
        """With an empty last row and column, for the values that were never seen."""
        shape = left.max(initial=0) + 2, right.max(initial=0) + 2
        joint = csr_array((counts, (left, right)), shape=shape)
        return cls(joint, joint.sum(axis=1), joint.sum(axis=0), counts.sum())

    def measure(self, left: Ints, right: Ints) -> Counts:
        """[pairs, MEASURES]"""
        left, right = left.clip(-1, len(self.left) - 1), right.clip(-1, len(self.right) - 1)
        joint = cells_of(self.joint, left, right)
        return six_measures(joint, self.left[left], self.right[right], self.total)
