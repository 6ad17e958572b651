"""The labels of annotation schemes in which a preposition heads its noun."""

from typing import NamedTuple

_VERBAL = frozenset({"VERB", "AUX"})
# The labels of subjects, objects and adjectives in the schemes below and in Universal Dependencies.
RELATIONS = {
    **dict.fromkeys(("nsubj", "subj", "sb", "suj", "sbj", "sub"), "SUBJ"),
    **dict.fromkeys(("obj", "dobj", "oa", "obja"), "OBJ"),
    "amod": "NADJ",
}
UD_OF_RELATION = {"SUBJ": "nsubj", "OBJ": "obj", "NADJ": "amod"}
# Words with these labels take no PP: their head takes it for them.
LEAF_LABELS = frozenset(
    """aux auxpass aux_tps aux_pass aux_caus aux.tps aux.pass aux.caus case cc clf cop dep_cpd det
    fixed flat goeswith mark mwe name pnc ponct punct""".split()
)


class Scheme(NamedTuple):
    """What a preposition is labelled under each kind of head, and the labels that suit any."""

    verb: str
    noun: str
    adjective: str
    neutral: frozenset[str] = frozenset()


_FRENCH_TREEBANK = Scheme("mod", "dep", "dep")
# A scheme is told by the label that it gives to a preposition's noun.
SCHEMES = {
    "pobj": Scheme("prep", "prep", "prep"),  # Stanford, and spaCy's English
    "pmod": Scheme("adv", "nmod", "amod", frozenset({"loc", "tmp"})),  # CoNLL 2007 to 2009
    "nk": Scheme("mo", "mnr", "mo"),  # TIGER, and spaCy's German
    "pn": Scheme("pp", "pp", "pp"),  # Hamburg, and ParZu
    "comp": Scheme("udep", "udep", "udep", frozenset({"mod"})),  # Surface-syntactic UD
    "obj": _FRENCH_TREEBANK,
    "obj.p": _FRENCH_TREEBANK,
    "prep": _FRENCH_TREEBANK,
}


def preposition_label(label: str, noun_label: str, old_tag: str, new_tag: str) -> str:
    """A preposition's label once it moves from a head with one tag to a head with another."""
    scheme = SCHEMES.get(noun_label.partition(":")[0].lower())
    if scheme is None or label.lower() in scheme.neutral or kind_of(old_tag) == kind_of(new_tag):
        return label
    wanted: str = getattr(scheme, kind_of(new_tag))
    return wanted.upper() if label.isupper() else wanted


def kind_of(tag: str) -> str:
    """A head is a verb, an adjective (or adverb) or a noun."""
    return "verb" if tag in _VERBAL else "adjective" if tag in ("ADJ", "ADV") else "noun"
