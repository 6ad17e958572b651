"""A word's profile: all that a lexicon says of it."""

import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import zip_longest
from typing import TYPE_CHECKING, TypedDict

import numpy as np

from ppharvest.errors import LexiconError
from ppharvest.lexicon.entries import Entries
from ppharvest.lexicon.evidence import CANDIDATE, EXPECTED, RELIABLE, Counts, Evidence
from ppharvest.lexicon.matches import Example, examples_of
from ppharvest.lexicon.strengths import alphabetical_ranks, frame_strengths
from ppharvest.observations import RELATIONS
from ppharvest.records import Ints, Word
from ppharvest.spelling import fold

if TYPE_CHECKING:
    from ppharvest.languages.pack import Pack

_TYPICAL = 8
_SUGGESTIONS = 3
# One misparse can make a rarer preposition or noun look strong, so it is never chosen for that.
ESTABLISHED = 3
# Lin's measure needs many contexts. With a few, any word that shares one looks similar.
_SIMILAR, _LEAST_SHARED, _LEAST_SIMILARITY = 10, 12, 0.05
# A reading this much rarer than the word's commonest is most likely a slip of the tagger.
_RARE_READING = 0.02


class Filler(TypedDict):
    lemma: str
    count: int


class Preposition(TypedDict):
    preposition: str
    candidate: int
    reliable: int
    # Candidate sightings for each use of the word.
    mc: float
    # Signed G², against the other words of the same class.
    strength: float
    # "argument" or "adjunct" under a word whose whole frames are known; else empty.
    role: str
    nouns: list[Filler]
    examples: list[Example]


class WholeFrame(TypedDict):
    members: list[str]
    count: int
    share: float


class Neighbour(TypedDict):
    lemma: str
    similarity: float


class Profile(TypedDict):
    lemma: str
    category: str
    count: int
    prepositions: list[Preposition]
    # The typical words under SUBJ, OBJ and NADJ.
    relations: dict[str, list[Filler]]
    frames: list[WholeFrame]
    similar: list[Neighbour]


def find_entries(written: str, evidence: Evidence, pack: "Pack") -> list[Word]:
    """The entries that a lemma or an inflected form stands for, the commonest first."""
    rows = evidence.rows("words")
    counts = {rows.words[at]: count for at, (count,) in zip(rows.head, rows.counts, strict=True)}
    counts = {word: count for word, count in counts.items() if pack.is_entry(word)}
    typed = fold(written).strip()
    readings = set(pack.lemmas(typed))
    found = [one for one in counts if one in readings or one.lemma.lower() == typed.lower()]
    if not found:
        # The word table lacks most of a domain's own words, so their lemmas must be guessed.
        guesses = (pack.word(pack.lemma(typed, tag), tag) for tag in ("NOUN", "VERB", "ADJ"))
        found = [guess for guess in guesses if guess in counts]
    if not found:
        raise LexiconError(f"'{written}' is not in the lexicon. {_advice(typed, counts)}")
    found.sort(key=lambda word: (-counts[word], word))
    least = _RARE_READING * counts[found[0]]
    return [
        word
        for word in found
        if counts[word] >= least or (word in readings and word.lemma == typed)
    ]


def _advice(typed: str, counts: dict[Word, float]) -> str:
    def bare(text: str) -> str:
        return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).lower()))

    # Of the lemmas that differ only by accents or case, the commonest is suggested.
    lemmas = {bare(word.lemma): word.lemma for word in sorted(counts, key=counts.__getitem__)}
    near = get_close_matches(bare(typed), lemmas.keys() - {""}, _SUGGESTIONS, cutoff=0.78)
    if near:
        return f"Did you mean {', '.join(lemmas[one] for one in near)}?"
    return "Count some text that uses it, with `ppharvest learn` or `ppharvest harvest`."


