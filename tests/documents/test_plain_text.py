"""Paragraphs are found however the lines were broken, and offsets stay right."""

import textwrap
import tracemalloc
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ppharvest.documents.markdown import read_markdown
from ppharvest.documents.plain import MAX_PARAGRAPH_CHARACTERS, plain_paragraphs, read_plain
from ppharvest.documents.reader import read_document
from ppharvest.spelling import fold
from tests.documents.samples import KNOWN, PARAGRAPHS

CLEAN = "\n\n".join(PARAGRAPHS) + "\n"


def paragraphs(text):
    return [fold(one.text) for one in read_plain([text], "", KNOWN.__contains__)]


def wrapped(width, between="\n\n"):
    return between.join(textwrap.fill(text, width) for text in PARAGRAPHS)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "\n".join(PARAGRAPHS),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        "\u2028".join(PARAGRAPHS),
        "\u2029".join(PARAGRAPHS),
        CLEAN.replace(" de M.", "\u2028de\u2028M."),
        unicodedata.normalize("NFD", CLEAN),
        CLEAN.replace("'", "’").replace("ffi", "ﬃ").replace("M. ", "M.\u00a0"),
        CLEAN.replace("biblio", "biblio\u00ad"),
        textwrap.indent(wrapped(60), "\t  ").replace("\n", "  \r\n"),
        wrapped(72, between="\n"),
        wrapped(60).replace("\n", "\r\r\n"),
        wrapped(60).replace("\n", "\n\n"),
        wrapped(72).replace("\n", "\r\n\r\n"),
        *map(wrapped, range(30, 130, 7)),
    ],
)
def test_a_text_saved_another_way_has_the_same_paragraphs(text):
    assert paragraphs(text) == PARAGRAPHS


def test_the_original_spelling_is_kept():
    text = "L’aﬃche de\u00a0l’e\u0301cole est dé\u00adchirée."
    assert [one.text for one in read_plain([text], "", KNOWN.__contains__)] == [text]


@pytest.mark.parametrize(
    ("broken", "whole"),
    [
        ("biblio-\nthèque", "bibliothèque"),
        ("biblio\u00ad\nthèque", "bibliothèque"),
        ("pre\u0301-\nce\u0301dente", "précédente"),
        ("par-\ntie", "partie"),
        ("biblio¬\nthèque", "bibliothèque"),
        ("biblio⸗\nthèque", "bibliothèque"),
        ("par=\ntie", "partie"),
        ("biblio¬ thèque", "bibliothèque"),
        ("par- tie", "partie"),
        ("Ein-\nund Ausfuhr", "Ein- und Ausfuhr"),
        ("pré- et postnatal", "pré- et postnatal"),
        ("peut-\nêtre", "peut-être"),
        ("dit-\nil", "dit-il"),
        ("a-t-\nelle", "a-t-elle"),
        ("Saint-\nDenis", "Saint-Denis"),
    ],
)
def test_a_word_broken_across_lines_is_rejoined(broken, whole):
    assert paragraphs(f"Voici donc le mot {broken} à la fin.") == [
        f"Voici donc le mot {whole} à la fin."
    ]


def test_messages_in_small_letters_are_not_taken_for_double_spaced_lines():
    lines = [
        "on se voit demain",
        "je passe te prendre devant la gare vers huit heures",
        "ok",
        "à plus.",
    ]
    assert paragraphs("\n\n".join(lines)) == lines


def test_titles_and_list_items_stand_alone():
    lines = [
        "Liste des courses",
        "- des pommes pour la tarte",
        "- du beurre de la ferme",
        "a) un moule en verre",
        "2. un rouleau en bois",
        "Le marché ouvre à huit heures",
    ]
    assert paragraphs("\n".join(lines)) == lines


def test_a_wrapped_list_item_is_one_paragraph():
    text = "- des pommes pour la tarte de la\n  voisine du dessus\n- du beurre"
    assert paragraphs(text) == ["- des pommes pour la tarte de la voisine du dessus", "- du beurre"]


def test_a_sentence_a_line_is_not_unwrapped_for_the_odd_small_letter():
    lines = [f"La phrase numéro {number} tient sur une ligne." for number in range(9)]
    lines[4:4] = ["Un titre assez long sans aucun point", "merci à tous pour la lecture."]
    assert paragraphs("\n".join(lines)) == lines


PIECES = [
    *"ab Eé.,-\n\n\r\t*_`[]()<>#|!\\\u00ad\u2028\u2029\u0301\x1b\x85\u00a0",
    *("\r\n", "- ", "mot ", "-\n", "```", "](x)", "<!--", "---\n", "1. "),
]
texts = st.lists(st.sampled_from(PIECES), max_size=80).map("".join)


def located(text, found):
    """Check each visible character against the document, and give their offsets."""
    offsets = []
    for paragraph in found:
        assert paragraph.text.strip() and len(paragraph.text.splitlines()) == 1
        for position, character in enumerate(paragraph.text):
            if not character.isspace():
                offsets.append(paragraph.locate(position))
                written = text[offsets[-1] : paragraph.locate_end(position + 1)]
                assert written == character
    assert offsets == sorted(set(offsets))
    return set(offsets)


@given(texts, st.integers(0, 80))
def test_offsets_are_right_and_no_letter_is_lost(text, cut):
    found = list(read_plain([text[:cut], text[cut:]], "", KNOWN.__contains__))
    assert located(text, found) >= {place for place, one in enumerate(text) if one.isalnum()}
    assert plain_paragraphs(text, KNOWN.__contains__) == [one.text for one in found]


@given(texts)
def test_markdown_offsets_are_right(text):
    located(text, read_markdown([text], "", KNOWN.__contains__))


@pytest.mark.parametrize("unit", ["mot ", "mot de plus\r\n", "x", "Une phrase. "])
def test_a_text_with_no_breaks_is_cut_into_bounded_paragraphs(unit):
    text = unit * (600_000 // len(unit))
    found = list(read_plain([text], "", KNOWN.__contains__))
    assert max(len(one.text) for one in found) <= MAX_PARAGRAPH_CHARACTERS
    assert "".join("".join(one.text for one in found).split()) == "".join(text.split())
    for one in found:
        assert text[one.locate(len(one.text) - 1)] == one.text[-1]


def test_memory_does_not_grow_with_the_document(tmp_path):
    path = tmp_path / "long.txt"
    path.write_text((PARAGRAPHS[1] * 10 + "\n") * 10_000, encoding="utf-8")
    tracemalloc.start()
    number = sum(1 for _ in read_document(path))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert number == 10_000
    assert peak < path.stat().st_size / 4
