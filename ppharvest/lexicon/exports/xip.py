"""An XIP vocabulary, which gives each word a feature for each preposition that it takes.

XIP reads declarations and vocabularies from separate files, and each must open with its own
header, in the language of the grammar's keywords.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from ppharvest.documents.decoding import open_text
from ppharvest.errors import InputError, UsageError
from ppharvest.lexicon.exports.base import Entry, ExportOptions, identifiers

_TAGS = {"VERB": "verb", "NOUN": "noun", "PROPN": "noun", "ADJ": "adj", "ADV": "adv"}
_WRITABLE = re.compile(r"[^\W\d_][\w '.-]*")
_COMMENT = re.compile(r"//[^\r\n]*|/[^\\]*\\")


class Dialect(NamedTuple):
    vocabulary: str
    features: str
    encoding: str


DIALECTS = {
    "en": Dialect("Vocabulary:", "Features:", "utf-8"),
    "fr": Dialect("Vocabulaires:", "Traits:", "latin-1"),
}


def read_declarations(path: Path, output: Path | None) -> frozenset[str]:
    """The names that a grammar's file of features declares. `output` must be another file."""
    with open_text(path) as text:
        names = frozenset(re.findall(r"(\w+)\s*:\s*[{+]", _COMMENT.sub(" ", text.read())))
    if not names:
        raise InputError(f"{path} declares no XIP feature. Give the grammar's file of features.")
    if output and output.exists() and output.samefile(path):
        raise UsageError(f"{output} is also given to --declared. Give -o another name.")
    return names


def loadable(entries: Sequence[Entry], options: ExportOptions) -> list[Entry]:
    """The entries that a vocabulary can spell, in its encoding and with its features."""
    names = _feature_names(entries)
    found = []
    for entry in entries:
        lemma = entry.lemma
        if not _fits(lemma, options):
            lemma = lemma.replace("œ", "oe").replace("Œ", "Oe")
        is_declared = options.declared is None or names[entry.preposition] in options.declared
        if is_declared and _WRITABLE.fullmatch(lemma) and _fits(lemma, options):
            found.append(entry._replace(lemma=lemma))
    return found


def write_vocabulary(entries: Sequence[Entry], options: ExportOptions) -> Iterator[str]:
    tags, names = {**_TAGS, **options.tags}, _feature_names(entries)
    yield DIALECTS[options.keywords or "en"].vocabulary
    rules = {
        (one.lemma, tags[one.category], f"{names[one.preposition]}=+")
        for one in loadable(entries, options)
    }
    for (lemma, tag), group in groupby(sorted(rules), key=lambda rule: rule[:2]):
        word = re.sub(r"[^\w-]", r"\\\g<0>", lemma)
        yield f"{word} : {tag} += [{', '.join(rule[2] for rule in group)}]."


def missing_features(entries: Sequence[Entry], options: ExportOptions) -> list[str]:
    return [
        name for name in _feature_names(entries).values() if name not in (options.declared or ())
    ]


def write_features(entries: Sequence[Entry], options: ExportOptions) -> Iterator[str]:
    # XIP has no empty group of features.
    if names := missing_features(entries, options):
        yield from (DIALECTS[options.keywords or "en"].features, "[harvested:[")
        yield from (f"    {name}:{{+}}{',' * (name != names[-1])}" for name in names)
        yield "]]"


def _feature_names(entries: Sequence[Entry]) -> dict[str, str]:
    """As in Xerox's French grammar: `à travers` is `sfatravers`."""
    return {one: f"sf{name}" for one, name in identifiers(entries, joiner="").items()}


def _fits(lemma: str, options: ExportOptions) -> bool:
    try:
        lemma.encode(options.encoding or "utf-8")
    except UnicodeEncodeError:
        return False
    return True
