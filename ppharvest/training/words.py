"""Build a pack's word table from the treebank, the dictionary and the raw text."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import pack_strings
from ppharvest.languages.words import INFLECTED, WordTable, apply_edit, edit_between
from ppharvest.parser.tagger.features import vector_key
from ppharvest.parser.tokeniser import Numbering
from ppharvest.records import Ints
from ppharvest.training.dictionary import Dictionary, Entry
from ppharvest.training.lemmas import Readings, choose_readings, edits_by_ending
from ppharvest.training.treebank import Tree
from ppharvest.training.vectors import WIDTH

_Arrays = dict[str, NDArray[Any]]
_LONGEST_TELLING_ENDING = 6


def count_forms(forms: list[str], tokens: Ints) -> Counter[str]:
    """How often the text has each form. `tokens` is the text, as places in `forms`."""
    frequency: Counter[str] = Counter()
    for form, count in zip(forms, np.bincount(tokens, minlength=len(forms)).tolist(), strict=True):
        frequency[vector_key(form)] += count
    return frequency


def build_word_table(
    trees: list[Tree],
    dictionary: Dictionary,
    frequency: Counter[str],
    vectors: Mapping[str, NDArray[np.int8]],
) -> _Arrays:
    """`frequency` and `vectors` are keyed by `vector_key`."""
    readings = choose_readings(trees, dictionary, frequency)
    edits = edits_by_ending(
        (category, form, edit)
        for form, found in readings.items()
        for category, edit in found.items()
        if category in INFLECTED and frequency[form] and (form.islower() or form.istitle())
    )
    endings = {
        "edit_by_ending": _packed(edits),
        "morphology_by_ending": _packed(_morphology_by_ending(trees)),
    }
    kept = {*vectors, *_in_use(dictionary, frequency), *(readings.keys() - dictionary.keys())}
    kept |= {form for form in readings if frequency[form]}
    guesser = WordTable(_rows(sorted(kept), {}, readings, frequency, {}) | endings)
    kept |= _unguessable(readings, kept, guesser)
    return _rows(sorted(kept), dictionary, readings, frequency, vectors) | endings


def _rows(
    forms: list[str],
    dictionary: Dictionary,
    readings: Readings,
    frequency: Counter[str],
    vectors: Mapping[str, NDArray[np.int8]],
) -> _Arrays:
    classes: Numbering[str] = Numbering()
    texts: Numbering[str] = Numbering()
    class_of = [classes[_dictionary_class(form, dictionary.get(form, []))] for form in forms]
    readings_of = [texts["\t".join(map("\t".join, readings.get(one, {}).items()))] for one in forms]
    embedded = [vectors[form] for form in forms if form in vectors]
    no_vector = np.zeros(len(embedded[0]) if embedded else WIDTH, np.int8)
    return {
        "forms": pack_strings(forms),
        "frequency": np.array([frequency[form] for form in forms], np.uint32),
        "has_vector": np.array([form in vectors for form in forms], bool),
        "vectors": np.stack([no_vector, *embedded]),
        "classes": pack_strings(classes.listed),
        "class_of": np.array(class_of, np.min_scalar_type(len(classes))),
        "readings": pack_strings(texts.listed),
        "readings_of": np.array(readings_of, np.min_scalar_type(len(texts))),
    }


def _in_use(dictionary: Dictionary, frequency: Counter[str]) -> set[str]:
    """Leave out the forms that are unlikely ever to be met, which are most of a dictionary."""
    uses: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    for form, entries in dictionary.items():
        for lemma in {entry.lemma for entry in entries}:
            uses[lemma] += frequency[form]
            sizes[lemma] += 1
    return {
        form
        for form, entries in dictionary.items()
        if frequency[form]
        or any(one.lemma == form or 2 * uses[one.lemma] >= sizes[one.lemma] - 4 for one in entries)
    }


def _unguessable(readings: Readings, kept: set[str], words: WordTable) -> set[str]:
    """The forms that cannot be left out, since their endings would suggest another lemma."""
    return {
        form
        for form in readings.keys() - kept
        for category, edit in readings[form].items()
        if category in INFLECTED and words.guessed_lemma(form, category) != apply_edit(form, edit)
    }


def _dictionary_class(form: str, entries: list[Entry]) -> str:
    labels = set()
    for entry in entries:
        if entry.category:
            labels |= {entry.category, f"{entry.category}:{entry.morphology[:1]}"}
        else:
            # With no category, the lemma's ending and the way to it say much the same.
            edit = edit_between(form.lower(), entry.lemma.lower())
            labels |= {f"-{entry.lemma[-2:]}", edit[:5], "Xx" if entry.lemma.istitle() else "x"}
    return " ".join(sorted(label.replace(" ", "") for label in labels))


def _morphology_by_ending(trees: list[Tree]) -> dict[str, str]:
    """Each ending's commonest case, gender and number, where a shorter ending gives others."""
    examples = {
        (node.category, f"^{node.form.lower()}", "|".join(values))
        for tree in trees
        for node in tree.nodes
        if any(values := [node.features.get(name, "") for name in ("Case", "Gender", "Number")])
    }
    votes: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for category, form, value in sorted(examples):
        for length in range(1, min(_LONGEST_TELLING_ENDING, len(form)) + 1):
            votes[category, form[-length:]][value] += 1
    best = {key: counts.most_common(1)[0][0] for key, counts in votes.items()}
    return {
        f"{category} {ending}": value
        for (category, ending), value in sorted(best.items())
        if best.get((category, ending[1:])) != value
    }


def _packed(table: dict[str, str]) -> NDArray[np.uint8]:
    return pack_strings([text for pair in table.items() for text in pair])
