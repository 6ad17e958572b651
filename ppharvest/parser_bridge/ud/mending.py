"""Mending any guess at heads and labels until it is a valid tree."""

from collections import Counter
from dataclasses import dataclass, field

from ppharvest.parser_bridge.trees import find_cycle
from ppharvest.parser_bridge.ud.languages import Guidelines
from ppharvest.parser_bridge.ud.punctuation import hang_punctuation
from ppharvest.parser_bridge.ud.validity import (
    FUNCTION_LABELS,
    LABELS,
    TAGS,
    base_label,
    fits_tag,
    label_faults,
)

_LABEL_OF_TAG = {
    "ADJ": "amod",
    "ADP": "case",
    "ADV": "advmod",
    "AUX": "aux",
    "CCONJ": "cc",
    "DET": "det",
    "INTJ": "discourse",
    "NUM": "nummod",
    "PART": "advmod",
    "PUNCT": "punct",
    "SCONJ": "mark",
}
# A word of a PP takes the tag that its label needs.
_TAG_OF_LABEL = {"case": "ADP", "advmod": "ADV", "fixed": "NOUN"}
_HERITABLE = LABELS - FUNCTION_LABELS


@dataclass(slots=True)
class Draft:
    """A head of -1 is a root, or unknown. `firm` holds the tokens whose edges should survive."""

    forms: list[str]
    lemmas: list[str]
    tags: list[str]
    heads: list[int]
    labels: list[str]
    firm: set[int] = field(default_factory=set)
    # Each head and label before a firm edge replaced it.
    former: dict[int, tuple[int, str]] = field(default_factory=dict)

    def fix(self, token: int, head: int, label: str) -> None:
        self.former.setdefault(token, (self.heads[token], self.labels[token]))
        self.heads[token], self.labels[token] = head, label
        self.firm.add(token)


def label_of_tag(tag: str) -> str:
    return _LABEL_OF_TAG.get(tag, "dep")


def mend(draft: Draft, rules: Guidelines) -> None:
    _reconcile_tags(draft, rules)
    marks = [token for token, tag in enumerate(draft.tags) if tag == "PUNCT"]
    marks = marks[len(marks) == len(draft.tags) :]
    _set_aside(draft, set(marks))
    _break_cycles(draft)
    _join_roots(draft, set(marks))
    while _mend_labels(draft):
        pass
    hang_punctuation(draft.forms, draft.heads, draft.labels, marks)


def _reconcile_tags(draft: Draft, rules: Guidelines) -> None:
    """Only the language's own auxiliaries and copulas are such, and only its subtypes exist."""
    for token, (lemma, tag, label) in enumerate(
        zip(draft.lemmas, draft.tags, draft.labels, strict=True)
    ):
        tag, label = tag if tag in TAGS else "X", label.lower()
        if rules.subtypes and label not in rules.subtypes:
            label = base_label(label)
        base = base_label(label)
        if tag == "VERB" and base in ("aux", "cop") and lemma in rules.auxiliaries:
            tag = "AUX"
        elif tag == "AUX" and rules.auxiliaries and lemma not in rules.auxiliaries:
            tag = "VERB"
        if base == "cop" and rules.copulas and lemma not in rules.copulas:
            label = "aux"
        if token in draft.firm and tag != "PUNCT" and not fits_tag(label, tag):
            tag = _TAG_OF_LABEL.get(base, tag)
        if base not in LABELS or base == "goeswith" or not fits_tag(label, tag):
            label = label_of_tag(tag)
        draft.tags[token], draft.labels[token] = tag, label


def _set_aside(draft: Draft, marks: set[int]) -> None:
    """Punctuation is hung last, and nothing hangs from it."""
    heads = draft.heads
    for token, head in enumerate(heads):
        if head in marks:
            heads[token] = -1 if heads[head] in marks else heads[head]
    for mark in marks:
        heads[mark], draft.labels[mark] = -1, "punct"


def _break_cycles(draft: Draft) -> None:
    """Where a PP's head hung from the PP, that head takes the place that the PP had."""
    while cycle := find_cycle(draft.heads):
        loose = [token for token in cycle if token not in draft.firm] or cycle
        token = min(loose, key=lambda one: (draft.heads[one] not in draft.firm, one))
        head, label = draft.former.pop(draft.heads[token], (-1, draft.labels[token]))
        if head in cycle or (head >= 0 and draft.tags[head] == "PUNCT"):
            head = -1
        draft.heads[token] = head
        draft.labels[token] = base_label(label) if base_label(label) in _HERITABLE else "dep"


def _join_roots(draft: Draft, marks: set[int]) -> None:
    heads, labels = draft.heads, draft.labels
    roots = [token for token, head in enumerate(heads) if head < 0 and token not in marks]
    dependents = Counter(heads)
    root = max(roots, key=lambda one: (labels[one] == "root", dependents[one], -one))
    for token, label in enumerate(labels):
        if label == "root":
            labels[token] = "parataxis" if heads[token] < 0 else "dep"
        if heads[token] < 0:
            heads[token] = root
    heads[root], labels[root] = -1, "root"


def _mend_labels(draft: Draft) -> bool:
    """One round. Heads only rise and labels only grow vaguer, so the rounds come to an end."""
    heads, labels, tags = draft.heads, draft.labels, draft.tags
    found = {token: kind for kind, token in label_faults(tags, heads, labels)}
    for token, kind in found.items():
        if kind == "leaf":
            if heads[heads[token]] >= 0:
                heads[token] = heads[heads[token]]
        elif kind == "oblique":
            labels[token] = "nmod"
        elif kind == "tag" and labels[token] == "fixed" and tags[heads[token]] == "PROPN":
            labels[token] = "flat"
        else:
            labels[token] = "dep"
    return bool(found)
