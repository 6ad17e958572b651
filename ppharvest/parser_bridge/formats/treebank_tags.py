"""The tag sets of older treebanks, as the parts of speech of Universal Dependencies."""

from collections.abc import Sequence

from ppharvest.parser_bridge.ud.validity import TAGS

_PENN = {
    "NOUN": "NN NNS",
    "PROPN": "NNP NNPS NP NPS",
    "VERB": "VB VBD VBG VBN VBP VBZ VV VVD VVG VVN VVP VVZ VH VHD VHG VHN VHP VHZ",
    "AUX": "MD",
    "ADJ": "JJ JJR JJS AFX",
    "ADV": "RB RBR RBS WRB",
    "ADP": "IN TO",
    "DET": "DT PDT WDT PRP$ PP$ WP$",
    "PRON": "PRP PP WP EX",
    "NUM": "CD",
    "CCONJ": "CC",
    "PART": "POS RP",
    "INTJ": "UH",
    "SYM": "SYM $ #",
    "PUNCT": ". , : `` '' ( ) -LRB- -RRB- HYPH NFP SENT",
    "X": "FW LS ADD",
}
_FRENCH_TREEBANK = {
    "NOUN": "N NC",
    "PROPN": "NPP",
    "VERB": "V VIMP VINF VPP VPR VS",
    "ADJ": "A ADJ ADJWH",
    "ADV": "ADV ADVWH",
    "ADP": "P P+D P+PRO",
    "DET": "D DET DETWH",
    "PRON": "CL CLO CLR CLS PRO PROREL PROWH",
    "CCONJ": "C CC",
    "SCONJ": "CS",
    "INTJ": "I",
    "PUNCT": "PONCT",
    "X": "ET PREF",
}
_STTS = {
    "NOUN": "NN",
    "PROPN": "NE NNE",
    "VERB": "VVFIN VVIMP VVINF VVIZU VVPP",
    "AUX": "VAFIN VAIMP VAINF VAPP VMFIN VMINF VMPP",
    "ADJ": "ADJA ADJD",
    "ADV": "ADV PAV PROAV PROP PWAV",
    "ADP": "APPO APPR APPRART APZR",
    "DET": "ART PDAT PIAT PIDAT PPOSAT PRELAT PWAT",
    "PRON": "PDS PIS PPER PPOSS PRELS PRF PWS",
    "NUM": "CARD",
    "CCONJ": "KON KOKOM",
    "SCONJ": "KOUI KOUS",
    "PART": "PTKA PTKANT PTKNEG PTKVZ PTKZU",
    "INTJ": "ITJ",
    "PUNCT": "$, $. $( $[",
    "X": "FM TRUNC XY",
}
_TAG_SETS = [
    {name: tag for tag, names in table.items() for name in names.split()}
    for table in (_PENN, _FRENCH_TREEBANK, _STTS)
]


def universal_tags(coarse: Sequence[str], fine: Sequence[str]) -> list[str]:
    """One sentence's tags, by the tag set that knows most of them. An unknown tag is empty."""
    if TAGS.issuperset(coarse):
        return list(coarse)
    readings = [[tag if tag in TAGS else "" for tag in coarse]]
    for table in _TAG_SETS:
        pairs = zip(coarse, fine, strict=True)
        readings.append([table.get(exact) or table.get(rough, "") for rough, exact in pairs])
    return min(readings, key=lambda tags: tags.count(""))