def profile_words(
    words: Sequence[Word], evidence: Evidence, limit: int, pack: "Pack | None" = None
) -> list[Profile]:
    """`limit` bounds the prepositions and the whole frames of each."""
    # Both need SciPy, which the other lexicon commands should not wait for.
    from ppharvest.lexicon.frames import AcquiredFrames
    from ppharvest.lexicon.thesaurus import Thesaurus

    entries, thesaurus = Entries(evidence, pack), Thesaurus(evidence)
    acquired = AcquiredFrames(evidence, is_preposition=entries.is_link)
    profiles = []
    for word, count in zip(words, evidence.word_counts(words), strict=True):
        fillers = _typical_fillers(word, evidence, entries)
        frames = acquired.worth_listing(word)
        arguments = acquired.arguments(word) if frames else None
        similar = [
            Neighbour(lemma=other.lemma, similarity=round(similarity, 3))
            for other, similarity in thesaurus.similar(word, 3 * _SIMILAR, _LEAST_SHARED)
            if other.category == word.category
            and similarity >= _LEAST_SIMILARITY
            and entries.is_word(other)
        ]
        profiles.append(
            Profile(
                lemma=word.lemma,
                category=word.category,
                count=int(count),
                prepositions=_prepositions(word, evidence, entries, fillers, arguments, limit),
                relations={name: fillers[name] for name in RELATIONS if name in fillers},
                frames=[
                    WholeFrame(members=list(members), count=uses, share=round(share, 3))
                    for members, uses, share in frames[:limit]
                ],
                similar=similar[:_SIMILAR],
            )
        )
    return profiles


def _frequent_and_strong(rows: Ints, counts: Counts, strength: Counts, limit: int) -> list[int]:
    """The commonest rows and the strongest, chosen in turn and listed by their count."""
    commonest = rows[np.argsort(-counts[rows, EXPECTED], kind="stable")].tolist()
    known = rows[(counts[rows, CANDIDATE] >= ESTABLISHED) & (strength[rows] > 0)]
    strongest = known[np.argsort(-strength[known], kind="stable")].tolist()
    in_turn = (row for pair in zip_longest(commonest, strongest) for row in pair if row is not None)
    chosen = list(dict.fromkeys(in_turn))[:limit]
    return sorted(chosen, key=lambda row: (-counts[row, CANDIDATE], commonest.index(row)))


def _prepositions(
    word: Word,
    evidence: Evidence,
    entries: Entries,
    fillers: dict[str, list[Filler]],
    arguments: set[str] | None,
    limit: int,
) -> list[Preposition]:
    strengths = frame_strengths(evidence, [word])
    real = np.flatnonzero(entries.are_links(strengths.links, strengths.link))
    found = []
    for row in _frequent_and_strong(real, strengths.counts, strengths.significance, limit):
        name = strengths.links[strengths.link[row]]
        found.append(
            Preposition(
                preposition=name,
                candidate=int(strengths.counts[row, CANDIDATE]),
                reliable=int(strengths.counts[row, RELIABLE]),
                mc=round(float(strengths.mc[row]), 4),
                strength=round(float(strengths.significance[row]), 2),
                role="" if arguments is None else "argument" if name in arguments else "adjunct",
                nouns=fillers.get(name, []),
                examples=examples_of(evidence, word, name),
            )
        )
    return found


def _typical_fillers(word: Word, evidence: Evidence, entries: Entries) -> dict[str, list[Filler]]:
    """Strength is Dice's coefficient, which is low for a noun that follows any head."""
    rows = evidence.by_head([word])
    together = rows.counts[:, EXPECTED]
    anywhere = evidence.filler_counts(rows.words, rows.links, rows.link, rows.dependent)
    of_link = np.bincount(rows.link, together)[rows.link]
    dice = together / np.maximum(of_link + anywhere[:, :, EXPECTED].sum(axis=1), 1)
    # In alphabetical order, so that ties do not depend on the order of counting.
    real = np.argsort(alphabetical_ranks(rows.words)[rows.dependent])
    real = real[entries.are_words(rows.words, rows.dependent[real])]
    # A pronoun is typical of nothing.
    is_lexical = np.array([word.category not in ("PRON", "DET") for word in rows.words])
    real = real[is_lexical[rows.dependent[real]]]
    # Among many nouns, one that was seen once is there by chance.
    real = real[(rows.counts[real, CANDIDATE] > 1) | (of_link[real] < ESTABLISHED)]
    return {
        rows.links[link]: [
            Filler(
                lemma=rows.words[rows.dependent[row]].lemma, count=int(rows.counts[row, CANDIDATE])
            )
            for row in _frequent_and_strong(
                real[rows.link[real] == link], rows.counts, dice, _TYPICAL
            )
        ]
        for link in np.unique(rows.link[real]).tolist()
    }
