"""Revising an outside parser's PPs where the built-in analysis of the same tokens disagrees.

Many of a parser's PP errors are no choice of head: it hung the preposition from the wrong noun,
took the PP for an object, or took `des` for an article. The second pass cannot mend those, since
it sees only the PPs that it is given.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import partial

from ppharvest.parser_bridge.trees import (
    GIVEN,
    NOMINAL,
    PP_LABELS,
    TreeSentence,
    base_label,
    dominates,
    find_cycle,
    label_under,
    written,
)
from ppharvest.parser_bridge.ud.languages import Guidelines, guidelines
from ppharvest.parser_bridge.ud.validity import faults, label_faults
from ppharvest.records import PP, Candidate, Sentence

# A noun with a preposition rightly has these labels: it stands for a clause, or for words left out.
_NO_ATTACHMENT = frozenset({"orphan", "reparandum", "parataxis", "advcl", "ccomp"})
# It may have these too, if its preposition is one that marks objects or predicates.
_MARKED = frozenset({"obj", "iobj", "xcomp", "acl", "appos"})
# None of these stands between a number or a noun and another that it modifies.
_NEW_PHRASE = frozenset({"DET", "ADP", "VERB", "AUX", "CCONJ", "SCONJ", "PRON"})
_NOUNS = ("NOUN", "PROPN", "PRON")
_MODIFIER = {"ADJ": "amod", "NUM": "nummod", "DET": "det", "ADV": "advmod", "VERB": "amod"}
# Each edit is checked against the whole sentence.
_MOST_EDITS = 40

Edit = dict[int, tuple[int, str]]


class Revision(IntEnum):
    NONE = 0
    # Only the rows of a PP's noun and preposition, where the parser did see a preposition.
    ATTACHMENTS = 1
    # Also PPs that it missed or invented, and punctuation that is in a PP's way.
    REPAIRS = 2


def reviser(
    sentences: Sequence[Sentence], level: Revision, language: str
) -> Callable[[Sentence, Sentence], None] | None:
    """None if no sentence needs our analysis, which then is not spelt out."""
    trees = (one for one in sentences if isinstance(one, TreeSentence) and one.forms)
    needed = any(not one.tree or (level and one.universal) for one in trees)
    return partial(revise, level=level, rules=guidelines(language)) if needed else None


def free_own_parses(sentences: Sequence[Sentence]) -> None:
    """Where we made the first pass, the ranker may look beyond its candidates, as in raw text."""
    for one in sentences:
        if isinstance(one, TreeSentence) and not one.tree and one.layout:
            one.layout = replace(one.layout, outside=False)


def revise(sentence: Sentence, ours: Sentence, level: Revision, rules: Guidelines) -> None:
    """A sentence that has tags and no tree takes our analysis, at any level."""
    if not isinstance(sentence, TreeSentence):
        return
    if not sentence.tree:
        _adopt(sentence, ours)
    elif level and sentence.universal and not sentence.carriers:
        sentence.mendable = level == Revision.REPAIRS
        _Reviser(sentence, ours, rules).run()


def _adopt(sentence: TreeSentence, ours: Sentence) -> None:
    """The file's own tags have the last word on what is a preposition."""
    sentence.chunks, sentence.clauses = ours.chunks, ours.clauses
    sentence.relations, sentence.syntax = ours.relations, ours.syntax
    sentence.pps = [pp for pp in ours.pps if {sentence.tags[one] for one in pp.marker} != {"DET"}]
    for pp in sentence.pps:
        pp.preposition = written(sentence, pp.marker)


