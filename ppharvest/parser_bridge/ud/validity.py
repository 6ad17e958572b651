"""The rules of the official validator that a change of head, label or tag can break."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from ppharvest.parser_bridge.ud.punctuation import stranded_punctuation

LABELS = frozenset(
    """acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det discourse
    dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan parataxis
    punct reparandum root vocative xcomp""".split()
)
TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()
)
LEFT_TO_RIGHT = frozenset({"conj", "fixed", "flat", "goeswith", "appos"})
_WORDS = TAGS - {"PUNCT"}
_NO_MARKERS = {"PROPN", "ADJ", "PRON", "DET", "NUM", "AUX"}
_TAGS_OF_LABEL = {
    "det": {"DET", "PRON"},
    "nummod": {"NUM", "NOUN", "SYM"},
    "advmod": {"ADV", "ADJ", "CCONJ", "DET", "PART", "SYM"},
    "expl": {"PRON", "DET", "PART"},
    "aux": {"AUX"},
    "cop": {"AUX", "PRON", "DET", "SYM"},
    "case": _WORDS - _NO_MARKERS,
    "mark": _WORDS - _NO_MARKERS - {"NOUN", "INTJ"},
    "cc": _WORDS - _NO_MARKERS - {"NOUN", "INTJ", "VERB"},
    "fixed": _WORDS - {"PROPN"},
    "punct": {"PUNCT"},
    "root": TAGS,
}
_UNDER_ANY_WORD = {"goeswith", "reparandum", "conj", "punct"}
_UNDER_MARKER = _UNDER_ANY_WORD | {"fixed", "cc", "advmod", "obl"}
# Function words, and the few dependents that each may have.
_DEPENDENTS = {
    **dict.fromkeys(("case", "mark", "clf"), _UNDER_MARKER),
    **dict.fromkeys(("aux", "cop"), _UNDER_ANY_WORD | {"fixed", "cc"}),
    "det": _UNDER_MARKER | {"det", "case", "clf", "flat", "compound", "discourse", "parataxis"},
    "cc": _UNDER_ANY_WORD | {"fixed"},
    "fixed": _UNDER_ANY_WORD,
    "goeswith": set(),
    "punct": {"punct"},
}
FUNCTION_LABELS = frozenset(_DEPENDENTS)
_ARGUMENTS = {"nsubj", "obj", "iobj", "obl", "vocative", "dislocated", "expl", "nmod"}
_OF_A_CLAUSE = {"cop", "nsubj", "csubj"}


class Fault(NamedTuple):
    """`kind` is root, tag, leaf, direction, repeated, oblique or punctuation."""

    kind: str
    token: int


@lru_cache(maxsize=1024)
def base_label(label: str) -> str:
    """`obl` for `obl:mod`."""
    return label.partition(":")[0]


def fits_tag(label: str, tag: str) -> bool:
    return tag in _TAGS_OF_LABEL.get(base_label(label), _WORDS)


def faults(tags: Sequence[str], heads: Sequence[int], labels: Sequence[str]) -> set[Fault]:
    """The faults of a tree with no cycle. The validator's exceptions for features are ignored."""
    found = set(label_faults(tags, heads, labels))
    return found | {Fault("punctuation", one) for one in stranded_punctuation(heads, labels)}


def label_faults(
    tags: Sequence[str], heads: Sequence[int], labels: Sequence[str]
) -> Iterator[Fault]:
    bases = list(map(base_label, labels))
    predicates = {head for head, base in zip(heads, bases, strict=True) if base in _OF_A_CLAUSE}
    filled: set[tuple[int, str]] = set()
    for token, (head, base) in enumerate(zip(heads, bases, strict=True)):
        if (head < 0) != (base.lower() == "root"):
            yield Fault("root", token)
        if head < 0:
            continue
        if not fits_tag(base, tags[token]) or (base == "fixed" and tags[head] == "PROPN"):
            yield Fault("tag", token)
        if bases[head] in _DEPENDENTS and base not in _DEPENDENTS[bases[head]]:
            yield Fault("leaf", token)
        if base in LEFT_TO_RIGHT and token < head:
            yield Fault("direction", token)
        if base in ("nsubj", "csubj", "obj") and not labels[token].endswith(":outer"):
            slot = head, "obj" if base == "obj" else "subj"
            if slot in filled:
                yield Fault("repeated", token)
            filled.add(slot)
        under_noun = tags[head] in ("NOUN", "PROPN", "PRON") and bases[head] in _ARGUMENTS
        if base == "obl" and under_noun and head not in predicates:
            yield Fault("oblique", token)
