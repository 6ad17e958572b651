import pytest

from ppharvest.parser_bridge.formats.conllu import Conllu
from ppharvest.records import Contraction, Relation
from tests.parser_bridge.samples import (
    CONLLU,
    attachments,
    conllu,
    decided,
    keep,
    problems,
    read,
    rewritten,
    sentences,
)

COMPTES = "8\tcomptes\tcompte\tNOUN\t_\t_\t3\tobl:mod\t_\tGloss=accounts"


def test_reads_pps_relations_contractions_and_offsets():
    [sentence] = sentences(read(Conllu(), CONLLU))
    assert attachments(sentence) == [(["aura"], "sur", "comptes"), (["comptes"], "de", "groupe")]
    assert sentence.relations == [Relation("SUBJ", 2, 1), Relation("OBJ", 2, 4)]
    assert sentence.contractions == [Contraction(8, 9, "du")]
    assert CONLLU[slice(*sentence.locate(10))] == "groupe"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_move_changes_head_and_label_and_nothing_else(newline):
    text = CONLLU.replace("\n", newline)
    assert decided(Conllu(), text, "comptes", "impact") == text.replace("3\tobl:mod", "5\tnmod")


def test_the_enhanced_copy_of_an_edge_follows_it():
    text = CONLLU.replace("8\tcase\t_", "8\tcase\t8:case")
    text = text.replace("obl:mod\t_", "obl:mod\t3:obl:mod:sur|8.1:obl")
    assert "\t5\tnmod\t5:nmod:sur|8.1:obl\t" in decided(Conllu(), text, "comptes", "impact")
    assert decided(Conllu(), text, "comptes", "aura") == text


def test_candidates_in_deps_are_pruned():
    text = CONLLU.replace("3\tobl:mod\t_", "_\t_\t2:nmod|3:obl|5:nmod")
    assert attachments(sentences(read(Conllu(), text))[0])[0][0] == ["méthode", "aura", "impact"]
    assert "\t5\tnmod\t_\tGloss" in decided(Conllu(), text, "comptes", "impact")
    assert "\t_\t_\t3:obl|5:nmod\tGloss" in decided(Conllu(), text, "comptes", "aura", "impact")


def test_deps_that_do_not_repeat_the_head_are_left_as_they_are():
    text = CONLLU.replace("obl:mod\t_", "obl:mod\t5:nmod")
    assert decided(Conllu(), text, "comptes", "aura", "impact") == text


def test_a_full_tree_keeps_its_head_while_a_pp_is_open():
    assert decided(Conllu(), CONLLU, "comptes", "aura", "impact") == CONLLU


def test_a_move_that_would_close_a_cycle_is_taken_back():
    assert decided(Conllu(), CONLLU, "comptes", "groupe") == CONLLU


def test_two_pps_may_swap_places():
    blocks = read(Conllu(), CONLLU)
    comptes, groupe = blocks[0].sentence.pps
    keep(comptes, 10)
    keep(groupe, 2)
    [moved] = sentences(read(Conllu(), rewritten(blocks)))
    assert (moved.tree[7], moved.tree[10]) == (10, 2)


def test_a_compound_preposition_is_read_as_it_was_written():
    text = conllu("""
        1 Travaille travailler VERB 0 root
        2-3 au _ _ _ _
        2 à à ADP 7 case
        3 le le DET 2 fixed
        4 sein sein NOUN 2 fixed
        5-6 du _ _ _ _
        5 de de ADP 2 fixed
        6 le le DET 7 det
        7 groupe groupe NOUN 1 obl
    """)
    [sentence] = sentences(read(Conllu(), text))
    assert attachments(sentence) == [(["Travaille"], "au sein de", "groupe")]


def test_where_the_preposition_heads_its_noun_it_is_the_one_that_moves():
    text = conllu("""
        1 Eat eat VERB 0 ROOT
        2 pizza pizza NOUN 1 dobj
        3 with with ADP 1 prep
        4 olives olive NOUN 3 pobj
    """)
    assert decided(Conllu(), text, "olives", "pizza") == text.replace("1\tprep", "2\tprep")


@pytest.mark.parametrize(
    ("faulty", "message"),
    [
        (COMPTES.replace("\t", " "), "1 tab-separated columns"),
        (COMPTES + "\t_", "11 tab-separated columns"),
        (COMPTES.replace("8\t", "9\t"), "the ID '9' where 8 was expected"),
        (COMPTES.replace("\t3\t", "\t30\t"), "the HEAD '30' is no word"),
        (COMPTES.replace("\t3\t", "\t٣\t"), "the HEAD '٣' is no word"),
        (COMPTES.replace("\t3\t", "\t11\t"), "the heads form a cycle"),
        (COMPTES.replace("comptes", ""), "an empty FORM"),
        ("8-99" + "\t_" * 9 + "\n" + COMPTES, None),
    ],
)
def test_a_faulty_sentence_is_placed_and_passes_through(faulty, message):
    text = CONLLU + CONLLU.replace(COMPTES, faulty) + CONLLU
    blocks = read(Conllu(), text)
    [problem] = problems(blocks)
    assert problem.startswith(f"in:29: {message}" if message else "in:")
    assert len(sentences(blocks)) == 2
    assert rewritten(blocks) == text
