"""Word vectors from raw text: which words stand just before and after each word."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.utils.extmath import randomized_svd

from ppharvest.parser.tagger.features import vector_key
from ppharvest.parser.tokeniser import Numbering
from ppharvest.records import Ints

WIDTH = 64
MOST_WORDS, CONTEXT_WORDS = 60_000, 4_000
_POSITIONS = {-2: 0.6, -1: 1.0, 1: 1.0, 2: 0.6}
# A vector's length as it is stored: few levels, so that the table compresses well.
_LENGTH = 24


def vectors_by_form(forms: list[str], tokens: Ints) -> dict[str, NDArray[np.int8]]:
    """`tokens` is the raw text, as places in `forms`. The keys are those of `vector_key`."""
    keys: Numbering[str] = Numbering()
    tokens = np.array([keys[vector_key(form)] for form in forms], np.int64)[tokens]
    embedded, vectors = word_vectors(tokens, np.bincount(tokens, minlength=len(keys)))
    return {keys.listed[key]: row for key, row in zip(embedded.tolist(), vectors, strict=True)}


def word_vectors(tokens: Ints, counts: Ints) -> tuple[Ints, NDArray[np.int8]]:
    """The words that are common enough to have a vector, and their vectors."""
    order = np.argsort(-counts, kind="stable")
    rank = np.empty(len(counts), np.int32)
    rank[order] = np.arange(len(counts))
    words = min(MOST_WORDS, int((counts >= 3).sum()))
    if words <= WIDTH:
        return order[:0], np.zeros((0, WIDTH), np.int8)
    ranks = rank[tokens]
    blocks = [
        weight * _association(ranks, np.roll(ranks, -shift), words)
        for shift, weight in _POSITIONS.items()
    ]
    matrix = sparse.hstack(blocks, format="csr")
    lengths = np.sqrt(matrix.multiply(matrix).sum(axis=1))
    matrix = sparse.diags_array((1 / np.maximum(lengths, 1e-6) ** 0.7).astype("f")) @ matrix
    left, strengths, _ = randomized_svd(matrix, WIDTH, n_iter=3, random_state=0)
    vectors = left * strengths**0.5
    vectors -= vectors.mean(axis=0)
    vectors *= _LENGTH / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-9)
    return order[:words], np.rint(vectors).astype(np.int8)


def _association(
    ranks: NDArray[np.int32], neighbours: NDArray[np.int32], words: int
) -> sparse.csr_array:
    """Positive pointwise mutual information of each word with each neighbour."""
    used = (ranks < words) & (neighbours < CONTEXT_WORDS)
    keys, counts = np.unique(ranks[used] * CONTEXT_WORDS + neighbours[used], return_counts=True)
    word, context = np.divmod(keys, CONTEXT_WORDS)
    popularity = np.bincount(context, counts) ** 0.75
    expected = np.bincount(word, counts)[word] * popularity[context] / popularity.sum()
    strength = np.log1p(counts / expected).astype(np.float32)
    return sparse.csr_array((strength, (word, context)), (words, CONTEXT_WORDS))
