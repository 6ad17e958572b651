"""Which PPs to put to the user first: those whose answer would settle the most others."""

from collections import Counter
from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush

from ppharvest.attachment.confirmed.features import (
    Feature,
    features_of,
    options_of,
    prior_variance,
)
from ppharvest.lexicon.answers import Answer, Option
from ppharvest.records import Sentence, Word

_NEGLIGIBLE = 0.005
# A PP that is worth nearly as much as the best is taken without weighing all the others again.
_NEARLY = 0.98


class Questions:
    """Greedy active learning for `AnswerModel`, taking its weights as independent.

    An answer narrows the weights that tell its PP's candidates apart. It is worth that loss of
    variance, times the doubt of the other PPs that hangs on the same weights. Each choice narrows
    them for the next, so a hundred copies of one PP are asked about only a few times.
    """

    def __init__(self, answers: Sequence[Answer] = ()) -> None:
        self._doubts: dict[int, dict[Feature, float]] = {}
        self._count = 0
        self._answered: Counter[Feature] = Counter()
        for one in answers:
            self._answered.update(_information((one.head, *one.rivals), one.preposition, one.noun))

    def add(self, sentence: Sentence) -> None:
        """PPs are numbered from 0, in the order in which they are added."""
        for pp in sentence.pps:
            options = options_of(sentence, pp).values()
            if doubt := _information(options, pp.preposition, sentence.words[pp.noun]):
                self._doubts[self._count] = doubt
            self._count += 1

    def best(self, limit: int) -> list[int]:
        """The most useful first. A PP that is in no doubt is never among them."""
        at_stake: Counter[Feature] = Counter()
        for doubt in self._doubts.values():
            at_stake.update(doubt)
        variance = {one: 1 / (1 / prior_variance(one) + self._answered[one]) for one in at_stake}

        def worth(number: int) -> float:
            total = 0.0
            for feature, own in self._doubts[number].items():
                before = variance[feature]
                total += before**2 * own / (1 + before * own) * (at_stake[feature] - own)
            return total

        queue = [(-worth(number), number) for number in self._doubts]
        heapify(queue)
        chosen: list[int] = []
        while queue and len(chosen) < limit:
            _, number = heappop(queue)
            if queue and (now := worth(number)) < -queue[0][0] * _NEARLY:
                heappush(queue, (-now, number))
                continue
            chosen.append(number)
            for feature, own in self._doubts[number].items():
                variance[feature] /= 1 + variance[feature] * own
        return chosen


def _information(options: Iterable[Option], preposition: str, noun: Word) -> dict[Feature, float]:
    """The Fisher information that an answer would give about each feature's weight."""
    chances: dict[Feature, float] = {}
    for word, distance, chance in options:
        if _NEGLIGIBLE < chance < 1 - _NEGLIGIBLE:
            for feature in features_of(word, preposition, noun, distance):
                chances[feature] = chances.get(feature, 0.0) + chance
    spread = ((feature, chance * (1 - chance)) for feature, chance in chances.items())
    return {feature: value for feature, value in spread if value > _NEGLIGIBLE}
