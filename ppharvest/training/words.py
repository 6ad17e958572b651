"""Build a pack's word table from the treebank, the dictionary and the raw text."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.arrays import pack_strings
from ppharvest.languages.words import ANY, INFLECTED, LONGEST_ENDING, edit_between
from ppharvest.parser.tagger.features import vector_key
from ppharvest.parser.tokeniser import Numbering
from ppharvest.records import Ints
from ppharvest.training.dictionary import Entry
from ppharvest.training.treebank import Node, Tree
from ppharvest.training.vectors import word_vectors

Dictionary = dict[str, list[Entry]]


def build_word_table(
    trees: list[Tree], dictionary: Dictionary, forms: list[str], tokens: Ints
) -> dict[str, NDArray[Any]]:
    """`tokens` is the raw text, as places in `forms`."""
    keys: Numbering[str] = Numbering()
    tokens = np.array([keys[vector_key(form)] for form in forms], np.int64)[tokens]
    counts = np.bincount(tokens, minlength=len(keys))
    embedded, vectors = word_vectors(tokens, counts)
    vector_of = {keys.listed[key]: row for row, key in enumerate(embedded.tolist())}
    frequency = Counter(dict(zip(keys.listed, counts.tolist(), strict=True)))
    nodes = [node for tree in trees for node in tree.nodes]
    dictionary = _in_use(dictionary, frequency)
    readings = _readings(nodes, dictionary, frequency)
    listed = sorted({*vector_of, *dictionary, *readings})
    classes: Numbering[str] = Numbering()
    texts: Numbering[str] = Numbering()
    class_of = [classes[_dictionary_class(form, dictionary.get(form, []))] for form in listed]
    readings_of = [
        texts["\t".join(part for pair in readings.get(form, {}).items() for part in pair)]
        for form in listed
    ]
    edits = (
        (category, form, edit)
        for form, found in readings.items()
        for category, edit in found.items()
        if category in INFLECTED and frequency[form] and form.islower()
    )
    morphologies = {
        (node.category, f"^{node.form.lower()}", "|".join(values))
        for node in nodes
        if any(values := [node.features.get(name, "") for name in ("Case", "Gender", "Number")])
    }
    return {
        "forms": pack_strings(listed),
        "frequency": np.array([frequency[form] for form in listed], np.uint32),
        "has_vector": np.array([form in vector_of for form in listed], bool),
        "vectors": np.insert(vectors[[vector_of[f] for f in listed if f in vector_of]], 0, 0, 0),
        "classes": pack_strings(classes.listed),
        "class_of": np.array(class_of, np.min_scalar_type(len(classes))),
        "readings": pack_strings(texts.listed),
        "readings_of": np.array(readings_of, np.min_scalar_type(len(texts))),
        "edit_by_ending": _ending_table(edits, least=3),
        "morphology_by_ending": _ending_table(sorted(morphologies), least=1),
    }


def _in_use(dictionary: Dictionary, frequency: Counter[str]) -> Dictionary:
    """Leave out the forms that are unlikely ever to be met, which are most of a dictionary."""
    uses: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    for form, entries in dictionary.items():
        for lemma in {entry.lemma for entry in entries}:
            uses[lemma] += frequency[form]
            sizes[lemma] += 1
    return {
        form: entries
        for form, entries in dictionary.items()
        if frequency[form]
        or any(one.lemma == form or 2 * uses[one.lemma] >= sizes[one.lemma] - 4 for one in entries)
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


def _readings(
    nodes: list[Node], dictionary: Dictionary, frequency: Counter[str]
) -> dict[str, dict[str, str]]:
    """Each form's edit to its lemma in each category, the commonest category first."""
    readings: dict[str, dict[str, str]] = defaultdict(dict)
    seen = Counter(
        (node.form.lower() if node.lemma.islower() else node.form, node.category, node.lemma)
        for node in nodes
        if node.category not in ("NUM", "PUNCT", "SYM", "X") and "Typo" not in node.features
    )
    for (form, category, lemma), _ in seen.most_common():
        readings[form].setdefault(category, edit_between(form, lemma))
    universal = _universal_categories(seen, dictionary)
    for form, entries in dictionary.items():
        for entry in sorted(entries, key=lambda entry: -frequency[entry.lemma]):
            category = universal.get(entry.category, "")
            # Dictionaries lemmatise a participle as a verb even where they call it an adjective.
            verbal = any(
                universal.get(x.category) == "VERB" and x.lemma == entry.lemma for x in entries
            )
            if category and not (category == "ADJ" and verbal):
                readings[form].setdefault(category, edit_between(form, entry.lemma))
    return {form: found for form, found in readings.items() if found}


def _universal_categories(
    seen: Counter[tuple[str, str, str]], dictionary: Dictionary
) -> dict[str, str]:
    """The open category that the treebank most often gives to each of the dictionary's."""
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for form, category, lemma in seen:
        for entry in dictionary.get(form, []):
            if entry.category and entry.lemma == lemma:
                votes[entry.category][category] += 1
    chosen = {name: counts.most_common(1)[0][0] for name, counts in votes.items()}
    return {"": ANY} | {name: one for name, one in chosen.items() if one in INFLECTED}


def _ending_table(examples: Iterable[tuple[str, str, str]], least: int) -> NDArray[np.uint8]:
    """The commonest value for each category and ending, where a shorter ending gives another."""
    votes: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for category, form, value in examples:
        for length in range(1, min(LONGEST_ENDING, len(form)) + 1):
            votes[category, form[-length:]][value] += 1
    best = {key: counts.most_common(1)[0][0] for key, counts in votes.items()}
    return pack_strings(
        [
            text
            for (category, ending), value in sorted(best.items())
            if votes[category, ending].total() >= least
            and best.get((category, ending[1:])) != value
            for text in (f"{category} {ending}", value)
        ]
    )
