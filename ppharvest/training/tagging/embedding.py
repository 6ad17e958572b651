"""Fit the embedding of word types: a ridge regression onto their tags, then principal axes."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.linear_model import Ridge

from ppharvest.arrays import pack_strings
from ppharvest.languages.words import WordTable
from ppharvest.parser.tagger.embedding import Embedding
from ppharvest.parser.tagger.features import feature_rows, vector_rows, word_features
from ppharvest.parser.tagger.network import WEIGHT_SCALE
from ppharvest.records import Flags, Floats, Ints
from ppharvest.training.tagging.text import TaggedText, tag_parts

Arrays = dict[str, NDArray[Any]]

WIDTH = 112
_MOST_FEATURES, _LAST_LETTERS = 5000, 12
_RIDGE_PENALTY = 1.5
# A guess of 1 is stored as this integer.
_GUESS_SCALE = 64
# What the integers of a stored word vector count for, in the regression and beside its guess.
_VECTOR_IN_REGRESSION, _VECTOR_IN_EMBEDDING = 1 / 16, 3.0


class EmbeddingFitter:
    """All its embeddings share their axes, so a network trained on one can read any other."""

    def __init__(
        self, text: TaggedText, forms: list[str], words: WordTable, tags: list[str]
    ) -> None:
        """Every one of the `forms` must occur in the text."""
        self._text, self._words = text, words
        counts = np.bincount(text.types)
        self._names = _common_features(forms, counts, words)
        self._features = feature_rows(forms, words, {name: n for n, name in enumerate(self._names)})
        self._vector_rows = vector_rows(forms, words)
        form, slot = np.nonzero(self._features)
        uses = (np.ones(len(form)), (form, self._features[form, slot]))
        vectors = words.vectors[self._vector_rows]
        self._inputs = sparse.hstack(
            [
                sparse.csr_array(uses, (len(forms), len(self._names))),
                sparse.csr_array(vectors * _VECTOR_IN_REGRESSION),
            ],
            format="csr",
        )
        self._parts, self._spelling = tag_parts(tags), _spelling(forms, words)
        self._cases = _cases_in_agreement(text, tags)
        ridge = self._regress(np.ones(len(text.types), dtype=bool))
        guesses = _GUESS_SCALE * np.maximum(ridge.predict(self._inputs), 0)
        self._axes = _principal_axes(guesses, vectors, counts**0.75)
        self.arrays = self._stored(ridge)

    def fit_on(self, tokens: Flags) -> Arrays:
        return self._stored(self._regress(tokens))

    def embed(self, arrays: Arrays) -> NDArray[np.int8]:
        """Each of the forms, as the tagger with these arrays would see it."""
        return Embedding(arrays, self._words).of(self._features, self._vector_rows)

    def _regress(self, tokens: Flags) -> Ridge:
        text = self._text
        types, cases = text.types[tokens], self._cases[tokens] + 1

        def counted(columns: NDArray[Any], width: int) -> sparse.csr_array:
            return sparse.csr_array((np.ones(len(types)), (types, columns)), (len(counts), width))

        counts = np.bincount(types, minlength=len(self._features))
        uses = np.hstack(
            [
                counted(text.tags[tokens], len(self._parts)) @ self._parts,
                counted(cases, text.cases.max() + 2).toarray()[:, 1:],
            ]
        )
        seen = np.flatnonzero(counts)
        # The square root lets a word's rarer readings show.
        targets = np.hstack([np.sqrt(uses[seen] / counts[seen, None]), self._spelling[seen]])
        ridge = Ridge(_RIDGE_PENALTY, fit_intercept=False, solver="cholesky")
        return ridge.fit(self._inputs[seen], targets, counts[seen] ** 0.7)

    def _stored(self, ridge: Ridge) -> Arrays:
        from_features, from_vector = np.split(_GUESS_SCALE * ridge.coef_.T, [len(self._names)])
        from_vector = from_vector * _VECTOR_IN_REGRESSION * WEIGHT_SCALE
        return self._axes | {
            "features": pack_strings(self._names),
            "from_features": np.ascontiguousarray(np.rint(from_features).clip(-127, 127), np.int8),
            "from_vector": np.rint(from_vector).astype(np.int16),
        }


def _common_features(forms: list[str], counts: NDArray[Any], words: WordTable) -> list[str]:
    """Row 0 is for the features that are not kept."""
    worth: dict[str, float] = {}
    for form, weight in zip(forms, np.sqrt(counts).tolist(), strict=True):
        for name in word_features(form, words):
            worth[name] = worth.get(name, 0) + weight
    common = sorted((name for name in worth if worth[name] >= 2), key=lambda name: -worth[name])
    return ["", *sorted(common[:_MOST_FEATURES])]


def _cases_in_agreement(text: TaggedText, tags: list[str]) -> Ints:
    """Articles and adjectives show the case of their noun, so they are given it too."""
    agrees = np.array([tag.endswith((".det", ".mod")) for tag in tags])[text.tags]
    agrees[text.sentence_starts[1:] - 1] = False
    others = np.flatnonzero(~agrees)
    return text.cases[others[np.searchsorted(others, np.arange(len(agrees)))]]


def _spelling(forms: list[str], words: WordTable) -> Floats:
    """What should reach the networks though no tag shows it. Last letters tell agreement."""
    last = np.array([form[-1:].lower() for form in forms])
    letters = [letter for letter, _ in Counter(last.tolist()).most_common(_LAST_LETTERS)]
    shapes = [
        (form[:1].isupper(), form.isupper(), bool(words.dictionary_class(form.lower())))
        for form in forms
    ]
    return np.hstack([shapes, 0.5 * (last[:, None] == letters)], dtype=np.float32)


def _principal_axes(guesses: Floats, vectors: NDArray[np.int8], weights: Floats) -> Arrays:
    scales = np.repeat([1, _VECTOR_IN_EMBEDDING], [guesses.shape[1], vectors.shape[1]])
    joined = np.hstack([guesses, vectors])
    covariance = np.cov(joined * scales, rowvar=False, aweights=weights, ddof=0)
    strongest = np.linalg.eigh(covariance)[1][:, ::-1][:, :WIDTH]
    axes = np.pad(strongest, [(0, 0), (0, WIDTH - strongest.shape[1])]) * scales[:, None]
    centre = np.average(joined, axis=0, weights=weights) @ axes
    return {
        "axes": np.ascontiguousarray(np.rint(axes * WEIGHT_SCALE), np.int16),
        "centre": np.rint(centre).astype(np.int16),
        # Beyond either end of a sentence stands a word that is like no other.
        "edge": np.pad(np.tile(np.array([80, -80], np.int8), 4), (0, WIDTH - 8)),
    }
