"""A word's profile: all that a lexicon says of it."""

import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from typing import TYPE_CHECKING, TypedDict

import numpy as np

from ppharvest.errors import LexiconError
from ppharvest.lexicon.evidence import CANDIDATE, EXPECTED, RELIABLE, Evidence
from ppharvest.lexicon.strengths import frame_strengths
from ppharvest.observations import RELATIONS
from ppharvest.records import Word
from ppharvest.spelling import fold

if TYPE_CHECKING:
    from ppharvest.languages.pack import Pack

_TYPICAL = 8
_SIMILAR = 10
_SUGGESTIONS = 3
# A preposition seen fewer times is listed last, since one misparse can make it look strong.
_ESTABLISHED = 3
# A reading this much rarer than the word's commonest is most likely a slip of the tagger.
_RARE_READING = 0.02


class Filler(TypedDict):
    lemma: str
    count: int


class Example(TypedDict):
    text: str
    source: str


class Preposition(TypedDict):
    preposition: str
    candidate: int
    reliable: int
    # Signed G², against the other words of the same class.
    strength: float
    # "argument" or "adjunct" under a verb whose whole frames are known; else empty.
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


def profile_words(words: Sequence[Word], evidence: Evidence, limit: int) -> list[Profile]:
    """`limit` bounds the prepositions and the whole frames of each."""
    # Both need SciPy, which the other lexicon commands should not wait for.
    from ppharvest.lexicon.frames import AcquiredFrames
    from ppharvest.lexicon.thesaurus import Thesaurus

    verbs, thesaurus = AcquiredFrames(evidence), Thesaurus(evidence)
    profiles = []
    for word, count in zip(words, evidence.word_counts(words), strict=True):
        fillers = _typical_fillers(word, evidence)
        frames = verbs.of(word)
        arguments = verbs.arguments(word) if frames else None
        profiles.append(
            Profile(
                lemma=word.lemma,
                category=word.category,
                count=int(count),
                prepositions=_prepositions(word, evidence, fillers, arguments, limit),
                relations={name: fillers[name] for name in RELATIONS if name in fillers},
                frames=[
                    WholeFrame(members=list(members), count=uses, share=round(share, 3))
                    for members, uses, share in frames[:limit]
                ],
                similar=[
                    Neighbour(lemma=other.lemma, similarity=round(similarity, 3))
                    for other, similarity in thesaurus.similar(word, _SIMILAR)
                ],
            )
        )
    return profiles


def examples_of(evidence: Evidence, head: Word, preposition: str) -> list[Example]:
    found = evidence.examples(head, preposition)
    return [Example(text=text, source=source) for text, source in found]


def _prepositions(
    word: Word,
    evidence: Evidence,
    fillers: dict[str, list[Filler]],
    arguments: set[str] | None,
    limit: int,
) -> list[Preposition]:
    strengths = frame_strengths(evidence, [word])
    found = []
    rare = strengths.counts[:, CANDIDATE] < _ESTABLISHED
    for row in np.lexsort((-strengths.significance, rare))[:limit]:
        name = strengths.links[strengths.link[row]]
        found.append(
            Preposition(
                preposition=name,
                candidate=int(strengths.counts[row, CANDIDATE]),
                reliable=int(strengths.counts[row, RELIABLE]),
                strength=round(float(strengths.significance[row]), 2),
                role="" if arguments is None else "argument" if name in arguments else "adjunct",
                nouns=fillers.get(name, []),
                examples=examples_of(evidence, word, name),
            )
        )
    return found


def _typical_fillers(word: Word, evidence: Evidence) -> dict[str, list[Filler]]:
    """Ranked by Dice's coefficient, so that a noun which follows any head does not come first."""
    rows = evidence.by_head([word])
    together = rows.counts[:, EXPECTED]
    anywhere = evidence.filler_counts(rows.words, rows.links, rows.link, rows.dependent)
    of_link = np.bincount(rows.link, together)[rows.link]
    dice = together / np.maximum(of_link + anywhere[:, :, EXPECTED].sum(axis=1), 1)
    fillers: dict[str, list[Filler]] = {}
    lemmas = [rows.words[at].lemma for at in rows.dependent]
    for row in sorted(range(len(dice)), key=lambda row: (-dice[row], lemmas[row])):
        typical = fillers.setdefault(rows.links[rows.link[row]], [])
        if len(typical) < _TYPICAL:
            typical.append(Filler(lemma=lemmas[row], count=int(rows.counts[row, CANDIDATE])))
    return fillers
