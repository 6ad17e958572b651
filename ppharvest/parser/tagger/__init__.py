"""The tagger, which gives each token a category, its roles and a case."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import NDArray

from ppharvest.languages.words import WordTable
from ppharvest.parser.tagger.base import Tagger, Tagging
from ppharvest.parser.tagger.bigru import BiGRUTagger
from ppharvest.parser.tagger.cascade import CascadeTagger

__all__ = ["Tagger", "Tagging", "load_tagger"]


def load_tagger(arrays: Mapping[str, NDArray[Any]], words: WordTable) -> Tagger:
    """The tagger that a pack's tagger.npz holds. Only a BiGRU has weights for its state."""
    return BiGRUTagger(arrays, words) if "state" in arrays else CascadeTagger(arrays, words)
