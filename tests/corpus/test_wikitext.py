"""What is kept of MediaWiki's markup."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppharvest.corpus.formats.wikitext import wikitext_paragraphs

KEPT = "Le vin dort en cave."


@pytest.mark.parametrize(
    ("wikitext", "text"),
    [
        ("Les [[grappe]]s de [[Vigne (plante)|vigne]].", "Les grappes de vigne."),
        ("Un [[wikt:fût|fût]] de [[Star Trek: Voyager]].", "Un fût de Star Trek: Voyager."),
        ("Voir [https://a.test le site] du chai.", "Voir le site du chai."),
        ("L''''eau''' et l'''air'' de ''la'' '''''cave'''''.", "L'eau et l'air de la cave."),
        ("Du caf&eacute; en<br/>grains,\nmoulu.", "Du café en grains, moulu."),
        ("Né le {{date|3|mai|1900|en France}} à Lyon.", "Né le 3 mai 1900 à Lyon."),
        ("À {{unité|12|km}} de {{lang|en|[[Bath]]}}.", "À 12 km de Bath."),
        ("It lies {{convert|3|km|mi}} from town.", "It lies 3 km from town."),
        ("Paul ({{IPA|pol}} ; 1900) vit{{sfn|A|2}} ici.{{refnec}} Oui.", "Paul vit ici. Oui."),
        ("Le 1<sup>er</sup> fût<sup>3</sup> de bois.", "Le 1er fût de bois."),
    ],
)
def test_a_sentence_reads_as_on_the_page(wikitext, text):
    assert wikitext_paragraphs(wikitext) == [text]


@pytest.mark.parametrize(
    "markup",
    [
        "{{Infobox\n | nom = {{lang|en|Vin}} de [[pays]]\n\n | x = y\n}}",
        '{| class="wikitable"\n|+ Prix du vin\n|-\n! An de récolte\n| Un fût de bois.\n|}',
        "[[Fichier:A.jpg|vignette|Une [[cave]] de vin.]]",
        "[[Datei:A.PNG|mini|Ein Fass\naus Holz.]]",
        "[[catégorie:Vin de pays|Clé de tri]]\n[[Kategorie: Wein]] [[en:Wine of France]]",
        "== Histoire du vin ==",
        "* [[Liste de vins]]\n# Paul, ''Traité de la vigne'', 1900.\n; Terme de cave",
        "<gallery>\nA.jpg|Une cave de vin.\n</gallery>",
        "<!-- Une note de travail. -->__NOTOC__{{DEFAULTSORT:Vin}}",
        '<ref name="a">Un livre de Paul.</ref><ref name=a /><references />',
        '<syntaxhighlight lang="c">for a in b.</syntaxhighlight>',
        "{{Tableau de prix}}\n|-\n| Un fût de bois || 12\n|}",
        "{{Infobox jamais fermée\n | nom = Vin de pays",
    ],
)
def test_markup_between_paragraphs_leaves_nothing(markup):
    assert wikitext_paragraphs(f"{KEPT}\n\n{markup}\n\n{KEPT}") == [KEPT, KEPT]


@pytest.mark.parametrize(
    "sentence",
    [
        "Il date du {{s-|XIX}} en France.",
        "La somme de <math>x^2</math> est nulle.",
        "{{Nom du roi}} règne sur la ville.",
        "Il parle de l'{{abréviation inconnue|ONU}} au roi.",
    ],
)
def test_a_sentence_that_has_lost_words_is_left_out(sentence):
    assert wikitext_paragraphs(f"{KEPT} {sentence} {KEPT}") == [f"{KEPT} {KEPT}"]


def test_a_list_item_that_is_a_sentence_is_kept_apart():
    assert wikitext_paragraphs(f"Il dit :\n* {KEPT}\n** Un fût\n{KEPT}") == ["Il dit :", KEPT, KEPT]


PIECES = [
    *"{{ }} [[ ]] {| |} | '' ''' <ref> </ref> <b> & &#0; &#xD800; &#99999999; == * : ( )".split(),
    " ",
    "\n",
    "mot",
    "lang",
    ".",
]


@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_broken_markup_never_comes_through(wikitext):
    text = "\n".join(wikitext_paragraphs(wikitext))
    assert text.encode().decode() == text
    assert not [mark for mark in ("{{", "}}", "[[", "]]", "|", "<ref>", "<b>") if mark in text]
