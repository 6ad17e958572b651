"""XIP's English, Spanish and German grammars, and what each does its own way."""

import pytest

from ppharvest.attachment.rivals import WithConventions
from ppharvest.languages.pack import load_pack
from ppharvest.parser.parser import BuiltinParser
from ppharvest.parser_bridge.formats.xip_text import XipText
from ppharvest.parser_bridge.formats.xip_xml import XipXml
from tests.parser_bridge.samples import (
    ENGLISH,
    GERMAN,
    SPANISH,
    XML,
    attachments,
    decided,
    keep,
    read,
    rewritten,
    sentences,
)

NUMBERED = """\
SUBJ_12(vend,Il)
VMOD_POSIT1_70_[31]_[32](vend,voile)
PREPOBJ_4_[18](voile,à)
0>GROUPE{SC{NP{Il} FV{vend}} NP{un bateau} PP{à NP{voile}} .}

"""
NAME = """\
NMOD(Anne,Roux)
NMOD_POSIT1(lettre,Roux)
PREPOBJ(Roux,d')
0>TOP{SC{NP{Il} FV{lit}} NP{la lettre} PP{d' NP{Anne Roux}} .}

"""
COPULA = """\
SUBJ(est,pain)
OBJ_SPRED(est,produit)
VMOD(est,ville)
VMOD(est,luxe)
PREPOBJ(ville,En)
PREPOBJ(luxe,de)
0>TOP{SC{PP{En NP{ville}} , NP{le pain} FV{est}} NP{un produit} PP{de NP{luxe}} .}

"""


def found(text):
    return attachments(sentences(read(XipText(), text))[0])


def test_english_has_its_prepositions_in_the_tree_alone():
    assert found(ENGLISH) == [(["wrote"], "In", "protest"), (["wrote"], "about", "District")]


@pytest.mark.parametrize("part", ["Town", "Council"])
def test_a_new_head_of_several_words_is_written_whole(part):
    moved = ENGLISH.replace("MOD_POST(wrote,Lake", "MOD_POST(Town Council,Lake")
    assert decided(XipText(), ENGLISH, "District", part) == moved
    assert decided(XipText(), moved, "District", part) == moved


def test_english_names_the_side_and_the_surname():
    moved = ENGLISH.replace("MOD_POST(wrote,Lake", "MOD_POST(Reed,Lake")
    assert decided(XipText(), ENGLISH, "District", "Ann") == moved
    behind = ENGLISH.replace("MOD_PRE(wrote,protest", "MOD_POST(wrote,protest")
    assert "\nMOD_PRE(Reed,protest)\n" in decided(XipText(), behind, "protest", "Reed")


def test_a_modifier_before_its_noun_is_not_taken_for_a_later_pp():
    text = (
        "MOD_PRE(bus,school)\nMOD_POST(goes,school)\n"
        "0>TOP{SC{NP{The school bus} FV{goes}} PP{to NP{school}} .}\n"
    )
    assert found(text) == [(["goes"], "to", "school")]


def test_spanish_has_a_name_for_each_kind_of_head():
    assert found(SPANISH) == [
        (["compró"], "de", "madera"),
        (["compró", "madera"], "junto al", "pueblo"),
    ]
    under_noun = SPANISH.replace("MODV(compró,madera", "MOD_POS(mesa,madera")
    assert decided(XipText(), SPANISH, "madera", "mesa") == under_noun
    assert decided(XipText(), under_noun, "madera", "compró") == SPANISH
    blocks = read(XipText(), SPANISH)
    blocks[0].sentence.tags[3] = "ADJ"
    keep(blocks[0].sentence.pps[0], 3)
    assert rewritten(blocks).startswith("MODADJ_POS(grande,madera)")


@pytest.mark.parametrize("text", [GERMAN, GERMAN.partition("0>")[0]], ids=["tree", "no tree"])
def test_german_has_the_whole_pp_as_an_argument(text):
    assert found(text) == [(["bemalten"], "mit", "Öl"), (["kauft"], "aus", "Brettern")]


def test_a_german_pp_moves_as_it_was_written():
    moved = GERMAN.replace("VMOD_PP(kauft,aus", "NMOD_PP(Tisch,aus")
    assert decided(XipText(), GERMAN, "Brettern", "Tisch") == moved


def test_rule_numbers_are_read_and_kept():
    moved = NUMBERED.replace("VMOD_POSIT1_70_[31]_[32](vend", "NMOD_POSIT1_70_[31]_[32](bateau")
    assert decided(XipText(), NUMBERED, "voile", "bateau") == moved


@pytest.mark.parametrize("text", [NAME, NAME.partition("0>")[0]], ids=["tree", "no tree"])
def test_the_parts_of_a_name_are_no_pp(text):
    assert found(text) == [(["lettre"], "d'", "Roux")]
    assert decided(XipText(), text, "Roux", "lettre") == text


def test_xml_of_the_english_and_spanish_grammars():
    english = XML.replace('"VMOD"', '"MOD"').replace("POSIT1", "POST").replace("PREPOBJ", "OTHER")
    moved = english.replace('"2" word="aura"', '"4" word="impact"')
    assert decided(XipXml(), english, "comptes", "impact") == moved
    spanish = XML.replace('"VMOD"><FEATURE attribute="POSIT1" value="+"/>', '"MODV">')
    under_noun = decided(XipXml(), spanish, "comptes", "impact")
    assert '<DEPENDENCY name="MOD">' in under_noun
    assert '<FEATURE attribute="POS" value="+"/>' in under_noun
    assert decided(XipXml(), under_noun, "comptes", "aura") == spanish


class Prefers:
    """A second pass that sends every PP to one word."""

    def __init__(self, form):
        self.form = form

    def settle(self, batch):
        for sentence in batch:
            for pp in sentence.pps:
                keep(pp, sentence.forms.index(self.form))


@pytest.mark.parametrize("given", ["VMOD(est,ville)", "NMOD(pain,ville)"])
def test_the_copula_heads_the_pps_of_its_clause_and_the_predicate_its_own(given):
    pack = load_pack("fr")
    blocks = read(XipText(pack), COPULA.replace("VMOD(est,ville)", given))
    BuiltinParser(pack).complete(sentences(blocks))
    WithConventions(Prefers("produit"), pack).settle(sentences(blocks))
    assert rewritten(blocks) == COPULA.replace("VMOD(est,luxe)", "NMOD(produit,luxe)")


@pytest.mark.parametrize(
    ("text", "language", "count"), [(ENGLISH, "en", 2), (SPANISH, "es", 2), (GERMAN, "de", 2)]
)
def test_no_option_is_needed(cli, text, language, count):
    code, out, err = cli("attach", "-", "--lang", language, stdin=text.encode())
    assert (code, f"{count} found" in err) == (0, True)
    attaching = ("madera)", "pueblo)", "District)", "protest)", "Öl)", "Brettern)")
    others = [line for line in text.splitlines() if not line.endswith(attaching)]
    assert [line for line in out.splitlines() if not line.endswith(attaching)] == others
