"""Which evidence decided: a head's lead over its best rival, shared out among the features.

The network has one hidden layer, so the shares are exact and add up to the lead. Each hidden unit's
change from the rival to the head is divided in proportion to what each input moved it by.
"""

from collections.abc import Mapping

import numpy as np

from ppharvest.attachment.ranker.model import Network
from ppharvest.attachment.ranker.rows import Rows
from ppharvest.records import Floats, Ints

CONTEXT, NEIGHBOURS = "sentence context", "the other PPs' heads"
ANSWERS, OUTSIDE = "your corrections", "the outside parser"
# The group of a lexicon feature, by the first of these words that is in its name.
_GROUPS = {
    "similar": "similar nouns",
    "triple": "head, preposition and noun",
    "noun as object": "the head's other uses",
    "verb ": "the verb's object and voice",
    "slot": "head and preposition",
    "filler": "preposition and noun",
    "noun fills": "preposition and noun",
    "noun ": "head and preposition",
    "pair": "head and preposition",
    "tie": "set phrases",
    "": "the head's other uses",
}
_NEGLIGIBLE = 0.05

Reasons = tuple[tuple[str, float], ...]


def best_rivals(rows: Rows, scores: Floats) -> Ints:
    """For each row, the best other row of its PP, or itself if there is none."""
    order = np.lexsort((-scores, rows.group))
    first = order[rows.starts][rows.group]
    has_second = np.diff(rows.starts, append=len(scores)) > 1
    second = order[rows.starts + has_second][rows.group]
    return np.where(np.arange(len(scores)) == first, second, first)


def find_reasons(
    network: Network,
    matrix: Floats,
    rival: Ints,
    lexical: Mapping[str, Floats],
    added: Mapping[str, Floats],
) -> list[Reasons]:
    """In log odds, the weightiest first. `added` holds what was added to the network's scores."""
    driven = matrix @ network.hidden + network.hidden_bias
    active, moved = np.maximum(driven, 0), driven - driven[rival]
    slope = np.divide(active - active[rival], moved, out=np.zeros_like(moved), where=moved != 0)
    shares = (slope * network.output[:, 0]) @ network.hidden.T * (matrix - matrix[rival])
    groups = np.array([_group(name, lexical) for name in network.inputs.names])
    parts = {str(name): shares[:, groups == name].sum(axis=1) for name in np.unique(groups)}
    parts |= {name: values - values[rival] for name, values in added.items()}
    table = np.round(np.array(list(parts.values()), float).T, 2).tolist()
    return [
        tuple(
            (name, weight)
            for name, weight in sorted(zip(parts, line, strict=True), key=lambda one: -abs(one[1]))
            if abs(weight) >= _NEGLIGIBLE
        )
        for line in table
    ]


def _group(name: str, lexical: Mapping[str, Floats]) -> str:
    if name not in lexical or name.startswith(("=", "next")):
        return CONTEXT
    return next(group for word, group in _GROUPS.items() if word in name)
