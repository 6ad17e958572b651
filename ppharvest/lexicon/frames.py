"""Whole subcategorisation frames of verbs, acquired as Sarkar and Zeman do.

Each set of dependents that a verb was seen with is tested against the other verbs, largest first.
A rejected set passes its count to a subset one member shorter. What it sheds is an adjunct.
"""

from collections import Counter
from collections.abc import Callable
from math import sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc

from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.measures import log_likelihood
from ppharvest.records import Flags, Word

# A rare set is significant at its first sighting, which may be the parser's mistake.
MIN_COUNT = 3
# For a common verb, any adjunct a little above the average rate is significant.
MIN_SHARE = 0.05

Members = frozenset[str]


class Frame(NamedTuple):
    """`members` are OBJ and prepositions, in order; `share` is its part of the verb's uses."""

    members: tuple[str, ...]
    uses: int
    share: float


def binomial_test(seen: int, uses: int, elsewhere: int, other_uses: int) -> bool:
    """Whether miscues, at the rate of the other verbs, give so many under 5% of the time."""
    return bool(bdtrc(seen - 1, uses, (elsewhere + 0.5) / (other_uses + 1)) < 0.05)


def likelihood_test(seen: int, uses: int, elsewhere: int, other_uses: int) -> bool:
    return bool(log_likelihood(seen, uses, seen + elsewhere, uses + other_uses) > 3.84)


def t_test(seen: int, uses: int, elsewhere: int, other_uses: int) -> bool:
    here, there = seen / uses, elsewhere / max(other_uses, 1)
    variance = here * (1 - here) / uses + there * (1 - there) / max(other_uses, 1)
    return here - there > 1.645 * sqrt(variance)


TESTS: dict[str, Callable[[int, int, int, int], bool]] = {
    "binomial": binomial_test,
    "llr": likelihood_test,
    "t-score": t_test,
}


class VerbFrames:
    """Acquires each verb's frames when they are first asked for."""

    def __init__(self, evidence: Evidence, test: str = "binomial") -> None:
        self._test = TESTS[test]
        self._rows = rows = evidence.rows("frames")
        sets, self._set_of = np.unique(rows.dependent, return_inverse=True)
        self._sets = [frozenset(rows.words[at].lemma.split("\t")) - {""} for at in sets]
        self._set_counts = np.bincount(self._set_of, rows.counts[:, 0])
        self._places = {rows.words[at]: at for at in np.unique(rows.head).tolist()}
        self._holding: dict[str, Flags] = {}
        self._with_all: dict[Members, int] = {}
        self._acquired: dict[Word, list[Frame]] = {}

    def observed(self, verb: Word) -> Counter[Members]:
        """The sets of dependents that the verb was seen with, adjuncts and all."""
        place = self._places.get(verb, -1)
        rows = range(*np.searchsorted(self._rows.head, [place, place + 1]))
        return Counter({self._sets[self._set_of[at]]: int(self._rows.counts[at, 0]) for at in rows})

    def frames(self, verb: Word) -> list[Frame]:
        """Commonest first. The empty frame takes what is left when every member was shed."""
        if verb not in self._acquired:
            self._acquired[verb] = self._acquire(self.observed(verb))
        return self._acquired[verb]

    def arguments(self, verb: Word) -> set[str]:
        """The members of its frames. Any other preposition under it is an adjunct."""
        return {member for frame in self.frames(verb) for member in frame.members}

    def _acquire(self, observed: Counter[Members]) -> list[Frame]:
        uses = observed.total()
        other_uses = self._uses_with(frozenset()) - uses
        own: Counter[str] = Counter()
        for members, seen in observed.items():
            own.update(dict.fromkeys(members, seen))
        typical = {one: own[one] / self._uses_with(frozenset([one])) for one in own}
        counts = observed.copy()
        for size in range(max(map(len, observed), default=0), 0, -1):
            for members in [members for members in counts if len(members) == size]:
                if counts[members] >= max(MIN_COUNT, MIN_SHARE * uses):
                    here = sum(seen for other, seen in observed.items() if members <= other)
                    elsewhere = self._uses_with(members) - here
                    if self._test(counts[members], uses, elsewhere, other_uses):
                        continue
                adjunct = min(members, key=lambda one: (typical[one], one))
                counts[members - {adjunct}] += counts.pop(members)
        found = [Frame(tuple(sorted(one)), seen, seen / uses) for one, seen in counts.items()]
        return sorted(found, key=lambda frame: (-frame.uses, frame.members))

    def _uses_with(self, members: Members) -> int:
        """How often any verb had all these members, perhaps among others."""
        if members not in self._with_all:
            holds = np.ones(len(self._sets), bool)
            for member in members:
                if member not in self._holding:
                    self._holding[member] = np.array([member in one for one in self._sets])
                holds &= self._holding[member]
            self._with_all[members] = int(self._set_counts[holds].sum())
        return self._with_all[members]