class _Reviser:
    def __init__(self, sentence: TreeSentence, ours: Sentence, rules: Guidelines) -> None:
        self._sentence, self._ours, self._rules = sentence, ours, rules
        self._markers = {token for pp in ours.pps for token in pp.marker}
        self._edits = 0

    def run(self) -> None:
        sentence = self._sentence
        if sentence.mendable:
            for pp in [one for one in sentence.pps if not self._is_ours(one.marker)]:
                self._drop_if_invented(pp)
        by_marker = {token: pp for pp in sentence.pps for token in pp.marker}
        for pp in [part for one in self._ours.pps for part in self._parts(one)]:
            if pp.adverbial:
                self._label_inside(pp)
            elif pp.marker.stop <= pp.noun:
                self._compare(pp, next(filter(None, map(by_marker.get, pp.marker)), None))
        sentence.pps.sort(key=lambda pp: pp.noun)

    def _parts(self, pp: PP) -> list[PP]:
        """`en raison de la pluie` is two PPs, unless the parser too took it for one."""
        first, last, inner = pp.marker.start, pp.marker[-1], pp.inner_noun
        if inner is None:
            return [pp]
        if self._sentence.labels[inner] == "fixed" and self._sentence.tree[first] == pp.noun:
            return []
        return [
            PP("", range(first, first + 1), inner, pp.candidates),
            PP("", range(last, last + 1), pp.noun, [Candidate(inner, GIVEN)]),
        ]

    def _label_inside(self, pp: PP) -> None:
        """Parsers often hang the noun of `à partir de` where it belongs, but as a mere `dep`."""
        sentence, noun, last = self._sentence, pp.noun, pp.marker[-1]
        head = sentence.tree[noun]
        is_case = (sentence.tree[last], sentence.labels[last]) == (noun, "case")
        if is_case and head in pp.marker and sentence.labels[noun] == "dep":
            label = "nmod" if sentence.tags[head] in NOMINAL else "obl"
            if self._apply({noun: (head, label)}, {}):
                self._add(range(last, last + 1), noun)

    def _add(self, marker: range, noun: int) -> None:
        sentence = self._sentence
        candidates = [Candidate(sentence.tree[noun], GIVEN)]
        sentence.pps.append(PP(written(sentence, marker), marker, noun, candidates))
        sentence.revised.add(noun)

    def _compare(self, ours: PP, theirs: PP | None) -> None:
        sentence, first = self._sentence, ours.marker.start
        if sentence.mendable:
            self._lift_head_out(ours)
        same_noun = next((one for one in sentence.pps if one.noun == ours.noun), None)
        if same_noun and same_noun is theirs:
            return
        if same_noun and not sentence.mendable and (theirs or self._is_ours(same_noun.marker)):
            return
        is_case = sentence.labels[first] == "case" and sentence.tags[first] == "ADP"
        if is_case and sentence.tree[first] == ours.noun:
            if same_noun:
                # The parser gave this noun a second preposition, which belongs to something else.
                same_noun.marker = ours.marker
                same_noun.preposition = written(sentence, ours.marker)
            else:
                self._take(ours, theirs)
        elif is_case and self._is_in_next_phrase(sentence.tree[first], ours.noun):
            self._take(ours, theirs)
        elif sentence.mendable and theirs and theirs.marker.start == first:
            if self._ours.tags[theirs.noun] not in _NOUNS or theirs.noun > ours.noun:
                self._take(ours, theirs, demote=True)
        elif sentence.mendable and not theirs and self._ours.tags[first] == "ADP":
            self._take(ours, None)

    def _is_ours(self, marker: range) -> bool:
        return not self._markers.isdisjoint(marker)

    def _is_in_next_phrase(self, holder: int, noun: int) -> bool:
        """In `en 1450 la ville`, the preposition cannot be `ville`'s."""
        tags = self._ours.tags
        if "ADV" in (tags[noun], self._sentence.tags[noun]) or holder < noun:
            return False
        return not _NEW_PHRASE.isdisjoint(tags[noun + 1 : holder + 1])

    def _lift_head_out(self, pp: PP) -> None:
        """If the PP's likely head hangs from the PP itself, the two change places."""
        sentence, ours, noun = self._sentence, self._ours, pp.noun
        if ours.syntax:
            head = ours.syntax.heads[noun]
        else:
            heads = [one.head for one in pp.candidates]
            head = max((one for one in heads if one < noun), default=min(heads, default=-1))
        if (
            head < 0
            or not dominates(sentence.tree, noun, head)
            or not self._may_attach(pp, root=True)
        ):
            return
        # A head on the right is believed only if it is that of a clause: `À Lyon, il pleut`.
        heads_clause = ours.tags[head] == "VERB" or self._has(head, "cop")
        if head >= pp.marker.start and not (
            heads_clause and (ours.syntax or sentence.tree[noun] < 0)
        ):
            return
        while sentence.tree[head] != noun:
            head = sentence.tree[head]
        if sentence.governor(head) != head or (
            ours.tags[head] == "ADV" and head + 1 not in pp.marker
        ):
            return
        label = label_under(sentence.tags[head])
        edit = {head: (sentence.tree[noun], sentence.labels[noun]), noun: (head, label)}
        # What stood before the preposition, such as an article, never was the noun's.
        for token in range(pp.marker.start):
            if sentence.tree[token] == noun and token != head:
                edit[token] = head, sentence.labels[token]
        if self._apply(edit, {}):
            for other in [one for one in sentence.pps if one.noun == noun]:
                if other.marker.start < pp.marker.start:
                    other.noun = head
                else:
                    other.candidates = [Candidate(head, GIVEN)]
            sentence.revised.add(noun)

    def _take(self, ours: PP, theirs: PP | None, demote: bool = False) -> None:
        """Make `ours` a PP of the tree, in place of one that has the same preposition.

        With `demote`, the parser's noun is only a modifier of ours: `un strict examen`.
        """
        sentence, noun, first = self._sentence, ours.noun, ours.marker.start
        tree = sentence.tree
        is_noun = sentence.tags[noun] in NOMINAL or self._ours.tags[noun] in NOMINAL
        if not self._may_attach(ours) or not (is_noun or sentence.mendable):
            return
        head = tree[theirs.noun] if theirs and dominates(tree, theirs.noun, noun) else tree[noun]
        while head >= 0 and first <= head < noun:
            head = tree[head]
        if head < 0 or (head := sentence.governor(head)) == noun:
            return
        edit = {noun: (head, label_under(sentence.tags[head], sentence.labels[noun]))}
        if demote and theirs:
            old = theirs.noun
            for token in range(first, min(old, noun)):
                if tree[token] == old:
                    edit[token] = noun, sentence.labels[token]
            edit[old] = noun, _MODIFIER.get(sentence.tags[old], "nmod")
        edit[first] = noun, "case"
        if self._apply(edit, {first: "ADP"}):
            sentence.pps = [one for one in sentence.pps if one is not theirs and one.noun != noun]
            self._add(ours.marker, noun)

    def _may_attach(self, pp: PP, *, root: bool = False) -> bool:
        """Whether the label that the parser gave this noun is unfit for one with a preposition."""
        sentence, syntax = self._sentence, self._ours.syntax
        label = base_label(sentence.labels[pp.noun]).lower()
        if label in PP_LABELS:
            return True
        if (label == "root" and not root) or self._has(pp.noun, "cop"):
            return False
        if syntax and sentence.mendable:
            return base_label(syntax.labels[pp.noun]) in PP_LABELS
        if label == "conj":
            return not self._has(pp.noun, "cc") and not self._has(sentence.tree[pp.noun], "case")
        marks_other = sentence.lemmas[pp.marker.start].lower() in self._rules.other_markers
        return label not in _NO_ATTACHMENT and not (label in _MARKED and marks_other)

    def _has(self, head: int, label: str) -> bool:
        return (head, label) in zip(self._sentence.tree, self._sentence.labels, strict=True)

    def _drop_if_invented(self, pp: PP) -> None:
        """What the parser took for a preposition is an article, or introduces an infinitive."""
        sentence, tags = self._sentence, self._ours.tags
        first, noun, head = pp.marker.start, pp.noun, sentence.tree[pp.noun]
        if tags[first] == "DET" and len(pp.marker) == 1:
            role = next((one for one in self._ours.relations if one.dependent == noun), None)
            edits = [{first: (noun, "det"), noun: (head, "dep")}]
            if role and role.name != "NADJ":
                edge = sentence.governor(role.head), "obj" if role.name == "OBJ" else "nsubj"
                edits.insert(0, edits[0] | {noun: edge})
            dropped = any(self._apply(edit, {first: "DET"}) for edit in edits)
        elif tags[noun] == "VERB":
            label = "acl" if sentence.tags[head] in NOMINAL else "advcl"
            dropped = self._apply({first: (noun, "mark"), noun: (head, label)}, {noun: "VERB"})
        else:
            return
        if dropped:
            sentence.pps.remove(pp)

    def _apply(self, edit: Edit, retagged: dict[int, str]) -> bool:
        """Make the changes, unless they would close a cycle or add a fault."""
        sentence = self._sentence
        self._edits += 1
        relabelled = (one for one, (_, label) in edit.items() if label != sentence.labels[one])
        # A fixed expression has a category of its own, which its first word's tag does not show.
        if self._edits > _MOST_EDITS or any(
            self._has(one, "fixed") and edit[one][1] not in PP_LABELS for one in relabelled
        ):
            return False
        tags, heads, labels = list(sentence.tags), list(sentence.tree), list(sentence.labels)
        for token, edge in edit.items():
            heads[token], labels[token] = edge
        for token, tag in retagged.items():
            tags[token] = tag
        check = label_faults if sentence.mendable else faults
        if find_cycle(heads) or set(check(tags, heads, labels)).difference(
            check(sentence.tags, sentence.tree, sentence.labels)
        ):
            return False
        for token in [one for one in retagged if tags[one] != sentence.tags[one]]:
            sentence.retagged.add(token)
            # The lemma went with the old tag, and is filled in again.
            sentence.lemmas[token] = ""
        sentence.tags, sentence.tree, sentence.labels = tags, heads, labels
        sentence.relations = [one for one in sentence.relations if one.dependent not in edit]
        return True
