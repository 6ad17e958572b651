"""Prepositions that are left behind their noun, with the shipped English pack."""

import pytest

from ppharvest import Attacher


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("What are you waiting for?", ["wait | for | what"]),
        ("Where does the river come from?", ["come | from | where"]),
        ("Which knife did you cut it with?", ["cut | with | knife"]),
        ("That is the house which she lives in.", ["live | in | which"]),
        ("Why did they give up?", []),
    ],
)
def test_a_stranded_preposition_finds_its_noun(text, expected):
    with Attacher(lang="en") as attacher:
        assert [str(one).lower() for one in attacher.attach(text)] == expected
