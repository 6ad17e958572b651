"""What one attachment has in common with others, and so what an answer can teach about them."""

from bisect import bisect_right
from collections.abc import Hashable

from ppharvest.lexicon.answers import Option
from ppharvest.lexicon.evidence import head_class
from ppharvest.records import PP, Candidate, Sentence, Word

Feature = tuple[Hashable, ...]

# The standard deviation of each kind of weight's Gaussian prior, in log odds. A feature that many
# PPs share has a narrow one, so that it takes several answers to move.
PRIORS = {
    "triple": 1.0,
    "frame": 0.8,
    "noun, by kind of head": 0.5,
    "head": 0.3,
    "preposition, by kind of head": 0.25,
    "preposition, by distance": 0.35,
    "preposition, by adjacency": 0.3,
    "kind of head, by distance": 0.25,
}
# Distances are pooled: a later head, then 1, 2 to 3, 4 to 7, and 8 or more tokens.
_DISTANCE_BANDS = (1, 2, 4, 8)


def features_of(head: Word, preposition: str, noun: Word, distance: int) -> list[Feature]:
    """Each starts with its kind, which is a key of `PRIORS`."""
    kind = head_class(head.category)
    features: list[Feature] = [
        ("triple", head, preposition, noun),
        ("frame", head, preposition),
        ("noun, by kind of head", kind, preposition, noun),
        ("head", head),
        ("preposition, by kind of head", kind, preposition),
    ]
    if distance:
        band = bisect_right(_DISTANCE_BANDS, distance)
        features += [
            ("preposition, by distance", band, preposition),
            ("preposition, by adjacency", distance == 1, preposition),
            ("kind of head, by distance", band, kind),
        ]
    return features


def prior_variance(feature: Feature) -> float:
    return PRIORS[str(feature[0])] ** 2


def options_of(sentence: Sentence, pp: PP) -> dict[int, Option]:
    """Each candidate after the second pass. With no confidences, the kept ones share the chance."""
    rated = any(one.confidence is not None for one in pp.candidates)

    def weight(candidate: Candidate) -> float:
        return (candidate.confidence or 0.0) if rated else float(candidate.kept)

    total = sum(map(weight, pp.candidates)) or 1.0
    return {
        one.head: option_at(sentence, pp, one.head, weight(one) / total) for one in pp.candidates
    }


def option_at(sentence: Sentence, pp: PP, head: int, chance: float) -> Option:
    distance = pp.marker.start - head if sentence.whole else 0
    return Option(sentence.words[head], distance, round(chance, 4))
