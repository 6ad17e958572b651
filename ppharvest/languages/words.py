"""A language's word table: each known form's lemmas, dictionary class, frequency and vector."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import unpack_strings
from ppharvest.records import Floats, Word

# The category of a reading from a dictionary that gives none.
ANY = "*"
INFLECTED = ("NOUN", "VERB", "ADJ", "AUX")
LONGEST_ENDING = 8
_UNCHANGED = "0:"
# What spelling reforms and hasty typing most often change.
_RESPELLINGS = {"a": "âá", "e": "éèê", "è": "é", "i": "îí", "o": "ôó", "u": "ûú", "ß": ["ss"]}
_LONGEST_RESPELT = 20
# An ending is one that lemmas have if this share of a category's lemmas has it.
_LEAST_LEMMA_SHARE = 0.002
# An index is faster than a search, but takes longer to build than a short text does to parse.
_SEARCHES_BEFORE_INDEXING = 30_000


def edit_between(form: str, lemma: str) -> str:
    """How to turn a form into its lemma: `2:er` cuts two letters and adds `er`."""
    shared = next(
        (at for at, (a, b) in enumerate(zip(form, lemma, strict=False)) if a != b),
        min(len(form), len(lemma)),
    )
    return f"{len(form) - shared}:{lemma[shared:]}"


def apply_edit(form: str, edit: str) -> str:
    cut, _, added = edit.partition(":")
    return form[: max(len(form) - int(cut), 0)] + added


def _pairs(packed: NDArray[np.uint8]) -> dict[str, str]:
    strings = unpack_strings(packed)
    return dict(zip(strings[::2], strings[1::2], strict=True))


def _by_ending(table: dict[str, str], form: str, category: str, stem: int) -> Iterator[str]:
    """The entries for the endings that leave `stem` letters before them, the longest first."""
    for length in range(min(LONGEST_ENDING, len(form) - stem), 0, -1):
        if found := table.get(f"{category} {form[-length:]}"):
            yield found


class WordTable:
    """Forms are sorted, so that the table is searched as it is stored and opens at once."""

    def __init__(self, arrays: Mapping[str, NDArray[Any]]) -> None:
        self.forms = unpack_strings(arrays["forms"])
        self._searches = 0
        self.frequency = arrays["frequency"]
        # Row 0 is all zeros, for the forms that have no vector.
        self.vectors: NDArray[np.int8] = arrays["vectors"]
        self.vector_row = np.cumsum(arrays["has_vector"]) * arrays["has_vector"]
        self._class_of, self._classes = arrays["class_of"], unpack_strings(arrays["classes"])
        self._readings_of = arrays["readings_of"]
        self._reading_texts = unpack_strings(arrays["readings"])
        self._readings: dict[int, dict[str, str]] = {}
        self._edit_by_ending = _pairs(arrays["edit_by_ending"])
        self._morphology_by_ending = _pairs(arrays["morphology_by_ending"])

    def find(self, form: str) -> int:
        """The row of exactly this form, or -1."""
        if self._searches > _SEARCHES_BEFORE_INDEXING:
            return self._rows.get(form, -1)
        self._searches += 1
        row = bisect_left(self.forms, form)
        return row if row < len(self.forms) and self.forms[row] == form else -1

    @cached_property
    def _rows(self) -> dict[str, int]:
        return dict(zip(self.forms, range(len(self.forms)), strict=True))

    def dictionary_class(self, form: str) -> str:
        """What the dictionary says of a form, as labels with spaces between them."""
        row = self.find(form)
        return self._classes[self._class_of[row]] if row >= 0 else ""

    def count(self, form: str) -> int:
        """How often the training text had exactly this form."""
        row = self.find(form)
        return int(self.frequency[row]) if row >= 0 else 0

    def morphology(self, form: str, category: str) -> tuple[str, str, str]:
        found = _by_ending(self._morphology_by_ending, f"^{form.lower()}", category, 0)
        case, gender, number = next(found, "||").split("|")
        return case, gender, number

    def vector_of(self, form: str) -> int:
        """The row in `vectors` of a form, or of the same form in other capitals."""
        for spelling in (form, form.lower(), form.capitalize(), form.rpartition("-")[2]):
            row = self.find(spelling)
            if row >= 0 and self.vector_row[row]:
                return int(self.vector_row[row])
        return 0

    @cached_property
    def unit_vectors(self) -> Floats:
        vectors = self.vectors.astype(np.float32)
        units: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1)
        return units

    def readings(self, row: int) -> dict[str, str]:
        """The edit to the lemma, for each category that a form is known in."""
        if row < 0:
            return {}
        number = int(self._readings_of[row])
        if number not in self._readings:
            fields = self._reading_texts[number].split("\t")
            self._readings[number] = dict(zip(fields[::2], fields[1::2], strict=False))
        return self._readings[number]

    def known_lemma(self, form: str, category: str) -> str | None:
        if edit := self.readings(self.find(form)).get(category):
            return apply_edit(form, edit)
        spellings = (form, form.lower(), form.capitalize() if len(form) > 2 else form)
        found = [(one, self.readings(self.find(one))) for one in dict.fromkeys(spellings)]
        for wanted in (category, "VERB") if category == "AUX" else (category,):
            for spelling, readings in found:
                if wanted in readings:
                    return apply_edit(spelling, readings[wanted])
        if category in INFLECTED:
            for spelling, readings in found if category == "NOUN" else found[1:2] + found:
                if ANY in readings:
                    lemma = apply_edit(spelling, readings[ANY])
                    if self._could_be_lemma(lemma, category):
                        return lemma
        return None

    def guessed_lemma(self, form: str, category: str) -> str:
        """The lemma that known words with the same ending suggest, a known one if possible."""
        likeliest = next(self._guesses(form, category), form)
        if category != "NOUN":
            found = self.attested_guess(form, category) or self._respelt(form, category)
            return found or self._respelt(likeliest, category) or likeliest
        # An unknown noun is often foreign or derived, so only the likeliest edit is tried, and
        # its stem is changed only into a known word.
        if self.find(likeliest) >= 0:
            return likeliest
        return self._respelt(likeliest, category) or (
            likeliest if form.startswith(likeliest) else form
        )

    def _respelt(self, lemma: str, category: str) -> str | None:
        """A known lemma that differs by one accent: `connaitre` is `connaître`."""
        others = (
            lemma[:at] + other + lemma[at + 1 :]
            for at, letter in enumerate(lemma[:_LONGEST_RESPELT])
            for other in _RESPELLINGS.get(letter, ())
        )
        known = (one for one in others if self.readings(self.find(one)).get(category) == _UNCHANGED)
        return next(known, None)

    def attested_guess(self, form: str, category: str) -> str | None:
        """The likeliest guess that is a known lemma of this category."""
        category = "VERB" if category == "AUX" else category
        guesses = dict.fromkeys(self._guesses(form, category))
        return next((one for one in guesses if self._is_lemma(one, category)), None)

    def _guesses(self, form: str, category: str) -> Iterator[str]:
        category = "VERB" if category == "AUX" else category
        for edits in _by_ending(self._edit_by_ending, form, category, 2):
            yield from (apply_edit(form, edit) for edit in edits.split("\t"))

    def _is_lemma(self, form: str, category: str) -> bool:
        readings = self.readings(self.find(form))
        if category in readings:
            return readings[category] == _UNCHANGED
        return readings.get(ANY) == _UNCHANGED and self._could_be_lemma(form, category)

    def _could_be_lemma(self, lemma: str, category: str) -> bool:
        # A dictionary with no categories takes the noun `building` to the verb `build`, and
        # leaves the verb `hablas` at the noun `habla`.
        known = self.readings(self.find(lemma))
        if category not in ("VERB", "AUX"):
            return category in known or known.get("VERB") != _UNCHANGED
        if "VERB" in known:
            return known["VERB"] == _UNCHANGED
        return lemma[-3:] in self._verb_endings or next(self._guesses(lemma, "VERB"), "") == lemma

    @cached_property
    def _verb_endings(self) -> set[str]:
        """How the lemmas of verbs end."""
        is_verb = np.array([f"VERB\t{_UNCHANGED}\t" in f"{one}\t" for one in self._reading_texts])
        rows = np.flatnonzero(is_verb[self._readings_of]).tolist()
        endings = Counter(self.forms[row][-3:] for row in rows)
        return {one for one, count in endings.items() if count > _LEAST_LEMMA_SHARE * len(rows)}

    def entries(self, row: int) -> list[Word]:
        """What a form may stand for, the commonest in the treebank first."""
        form = self.forms[row]
        found = dict(self.readings(row))
        if edit := found.pop(ANY, None):
            found |= {one: edit for one in INFLECTED[:3] if one not in found}
        return [Word(apply_edit(form, edit), category) for category, edit in found.items()]

    @cached_property
    def forms_by_word(self) -> dict[Word, list[str]]:
        """Each word's forms in the training corpus, commonest first."""
        index = defaultdict(list)
        seen = np.flatnonzero(self.frequency)
        for row in seen[np.argsort(-self.frequency[seen].astype(int), kind="stable")].tolist():
            for word in self.entries(row):
                index[word].append(self.forms[row])
        return dict(index)
