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
from ppharvest.parser.tagger.features import FeatureIndex, vector_rows, word_features
from ppharvest.parser.tagger.network import WEIGHT_SCALE
from ppharvest.records import Flags, Floats, Ints
from ppharvest.training.tagging.text import TaggedText, tag_parts

Arrays = dict[str, NDArray[Any]]

WIDTH = 112
_MOST_FEATURES, _MOST_WORDS, _LAST_LETTERS = 3000, 7000, 12
_RIDGE_PENALTY = 3.0
# A word's own tags outweigh the regression's guess once it has been seen this often.
_WORD_PENALTY = 0.8
# A guess of 1 is stored as this integer. Corrections below the second are not worth their room.
_GUESS_SCALE, _LEAST_CORRECTION = 64, 4
# What the integers of a stored word vector count for, in the regression and beside its guess.
_VECTOR_IN_REGRESSION, _VECTOR_IN_EMBEDDING = 1 / 8, 3.8


class EmbeddingFitter:
    """All its embeddings share their axes, so a network trained on one can read any other."""

    def __init__(
        self, text: TaggedText, forms: list[str], words: WordTable, tags: list[str]
    ) -> None:
        """Every one of the `forms` must occur in the text."""
        self._text, self._words = text, words
        counts = np.bincount(text.types)
        described = word_features(forms, words)
        shared = _commonest([names[1:] for names in described], counts, _MOST_FEATURES, least=2)
        own = _commonest([names[:1] for names in described], counts, _MOST_WORDS, least=1)
        # Row 0 is for the features that are not kept.
        self._names = ["", *shared, *own]
        self._features = FeatureIndex(self._names, words).rows(forms)
        self._vector_rows = vector_rows(forms, words)
        form, slot = np.nonzero(self._features)
        uses = sparse.csr_array(
            (np.ones(len(form)), (form, self._features[form, slot])), (len(forms), len(self._names))
        )
        vectors = words.vectors[self._vector_rows]
        scaled = sparse.csr_array(vectors * _VECTOR_IN_REGRESSION)
        self._inputs = sparse.hstack([scaled, uses[:, : -len(own)]], format="csr")
        self._is_word = uses[:, -len(own) :]
        self._parts, self._spelling = tag_parts(tags), _spelling(forms, words)
        self._cases = _cases_in_agreement(text, tags)
        weights, corrections = self._regress(np.ones(len(text.types), dtype=bool))
        guesses = np.maximum(self._inputs @ weights + self._is_word @ corrections, 0)
        self._axes = _principal_axes(guesses, vectors, counts**0.75)
        self.arrays = self._stored(weights, corrections)

    def fit_on(self, tokens: Flags) -> Arrays:
        return self._stored(*self._regress(tokens))

    def embed(self, arrays: Arrays) -> NDArray[np.int8]:
        """Each of the forms, as the tagger with these arrays would see it."""
        return Embedding(arrays, self._words).of(self._features, self._vector_rows)

    def _regress(self, tokens: Flags) -> tuple[Floats, Floats]:
        """The weights of vectors and features, and each word's share of what they leave over."""
        counts = np.bincount(self._text.types[tokens], minlength=len(self._features))
        seen = np.flatnonzero(counts)
        # The square root lets a word's rarer readings show.
        readings = np.sqrt(self._readings(tokens)[seen] / counts[seen, None])
        targets = _GUESS_SCALE * np.hstack([readings, self._spelling[seen]])
        inputs, trust = self._inputs[seen], counts[seen] ** 0.7
        ridge = Ridge(_RIDGE_PENALTY, fit_intercept=False, solver="cholesky")
        residuals = targets - ridge.fit(inputs, targets, trust).predict(inputs)
        is_word = self._is_word[seen].T
        corrections = is_word @ (residuals * trust[:, None])
        corrections /= (is_word @ trust + _WORD_PENALTY)[:, None]
        return ridge.coef_.T, corrections * (abs(corrections) >= _LEAST_CORRECTION)

    def _readings(self, tokens: Flags) -> Floats:
        """How often each form has each category, role and case among these tokens."""
        types, forms = self._text.types[tokens], len(self._features)

        def counted(columns: Ints, width: int) -> sparse.csr_array:
            return sparse.csr_array((np.ones(len(types)), (types, columns)), (forms, width))

        parts = counted(self._text.tags[tokens], len(self._parts)) @ self._parts
        cases = counted(self._cases[tokens] + 1, self._cases.max() + 2).toarray()
        return np.hstack([parts, cases[:, 1:]])

    def _stored(self, weights: Floats, corrections: Floats) -> Arrays:
        from_vector, from_features = np.split(weights, [self._words.vectors.shape[1]])
        from_vector = from_vector * _VECTOR_IN_REGRESSION * WEIGHT_SCALE
        rows = np.rint(np.vstack([from_features, corrections])).clip(-127, 127)
        return self._axes | {
            "features": pack_strings(self._names),
            "from_features": np.ascontiguousarray(rows, np.int8),
            "from_vector": np.rint(from_vector).astype(np.int16),
        }


def _commonest(described: list[list[str]], counts: Ints, most: int, least: int) -> list[str]:
    """A feature of many rare forms is worth more than one of a single common form."""
    worth: dict[str, float] = {}
    for names, weight in zip(described, np.sqrt(counts).tolist(), strict=True):
        for name in names:
            worth[name] = worth.get(name, 0) + weight
    kept = sorted((name for name in worth if worth[name] >= least), key=lambda name: -worth[name])
    return sorted(kept[:most])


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
