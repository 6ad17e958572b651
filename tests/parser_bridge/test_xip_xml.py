from xml.etree.ElementTree import fromstring

import pytest

from ppharvest.parser_bridge.formats.xip_xml import XipXml
from tests.parser_bridge.samples import (
    XML,
    XML_NMOD,
    XML_VMOD,
    attachments,
    decided,
    problems,
    read,
    rewritten,
    sentences,
)


def test_reads_tokens_lemmas_chunks_and_pps():
    [sentence] = sentences(read(XipXml(), XML))
    assert sentence.lemmas == ["cela", "avoir", "un", "impact", "sur", "le", "compte"]
    assert sentence.tags == ["PRON", "VERB", "DET", "NOUN", "ADP", "DET", "NOUN"]
    assert [chunk.kind for chunk in sentence.chunks] == ["NP", "FV", "NP", "PP"]
    assert attachments(sentence) == [(["aura"], "sur", "comptes")]


@pytest.mark.parametrize("newline", ["\n", "\r\n", ""])
def test_a_move_rewrites_one_element(newline):
    text, expected = (one.replace("\n", newline) for one in (XML, XML.replace(XML_VMOD, XML_NMOD)))
    assert decided(XipXml(), text, "comptes", "impact") == expected


def test_pruning_steps_over_comments():
    commented = XML.replace("</LUNIT>", f"<!--{XML_NMOD}--></LUNIT>")
    text = commented.replace(XML_VMOD, XML_VMOD + XML_NMOD)
    assert decided(XipXml(), text, "comptes", "aura") == commented


def test_the_dtds_shape_and_parameters_that_name_chunks():
    text = XML.replace("<FEATURE ", "<FEATURES><FEATURE ").replace('"+"/>', '"+"/></FEATURES>')
    text = text.replace('">comptes<', '" surface="R&amp;D"><').replace('"2" word', '"22" word')
    moved = decided(XipXml(), text, "R&D", "impact")
    assert fromstring(moved).find(".//DEPENDENCY[@name='NMOD']/FEATURES/FEATURE") is not None


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('num="8" word', 'num="99" word', "in:11: a VMOD without two or three PARAMETER"),
        (">Cela<", ">&secret;<", "in:4: faulty XML (undefined entity)"),
        ("</LUNIT>", "", "in:15: faulty XML"),
    ],
)
def test_a_faulty_unit_is_placed_and_passes_through(old, new, message):
    declared = '?><!DOCTYPE XIPRESULT [<!ENTITY secret SYSTEM "secret.txt">]>'
    text = XML.replace(old, new).replace("?>", declared)
    blocks = read(XipXml(), text)
    [problem] = problems(blocks)
    assert problem.startswith(message)
    assert rewritten(blocks) == text
