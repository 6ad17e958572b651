"""Where the encoder's arcs know better than its tags: each preposition's noun."""

import numpy as np

from ppharvest.arrays import ranges
from ppharvest.languages.patterns import NOMINAL_CATEGORIES
from ppharvest.parser.tagged import ROLE, Tagged
from ppharvest.records import Ints

_LONGEST_PHRASE = 14
_SURE = 0.5


def follow_arcs(tagged: Tagged) -> None:
    """Set the roles of each PP's words, so that the chunk rules take it as far as its noun."""
    if tagged.arcs is None:
        return
    is_marker = tagged.has_role("case") & tagged.is_category("ADP")
    marker = np.flatnonzero(is_marker)
    noun = tagged.arcs.best(marker)
    # A PP or a clause among the modifiers is a chunk of its own.
    breaks = np.cumsum(is_marker | tagged.has_role("fin", "cop", "aux", "pass", "mark"))
    plain = (noun > marker) & (noun - marker <= _LONGEST_PHRASE) & (breaks[noun] == breaks[marker])
    plain &= (tagged.arcs.chance(marker, noun) > _SURE) & tagged.is_category(*NOMINAL_CATEGORIES)[
        noun
    ]
    marker, noun = marker[plain], noun[plain]
    between = ranges(marker + 1, noun - marker - 1)
    tagged.roles[between[~tagged.has_role("det", "fixed", "mod")[between]]] = ROLE["mod"]
    tagged.roles[noun[~tagged.has_role("pp")[noun]]] = ROLE["pp"]


def stranded_prepositions(tagged: Tagged) -> tuple[Ints, Ints]:
    """Prepositions that follow their noun, as in `Who did you talk to?`, and those nouns."""
    if tagged.arcs is None:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    marker = np.flatnonzero(tagged.is_category("ADP") & ~tagged.has_role("prt", "mark", "fixed"))
    noun = tagged.arcs.best(marker)
    found = (noun < marker) & tagged.is_category(*NOMINAL_CATEGORIES, "ADV", "DET")[noun]
    found &= tagged.has_role("post")[marker] & ~tagged.has_role("pp")[noun]
    # Treebanks have few such sentences, so the encoder often misses the word that was moved.
    ends_clause = tagged.is_category("PUNCT")[marker + 1] & ~tagged.holds('"-"', marker + 1)
    moved = _moved_words(tagged, marker)
    has_moved = ends_clause & (moved >= 0)
    noun, found = np.where(has_moved, moved, noun), found | has_moved
    tagged.roles[noun[found]] &= ~(ROLE["obj"] | ROLE["subj"])
    return marker[found], noun[found]


def _moved_words(tagged: Tagged, tokens: Ints) -> Ints:
    """The relative or question word that opens each token's clause and is no subject, or -1."""
    assert tagged.arcs is not None
    sentence = np.searchsorted(tagged.edges, tokens)
    first, last = tagged.edges[sentence - 1] + 1, tagged.edges[sentence] - 1
    places = np.arange(len(tagged.types))
    is_relative = tagged.has_role("rel") & tagged.is_category("PRON", "ADV")
    relative = np.maximum.accumulate(np.where(is_relative, places, 0))[tokens]
    # In `Which box did you put it in?`, the noun of the question word.
    asked = np.where(tagged.is_category("DET")[first], tagged.arcs.best(first), first)
    is_question = tagged.holds('"?"', last) & tagged.is_category("AUX")[asked + 1]
    is_question &= tagged.has_role("subj", "det", "mod")[np.minimum(asked + 2, last)]
    word = np.where(relative >= first, relative, np.where(is_question, asked, -1))
    free = tagged.is_category(*NOMINAL_CATEGORIES, "ADV") & ~tagged.has_role("pp")
    free &= ~(is_relative & tagged.has_role("subj"))
    return np.where(free[word] & (word < tokens), word, -1)
