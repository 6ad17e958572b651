"""What other programs left in a text is mended, and offsets still point into the file."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppharvest.documents.plain import plain_paragraphs, read_plain
from tests.documents.samples import placed, read

SENTENCE = "L’œuvre a été envoyée à la « société » du café."


@pytest.mark.parametrize("code_page", ["cp1252", "latin-1", "mac-roman"])
def test_utf8_that_was_encoded_twice_is_repaired(code_page):
    assert plain_paragraphs(SENTENCE.encode().decode(code_page)) == [SENTENCE]


def test_only_the_garbled_lines_are_repaired():
    sound = "L’ÂGE de SÃO PAULO, Âge d’or."
    assert plain_paragraphs(f"{sound}\nIl va Ã  la fÃªte.") == [sound, "Il va à la fête."]


@pytest.mark.parametrize("written", ["cafÃ©", "cafÃƒÂ©", "caf&eacute;", "caf&amp;#233;", "c<b>afé"])
def test_a_repaired_word_spans_all_that_was_written(tmp_path, written):
    text = f"Un mot.\n\nLe &quot;{written}&quot; de</b> la\ngare, Ã©tÃ© comme hiver."
    words = placed(tmp_path / "a.txt", text)
    assert (words["café"], words["gare"]) == (written, "gare")


def test_html_within_text_is_read_as_html():
    text = (
        "<h2>Avis</h2><p>Le prix du <a href='/b'>blé</a><sup>4</sup> au m<sup>2</sup><br />"
        "dans la région.<script>x()</script><!-- à revoir --></p>Fin &amp; suite"
    )
    assert plain_paragraphs(text) == ["Avis", "Le prix du blé au m² dans la région.", "Fin & suite"]


@pytest.mark.parametrize(
    "text", ["Si a < b et b > c, voir <i> et R&D; &truc; fin.", "Il boit l´eau d´abord.", "p ∧ ¬q"]
)
def test_what_only_looks_damaged_is_kept(text):
    assert plain_paragraphs(text, {"eau", "abord"}.__contains__) == [text]


def test_a_markdown_link_within_text_gives_its_words():
    text = "Vu sur [le site](https://a.test/b_(c)) du musée![logo](http://a.test/a.png)."
    assert plain_paragraphs(text) == ["Vu sur le site du musée."]


def test_loose_accents_pasted_from_a_pdf_are_put_back():
    knows = {"délégué", "reçu", "maître"}.__contains__
    text = "Le d´el´egu´e a re¸cu le maˆıtre `a midi."
    assert plain_paragraphs(text, knows) == ["Le délégué a reçu le maître à midi."]


def test_markdown_entities_breaks_and_extensions(tmp_path):
    text = (
        "Titre {#ancre}\n=====\n\nLe&nbsp;caf&eacute; du port[^1] et<br>de la [gare][g].\n\n"
        "    x = f(1);\n\n| a | b |\n|---|---|\n| Moudre le blé<br>Porter les sacs | x \\| y |\n\n"
        '<div align="center">Une <b>image</b></div>\n\n- [x] Fait\n\n[^1]: Voir.\n\n[g]: http://a.test\n'
    )
    assert read(tmp_path / "a.md", text) == [
        *("Titre", "Le café du port et de la gare.", "a", "b", "Moudre le blé", "Porter les sacs"),
        *("x | y", "Une image", "Fait", "Voir."),
    ]
    words = placed(tmp_path / "a.md", text)
    assert words.pop("café") == "caf&eacute;"
    assert list(words) == list(words.values())


def test_a_code_block_longer_than_a_window_stays_code(tmp_path):
    text = "Avant.\n\n```\n" + ("du code " * 50 + "\n\n") * 1_500 + "```\n\nAprès."
    assert placed(tmp_path / "a.md", text) == {"Avant": "Avant", "Après": "Après"}


PARTS = ["Ã©", "Ã ", "â€™", "&amp;", "&#10;", "<br>", "</p>", "<sup>", "1", "</sup>", "¬", "´e"]


@given(st.lists(st.sampled_from([*PARTS, *"ab -.\n\r", "mot"]), max_size=40).map("".join))
def test_repairs_keep_offsets_in_order_and_within_the_text(text):
    found, reached = list(read_plain([text], "", lambda _: True)), 0
    assert [one.text for one in found] == plain_paragraphs(text, lambda _: True)
    for paragraph in found:
        for at, character in enumerate(paragraph.text):
            start, end = paragraph.locate(at), paragraph.locate_end(at + 1)
            assert reached <= start < end <= len(text)
            assert character not in "abmot" or text[start:end] == character
            reached = start
