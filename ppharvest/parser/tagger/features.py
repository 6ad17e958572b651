"""What a tagger knows of a word type: its spelling, its dictionary class and its vector."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from ppharvest.languages.words import WordTable
from ppharvest.records import Ints

FEATURES_A_WORD = 16

_DIGIT = re.compile(r"\d")
_RUN = re.compile(r"(.)\1+")


def word_features(form: str, words: WordTable | None) -> list[str]:
    """What the tagger knows of a word type besides its vector. The first is the word itself."""
    lower = form.lower()
    if form.isalpha():
        shape = "x" if form == lower else "X" if form.isupper() else "Xx"
    else:
        lower = _DIGIT.sub("0", lower)
        letters = ("X" if c.isupper() else "x" if c.isalpha() else c for c in form[:12])
        shape = _RUN.sub(r"\1", _DIGIT.sub("0", "".join(letters)))
    listed = as_written = labels = ""
    if words:
        listed = words.dictionary_class(lower)
        as_written = words.dictionary_class(form) if form != lower else ""
        labels = listed or as_written or words.dictionary_class(lower.rpartition("-")[2])
    return [
        f"w {lower}",
        f"1 {lower[-1:]}",
        f"2 {lower[-2:]}",
        f"3 {lower[-3:]}",
        f"4 {lower[-4:]}",
        f"p {lower[:2]}",
        f"s {shape} {min(len(form), 3)} {bool(listed)} {bool(as_written)}",
        f"c {labels}",
        *(f"d {label}" for label in labels.split()),
    ][:FEATURES_A_WORD]


def feature_rows(forms: Sequence[str], words: WordTable | None, rows: Mapping[str, int]) -> Ints:
    """Each form's features, padded with row 0. With no `words`, as if no dictionary had it."""
    found = np.zeros((len(forms), FEATURES_A_WORD), np.int64)
    for line, form in zip(found, forms, strict=True):
        own = [rows.get(name, 0) for name in word_features(form, words)]
        line[: len(own)] = own
    return found


def vector_rows(forms: Sequence[str], words: WordTable) -> Ints:
    return np.array([words.vector_of(vector_key(form)) for form in forms], np.int64)


def vector_key(form: str) -> str:
    """Numbers of one shape share a vector."""
    return form if form.isalpha() else _DIGIT.sub("0", form)
