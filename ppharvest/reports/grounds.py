"""The counts behind two of the ranker's reasons: a verb's object and voice, and similar nouns."""

from collections.abc import Sequence
from typing import TypedDict

from ppharvest.attachment.ranker.similarity import SimilarNouns
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import CANDIDATE, Evidence
from ppharvest.lexicon.profile import Filler
from ppharvest.lexicon.slots import State, slots_of
from ppharvest.lexicon.tables import number
from ppharvest.records import Sentence, Word

_STATES = {
    State.NONE: "with no object",
    State.PRONOUN_OBJECT: "with a pronoun object",
    State.PASSIVE: "in the passive",
    State.REFLEXIVE: "as a reflexive",
    State.NOUN_OBJECT: "with a noun object",
}
_MOST_SIMILAR = 4


class VerbUse(TypedDict):
    """How often a verb was seen in one state, and how often the preposition came next."""

    state: str
    uses: int
    followed: int


class Grounds(TypedDict):
    # In the state that the verb has in this sentence, and in the passive.
    verb_uses: list[VerbUse]
    # The nouns like the PP's own that were seen with this head and preposition.
    similar_nouns: list[Filler]


def find_grounds(
    sentences: Sequence[Sentence], evidence: Evidence, pack: Pack | None
) -> list[Grounds]:
    """One for each candidate of each PP, in order. They are empty unless it has reasons."""
    every = [
        (at, one, pp, candidate)
        for at, one in enumerate(sentences)
        for pp in one.pps
        for candidate in pp.candidates
    ]
    grounds = [Grounds(verb_uses=[], similar_nouns=[]) for _ in every]
    rows = [(own, *row) for own, row in zip(grounds, every, strict=True) if row[3].reasons]
    if not rows or pack is None:
        return grounds
    words: dict[Word, int] = {}
    links: dict[str, int] = {}
    head = number((one.words[candidate.head] for _, _, one, _, candidate in rows), words)
    link = number((pp.preposition for *_, pp, _ in rows), links)

    slots, counts = slots_of(sentences), evidence.verb_slots(list(words), list(links), head, link)
    for row, (own, at, _, _, candidate) in enumerate(rows):
        if (state := int(slots.state[slots.sentence_starts[at] + candidate.head])) >= 0:
            own["verb_uses"] = [
                VerbUse(state=_STATES[one], uses=uses, followed=int(counts.followed[row, one]))
                for one in dict.fromkeys((State(state), State.PASSIVE))
                if (uses := int(counts.uses[row, one]))
            ]

    with pack.arrays("ranker") as arrays:
        # A pack of format 1 lists no similar nouns.
        similar = SimilarNouns(arrays).of if "nouns" in arrays else lambda word: []
    others = [
        (row, noun)
        for row, (_, _, one, pp, _) in enumerate(rows)
        for noun in similar(one.words[pp.noun])
    ]
    if others:
        owner, noun = [row for row, _ in others], number((one for _, one in others), words)
        seen = evidence.triple_counts(list(words), list(links), head[owner], link[owner], noun)
        for (row, other), count in zip(others, seen[:, CANDIDATE].tolist(), strict=True):
            if count and len(found := rows[row][0]["similar_nouns"]) < _MOST_SIMILAR:
                found.append(Filler(lemma=other.lemma, count=int(count)))
    return grounds


def describe_grounds(grounds: Grounds, preposition: str) -> list[str]:
    """A line for each kind that has any count."""
    uses = [
        f"{one['followed']:,} of {one['uses']:,} uses {one['state']}"
        for one in grounds["verb_uses"]
    ]
    nouns = [f"{one['lemma']} ({one['count']:,})" for one in grounds["similar_nouns"]]
    lines = {f"“{preposition}” came next in": uses, "seen with similar nouns:": nouns}
    return [f"{start} {', '.join(parts)}" for start, parts in lines.items() if parts]
