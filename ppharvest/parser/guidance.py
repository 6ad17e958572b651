"""Where the encoder's arcs know better than its tags: each preposition's noun."""

import numpy as np

from ppharvest.arrays import ranges
from ppharvest.parser.tagged import ROLE, Tagged
from ppharvest.records import Ints

_LONGEST_PHRASE = 14
_SURE = 0.5
_NOMINAL = ("NOUN", "PROPN", "PRON", "NUM", "SYM", "X")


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
    plain &= (tagged.arcs.chance(marker, noun) > _SURE) & tagged.is_category(*_NOMINAL)[noun]
    marker, noun = marker[plain], noun[plain]
    between = ranges(marker + 1, noun - marker - 1)
    tagged.roles[between[~tagged.has_role("det", "fixed", "mod")[between]]] = ROLE["mod"]
    tagged.roles[noun[~tagged.has_role("pp")[noun]]] = ROLE["pp"]


def stranded_prepositions(tagged: Tagged) -> tuple[Ints, Ints]:
    """Prepositions that follow their noun, as in `Who did you talk to?`, and those nouns."""
    if tagged.arcs is None:
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    marker = np.flatnonzero(tagged.has_role("post") & tagged.is_category("ADP"))
    noun = tagged.arcs.best(marker)
    found = (noun < marker) & tagged.is_category(*_NOMINAL, "ADV", "DET")[noun]
    found &= ~tagged.has_role("pp")[noun]
    return marker[found], noun[found]
