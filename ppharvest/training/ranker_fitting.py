"""Fit the ranker's networks to rows whose right heads are known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier

from ppharvest.arrays import offsets, owners, ranges
from ppharvest.attachment.ranker.model import (
    AS_IS,
    COUNT,
    LEAD,
    Features,
    InputColumns,
    Network,
    absence_features,
)
from ppharvest.attachment.ranker.rows import Rows
from ppharvest.records import Flags, Floats, Ints
from ppharvest.training.adam import Adam, Gradient, dropout, random_layer
from ppharvest.training.held_out import folds_of

# A code gets an input of its own once this many right heads have it.
_LEAST_USES = 20
_INPUT_NOISE, _HIDDEN_NOISE = 0.3, 0.3
# A hidden layer, its bias, the output weights and their bias.
_Layers = tuple[Floats, Floats, Floats, float]


@dataclass(frozen=True, slots=True)
class Hyperparameters:
    members: int
    ranking_width: int
    classifier_width: int
    # Passes are chosen so that each member sees about this many PPs, within limits.
    examples: int


@dataclass(frozen=True, slots=True)
class TrainingSet:
    """The same rows as several lexicons see them, and how often to learn from each."""

    rows: Rows
    right: Flags
    views: Sequence[Features]
    weights: Sequence[float]


def choose_inputs(features: Features, right: Flags) -> InputColumns:
    columns: list[tuple[str, int]] = []
    for name, values in features.items():
        if name.startswith("="):
            codes, uses = np.unique(values, return_inverse=True)
            common = np.bincount(uses, np.where(right, 1, 0.1)) >= _LEAST_USES
            columns += [(name, int(code)) for code in codes[common]]
        elif values.min() < values.max():
            counts = values.min() >= 0 and values.max() > 3 and (values == np.rint(values)).all()
            columns.append((name, COUNT if counts else AS_IS))
            if name.endswith(("association", "rate", "wins")):
                columns.append((name, LEAD))
    return InputColumns([name for name, _ in columns], [reading for _, reading in columns])


def fit_network(
    training_set: TrainingSet, hyperparameters: Hyperparameters
) -> tuple[Network, list[float]]:
    """Each member is fitted without one fold, whose rows then calibrate the whole.

    Also gives the share of those folds' PPs that were attached rightly, with each lexicon.
    """
    rows, inputs = training_set.rows, choose_inputs(training_set.views[0], training_set.right)
    views = np.empty((len(training_set.views), len(rows.pp), len(inputs.names)), np.float32)
    for view, features in zip(views, training_set.views, strict=True):
        view[:] = inputs.matrix(rows, features)
    binary = ((views[0] == 0) | (views[0] == 1)).all(axis=0)
    mean, spread = views[0].mean(axis=0), np.where(binary, 0.5, views[0].std(axis=0) + 0.05)
    views -= mean
    views /= spread
    # One run a fold is the nearest thing to another domain, where confidence is easily too high.
    folds = folds_of(len(rows.starts), max(hyperparameters.members, 5), runs=1)
    unseen, members = np.zeros((len(views), len(rows.pp), 2), np.float32), []
    for fold in range(hyperparameters.members):
        trainer = _FoldTrainer(
            training_set, views, np.flatnonzero(folds != fold), hyperparameters, seed=fold
        )
        members.append(_side_by_side([trainer.ranking(), trainer.classifier()]))
        own = folds[rows.group] == fold
        for scores, view in zip(unseen, views, strict=True):
            scores[own] = Network(inputs, *members[-1], calibration=np.zeros(0, "f")).scores(
                view[own]
            )
    tested = folds[rows.group] < hyperparameters.members
    mixing, calibration = _calibrate(
        rows.where(tested), training_set.right[tested], unseen[:, tested]
    )
    unscaled = np.hstack([one[0] for one in members]) / spread[:, None]
    # The stored layer has half precision; the bias must cancel the means of that very layer.
    hidden = unscaled.astype(np.float16).astype(np.float32)
    network = Network(
        inputs,
        hidden,
        np.concatenate([one[1] for one in members]) - mean @ hidden,
        np.vstack([one[2] for one in members]) @ mixing / len(members),
        np.mean([one[3] for one in members], axis=0) @ mixing,
        calibration,
    )
    merits = (scores @ mixing[:, 0] for scores in unseen)
    return network, [training_set.right[tested & (one == rows.best(one))].mean() for one in merits]


def _side_by_side(pair: list[_Layers]) -> tuple[Floats, Floats, Floats, Floats]:
    hidden, biases, outputs, constants = zip(*pair, strict=True)
    output = np.zeros((sum(map(len, outputs)), 2), np.float32)
    output[: len(outputs[0]), 0], output[len(outputs[0]) :, 1] = outputs
    return np.hstack(hidden), np.concatenate(biases), output, np.array(constants, np.float32)


def _calibrate(rows: Rows, right: Flags, unseen: Floats) -> tuple[Floats, Floats]:
    """The mixture of the two scores that ranks best, and the weights of the absence_features."""
    has_head = rows.total(right.astype(np.float32)) > 0

    def surprise(weights: tuple[float, float]) -> float:
        shares = (rows.shares(scores @ np.array(weights, np.float32)) for scores in unseen)
        return -sum(np.log(rows.total(one * right)[right] + 1e-3).sum() for one in shares)

    trials = [
        (scale * (1 - part), scale * part)
        for scale in np.arange(0.6, 1.5, 0.05)
        for part in (0.15, 0.3)
    ]
    first, second = min(trials, key=surprise)
    features = np.vstack([absence_features(rows, scores)[rows.starts] for scores in unseen])
    # One imagined PP of each kind keeps the fit defined on a treebank with no stray PP.
    features = np.vstack([features, features.mean(axis=0), features.mean(axis=0)])
    answers = [*np.tile(has_head[rows.starts], len(unseen)), False, True]
    fitted = LogisticRegression(max_iter=500).fit(features, answers)
    calibration = np.append(fitted.coef_[0], fitted.intercept_).astype(np.float32)
    return np.array([[first, 0], [second, 1]], np.float32), calibration


class _FoldTrainer:
    """Shows one member its PPs again and again, each time as another lexicon sees them."""

    def __init__(
        self,
        training_set: TrainingSet,
        views: Floats,
        pps: Ints,
        hyperparameters: Hyperparameters,
        seed: int,
    ) -> None:
        self._lesson, self._views, self._pps, self._effort = (
            training_set,
            views,
            pps,
            hyperparameters,
        )
        self._random, self._seed = np.random.default_rng(seed), seed
        self._lengths = np.diff(training_set.rows.starts, append=len(training_set.right))
        self._passes = int(np.clip(hyperparameters.examples // len(pps), 3, 50))

    def _shown(self, pps: Ints) -> tuple[Floats, Flags]:
        lengths, weights = self._lengths[pps], np.array(self._lesson.weights)
        rows = ranges(self._lesson.rows.starts[pps], lengths)
        view = self._random.choice(len(weights), len(pps), p=weights / weights.sum())
        matrix = self._views[view.repeat(lengths), rows]
        matrix *= dropout(self._random, matrix.shape, _INPUT_NOISE)
        return matrix, self._lesson.right[rows]

    def classifier(self) -> _Layers:
        """Is this head right? The weights are averaged over the later passes."""
        model = MLPClassifier(
            (self._effort.classifier_width,),
            alpha=0.1,
            batch_size=min(256, len(self._pps)),
            learning_rate_init=0.002,
            random_state=self._seed,
        )
        later, passes = [], max(self._passes // 2, 3)
        for done in range(passes):
            model.partial_fit(*self._shown(self._pps), classes=[False, True])
            if 2 * done >= passes:
                later.append([layer.copy() for layer in (*model.coefs_, *model.intercepts_)])
        hidden, output, bias, constant = (np.mean(one, axis=0) for one in zip(*later, strict=True))
        return hidden, bias, output[:, 0], float(constant[0])

    def ranking(self) -> _Layers:
        """Which of these heads is right? scikit-learn has no loss over a group of rows."""
        random, width, rows = self._random, self._effort.ranking_width, self._lesson.rows
        has_choice = (np.add.reduceat(self._lesson.right, rows.starts) > 0) & (self._lengths > 1)
        pps = self._pps[has_choice[self._pps]]
        weights = {
            "hidden": random_layer(random, self._views.shape[2], width),
            "bias": np.zeros(width, np.float32),
            "output": random_layer(random, width, 1)[:, 0] * np.float32(0.3),
        }
        shuffled = (random.permutation(pps) for _ in range(self._passes))
        batches = [one for each in shuffled for one in np.array_split(each, len(pps) // 64 + 1)]
        optimiser = Adam(weights, 0.003, len(batches))
        for done, batch in enumerate(batches):
            matrix, right = self._shown(batch)
            hidden = matrix @ weights["hidden"] + weights["bias"]
            mask = dropout(random, hidden.shape, _HIDDEN_NOISE) * (hidden > 0)
            hidden *= mask
            lengths = self._lengths[batch]
            starts, owner = offsets(lengths)[:-1], owners(lengths)
            scores = hidden @ weights["output"]
            shares = np.exp(scores - np.maximum.reduceat(scores, starts)[owner]) + np.float32(1e-20)
            wanted = shares * right
            error = shares / np.add.reduceat(shares, starts)[owner]
            error -= wanted / np.add.reduceat(wanted, starts)[owner]
            back = error[:, None] * weights["output"] * mask
            change = {"hidden": matrix.T @ back, "bias": back.sum(axis=0), "output": error @ hidden}
            optimiser.update(Gradient(change))
            weights["hidden"] *= 1 - 0.003 * (1 - done / len(batches))
        return weights["hidden"], weights["bias"], weights["output"], 0.0
