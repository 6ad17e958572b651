"""Small parses in each format, and ways to read them and to decide their PPs."""

from itertools import chain

from ppharvest.records import Candidate


def conllu(text):
    """CoNLL-U from lines of `ID FORM LEMMA UPOS HEAD DEPREL [DEPS [MISC]]`."""
    lines = []
    for line in map(str.strip, text.strip().splitlines()):
        if line and not line.startswith("#"):
            number, form, lemma, tag, *rest = line.split()
            line = "\t".join([number, form, lemma, tag, "_", "_", *rest, "_", "_"][:10])
        lines.append(line)
    return "\n".join(lines) + "\n\n"


CONLLU = conllu("""
    # sent_id = 1
    #
    # text = La méthode aura un impact sur les comptes du groupe.
    1 La le DET 2 det
    2 méthode méthode NOUN 3 nsubj
    3 aura avoir VERB 0 root
    4 un un DET 5 det
    5 impact impact NOUN 3 obj
    6 sur sur ADP 8 case
    7 les le DET 8 det
    8 comptes compte NOUN 3 obl:mod _ Gloss=accounts
    8.1 aura avoir VERB _ _ 3:conj
    9-10 du _ _ _ _
    9 de de ADP 11 case
    10 le le DET 11 det
    11 groupe groupe NOUN 8 nmod _ SpaceAfter=No
    12 . . PUNCT 3 punct
""")

PAPER = """\
SUBJ(aura,méthode)
OBJ(aura,impact)
NADJ(impact,significatif)
NADJ(méthode,choisie)
A_MF1(méthode,de,amortissement)
A_MF2(avoir,sur,compte)
A_MF2(impact,sur,compte)
A_MF2(significatif,sur,compte)
0>MAX{NP{La méthode} PP{d' NP{amortissement}} AP{choisie} FV{aura} NP{un impact} \
AP{significatif} PP{sur NP{les comptes}} .}

"""

BINARY = """\
SUBJ(aura,méthode)
OBJ(aura,impact)
VMOD_POSIT1(aura,comptes)
PREPOBJ(comptes,sur)
DETERM(comptes,les)
0>TOP{SC{NP{La méthode} FV{aura}} NP{un impact} PP{sur NP{les comptes}} .}

"""

ENGLISH = """\
MOD_POST_TEMP(wrote,today)
MOD_POST(wrote,Lake District)
MOD_PRE(wrote,protest)
MOD_PRE(Lake District,northern)
MOD_PROPER(Reed,Ann)
SUBJ_PRE(wrote,Reed)
OBJ_POST(wrote,Town Council)
0>TOP{SC{PP{In NP{protest}} , NP{NOUN{Ann Reed}} FV{wrote}} NP{the NOUN{Town Council}} \
PP{about NP{the AP{northern} Lake District}} NP{today} .}

"""
SPANISH = """\
MODV(compró,madera)
MOD_POS(mesa,grande)
MOD_POS(madera,pueblo)
MODV(compró,pueblo)
PREPD(madera,de)
PREPD(pueblo,junto al)
0>TOP{FV{compró} NP{una mesa} AP{grande} PP{de NP{madera}} PP{junto al NP{el pueblo}} .}

"""
GERMAN = """\
NMOD(Tisch,alten)
VMOD(kauft,heute)
ADJMOD_PP(bemalten,mit Öl)
VMOD_PP(kauft,aus alten , mit Öl bemalten Brettern)
0>TOP{MC{NP{Sie} kauft heute NP{einen NPA{Tisch}} \
PP{aus NP{NPA{AP{alten} , AP{PP{mit NP{NPA{Öl}}} bemalten} Brettern}}}} .}

"""

CG3 = """\
"<Cela>"
\t"cela" PRON @SUBJ> #1->2
"<aura>"
\t"avoir" V #2->0
"<un>"
\t"un" DET #3->4
"<impact>"
\t"impact" N @<ACC #4->2
"<sur>"
\t"sur" PREP #5->2
\t"sur" ADJ #5->2
"<les>"
\t"le" DET #6->7
"<comptes>"
\t"compte" N #7->5
"<.>"
\t"." PU #8->2

"""


def _node(number, tag, form, lemma):
    token = f'<TOKEN pos="{tag}">{form}<READING lemma="{lemma}" pos="{tag}"/></TOKEN>'
    return f'<NODE num="{number}" tag="{tag}">{token}</NODE>'


XML_VMOD = """
 <DEPENDENCY name="VMOD"><FEATURE attribute="POSIT1" value="+"/>
  <PARAMETER ind="0" num="2" word="aura"/><PARAMETER ind="1" num="8" word="comptes"/>
 </DEPENDENCY>"""
XML_NMOD = XML_VMOD.replace("VMOD", "NMOD").replace('"2" word="aura"', '"4" word="impact"')
XML = f"""\
<?xml version="1.0"?>
<XIPRESULT><LUNIT language="French">
 <NODE num="20" tag="TOP">
  <NODE num="21" tag="NP">{_node(0, "PRON", "Cela", "cela")}</NODE>
  <NODE num="22" tag="FV">{_node(2, "VERB", "aura", "avoir")}</NODE>
  <NODE num="23" tag="NP">{_node(3, "DET", "un", "un")}{_node(4, "NOUN", "impact", "impact")}</NODE>
  <NODE num="24" tag="PP">{_node(6, "PREP", "sur", "sur")}
   <NODE num="25" tag="NP">{_node(7, "DET", "les", "le")}{_node(8, "NOUN", "comptes", "compte")}
  </NODE></NODE>
 </NODE>{XML_VMOD}
 <DEPENDENCY name="PREPOBJ"><PARAMETER ind="0" num="8"/><PARAMETER ind="1" num="6"/></DEPENDENCY>
</LUNIT></XIPRESULT>
"""

QUADRUPLES = "1 aura impact sur comptes V\n2 accuse voisin de vol N\n"

SAMPLES = {"conllu": CONLLU, "xip": BINARY, "xip-xml": XML, "cg3": CG3, "quadruples": QUADRUPLES}


def read(reader, *pieces):
    return list(chain.from_iterable(reader.blocks(pieces, "in")))


def sentences(blocks):
    return [block.sentence for block in blocks if block.sentence]


def problems(blocks):
    return [block.problem for block in blocks if block.problem]


def rewritten(blocks):
    return "".join(block.rewritten() for block in blocks)


def attachments(sentence):
    """Each PP as its kept heads' forms, its preposition and its noun's form."""
    forms = sentence.forms
    return [
        ([forms[one.head] for one in pp.kept], pp.preposition, forms[pp.noun])
        for pp in sentence.pps
    ]


def keep(pp, *heads):
    """Decide a PP as a second pass would."""
    given = {candidate.head for candidate in pp.candidates}
    pp.candidates += [Candidate(head) for head in heads if head not in given]
    for candidate in pp.candidates:
        candidate.kept = candidate.head in heads


def decided(reader, text, noun, *heads):
    """The text once the PP of the word `noun` keeps these words as heads."""
    blocks = read(reader, text)
    sentence = sentences(blocks)[0]
    pp = next(pp for pp in sentence.pps if sentence.forms[pp.noun] == noun)
    keep(pp, *map(sentence.forms.index, heads))
    return rewritten(blocks)
