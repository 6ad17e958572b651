"""Dependency trees: the PPs in them, and the guarantee that moving one leaves a tree."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from ppharvest.records import PP, Candidate, Contraction, Relation, Sentence

# The rule of every candidate that an outside parser gave.
GIVEN = "parser"
NOMINAL = frozenset({"NOUN", "PROPN", "PRON", "NUM", "SYM", "X"})
PP_LABELS = frozenset({"nmod", "obl"})
# These join the words of one name or fixed expression.
GLUE_LABELS = frozenset({"flat", "fixed", "goeswith", "compound"})

_RELATIONS = {
    **dict.fromkeys(("nsubj", "subj", "sb"), "SUBJ"),
    **dict.fromkeys(("obj", "dobj", "oa"), "OBJ"),
    "amod": "NADJ",
}
# Outside Universal Dependencies (spaCy's English and German, SUD) the preposition heads its noun.
_OBJECT_LABELS = frozenset({"pobj", "nk", "comp"})
_NOT_PP_HEADS = frozenset({"case", "conj", "cj", "root", "ROOT"})
_TELLING = frozenset({"case", *_OBJECT_LABELS, *_RELATIONS})


@dataclass(slots=True)
class TreeSentence(Sentence):
    """A sentence with a labelled tree, in which every preposition hangs from its noun."""

    labels: list[str] = field(default_factory=list)
    # For a noun that the parser hung from its preposition, that preposition: the token to move.
    carriers: dict[int, int] = field(default_factory=dict)


@lru_cache(maxsize=1024)
def base_label(label: str) -> str:
    """`obl` for `obl:mod`."""
    return label.partition(":")[0]


def label_under(head_tag: str, label: str = "") -> str:
    """The label of a PP under such a head. The present one stays if it is of the right kind."""
    wanted = "obl" if head_tag in ("VERB", "AUX", "ADJ", "ADV") else "nmod"
    return label if base_label(label) == wanted else wanted


def find_pps(sentence: TreeSentence) -> None:
    """Fill in the PPs and relations. A PP with no head in the tree gets no candidate."""
    tags, tree = sentence.tags, sentence.tree
    labels = list(map(base_label, sentence.labels))
    markers: dict[int, range] = {}
    for token, label in [pair for pair in enumerate(labels) if pair[1] in _TELLING]:
        head = tree[token]
        if head < 0:
            continue
        if label in _RELATIONS:
            passive = sentence.labels[token].endswith(":pass")
            if label == "amod" or (tags[head] == "VERB" and not passive):
                sentence.relations.append(Relation(_RELATIONS[label], head, token))
        elif label == "case":
            if head not in markers and (labels[head] in PP_LABELS or not labels[head]):
                marker = _marker(token, head, tree, labels)
                if tags[token] in ("ADP", "") or tags[marker[-1]] == "ADP" or not labels[head]:
                    markers[head] = marker
        elif (
            tags[head] == "ADP"
            and labels[head] not in _NOT_PP_HEADS
            and (label == "pobj" or tags[token] in NOMINAL)
        ):
            hang_from_noun(sentence, head, token)
            labels[head] = "case"
            markers[token] = _marker(head, token, tree, labels)
    for noun, marker in sorted(markers.items()):
        candidates = [Candidate(tree[noun], GIVEN)] if tree[noun] >= 0 else []
        sentence.pps.append(PP(written(sentence, marker), marker, noun, candidates))


def _marker(first: int, noun: int, tree: list[int], labels: list[str]) -> range:
    end = first + 1
    while end < len(tree) and (
        (labels[end] == "fixed" and first <= tree[end] < end)
        or (labels[end] == "case" and tree[end] == noun)
    ):
        end += 1
    return range(first, end)


def hang_from_noun(sentence: TreeSentence, preposition: int, noun: int) -> None:
    """Turn a preposition that heads its noun into one that depends on it."""
    head = sentence.tree[preposition]
    sentence.tree[noun], sentence.tree[preposition] = head, noun
    sentence.labels[noun] = label_under(sentence.tags[head]) if head >= 0 else ""
    sentence.labels[preposition] = "case"
    sentence.carriers[noun] = preposition


def written(sentence: Sentence, tokens: range) -> str:
    """Tokens as they were written: `au sein de`, not `à le sein de`."""
    if len(tokens) == 1:
        return sentence.forms[tokens.start]
    inside = [one for one in sentence.contractions if one.first in tokens and one.last in tokens]
    return " ".join(filter(None, written_forms(sentence.forms, inside)[tokens.start : tokens.stop]))


def written_forms(forms: list[str], contractions: Sequence[Contraction]) -> list[str]:
    """Each contraction in place of its first token, and nothing in place of its others."""
    words = list(forms)
    for first, last, form in contractions:
        words[first : last + 1] = [form] + [""] * (last - first)
    return words


def find_cycle(tree: Sequence[int]) -> list[int]:
    """The tokens of one cycle, if there is any."""
    walked_from = [-1] * len(tree)
    for start in range(len(tree)):
        token = start
        while token >= 0 and walked_from[token] < 0:
            walked_from[token] = start
            token = tree[token]
        if token >= 0 and walked_from[token] == start:
            cycle = [token]
            while tree[cycle[-1]] != token:
                cycle.append(tree[cycle[-1]])
            return cycle
    return []


def dominates(tree: Sequence[int], ancestor: int, token: int) -> bool:
    while token >= 0 and token != ancestor:
        token = tree[token]
    return token == ancestor


def safe_moves(sentence: Sentence) -> dict[int, int]:
    """The new head of each noun that moves. A move that would close a cycle is taken back."""
    if not sentence.tree:
        return {}
    moves = {}
    for pp in sentence.pps:
        old, kept = sentence.tree[pp.noun], pp.kept
        if len(kept) == 1:
            if kept[0].head != old:
                moves[pp.noun] = kept[0].head
        elif kept and old >= 0 and all(candidate.head != old for candidate in kept):
            moves[pp.noun] = max(kept, key=lambda one: one.confidence or 0.0).head
    while moves:
        tree = list(sentence.tree)
        for noun, head in moves.items():
            tree[noun] = head
        culprits = moves.keys() & find_cycle(tree)
        if not culprits:
            break
        noun = max(culprits)
        refused = moves.pop(noun)
        for pp in sentence.pps:
            if pp.noun == noun:
                _take_back(pp, refused, sentence.tree[noun])
    return moves


def _take_back(pp: PP, refused: int, old: int) -> None:
    for candidate in pp.candidates:
        if old >= 0:
            candidate.kept = candidate.head == old
        else:
            candidate.kept = candidate.proposed and candidate.head != refused
