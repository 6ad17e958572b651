"""The parts of speech of XIP and of the common Constraint Grammars, as Universal Dependencies'."""

from collections.abc import Iterable

# XIP, VISL, Apertium and Giella, compared without regard to case.
_SYNONYMS = {
    "NOUN": "N NOM SUBST",
    "PROPN": "PROP NP",
    "VERB": "V VBLEX VBSER VBHAVER VBMOD VBDO PASTPART",
    "AUX": "VAUX",
    "ADJ": "A",
    "ADV": "PREADV",
    "ADP": "PREP PRP PR PO POST",
    "DET": "ART PREDET",
    "PRON": "PERS PRN INDP SPEC REL",
    "NUM": "DIG",
    "CCONJ": "KC CC CNJCOO COORD CONJ",
    "SCONJ": "KS CS CNJSUB CNJADV",
    "PART": "",
    "INTJ": "IN IJ INTERJ",
    "PUNCT": "PU SENT CM CLB",
    "SYM": "",
    "X": "",
}
_UNIVERSAL = {name: tag for tag, others in _SYNONYMS.items() for name in (tag, *others.split())}


def universal_tag(tags: Iterable[str]) -> str:
    """The first of a reading's tags that is a part of speech. Empty if none is known."""
    known = [_UNIVERSAL[tag] for tag in map(str.upper, tags) if tag in _UNIVERSAL]
    if known[:2] == ["NOUN", "PROPN"]:
        return "PROPN"
    return known[0] if known else ""
