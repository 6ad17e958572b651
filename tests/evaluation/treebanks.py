"""Tiny treebanks, written as `id form lemma tag head relation [misc]` a line."""

SMALL = """
1 Léa Léa PROPN 2 nsubj
2 parle parler VERB 0 root
3-4 du _ _ _ _
3 de de ADP 5 case
4 le le DET 5 det
5 jardin jardin NOUN 2 obl:arg
6 à à ADP 7 case
7 Jean Jean PROPN 2 obl:arg
8 Roy Roy PROPN 7 flat:name SpaceAfter=No
9 . . PUNCT 2 punct

1 Il il PRON 2 nsubj
2 dort dormir VERB 0 root
3 sur sur ADP 4 case
4 place place NOUN 2 obl:mod
5 ou ou CCONJ 7 cc
6 en en ADP 7 case
7 ville ville NOUN 4 conj
"""


def write_treebank(folder, short):
    lines = []
    for line in short.strip().split("\n"):
        if not line:
            lines.append("")
            continue
        number, form, lemma, tag, head, relation, misc = [*line.split(), "_"][:7]
        lines.append("\t".join([number, form, lemma, tag, "_", "_", head, relation, "_", misc]))
    path = folder / "gold.conllu"
    path.write_text("\n".join(lines) + "\n\n", encoding="utf-8")
    return path
