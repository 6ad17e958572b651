"""Counting the set of complements that each verb, noun and adjective was seen with.

The sets are raw observations, adjuncts and all. `frames.py` acquires frames from them.
"""

import numpy as np

from ppharvest.arrays import distinct
from ppharvest.lexicon.slots import Categories, Slots, State
from ppharvest.lexicon.tables import number
from ppharvest.observations import Cue, Observations
from ppharvest.records import Ints

_LIKELY = 0.5
_NOT_MEMBERS = (
    *(Cue.SUBJECT, "NADJ", Cue.INERT, Cue.FINAL, Cue.UNCLEAR, Cue.PARTICLE),
    *(Cue.AGENT, Cue.OBJECT_MARKER),
)


def observed_sets(
    seen: Observations, categories: Categories, slots: Slots
) -> tuple[Ints, Ints, list[str]]:
    """The tokens that have a frame, each one's place in a list of sets, and that list.

    A set is written as its members in alphabetical order, with tabs between them.
    """
    size, cues = len(seen.tokens), seen.cues
    is_head = (slots.state >= 0) | categories.among("NOUN", "ADJ")
    is_head &= ~cues.marks(size, Cue.UNCLEAR)
    spelt = [
        f"{link}{suffix}" for suffix in ("", Cue.DOUBTFUL, Cue.OR_OBJECT) for link in seen.links
    ]
    members = sorted({*spelt, *cues.names})
    places = {name: place for place, name in enumerate(members)}
    head, link = _prepositional(seen, categories, slots)
    told = ~cues.named(*_NOT_MEMBERS)
    # What the tagger took for an object may be a reflexive pronoun, a predicate or a PP.
    rereadings = [name for name in cues.names if name.endswith(Cue.OR_OBJECT)]
    rereadings += [Cue.REFLEXIVE, Cue.PREDICATE]
    is_reread = np.zeros(size, bool)
    is_reread[cues.token[cues.named(*rereadings) & (cues.token != cues.head)]] = True
    told &= ~(cues.named(Cue.OBJECT) & is_reread[cues.token])
    head = np.append(head, cues.head[told])
    member = np.append(number(spelt, places)[link], number(cues.names, places)[cues.name[told]])
    heads = np.flatnonzero(is_head)
    kept = is_head[head]
    use = (np.cumsum(is_head) - 1)[head[kept]]
    return heads, *_name_sets(len(heads), use, member[kept], members)


def _prepositional(seen: Observations, categories: Categories, slots: Slots) -> tuple[Ints, Ints]:
    """Heads, and their links: plain, doubtful or perhaps objects, in three runs of numbers."""
    size, cues, phrases = len(seen.tokens), seen.cues, seen.phrases
    link_of, marker_of = np.zeros((2, size), np.int64)
    link_of[phrases.noun], marker_of[phrases.noun] = phrases.link, phrases.marker
    is_pp = seen.marker >= 0
    head, noun = seen.head[is_pp], seen.dependent[is_pp]
    is_likely = (seen.reliable | (seen.share > _LIKELY))[is_pp]
    is_verb, is_next = slots.state[head] >= 0, slots.next_pp[head] == noun
    # A noun's second PP is seldom likelier than not, so any that follows its first one counts.
    first = slots.next_pp[head]
    is_second = (first >= 0) & (slots.next_pp[first] == noun)
    kept = np.where(is_verb, is_likely, is_next | is_second)
    is_settled = np.zeros(size, bool)
    is_settled[head[kept & is_next]] = True
    verbs = np.flatnonzero((slots.state >= 0) & (slots.next_pp >= 0) & ~is_settled)
    is_doubtful = np.append(np.zeros(kept.sum(), bool), slots.rival[verbs] >= 0)
    head, noun = np.append(head[kept], verbs), np.append(noun[kept], slots.next_pp[verbs])
    state, marker = slots.state[head], marker_of[noun]
    may_be_object = (state == State.NONE) & (slots.next_pp[head] == noun)
    may_be_object &= cues.marks(size, Cue.OBJECT_MARKER)[marker]
    link = link_of[noun] + len(seen.links) * (is_doubtful + 2 * may_be_object)
    is_agent = (state == State.PASSIVE) & cues.marks(size, Cue.AGENT)[marker]
    # A date is an adjunct, and so is nearly any PP that opens a sentence or follows a comma.
    is_detached = np.roll(categories.among("PUNCT"), 1)
    is_detached[seen.sentence_starts[seen.sentence_starts < size]] = True
    is_year = np.array([word.lemma == "<year>" for word in seen.words], bool)[seen.tokens[noun]]
    kept = ~(is_agent | is_year | (is_detached[marker] & ~categories.among("PRON")[noun]))
    return head[kept], link[kept]


def _name_sets(uses: int, use: Ints, member: Ints, members: list[str]) -> tuple[Ints, list[str]]:
    """Sets grow one member a round, in alphabetical order, and each distinct one is named once."""
    use, member = np.divmod(distinct(use * len(members) + member), len(members))
    depth = np.arange(len(use)) - np.searchsorted(use, use)
    found = np.zeros(uses, np.int64)
    names = [""]
    for level in range(depth.max(initial=-1) + 1):
        growing = use[depth == level]
        steps = found[growing] * len(members) + member[depth == level]
        different, step = np.unique(steps, return_inverse=True)
        found[growing] = len(names) + step
        for shorter, added in (divmod(one, len(members)) for one in different.tolist()):
            names.append(f"{names[shorter]}\t{members[added]}" if shorter else members[added])
    is_used = np.bincount(found, minlength=len(names)) > 0
    used = [names[place] for place in np.flatnonzero(is_used).tolist()]
    return (np.cumsum(is_used) - 1)[found], used
