"""The tags that the tagger learns: a word's category and its role in its chunk or clause.

No tag says where a PP attaches. That is left to the rules and the lexicon.
"""

from collections import Counter

from ppharvest.languages.patterns import NOMINAL_CATEGORIES
from ppharvest.training.treebank import Node, Tree

_LEAST_USES = 4
_PREMODIFIERS = ("det", "amod", "nummod", "compound")
_NOMINAL_ROLES = {
    "nsubj": "subj",
    "obj": "obj",
    "conj": "conj",
    "appos": "appos",
    "nmod": "bare",
    "obl": "obl",
    "iobj": "obl",
    "xcomp": "pred",
    "root": "root",
    "nummod": "bare",
}
_CLAUSE_ROLES = {
    "root": "root",
    "parataxis": "root",
    "conj": "conj",
    "xcomp": "xcomp",
    "acl": "acl",
    "advcl": "sub",
    "ccomp": "sub",
    "csubj": "sub",
    "amod": "acl",
}


def tags_of(tree: Tree) -> list[str]:
    inside = {place for node in tree.nodes for place in _premodifiers(node, tree)}
    return [".".join([node.category, *_roles(node, node.place in inside)]) for node in tree.nodes]


def case_of(node: Node) -> str:
    """A noun's case, or the case that a preposition governs."""
    if node.relation == "case" and node.head:
        return node.features.get("Case") or node.head.features.get("Case", "")
    return node.features.get("Case", "") if node.category in ("NOUN", "PROPN") else ""


def common_tags(tags: Counter[str]) -> dict[str, str]:
    """Each tag, or as much of its start as is common enough to be learnt."""

    def shortened(tag: str) -> str:
        while "." in tag and tags[tag] < _LEAST_USES:
            tag = tag.rpartition(".")[0]
        return tag

    return {tag: shortened(tag) for tag in tags}


def _premodifiers(noun: Node, tree: Tree) -> range:
    """The words between a noun and its preposition or first modifier."""
    if noun.category not in NOMINAL_CATEGORIES and not noun.marker:
        return range(0)
    opening = [
        child.place + (child.relation == "case")
        for child in noun.children
        if child.relation in (*_PREMODIFIERS, "case") or child.label == "nmod:poss"
    ]
    first = min(opening, default=noun.place)
    for node in tree.nodes[first : noun.place]:
        # A PP or a verb among the modifiers is a chunk of its own.
        if (node.head is not noun and node.marker) or node.relation in ("cop", "aux", "nsubj"):
            first = node.place + 1
    return range(first, noun.place)


def _roles(node: Node, inside: bool) -> list[str]:
    relation, follows = node.relation, bool(node.head and node.head.place < node.place)
    if relation == "fixed":
        return ["fixed"]
    if node.label == "compound:prt":
        return ["prt"]
    if relation in ("flat", "goeswith", "compound") and follows:
        return ["flat"]
    if relation == "case" and not follows:
        return ["case"]
    if (relation == "det" and not follows) or (
        node.label == "nmod:poss" and node.category == "PRON"
    ):
        return ["det"]
    if inside or (relation in _PREMODIFIERS and not follows and not node.marker):
        return ["mod"]
    if relation in ("mark", "cc", "cop"):
        return [relation]
    if relation == "aux":
        return ["pass" if node.label == "aux:pass" else "aux"]
    if relation == "case":
        return ["post"]
    if node.category == "VERB" and not node.marker:
        return _verb_roles(node)
    return _phrase_roles(node)


def _verb_roles(verb: Node) -> list[str]:
    auxiliary = verb.child("aux")
    forms = {one.features.get("VerbForm") for one in (verb, auxiliary) if one}
    form = "fin" if "Fin" in forms else "inf" if "Inf" in forms else "fin" if auxiliary else "part"
    role = "rel" if verb.label == "acl:relcl" else _CLAUSE_ROLES.get(verb.relation, "sub")
    return [form, role]


def _phrase_roles(node: Node) -> list[str]:
    relation = node.relation
    relative = ["rel"] if "Rel" in node.features.get("PronType", "") else []
    if node.marker:
        if node.child("cop"):
            return ["pp", "pred"]
        return ["pp", *([relation] if relation in ("conj", "obj") else relative)]
    if node.child("cop"):
        return ["pred", *([] if relation in ("root", "parataxis") else ["sub"])]
    if relation == "advmod":
        return ["adv", *relative]
    if relation == "amod":
        return ["post"]
    if node.category == "PRON" and relation in ("expl", "iobj") and node.label != "expl:subj":
        return [*relative, "clitic"]
    role = "subj" if node.label == "expl:subj" else _NOMINAL_ROLES.get(relation)
    return [*relative, *([role] if role else [])]
