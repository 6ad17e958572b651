"""Ambiguous sentences with known answers, spliced from unambiguous ones."""

from ppharvest.languages.pack import load_pack
from ppharvest.records import Page
from ppharvest.training.hard_cases import hard_cases
from ppharvest.training.parses import Inventory
from ppharvest.training.samples import is_held_out


def cases(*paragraphs):
    titled = (Page("page", (f"Title {number}", *paragraphs)) for number in range(100))
    page = next(filter(is_held_out, titled))
    made = hard_cases([(page, 1)], load_pack("en"), Inventory([], ["case", "nmod"], []), 1)
    last_nouns = made.sample.starts[1:] - 2
    pairs = zip(made.sample.texts, made.heads[last_nouns, 0], strict=True)
    return {text: text.split()[head] for text, head in pairs}


def test_a_passive_speaks_for_the_verb_and_a_subject_for_the_noun():
    assert cases(
        "They protected the house.",
        "The town was protected from the storm.",
        "The house on the hill is old.",
    ) == {
        "They protected the house from the storm .": "protected",
        "They protected the house on the hill .": "house",
    }


def test_an_agent_is_not_given_to_an_active_verb():
    assert not cases("They protected the house.", "The town was protected by the army.")
