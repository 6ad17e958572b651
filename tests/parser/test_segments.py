"""Headings and list items that open with a PP, in the shipped languages."""

import pytest

from ppharvest import Attacher


@pytest.mark.parametrize("method", ["ranker", "mc", "first-pass"])
@pytest.mark.parametrize(
    ("lang", "text", "expected"),
    [
        ("fr", "Pour la réparation du toit", "réparation | de | toit"),
        ("en", "On the history of the church", "history | of | church"),
        ("es", "Para la limpieza de la casa", "limpieza | de | casa"),
        ("de", "Für die Fahrt nach Berlin", "Fahrt | nach | Berlin"),
    ],
)
def test_the_opening_pp_has_no_head_inside_itself(lang, text, expected, method):
    with Attacher(lang=lang, method=method) as attacher:
        assert list(map(str, attacher.attach(text))) == [expected]


def test_a_fronted_pp_still_finds_its_verb():
    with Attacher(lang="fr") as attacher:
        found = attacher.attach("Pour la réparation du toit, nous appelons un couvreur.")
    assert list(map(str, found)) == ["appeler | pour | réparation", "réparation | de | toit"]
