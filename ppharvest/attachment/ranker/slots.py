"""What a head's uses in each construction say: with an object, in the passive, as a subject.

Plain counts mix the cases that prove an attachment with those that only guess at it. These keep
them apart. Stored rankers ask for features by name, so a name keeps its meaning for ever.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppharvest.attachment.ranker.rows import Rows
from ppharvest.lexicon.evidence import CANDIDATE, Counts, Evidence, SlotCounts
from ppharvest.lexicon.slots import Position, State
from ppharvest.lexicon.tables import head_class
from ppharvest.records import Flags, Floats

# A word's own counts weigh as much as its category's once it was seen this often.
_PRIOR = 8.0
_VERB_USES = {
    "with a noun object": [State.NOUN_OBJECT],
    "with a pronoun object": [State.PRONOUN_OBJECT],
    "passive": [State.PASSIVE],
    "reflexive": [State.REFLEXIVE],
    "with no object": [State.NONE],
    "transitive": [State.NOUN_OBJECT, State.PRONOUN_OBJECT, State.PASSIVE],
}
_NOUN_USES = {
    "as subject": [Position.SUBJECT],
    "as object": [Position.OBJECT],
    "anywhere": list(Position),
}


def slot_features(rows: Rows, evidence: Evidence) -> dict[str, Floats]:
    return {name: values.astype(np.float32) for name, values in _features(rows, evidence)}


def _features(rows: Rows, evidence: Evidence) -> Iterator[tuple[str, NDArray[Any]]]:
    phrases = rows.phrases
    words, links = phrases.words, phrases.links
    head, link = phrases.word[rows.head], phrases.link[rows.pp]
    kind = np.array([head_class(word.category) for word in words])[head]
    is_verb, is_noun = kind == head_class("VERB"), kind == head_class("NOUN")
    verbs = evidence.verb_slots(words, links, head, link)
    nouns = evidence.noun_slots(words, links, head, link)
    for name, states in _VERB_USES.items():
        yield from _of_use(f"verb {name}", verbs, np.isin(list(State), states), is_verb)
    for name, positions in _NOUN_USES.items():
        yield from _of_use(f"noun {name}", nouns, np.isin(list(Position), positions), is_noun)
    state, position = phrases.slots.state[rows.head], phrases.slots.position[rows.head]
    yield "=head state", state
    yield "=head position", position
    yield "next after the head", phrases.slots.next_pp[rows.head] == phrases.noun[rows.pp]
    # A verb whose own state is unknown is taken to have an object, as in a quadruple.
    own = np.where(state < 0, State.NOUN_OBJECT, state)[:, None] == list(State)
    for (name, of_verb), (_, of_noun) in zip(
        _of_use("slot", verbs, own, is_verb),
        _of_use("slot", nouns, np.ones(len(Position), bool), is_noun),
        strict=True,
    ):
        yield name, of_verb + of_noun
    noun = phrases.word[phrases.noun[rows.pp]]
    hidden = evidence.rival_counts(words, links, head, link, noun)
    together = hidden + evidence.triple_counts(words, links, head, link, noun)[:, CANDIDATE]
    yield "hidden triple seen", np.log1p(hidden)
    yield "whole triple rate", np.log((together + 0.02) / (evidence.word_counts(words)[head] + 20))


def _of_use(
    name: str, counts: SlotCounts, columns: Flags, applies: Flags
) -> Iterator[tuple[str, Counts]]:
    followed, uses, all_followed, all_uses = ((one * columns).sum(axis=1) for one in counts)
    usual = (all_followed + 0.5) / (all_uses + 50)
    rate = (followed + _PRIOR * usual) / (uses + _PRIOR)
    yield f"{name} seen", np.log1p(followed) * applies
    yield f"{name} share", np.sqrt(rate) * applies
    yield f"{name} association", np.log(rate / usual) * applies
