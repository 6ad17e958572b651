"""The three tests of Sarkar and Zeman: does a word have a complement more often than by chance?

Each takes the word's sightings and uses, then the sightings expected in the other words' uses.
"""

from collections.abc import Callable
from math import sqrt

from scipy.special import bdtrc

from ppharvest.lexicon.measures import log_likelihood

Test = Callable[[int, int, float, int], bool]


def binomial_test(seen: int, uses: int, elsewhere: float, other_uses: int) -> bool:
    """Whether miscues, at the rate of the other words, give so many under 5% of the time."""
    return bool(bdtrc(seen - 1, uses, (elsewhere + 0.5) / (other_uses + 1)) < 0.05)


def likelihood_test(seen: int, uses: int, elsewhere: float, other_uses: int) -> bool:
    return bool(log_likelihood(seen, uses, seen + elsewhere, uses + other_uses) > 3.84)


def t_test(seen: int, uses: int, elsewhere: float, other_uses: int) -> bool:
    here, there = seen / uses, elsewhere / max(other_uses, 1)
    variance = here * (1 - here) / uses + there * (1 - there) / max(other_uses, 1)
    return here - there > 1.645 * sqrt(variance)


TESTS: dict[str, Test] = {"binomial": binomial_test, "llr": likelihood_test, "t-score": t_test}
