"""The shape of the tagger's networks, and how long and how hard each is trained."""

from dataclasses import dataclass, replace

from ppharvest.parser.tagger.context import Slot
from ppharvest.training.tagging.embedding import WIDTH
from ppharvest.training.tagging.network import Hyperparameters


@dataclass(frozen=True, slots=True)
class Design:
    stages: tuple[Hyperparameters, ...]
    cases: Hyperparameters


def _words(kind: str, widths: dict[int, int]) -> tuple[Slot, ...]:
    return tuple(Slot(kind, step, width) for step, width in widths.items())


def _tags(**steps: tuple[int, ...]) -> tuple[Slot, ...]:
    return tuple(Slot(kind, step) for kind in steps for step in steps[kind])


_WINDOW = _words("token", {0: WIDTH, -1: 64, 1: 64, -2: 24, 2: 24, -3: 16})
_SENTENCE = (
    *_words("token", {0: WIDTH, -1: 48, 1: 48}),
    *_words("verb", {-1: 24}),
    *_words("opener", {-1: 24}),
    *_tags(token=(0, -1, -2, 1, 2), head=(-1, -2, 1, 2), core=(-1, -2, 1), opener=(-1,)),
    *_tags(verb=(1,), finite=(-1, 1), clause=(-1, -2, 1)),
)
_PHRASE = (
    *_words("token", {0: 64, -1: 64, 1: 64, 2: 48}),
    *_words("article", {-1: 64}),
    *_words("opener", {-1: 64}),
    *_words("head", {1: 48}),
    *_tags(token=(0,), opener=(-1,)),
)

# A treebank alone is soon learnt by heart, so noise and a penalty hold these networks back.
_SCARCE = Hyperparameters((), 96, dropout=0.1, noise=0.2, penalty=0.1, epochs=12)
FOR_TREEBANK = Design(
    stages=(
        replace(_SCARCE, slots=_WINDOW),
        replace(_SCARCE, slots=_SENTENCE, dropout=0.2, threshold=5),
    ),
    cases=replace(_SCARCE, slots=_PHRASE, hidden_units=48, penalty=0.03, most_examples=150_000),
)

# For hundreds of thousands of tokens, most of them tagged by a teacher.
_PLENTY = Hyperparameters(
    (), 64, dropout=0.04, noise=0, penalty=0.003, epochs=10, batch_size=256, learning_rate=0.005
)
FOR_SILVER = Design(
    stages=(
        replace(_PLENTY, slots=_WINDOW, most_examples=3_000_000),
        replace(_PLENTY, slots=_SENTENCE, hidden_units=128, most_examples=2_000_000, threshold=3),
    ),
    cases=replace(_PLENTY, slots=_PHRASE, hidden_units=48, most_examples=600_000),
)
