"""What a tagger knows of a word type: its spelling, its dictionary class and its vector.

A feature is named by its kind and its value: `3 ent` is a form's last three letters.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import repeat

import numpy as np

from ppharvest.languages.words import WordTable
from ppharvest.records import Ints

_MOST_LABELS = 8
_DIGIT = re.compile(r"\d")
_RUN = re.compile(r"(.)\1+")


class FeatureIndex:
    """Numbers the features that a tagger has weights for. Any other gets 0."""

    def __init__(self, names: Sequence[str], words: WordTable) -> None:
        self._words = words
        self._rows: dict[str, dict[str, int]] = defaultdict(dict)
        for row, name in enumerate(names):
            self._rows[name[:1]][name[2:]] = row

    def rows(self, forms: Sequence[str]) -> Ints:
        """A line for each form."""
        values = _values_by_kind(forms, self._words)
        own = [list(map(self._rows[kind].get, values[kind], repeat(0))) for kind in values]
        classes = {name: number for number, name in enumerate(set(values["c"]))}
        labels = np.zeros((len(classes), _MOST_LABELS), np.int64)
        for line, name in zip(labels, classes, strict=True):
            found = [self._rows["d"].get(label, 0) for label in _labels(name)]
            line[: len(found)] = found
        return np.hstack([np.array(own, np.int64).T, labels[[classes[one] for one in values["c"]]]])


def word_features(forms: Sequence[str], words: WordTable) -> list[list[str]]:
    """The names of each form's features. The first is the word itself."""
    values = _values_by_kind(forms, words)
    return [
        [f"{kind} {values[kind][place]}" for kind in values]
        + [f"d {label}" for label in _labels(values["c"][place])]
        for place in range(len(forms))
    ]


def _values_by_kind(forms: Sequence[str], words: WordTable) -> dict[str, list[str]]:
    lowered, shapes, classes = [], [], []
    for form in forms:
        lower = form.lower()
        if form.isalpha():
            shape = "x" if form == lower else "X" if form.isupper() else "Xx"
        else:
            lower = _DIGIT.sub("0", lower)
            letters = ["X" if c.isupper() else "x" if c.isalpha() else c for c in form[:12]]
            shape = _RUN.sub(r"\1", _DIGIT.sub("0", "".join(letters)))
        listed = words.dictionary_class(lower)
        as_written = words.dictionary_class(form) if form != lower else ""
        labels = listed or as_written
        if not labels and "-" in lower:
            labels = words.dictionary_class(lower.rpartition("-")[2])
        lowered.append(lower)
        shapes.append(f"{shape} {min(len(form), 3)} {bool(listed)} {bool(as_written)}")
        classes.append(labels)
    endings = {str(size): [lower[-size:] for lower in lowered] for size in range(1, 5)}
    starts = [lower[:2] for lower in lowered]
    return {"w": lowered, **endings, "p": starts, "s": shapes, "c": classes}


def _labels(dictionary_class: str) -> list[str]:
    return dictionary_class.split()[:_MOST_LABELS]


def vector_rows(forms: Sequence[str], words: WordTable) -> Ints:
    return np.array([words.vector_of(vector_key(form)) for form in forms], np.int64)


def vector_key(form: str) -> str:
    """Numbers of one shape share a vector."""
    return form if form.isalpha() else _DIGIT.sub("0", form)
