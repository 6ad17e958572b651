"""A PDF's glyphs become the sentences that a reader sees."""

import pytest

from ppharvest.documents.pdf_glyphs import Glyph
from ppharvest.documents.pdf_lines import page_lines
from tests.documents.samples import KNOWN, column, pdf, read, show

START = [
    "Les ouvriers transportent chaque matin les caisses",
    "de raisin depuis les parcelles du coteau jusqu'au",
]
END = ["pressoir de la ferme, puis ils versent les grappes", "dans la cuve."]
WHOLE = " ".join(START + END)


def marked(before, mark, after, y=700, size=11):
    pieces = (f"<{text.encode('cp1252').hex()}> Tj" for text in (before, mark, after))
    return "BT /F {0} Tf 50 {1} Td {2} /F 6 Tf 4 Ts {3} /F {0} Tf 0 Ts {4} ET ".format(
        size, y, *pieces
    )


@pytest.mark.parametrize(
    "note",
    [
        marked("", "1", "Voir le tableau.", y=60, size=9),
        marked("", "1", "Voir le tableau.", y=60),
        show("1. Voir le tableau.", 50, 60, 9),
    ],
)
def test_a_sentence_runs_on_past_a_footnote(tmp_path, note):
    content = pdf(column(START, y=120) + note + show("1", 300, 30), END)
    assert read(tmp_path / "a.pdf", content) == [WHOLE, "Voir le tableau."]


def test_a_sentence_runs_on_to_the_next_column_past_a_caption_and_a_watermark(tmp_path):
    watermark = "q .7 .7 -.7 .7 0 0 cm " + show("BROUILLON", 400, 100, 60) + "Q "
    page = (
        column(START) + watermark + show("Figure 1 : le coteau", 320, 780) + column(END, 320, 700)
    )
    assert read(tmp_path / "a.pdf", pdf(page)) == [WHOLE, "Figure 1 : le coteau"]


@pytest.mark.parametrize(
    ("before", "mark", "after", "expected"),
    [
        ("Le prix du blé", "1", " baisse.", "Le prix du blé baisse."),
        ("Depuis la guerre.", "2,3", " Il part.", "Depuis la guerre. Il part."),
        ("Un champ de 30 m", "2", " à vendre.", "Un champ de 30 m² à vendre."),
        ("Au XIX", "e", " siècle.", "Au XIXe siècle."),
    ],
)
def test_raised_text_is_a_note_mark_a_power_or_an_ending(tmp_path, before, mark, after, expected):
    assert read(tmp_path / "a.pdf", pdf(marked(before, mark, after))) == [expected]


def test_narrow_superior_figures_are_note_marks_too():
    glyphs, left = [], 0
    for character in "la récolte de 1894³, puis 21 autres":
        right = left + (3 if character in "³1" else 5)
        glyphs.append(Glyph(character.replace("³", "3"), left, right, 0, 10, 0))
        left = right
    (line,) = page_lines(glyphs, KNOWN.__contains__)
    assert line.text == "la récolte de 1894, puis 21 autres"


def test_accents_drawn_apart_go_on_their_letters(tmp_path):
    glyphs = r"(Le d) -110 (\264) 443 (efi re) (c) 416 (\270) -83 (u, l\264eau.)"
    drawing = f"BT /F 11 Tf 50 700 Td [{glyphs}] TJ ET"
    assert read(tmp_path / "a.pdf", pdf(drawing)) == ["Le défi reçu, l'eau."]


@pytest.mark.parametrize(
    ("initial", "rest", "expected"),
    [("M", "aintenant", "Maintenant"), ("M", "AINTENANT", "Maintenant"), ("À", "elle", "À elle")],
)
@pytest.mark.parametrize("drawn_first", [True, False])
def test_a_drop_capital_joins_its_word(tmp_path, initial, rest, expected, drawn_first):
    parts = [show(initial, 50, 766, 32), column([f"{rest} le vigneron range les", "fûts."], 80)]
    content = pdf("".join(parts if drawn_first else reversed(parts)))
    assert read(tmp_path / "a.pdf", content) == [f"{expected} le vigneron range les fûts."]


def test_a_page_on_its_side_is_read(tmp_path):
    assert read(tmp_path / "a.pdf", pdf(f"0 1 -1 0 842 0 cm {column(START + END)}")) == [WHOLE]
