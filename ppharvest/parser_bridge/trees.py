"""Dependency trees, and the PPs in them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ppharvest.parser_bridge.schemes import LEAF_LABELS, RELATIONS, SCHEMES
from ppharvest.parser_bridge.ud.validity import LABELS
from ppharvest.parser_bridge.ud.validity import base_label as base_label
from ppharvest.records import PP, Candidate, Contraction, Relation, Sentence

# The rule of every candidate that an outside parser gave.
GIVEN = "parser"
NOMINAL = frozenset({"NOUN", "PROPN", "PRON", "NUM", "SYM", "X"})
PP_LABELS = frozenset({"nmod", "obl"})
# These join the words of one name or fixed expression.
GLUE_LABELS = frozenset({"flat", "fixed", "goeswith", "compound"})

# A preposition with one of these labels heads no PP that could move.
_NOT_PP_HEADS = frozenset({"case", "mark", "fixed", "conj", "cj", "dep_coord", "dep.coord", "root"})
_TELLING = frozenset({"case", *SCHEMES, *RELATIONS})


@dataclass(slots=True)
class OutsideSentence(Sentence):
    """A sentence from a parser that has its own view of which words take PPs."""

    stand_ins: dict[int, int] = field(default_factory=dict)

    def governor(self, token: int) -> int:
        """The word that takes PPs for this one, such as the head of the name that it is in."""
        return self.stand_ins.get(token, token)


@dataclass(slots=True)
class TreeSentence(OutsideSentence):
    """A sentence with a labelled tree, in which every preposition hangs from its noun."""

    labels: list[str] = field(default_factory=list)
    # For a noun that the parser hung from its preposition, that preposition: the token to move.
    carriers: dict[int, int] = field(default_factory=dict)
    # Whether the tree is a whole one in Universal Dependencies, which must stay valid.
    universal: bool = False
    # Whether punctuation may be hung elsewhere to make way for a PP.
    mendable: bool = False
    # The PPs whose noun or preposition the parser had analysed otherwise, by their nouns.
    revised: set[int] = field(default_factory=set)
    # The tokens that then got another tag.
    retagged: set[int] = field(default_factory=set)
    # Whether the tree already holds the second pass's attachments.
    finished: bool = False

    def governor(self, token: int) -> int:
        while self.tree and self.tree[token] >= 0 and self._is_leaf(token):
            token = self.tree[token]
        return token

    def _is_leaf(self, token: int) -> bool:
        return base_label(self.labels[token]).lower() in LEAF_LABELS or self.tags[token] == "PUNCT"


def label_under(head_tag: str, label: str = "") -> str:
    """The label of a PP under such a head. The present one stays if it is of the right kind."""
    wanted = "obl" if head_tag in ("VERB", "AUX", "ADJ", "ADV") else "nmod"
    return label if base_label(label) == wanted else wanted


def inner_edges(pp: PP, tags: Sequence[str]) -> list[tuple[int, int, str]]:
    """The token, head and label of each edge inside a PP, in Universal Dependencies."""
    first, *others = pp.marker
    if (inner := pp.inner_noun) is not None:
        edges = [(one, inner, "det" if tags[one] == "DET" else "amod") for one in others[:-1]]
        edges += [
            (first, inner, "case"),
            (pp.noun, inner, "nmod"),
            (pp.marker[-1], pp.noun, "case"),
        ]
    elif pp.adverbial:
        edges = [(token, first, "fixed") for token in others[:-1]]
        edges += [(pp.noun, first, "obl"), (pp.marker[-1], pp.noun, "case")]
    else:
        edges = [*((token, first, "fixed") for token in others), (first, pp.noun, "case")]
    return [edge for edge in edges if edge[0] != edge[1]]


def find_pps(sentence: TreeSentence) -> None:
    """Fill in the PPs and relations. A PP with no head in the tree gets no candidate."""
    tags, tree = sentence.tags, sentence.tree
    labels = [base_label(label).lower() for label in sentence.labels]
    sentence.universal = LABELS.issuperset(labels)
    markers: dict[int, range] = {}
    objects: dict[int, list[int]] = {}
    for token, label in [pair for pair in enumerate(labels) if pair[1] in _TELLING]:
        head = tree[token]
        if head < 0:
            continue
        if label == "case":
            if head not in markers and (labels[head] in PP_LABELS or not labels[head]):
                marker = _marker(token, head, tree, labels)
                if tags[token] in ("ADP", "") or tags[marker[-1]] == "ADP" or not labels[head]:
                    markers[head] = marker
        elif label in SCHEMES and _governs_noun(sentence, head, token, labels):
            objects.setdefault(head, []).append(token)
        elif label in RELATIONS:
            passive = sentence.labels[token].endswith(":pass")
            if label == "amod" or (tags[head] == "VERB" and not passive):
                sentence.relations.append(Relation(RELATIONS[label], head, token))
    for preposition, nouns in objects.items():
        # TIGER hangs a noun's numbers and pronouns from the preposition too.
        noun = next((one for one in nouns if tags[one] in ("NOUN", "PROPN")), nouns[0])
        if noun not in objects:
            hang_from_noun(sentence, preposition, noun)
            labels[preposition] = "case"
            markers[noun] = _marker(preposition, noun, tree, labels)
    for noun, marker in sorted(markers.items()):
        candidates = [Candidate(tree[noun], GIVEN)] if tree[noun] >= 0 else []
        sentence.pps.append(PP(written(sentence, marker), marker, noun, candidates))


def _governs_noun(sentence: TreeSentence, head: int, token: int, labels: list[str]) -> bool:
    """Outside Universal Dependencies, a preposition heads its noun."""
    tags = sentence.tags
    if sentence.universal or labels[head] in _NOT_PP_HEADS:
        return False
    if labels[token] in ("pobj", "pn"):
        return tags[head] in ("ADP", "")
    return tags[head] == "ADP" and tags[token] in NOMINAL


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
