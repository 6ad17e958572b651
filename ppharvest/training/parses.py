"""Sentences with their tags and trees, as a treebank or a teacher gives them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import offsets, pack_strings, unpack_strings
from ppharvest.records import Floats, Ints
from ppharvest.training.samples import Sample

# A teacher gives so many tags and heads for each token.
ALTERNATIVES = 4
# Stands for a tag, label or case that is not given.
UNKNOWN = -1
_COLUMNS = ("tags", "tag_chances", "heads", "head_chances", "labels", "cases")


@dataclass(frozen=True, slots=True)
class Inventory:
    """The names of what a model predicts."""

    tags: list[str]
    labels: list[str]
    cases: list[str]

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return {f"{name}_names": pack_strings(getattr(self, name)) for name in self.__slots__}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> "Inventory":
        return cls(*(unpack_strings(arrays[f"{name}_names"]) for name in cls.__slots__))


@dataclass(frozen=True, slots=True)
class Parses:
    """One row a token. Tags and heads have a column for each alternative, the likeliest first.

    A head is a place in the token's sentence, and the root is its own head.
    """

    sample: Sample
    inventory: Inventory
    tags: Ints
    tag_chances: Floats
    heads: Ints
    head_chances: Floats
    labels: Ints
    cases: Ints

    def only(self, sentences: Ints) -> "Parses":
        tokens = self.sample.tokens(sentences)
        columns = (getattr(self, name)[tokens] for name in _COLUMNS)
        return Parses(self.sample.only(sentences), self.inventory, *columns)

    @classmethod
    def join(cls, parts: Sequence["Parses"]) -> "Parses":
        sample = Sample.of(sentence for part in parts for sentence in part.sample)
        columns = (np.concatenate([getattr(part, name) for part in parts]) for name in _COLUMNS)
        return cls(sample, parts[0].inventory, *columns)

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return {
            "texts": pack_strings(self.sample.texts),
            "spans": self.sample.spans,
            "lengths": np.diff(self.sample.starts),
            **self.inventory.to_arrays(),
            **{name: getattr(self, name) for name in _COLUMNS},
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> "Parses":
        texts = unpack_strings(arrays["texts"])
        sample = Sample(texts, arrays["spans"], offsets(arrays["lengths"]))
        return cls(sample, Inventory.from_arrays(arrays), *(arrays[name] for name in _COLUMNS))
