"""Two second passes that use no lexicon, to compare the others with."""

from collections.abc import Sequence

from ppharvest.records import PP, Sentence


class FirstPass:
    """Keeps every candidate."""

    def __init__(self, *_: object) -> None:
        pass

    def settle(self, sentences: Sequence[Sentence]) -> None:
        pass


class Nearest(FirstPass):
    """Keeps the closest candidate before the PP, or failing that the closest after it."""

    def settle(self, sentences: Sequence[Sentence]) -> None:
        for pp in (pp for sentence in sentences for pp in sentence.pps):
            kept = pp.kept
            for one in sorted(kept, key=lambda one: remoteness(pp, one.head))[1:]:
                one.kept = False


def remoteness(pp: PP, head: int) -> tuple[bool, int]:
    """Sorts the heads before a PP from the nearest, then those after it."""
    return head > pp.noun, abs(head - pp.noun)
