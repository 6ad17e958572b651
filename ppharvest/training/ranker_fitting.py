"""Fit one of the ranker's networks, with scikit-learn, to rows whose right heads are known."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier

from ppharvest.arrays import ranges
from ppharvest.attachment.ranker.context import ARC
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
from ppharvest.training.held_out import folds_of

# A code gets an input of its own once this many right heads have it.
_LEAST_USES = 20
_FOLDS = 5
# Their weight when the network is balanced against the encoder, which has no counts to go by.
_SAY_OF_HARD_CASES = 0.5
# Lifts the encoder's log probability above 0, so that a rectified unit passes it on unchanged.
_LIFT = 10.0


@dataclass(frozen=True, slots=True)
class Hyperparameters:
    members: int
    width: int
    # Passes are chosen so that each member sees about this many PPs, within limits.
    pps_shown: int
    input_dropout: float = 0.2
    weight_decay: float = 0.03


@dataclass(frozen=True, slots=True)
class TrainingSet:
    rows: Rows
    # Each row's chance of being right, and its weight.
    right: Floats
    weight: Floats
    # The rows of real sentences. Only they tell how good the network is.
    is_real: Flags
    # The rows' features with each of several lexicons, and how often to learn from each.
    views: Sequence[Features]
    view_weights: Sequence[float]


def choose_inputs(features: Mapping[str, Floats], right: Floats) -> InputColumns:
    columns: list[tuple[str, int]] = []
    for name, values in features.items():
        if name.startswith("="):
            codes, uses = np.unique(values, return_inverse=True)
            common = np.bincount(uses, 0.1 + right) >= _LEAST_USES
            columns += [(name, int(code)) for code in codes[common]]
        elif values.min() < values.max():
            counts = values.min() >= 0 and values.max() > 3 and (values == np.rint(values)).all()
            columns.append((name, COUNT if counts else AS_IS))
            if name.endswith(("association", "rate", "wins", "share", ARC)):
                columns.append((name, LEAD))
    return InputColumns([name for name, _ in columns], [reading for _, reading in columns])


def fit_network(data: TrainingSet, settings: Hyperparameters) -> tuple[Network, list[float]]:
    """Each member is fitted without one fold, whose rows then calibrate the whole.

    Also gives the share of those folds' PPs that were attached rightly, with each lexicon.
    """
    rows, inputs = data.rows, choose_inputs(data.views[0], data.right)
    views = np.empty((len(data.views), len(rows.pp), len(inputs.names)), np.float32)
    for view, features in zip(views, data.views, strict=True):
        view[:] = inputs.matrix(rows, features)
    binary = ((views[0] == 0) | (views[0] == 1)).all(axis=0)
    mean, spread = views[0].mean(axis=0), np.where(binary, 0.5, views[0].std(axis=0) + 0.05)
    views -= mean
    views /= spread
    # One run a fold is the nearest thing to another domain, where confidence is easily too high.
    folds = np.arange(len(rows.starts)) % _FOLDS
    real = data.is_real[rows.starts]
    folds[real] = folds_of(int(real.sum()), _FOLDS, runs=1)
    odds, members = np.zeros((len(views), len(rows.pp)), np.float32), []
    for fold in range(settings.members):
        members.append(_fit_member(data, views, np.flatnonzero(folds != fold), settings, fold))
        hidden, bias, output, constant = members[-1]
        own = folds[rows.group] == fold
        odds[:, own] = np.maximum(views[:, own] @ hidden + bias, 0) @ output + constant

    tested = folds[rows.group] < settings.members
    arc = data.views[0].get(ARC, np.zeros(len(tested), np.float32))[tested]
    rows, right, odds = rows.where(tested), data.right[tested], odds[:, tested]
    real = data.is_real[tested]
    weight = np.where(real, 1, _SAY_OF_HARD_CASES * data.weight[tested]).astype(np.float32)
    scale, arc_scale = _fit_scales(rows, right * weight, odds, arc)
    rows, right, odds, arc = rows.where(real), right[real], odds[:, real], arc[real]
    hiddens, biases, outputs, constants = zip(*members, strict=True)
    # The stored layer has half precision; the bias must cancel the means of that very layer.
    hidden = (np.hstack(hiddens) / spread[:, None]).astype(np.float16).astype(np.float32)
    output, constant = np.concatenate(outputs) / len(members), np.mean(constants)
    passes_arc = [
        column == (ARC, AS_IS) for column in zip(inputs.names, inputs.readings, strict=True)
    ]
    network = Network(
        inputs,
        np.column_stack([hidden, passes_arc]).astype(np.float32),
        np.append(np.concatenate(biases) - mean @ hidden, _LIFT).astype(np.float32),
        np.vstack([np.outer(output, [scale, 1]), [arc_scale, 0]]).astype(np.float32),
        np.array([0, constant], np.float32),
        _fit_presence(rows, right, odds),
    )
    scores = (scale * one + arc_scale * arc for one in odds)
    return network, [float((right[one == rows.best(one)] > 0.5).mean()) for one in scores]


def _fit_member(
    data: TrainingSet, views: Floats, pps: Ints, settings: Hyperparameters, seed: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """Is this head right? Each pass shows each PP as one of the lexicons sees it."""
    random, chances = np.random.default_rng(seed), np.array(data.view_weights)
    lengths = np.diff(data.rows.starts, append=len(data.right))[pps]
    rows = ranges(data.rows.starts[pps], lengths)
    model = MLPClassifier(
        (settings.width,),
        alpha=settings.weight_decay,
        batch_size=min(256, len(rows)),
        learning_rate_init=0.002,
        random_state=seed,
    )
    passes, later = int(np.clip(settings.pps_shown // len(pps), 4, 40)), []
    for done in range(passes):
        view = random.choice(len(chances), len(pps), p=chances / chances.sum())
        matrix = views[view.repeat(lengths), rows]
        kept = random.integers(0, 256, matrix.shape, np.uint8) >= 256 * settings.input_dropout
        matrix *= kept * np.float32(1 / (1 - settings.input_dropout))
        # scikit-learn takes no soft labels, so they are drawn afresh for each pass.
        answers = random.random(len(rows)) < data.right[rows]
        model.partial_fit(matrix, answers, sample_weight=data.weight[rows], classes=[False, True])
        if 3 * done >= passes:
            later.append([layer.copy() for layer in (*model.coefs_, *model.intercepts_)])
    hidden, output, bias, constant = (np.mean(one, axis=0) for one in zip(*later, strict=True))
    return hidden, bias, output[:, 0], constant[0]


def _fit_scales(rows: Rows, right: Floats, odds: Floats, arc: Floats) -> tuple[float, float]:
    """The weights of the network's log odds and of the encoder's that rank a PP's heads best."""

    def surprise(scales: Floats) -> float:
        shares = (rows.shares(scales[0] * one + scales[1] * arc) for one in odds)
        return float(-sum((right * np.log(one + 1e-4)).mean() for one in shares))

    scale, arc_scale = minimize(surprise, [0.7, 0], bounds=[(0.1, 2), (0, 1)]).x
    return float(scale), float(arc_scale)


def _fit_presence(rows: Rows, right: Floats, odds: Floats) -> Floats:
    """How likely it is that any of a PP's heads is right."""
    found = [absence_features(rows, np.stack([one, one], axis=1))[rows.starts] for one in odds]
    features = np.vstack(found)
    present = np.tile(rows.total(right)[rows.starts].clip(1e-4, 1 - 1e-4), len(odds))
    fitted = LogisticRegression(max_iter=500).fit(
        np.vstack([features, features]),
        np.repeat([True, False], len(features)),
        sample_weight=np.append(present, 1 - present),
    )
    return np.append(fitted.coef_[0], fitted.intercept_).astype(np.float32)
