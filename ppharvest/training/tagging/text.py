"""Text as the tagger learns from it: arrays of word types, tags and cases."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import offsets, ranges
from ppharvest.records import Floats, Ints


@dataclass(frozen=True, slots=True)
class Text:
    """Sentences as runs of word types. Tagged text also has each token's tag and case (or -1)."""

    types: Ints
    starts: Ints
    lengths: Ints
    tags: Ints | None = None
    cases: Ints | None = None

    def only(self, sentences: NDArray[Any]) -> "Text":
        starts, lengths = self.starts[sentences], self.lengths[sentences]
        return Text(self.types, starts, lengths, self.tags, self.cases)


@dataclass(frozen=True, slots=True)
class TaggedText:
    """Tagged sentences, end to end."""

    types: Ints
    lengths: Ints
    tags: Ints
    cases: Ints

    @classmethod
    def of(cls, texts: Sequence[Text]) -> "TaggedText":
        columns = []
        for text in texts:
            assert text.tags is not None and text.cases is not None
            tokens = ranges(text.starts, text.lengths)
            columns.append(
                (text.types[tokens], text.lengths, text.tags[tokens], text.cases[tokens])
            )
        return cls(*(np.concatenate(one, dtype=np.int64) for one in zip(*columns, strict=True)))

    @property
    def sentence_starts(self) -> Ints:
        return offsets(self.lengths)


def tag_parts(tags: Sequence[str]) -> Floats:
    """For each tag, a 1 in the column of its category and in those of its roles."""
    names = sorted({part for tag in tags for part in tag.split(".")})
    return np.array([[name in tag.split(".") for name in names] for tag in tags], np.float32)
