"""Correct the tagger's output by what the rules file and the dictionary know."""

from typing import NamedTuple

from ppharvest.languages.pack import Pack
from ppharvest.parser.markup import silence_markup
from ppharvest.parser.personal_objects import mark_personal_objects
from ppharvest.parser.phrases import mark_compound_prepositions, mark_verbal_expressions
from ppharvest.parser.prepositions import (
    free_inner_prepositions,
    mark_fused_pronouns,
    read_case_from_articles,
)
from ppharvest.parser.tagged import Tagged
from ppharvest.records import Flags, Ints


class Markers(NamedTuple):
    """For each token, what is known of a preposition that starts there."""

    size: Ints
    adverbial: Flags
    # It holds its own noun, as `auquel` does.
    fused: Flags


def retag(tagged: Tagged, pack: Pack) -> Markers:
    silence_markup(tagged)
    mark_verbal_expressions(tagged, pack)
    sizes, adverbial = mark_compound_prepositions(tagged, pack)
    free_inner_prepositions(tagged, pack, sizes)
    fused = mark_fused_pronouns(tagged, pack)
    mark_personal_objects(tagged, pack)
    read_case_from_articles(tagged, pack)
    return Markers(sizes, adverbial, fused)
