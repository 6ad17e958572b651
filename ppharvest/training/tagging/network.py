"""Fit one of the tagger's networks."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from ppharvest.arrays import pack_strings
from ppharvest.parser.tagger.context import Slot
from ppharvest.parser.tagger.network import UNIT_SCALE, WEIGHT_SCALE
from ppharvest.records import Floats, Ints
from ppharvest.training.tagging.embedding import Arrays

_EXAMPLES_A_ROUND = 40_000
# With fewer than three classes, scikit-learn would fit no softmax.
_SPARE_CLASSES = 2
_BYTE_DEVIATION = 256 / 12**0.5


@dataclass(frozen=True, slots=True)
class Hyperparameters:
    slots: tuple[Slot, ...]
    hidden_units: int
    # The share of inputs that is hidden, and the standard deviation of what is added to them.
    dropout: float
    noise: float
    penalty: float
    # Training ends after `epochs` passes or `most_examples` examples, whichever comes first.
    epochs: int
    most_examples: int = 400_000
    batch_size: int = 128
    learning_rate: float = 0.008
    # A stage of the cascade takes the tokens whose margin is below this.
    threshold: float = np.inf


def fit_network(
    settings: Hyperparameters,
    inputs: list[tuple[NDArray[np.int8], Ints]],
    labels: Ints,
    classes: int,
    seed: int,
) -> Arrays:
    """For each slot, `inputs` has a table and the row of it that each example holds."""
    random = np.random.default_rng(seed)
    model = MLPClassifier(
        (settings.hidden_units,),
        alpha=settings.penalty,
        batch_size=min(settings.batch_size, len(labels) + classes),
        max_iter=1,
        shuffle=False,
        warm_start=True,
        random_state=seed,
        beta_2=0.99,
    )
    shown = np.concatenate([random.permutation(len(labels)) for _ in range(settings.epochs)])
    shown = shown[: settings.most_examples]
    rounds = np.array_split(shown, max(settings.epochs, len(shown) // _EXAMPLES_A_ROUND))
    # A warm start must see every class, so each round has one blank example of each.
    blanks = np.arange(classes + _SPARE_CLASSES)
    for number, examples in enumerate(rounds):
        places = random.integers(0, len(examples) + 1, len(blanks))
        rows = np.hstack([table.take(held[examples], axis=0) for table, held in inputs])
        noisy = _noisy(np.insert(rows, places, 0, axis=0), settings, random)
        decay = (1 - number / len(rounds)) ** 1.2
        model.set_params(learning_rate_init=settings.learning_rate * decay)
        _fit_once(model, noisy, np.insert(labels[examples], places, blanks))
    return _stored(model, settings, classes)


def _noisy(
    rows: NDArray[np.int8], settings: Hyperparameters, random: np.random.Generator
) -> Floats:
    def random_bytes() -> NDArray[np.int8]:
        return np.frombuffer(random.bytes(rows.size), np.int8).reshape(rows.shape)

    rows *= random_bytes() >= int(256 * settings.dropout) - 128
    # Now and then the word itself is hidden, so that its context is learnt too.
    rows[random.random(len(rows)) < settings.dropout / 2, : settings.slots[0].width] = 0
    noisy = rows * np.float32(1 / UNIT_SCALE)
    if settings.noise:
        noisy += random_bytes() * np.float32(settings.noise / _BYTE_DEVIATION)
    return noisy


def _fit_once(model: MLPClassifier, rows: Floats, labels: Ints) -> None:
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        # scikit-learn would swallow a Ctrl-C, and only warn of it.
        warnings.filterwarnings("error", "Training interrupted")
        try:
            model.fit(rows, labels)
        except UserWarning as warning:
            if isinstance(warning.__context__, KeyboardInterrupt):
                raise warning.__context__ from None
            raise


def _stored(model: MLPClassifier, settings: Hyperparameters, classes: int) -> Arrays:
    (hidden, output), (hidden_bias, output_bias) = model.coefs_, model.intercepts_
    return {
        "slots": pack_strings([str(slot) for slot in settings.slots]),
        "hidden": np.rint(hidden * (1 - settings.dropout) * WEIGHT_SCALE).astype(np.int16),
        "hidden_bias": np.rint(hidden_bias * UNIT_SCALE).astype(np.int16),
        "output": np.rint(output[:, :classes] * WEIGHT_SCALE).astype(np.int16),
        "output_bias": np.rint(output_bias[:classes] * UNIT_SCALE * WEIGHT_SCALE).astype(np.int32),
    }
