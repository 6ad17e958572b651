"""Train the tagger: first to guess words in raw text, then to give a treebank's tags."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.cluster import MiniBatchKMeans

from ppharvest.arrays import pack_strings
from ppharvest.languages.words import WordTable
from ppharvest.parser import tagger
from ppharvest.parser.tagger import Schedule
from ppharvest.records import Floats, Ints
from ppharvest.training import bigru
from ppharvest.training.bigru import Adam, Pass, Weights, dropout, softmax_gradient

MOST_FEATURES = 16_000
# The guessing game has one class for each of the commonest words and clusters for the others.
OWN_CLASSES, CLUSTERS = 192, 192


@dataclass(frozen=True, slots=True)
class Text:
    """Sentences as runs of word types. Tagged text also has each token's tag and case."""

    types: Ints
    starts: Ints
    lengths: Ints
    tags: Ints | None = None
    cases: Ints | None = None

    def only(self, sentences: NDArray[Any]) -> "Text":
        starts, lengths = self.starts[sentences], self.lengths[sentences]
        return Text(self.types, starts, lengths, self.tags, self.cases)

    def batches(self, random: np.random.Generator, size: int) -> list[Schedule]:
        """Sentences of about the same length, about `size` tokens at a time, shuffled."""
        order = np.argsort(self.lengths * random.uniform(0.8, 1.25, len(self.lengths)))
        cuts = np.flatnonzero(np.diff(np.cumsum(self.lengths[order]) // size)) + 1
        groups = np.split(order, cuts)
        shuffled = (groups[number] for number in random.permutation(len(groups)))
        return [Schedule.of(self.starts[group], self.lengths[group]) for group in shuffled]


class TaggerTrainer:
    def __init__(
        self, forms: list[str], usage: Ints, words: WordTable, tags: list[str], cases: list[str]
    ) -> None:
        """`usage` says how much each form matters, which decides the features to keep."""
        self._tags, self._cases, self._usage = tags, cases, usage
        self._feature_names = _common_features(forms, usage, words)
        rows = {name: row for row, name in enumerate(self._feature_names)}
        self._features = tagger.feature_rows(forms, words, rows)
        self._unlisted = tagger.feature_rows(forms, None, rows)
        self._vector_rows = tagger.vector_rows(forms, words)
        self._words, self._vectors = words, words.vectors * np.float32(tagger.VECTOR_STEP)
        self._random = np.random.default_rng(0)
        self._encoder = bigru.new_encoder(self._random, len(rows), self._vectors.shape[1])
        # A tag's output weights are the sum of its parts', so rare tags learn from common ones.
        parts = [{tag, *(f"part {part}" for part in tag.split("."))} for tag in tags]
        parts += [{f"case {case}"} for case in cases]
        names = sorted(set().union(*parts))
        self._parts = np.array([[name in one for one in parts] for name in names], np.float32)

    def pretrain(self, text: Text) -> None:
        """Teach each direction to guess the class of the word that comes next."""
        classes = self._word_classes()
        edge = int(classes.max()) + 1
        weights = self._encoder | {"guess": np.zeros((2, bigru.STATE_WIDTH, edge + 1), "f")}
        batches = text.batches(self._random, 1200)
        optimiser = Adam(weights, 0.006, len(batches))
        following = np.append(classes[text.types], edge)
        is_start = np.zeros(len(following), dtype=bool)
        is_start[text.starts] = is_start[text.starts + text.lengths] = True
        for schedule in batches:
            run = self._encode(weights, text, schedule, noise=0.05, forgetting=0.05)
            ahead, behind = schedule.tokens[0] + 1, schedule.tokens[1]
            targets = np.where(is_start[[ahead, behind]], edge, following[[ahead, behind - 1]])
            error = run.states @ weights["guess"]
            softmax_gradient(error.reshape(-1, edge + 1), targets.ravel())
            gradient = run.backward(error @ weights["guess"].transpose(0, 2, 1))
            gradient.layers["guess"] = run.states.transpose(0, 2, 1) @ error
            optimiser.update(gradient)
        # Weights as large as these have grown would be slow to learn anything else.
        for layer in self._encoder.values():
            layer *= 0.5

    def train(self, lessons: list[Text], noise: float = 0.2) -> dict[str, NDArray[Any]]:
        """A tagger's arrays, from the pretrained encoder and one pass over each text in turn."""
        random, joined = self._random, 2 * bigru.STATE_WIDTH + bigru.INPUT_WIDTH
        weights = {name: layer.copy() for name, layer in self._encoder.items()} | {
            "hidden": bigru.random_layer(random, joined, bigru.HIDDEN_WIDTH),
            "hidden_bias": np.zeros(bigru.HIDDEN_WIDTH, np.float32),
            "output": bigru.random_layer(random, bigru.HIDDEN_WIDTH, len(self._parts)),
            "output_bias": np.zeros(len(self._parts), np.float32),
        }
        batches = [(text, one) for text in lessons for one in text.batches(random, 500)]
        optimiser = Adam(weights, 0.004, len(batches))
        for text, schedule in batches:
            optimiser.update(self._tag_gradient(weights, text, schedule, noise))
        for name in ("output", "output_bias"):
            weights[name] = weights[name] @ self._parts
        return dict(self._stored(weights))

    def _encode(
        self, weights: Weights, text: Text, schedule: Schedule, noise: float, forgetting: float
    ) -> Pass:
        types = text.types[schedule.tokens[0]]
        features, vector_rows = self._features[types], self._vector_rows[types]
        # Hide some words, the rarer the more often, so that unknown ones are no surprise.
        chance = forgetting * np.where(self._usage[types] < 500, 1, 0.1)
        luck = self._random.random(len(types))
        features[luck < chance / 2] = self._unlisted[types[luck < chance / 2]]
        features[luck < 2 * chance, 0] = 0
        vector_rows[luck < chance] = 0
        mask = dropout(self._random, (len(types), bigru.INPUT_WIDTH), noise)
        return Pass(weights, schedule, features, self._vectors[vector_rows], mask)

    def _tag_gradient(
        self, weights: Weights, text: Text, schedule: Schedule, noise: float
    ) -> bigru.Gradient:
        assert text.tags is not None and text.cases is not None
        run = self._encode(weights, text, schedule, noise, forgetting=0.15)
        joined = np.concatenate([run.states[0], run.states[1][schedule.mirror], run.inputs[0]], 1)
        mask = dropout(self._random, joined.shape, noise)
        joined *= mask
        hidden = np.maximum(joined @ weights["hidden"] + weights["hidden_bias"], 0)
        output = weights["output"] @ self._parts
        error = hidden @ output + weights["output_bias"] @ self._parts
        softmax_gradient(error[:, : len(self._tags)], text.tags[schedule.tokens[0]])
        softmax_gradient(error[:, len(self._tags) :], text.cases[schedule.tokens[0]])
        to_hidden = (error @ output.T) * (hidden > 0)
        ahead, behind, inputs = np.split(
            (to_hidden @ weights["hidden"].T) * mask, bigru.STATE_WIDTH * np.array([1, 2]), axis=1
        )
        gradient = run.backward(np.stack([ahead, behind[schedule.mirror]]), inputs)
        gradient.layers.update(
            hidden=joined.T @ to_hidden,
            hidden_bias=to_hidden.sum(axis=0),
            output=hidden.T @ error @ self._parts.T,
            output_bias=error.sum(axis=0) @ self._parts.T,
        )
        return gradient

    def _word_classes(self) -> Ints:
        vectors: Floats = self._words.unit_vectors
        means = MiniBatchKMeans(min(CLUSTERS, len(vectors)), n_init=1, random_state=0)
        common = np.argsort(-self._usage, kind="stable")
        sample = vectors[self._vector_rows[common[: 100 * CLUSTERS]]]
        clusters = means.fit(np.vstack([sample, vectors[:CLUSTERS]])).predict(vectors)
        classes: Ints = OWN_CLASSES + clusters[self._vector_rows].astype(np.int64)
        classes[common[:OWN_CLASSES]] = np.arange(len(common[:OWN_CLASSES]))
        return classes

    def _stored(self, weights: Weights) -> Iterator[tuple[str, NDArray[Any]]]:
        yield "tags", pack_strings(self._tags)
        yield "cases", pack_strings(self._cases)
        yield "features", pack_strings(self._feature_names)
        embedding = np.rint(weights["embedding"] / tagger.INPUT_STEP)
        yield "embedding", np.clip(embedding, -127, 127).astype(np.int8)
        for name in tagger.LAYERS:
            yield name, np.rint(weights[name] / tagger.WEIGHT_STEP).astype(np.int16)


def _common_features(forms: list[str], usage: Ints, words: WordTable) -> list[str]:
    counts: Counter[str] = Counter()
    for form, count in zip(forms, usage.tolist(), strict=True):
        if count > 2:
            for name in {*tagger.word_features(form, words), *tagger.word_features(form, None)}:
                counts[name] += count
    return ["", *sorted(counts, key=lambda name: (-counts[name], name))[:MOST_FEATURES]]
