"""A whole, valid tree for any sentence, with the second pass's attachments in it."""

import re
import unicodedata
from dataclasses import fields

from ppharvest.parser_bridge.moves import moved_tree
from ppharvest.parser_bridge.schemes import RELATIONS, UD_OF_RELATION
from ppharvest.parser_bridge.trees import TreeSentence, inner_edges, label_under
from ppharvest.parser_bridge.ud.from_chunks import guess_syntax
from ppharvest.parser_bridge.ud.languages import Guidelines, guidelines
from ppharvest.parser_bridge.ud.mending import Draft, mend
from ppharvest.parser_bridge.ud.validity import LABELS, base_label
from ppharvest.records import PP, Sentence, Syntax

_SPACED_NUMBER = re.compile(r"[0-9]+( [0-9]+)+(,[0-9]+)?")


def with_whole_tree(sentence: Sentence, language: str) -> TreeSentence:
    """A sentence that is tagged but has no tree gets it in place. Any other is copied."""
    rules, start = guidelines(language), _starting_point(sentence)
    forms = [_as_a_word(form, rules) for form in sentence.forms]
    lemmas = [_as_a_word(lemma, rules) for lemma in sentence.lemmas]
    draft = Draft(forms, lemmas, list(sentence.tags), list(start.heads), list(start.labels))
    if not (isinstance(sentence, TreeSentence) and sentence.tree):
        # Backwards, so that a preposition shared by conjuncts goes to the first of them.
        for pp in reversed(sentence.pps):
            _put_in(pp, draft, start)
    mend(draft, rules)
    if isinstance(sentence, TreeSentence) and not sentence.tree:
        whole = sentence
    else:
        whole = TreeSentence(**{one.name: getattr(sentence, one.name) for one in fields(Sentence)})
    whole.forms, whole.lemmas, whole.tags = forms, lemmas, draft.tags
    whole.contractions = [
        one._replace(form=_as_a_word(one.form, Guidelines())) for one in sentence.contractions
    ]
    whole.tree, whole.labels, whole.finished = draft.heads, draft.labels, True
    return whole


def _starting_point(sentence: Sentence) -> Syntax:
    if not (isinstance(sentence, TreeSentence) and sentence.tree):
        return sentence.syntax or guess_syntax(sentence)
    heads, labels = moved_tree(sentence)
    for token, label in enumerate(map(str.lower, labels)):
        if base_label(label) not in LABELS and label in RELATIONS:
            labels[token] = UD_OF_RELATION[RELATIONS[label]]
    return Syntax(heads, labels)


def _put_in(pp: PP, draft: Draft, start: Syntax) -> None:
    for token, head, label in inner_edges(pp, draft.tags):
        draft.fix(token, head, label)
    upper, kept = pp.upper, pp.kept
    if not kept or _is_conjunct_or_predicate(pp, draft.tags, start):
        return
    head = max(
        kept,
        key=lambda one: (one.confidence or 0.0, one.head == start.heads[upper], one.head),
    ).head
    if base_label(start.labels[head]) in ("cop", "aux") and start.heads[head] not in (-1, upper):
        head = start.heads[head]
    is_clause = upper < head and any(
        above == head and label == "cop"
        for above, label in zip(start.heads, start.labels, strict=True)
    )
    label = label_under("VERB" if is_clause else draft.tags[head], start.labels[upper])
    draft.fix(upper, head, "advmod" if pp.adverbial and pp.inner_noun is None else label)


def _is_conjunct_or_predicate(pp: PP, tags: list[str], start: Syntax) -> bool:
    """Universal Dependencies attaches these in their own way: `et de vin`, `il est en panne`."""
    upper, first = pp.upper, pp.marker.start
    if start.labels[upper] == "conj" and first and tags[first - 1] in ("CCONJ", "PUNCT"):
        return True
    return any(start.heads[one.head] == upper and tags[one.head] == "AUX" for one in pp.kept)


def _as_a_word(text: str, rules: Guidelines) -> str:
    """CoNLL-U wants composed accents, and no space in a word but those that its language allows."""
    if text.isascii() and text.isalnum():
        return text
    parts = unicodedata.normalize("NFC", text).split()
    spaced = " ".join(parts)
    if rules.spaced_numbers and _SPACED_NUMBER.fullmatch(spaced):
        return spaced
    return ("" if _SPACED_NUMBER.fullmatch(spaced) else "_").join(parts) or "_"
