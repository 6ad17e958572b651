"""CoNLL-X and its tag sets, CoNLL-U Plus, and tagged text with no tree."""

import pytest

from ppharvest.parser_bridge.formats.cg3 import Cg3
from ppharvest.parser_bridge.formats.conllu import Conllu
from ppharvest.parser_bridge.formats.table import recognise_format
from tests.parser_bridge.samples import (
    CG3,
    CONLLU,
    attachments,
    decided,
    problems,
    read,
    sentences,
)

PENN = "She PRP 2 nsubj|drank VBD 0 root|cups NNS 2 dobj|of IN 2 prep|tea NN 4 pobj"
CONLL_2008 = "She PRP 2 SBJ|drank VBD 0 ROOT|cups NNS 2 OBJ|of IN 2 ADV|tea NN 4 PMOD"
FRENCH = "Elle CLS 2 suj|boit V 0 root|tasses NC 2 obj|de P 2 mod|thé NC 4 obj"
TIGER = "Sie PPER 2 SB|trinkt VVFIN 0 --|Tassen NN 2 OA|mit APPR 2 MO|zwei CARD 4 NK|Tee NN 4 NK"
LAYOUTS = {
    "CoNLL-X": "{id} {form} _ {tag} {tag} _ {head} {label} _ _",
    "projective": "{id} {form} _ {tag} {tag} _ {head} {label} {head} {label}",
    "XPOS alone": "{id} {form} _ _ {tag} _ {head} {label} _ _",
    "MaltParser": "{id} {form} _ {tag} {tag} _ {head} {label}",
    "CoreNLP": "{id} {form} _ {tag} O {head} {label}",
    "CoNLL 2009": "{id} {form} _ _ _ {tag} _ _ _ {head} _ {label} _ _",
}


def table(words, layout):
    rows = [
        dict(zip(("form", "tag", "head", "label"), one.split(), strict=True))
        for one in words.split("|")
    ]
    lines = [layout.format(id=number, **row) for number, row in enumerate(rows, 1)]
    return "\n".join(lines).replace(" ", "\t") + "\n\n"


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("words", "old", "new"),
    [
        (PENN, "2 prep", "3 prep"),
        (CONLL_2008, "2 ADV", "3 NMOD"),
        (FRENCH, "2 mod", "3 dep"),
        (TIGER, "2 MO", "3 MNR"),
    ],
    ids=["Stanford", "CoNLL 2008", "French Treebank", "TIGER"],
)
def test_a_preposition_moves_with_its_schemes_own_label(layout, words, old, new):
    text = table(words, LAYOUTS[layout])
    [sentence] = sentences(read(Conllu(), text))
    _, verb, noun, preposition, *_, last = sentence.forms
    assert recognise_format(text) == "conllu"
    assert attachments(sentence) == [([verb], preposition, last)]
    assert [relation.name for relation in sentence.relations] == ["SUBJ", "OBJ"]
    assert decided(Conllu(), text, last, noun) == table(words.replace(old, new), LAYOUTS[layout])


def test_a_table_of_other_things_is_no_parse():
    assert (
        recognise_format("1\tAnn\tReed\tParis\t34\t12\t2020\n2\tBo\tLi\tRome\t5\t7\t2021\n") is None
    )


PLUS = "# global.columns = FORM ID UPOS MY:NOTE DEPREL HEAD\n"
UD = "Elle PRON 2 nsubj|boit VERB 0 root|tasses NOUN 2 obj|de ADP 5 case|thé NOUN 2 obl"


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_conllu_plus_has_the_columns_that_it_declares(newline):
    def plus(*words):
        rows = (table(one, "{form} {id} {tag} * {label} {head}") for one in words)
        return (PLUS + "".join(rows)).replace("\n", newline)

    assert recognise_format(plus(UD)) == "conllu"
    assert len(sentences(read(Conllu(), plus(UD, UD)))) == 2
    assert decided(Conllu(), plus(UD, UD), "thé", "tasses") == plus(
        UD.replace("2 obl", "3 nmod"), UD
    )
    assert "names no ID" in problems(read(Conllu(), plus(UD).replace(" ID", " N")))[0]


TAGGED = "La DET|tasse NOUN|de ADP|thé NOUN|tombe VERB|. PUNCT".replace("|", " _ _|") + " _ _"


def attach(cli, text, *options):
    code, out, err = cli("attach", "-", "--lang", "fr", *options, stdin=text.encode())
    assert code == 0, err
    return [line.split("\t") for line in out.strip().splitlines()]


@pytest.mark.parametrize("tag", ["{tag}", "_"])
def test_tokens_with_no_tree_are_parsed_and_keep_their_other_columns(cli, tag):
    rows = attach(cli, table(TAGGED, f"{{id}} {{form}} _ {tag} x F=1 _ _ _ Note=1"))
    assert [row[3:8] for row in rows[2:4]] == [
        ["ADP", "x", "F=1", "4", "case"],
        ["NOUN", "x", "F=1", "2", "nmod"],
    ]
    assert all(row[9].endswith("Note=1") for row in rows)


def test_tagged_text_gets_a_whole_tree_and_the_columns_for_it(cli):
    text = "# global.columns = ID FORM UPOS\n" + table(TAGGED, "{id} {form} {tag}")
    header, *rows = attach(cli, text, "--whole-trees")
    assert header == ["# global.columns = ID FORM UPOS HEAD DEPREL"]
    assert [row[3] for row in rows] == ["2", "5", "4", "2", "0", "5"]


def test_a_cg3_stream_with_no_tree_is_parsed(cli):
    words = [one.split()[:2] for one in TAGGED.split("|")]
    stream = "".join(f'"<{form}>"\n\t"{form.lower()}" {tag}\n' for form, tag in words)
    readings = [row[1] for row in attach(cli, stream * 2) if len(row) > 1]
    assert readings[:6] == readings[6:]
    assert readings[2].startswith('"de" ADP ')
    assert (readings[2][-5:], readings[3]) == ("#3->2", '"thé" NOUN #4->3')


def test_the_preposition_of_a_cg3_contraction_is_in_a_sub_reading():
    text = CG3.replace('"<sur>"\n\t"sur" PREP #5->2\n\t"sur" ADJ #5->2\n', "")
    text = text.replace('"<les>"\n\t"le" DET #6->7', '"<aux>"\n\t"le" det #6->7\n\t\t"à" pr')
    text = text.replace("#7->5", "#7->2")
    assert attachments(sentences(read(Cg3(), text))[0]) == [(["aura"], "aux", "comptes")]
    assert decided(Cg3(), text, "comptes", "impact") == text.replace("#7->2", "#7->4")


def test_a_visl_function_follows_its_head():
    text = CG3.replace("PREP #5->2", "PREP @<ADVL #5->2")
    moved = text.replace("@<ADVL", "@N<").replace("#5->2", "#5->4")
    assert decided(Cg3(), text, "comptes", "impact") == moved
    assert decided(Cg3(), moved, "comptes", "aura") == text


def test_an_enhanced_case_is_dropped_where_it_would_be_invalid():
    text = CONLLU.replace("8\tcase\t_", "8\tcase\t8:case").replace(
        "mod\t_\tG", "mod\t3:obl:as_to\tG"
    )
    assert "\t5\tnmod\t5:nmod\t" in decided(Conllu(), text, "comptes", "impact")
