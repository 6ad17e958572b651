import re
import shutil
import subprocess

import pytest

from ppharvest.parser_bridge.formats.cg3 import Cg3
from ppharvest.parser_bridge.formats.cg3_writer import write_cg3
from ppharvest.parser_bridge.formats.conllu import Conllu
from tests.parser_bridge.samples import (
    CG3,
    CONLLU,
    attachments,
    decided,
    keep,
    problems,
    read,
    rewritten,
    sentences,
)
from tests.support import require


@pytest.fixture
def vislcg3(tmp_path):
    require(shutil.which("vislcg3"), "needs Debian's cg3")

    def run(rules, stream):
        grammar = tmp_path / "grammar.cg3"
        grammar.write_text(f'DELIMITERS = "<.>" ;\nSECTION\n{rules}\n', encoding="utf-8")
        done = subprocess.run(
            ["vislcg3", "-g", grammar], input=stream.encode(), capture_output=True, check=True
        )
        assert done.stderr == b""
        return done.stdout.decode()

    return run


@pytest.mark.parametrize("arrow", ["->", "→"])
def test_a_move_changes_the_parent_in_every_reading(arrow):
    text = CG3.replace("->", arrow)
    assert decided(Cg3(), text, "comptes", "impact") == text.replace(f"#5{arrow}2", f"#5{arrow}4")


def test_where_the_noun_heads_its_preposition_it_is_the_one_that_moves():
    text = CG3.replace("#5->2", "@case #5->7").replace("#7->5", "@obl #7->2")
    assert decided(Cg3(), text, "comptes", "impact") == text.replace("@obl #7->2", "@nmod #7->4")


def test_windows_need_no_blank_line_between_them():
    found = sentences(read(Cg3(), f"<s>\n{CG3.strip()}\n</s>\n" * 3))
    assert [attachments(one) for one in found] == [[(["aura"], "sur", "comptes")]] * 3


def test_an_unattached_preposition_can_be_given_a_head():
    text = CG3.replace("#5->2", "#5->5")
    assert attachments(sentences(read(Cg3(), text))[0]) == [([], "sur", "comptes")]
    assert decided(Cg3(), text, "comptes", "impact") == CG3.replace("#5->2", "#5->4")


def test_a_word_with_no_number_is_never_made_a_parent():
    text = CG3.replace(" #4->2", "").replace("#3->4", "#3->3")
    blocks = read(Cg3(), text)
    keep(blocks[0].sentence.pps[0], 3)
    assert rewritten(blocks) == text
    assert attachments(blocks[0].sentence) == [(["aura"], "sur", "comptes")]


def test_the_real_vislcg3_makes_the_input_and_follows_the_move(vislcg3):
    tagged = re.sub(r" #\S+", "", CG3).replace('\t"sur" ADJ\n', "")
    parsed = vislcg3("SETPARENT (PREP) TO (-1* (V)) ;", tagged * 2)
    moved = decided(Cg3(), parsed, "comptes", "impact")
    marked = vislcg3("ADD (@under-noun) TARGET (PREP) IF (p (N)) (NOT 0 (@under-noun)) ;", moved)
    assert ["@under-noun" in line for line in marked.splitlines() if "PREP" in line] == [
        True,
        False,
    ]


def test_the_real_vislcg3_reads_what_we_write(vislcg3):
    [sentence] = sentences(read(Conllu(), CONLLU.replace("méthode", 'mé"tho\\de')))
    keep(sentence.pps[0], 2, 4)
    [again] = sentences(read(Cg3(), vislcg3("REMOVE (none) ;", "".join(write_cg3(sentence, True)))))
    assert again.forms == sentence.forms
    assert attachments(again) == attachments(sentence)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"<un>"', '"<un', 'in:23: a word that does not end with >"'),
        ("#3->4", "#3->40", "in:23: the parent 40 is no word"),
        ("#4->2", "#4->3", "in:23: the parents form a cycle"),
        ("#4->2", "#3->2", "in:23: two words are numbered #3"),
    ],
)
def test_a_faulty_window_is_placed_and_passes_through(old, new, message):
    text = CG3 + CG3.replace(old, new) + CG3
    blocks = read(Cg3(), text)
    [problem] = problems(blocks)
    assert problem.startswith(message)
    assert rewritten(blocks) == text
