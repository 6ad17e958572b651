"""Each decision with the counts behind it, as plain data for JSON, the terminal and the page.

Places count a sentence's written words from 0, so `du` has one place.
"""

from collections.abc import Iterator, Sequence
from typing import TypedDict

from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import CANDIDATE, RELIABLE, Counts, Evidence
from ppharvest.lexicon.matches import Example, examples_of
from ppharvest.lexicon.strengths import frame_strengths
from ppharvest.lexicon.tables import number
from ppharvest.parser_bridge.extents import Extents
from ppharvest.records import PP, Candidate, Sentence, Word
from ppharvest.reports.grounds import Grounds, find_grounds
from ppharvest.written import Written

# How many of a winner's reasons the terminal and the page show.
REASONS_SHOWN = 4


class Sightings(TypedDict):
    """How often an attachment was possible in the counted text, and how often it was sure."""

    candidate: int
    reliable: int


class Support(TypedDict):
    """What the lexicon knows of a head: alone, with the preposition, and with the noun too."""

    seen: int
    pair: Sightings
    triple: Sightings
    # Signed G² of the pair; None if it was never seen.
    association: float | None
    examples: list[Example]


class Reason(TypedDict):
    """One kind of evidence, and the log odds that it gave a head over its best rival."""

    evidence: str
    weight: float


class ExplainedCandidate(Support, Grounds):
    head: int
    lemma: str
    category: str
    rule: str
    kept: bool
    confidence: float | None
    score: float | None
    note: str
    reasons: list[Reason]


class ExplainedPP(TypedDict):
    # As it was written. A stranded preposition follows its noun phrase, after an ellipsis.
    phrase: str
    preposition: str
    marker: int
    noun: int
    lemma: str
    reliable: bool
    winner: int | None
    candidates: list[ExplainedCandidate]


class ExplainedChunk(TypedDict):
    kind: str
    start: int
    end: int


class Explanation(TypedDict):
    text: str
    source: str
    words: list[str]
    chunks: list[ExplainedChunk]
    pps: list[ExplainedPP]


def explain_sentences(
    sentences: Sequence[Sentence], evidence: Evidence, pack: Pack | None = None
) -> list[Explanation]:
    """Candidates come in the order of the text. The `pack` knows which nouns are similar."""
    grounds = find_grounds(sentences, evidence, pack)
    support = zip(_support(sentences, evidence), grounds, strict=True)
    explanations = []
    for sentence in sentences:
        written = Written.of(sentence)
        places, extents = written.places, Extents(sentence)
        explanations.append(
            Explanation(
                text="".join(written.words),
                source=sentence.paragraph.source,
                words=[word.strip() for word in written.words],
                chunks=[
                    ExplainedChunk(kind=kind, start=places[start], end=places[end - 1] + 1)
                    for kind, start, end, _ in sentence.chunks
                ],
                pps=[_explain_pp(sentence, pp, places, extents, support) for pp in sentence.pps],
            )
        )
    return explanations


def _explain_pp(
    sentence: Sentence,
    pp: PP,
    places: list[int],
    extents: Extents,
    support: Iterator[tuple[Support, Grounds]],
) -> ExplainedPP:
    # The ranker's reasons did not decide where the user's own verdict did.
    overruled = any(one.overruled_by for one in pp.kept)

    def explain(one: Candidate) -> ExplainedCandidate:
        counts, grounds = next(support)
        reasons = () if overruled else one.reasons
        return {
            "head": places[one.head],
            "lemma": sentence.words[one.head].lemma,
            "category": sentence.words[one.head].category,
            "rule": one.rule,
            "kept": one.kept,
            "confidence": _rounded(one.confidence),
            "score": _rounded(one.score),
            "note": one.note,
            "reasons": [Reason(evidence=name, weight=weight) for name, weight in reasons],
            **counts,
            **grounds,
        }

    return ExplainedPP(
        phrase=_phrase(extents, pp),
        preposition=pp.preposition,
        marker=places[pp.marker.start],
        noun=places[pp.noun],
        lemma=sentence.words[pp.noun].lemma,
        reliable=pp.reliable,
        winner=places[pp.winner.head] if pp.winner else None,
        candidates=sorted(map(explain, pp.candidates), key=lambda one: one["head"]),
    )


def _phrase(extents: Extents, pp: PP) -> str:
    phrase, marker = extents.phrase(pp).text, extents.of(pp.marker).text
    stranded = pp.marker.start > pp.noun and not phrase.endswith(f" {marker}")
    return f"{phrase} … {marker}" if stranded else phrase


def _support(sentences: Sequence[Sentence], evidence: Evidence) -> Iterator[Support]:
    """One for each candidate of each PP, in order, from a few look-ups for them all."""
    pps = [(sentence.words, pp) for sentence in sentences for pp in sentence.pps]
    frames = [(words[one.head], pp.preposition) for words, pp in pps for one in pp.candidates]
    word_places: dict[Word, int] = {}
    link_places: dict[str, int] = {}
    head = number((word for word, _ in frames), word_places)
    strengths = frame_strengths(evidence, list(word_places))
    noun = number((words[pp.noun] for words, pp in pps for _ in pp.candidates), word_places)
    link = number((preposition for _, preposition in frames), link_places)
    words, links = list(word_places), list(link_places)
    rows = zip(strengths.head.tolist(), strengths.link.tolist(), strict=True)
    known = ((strengths.words[word], strengths.links[preposition]) for word, preposition in rows)
    associations = dict(zip(known, strengths.significance.round(2).tolist(), strict=True))
    examples = {frame: examples_of(evidence, *frame) for frame in associations.keys() & frames}
    for frame, seen, pair, triple in zip(
        frames,
        evidence.word_counts(words)[head],
        evidence.pair_counts(words, links, head, link),
        evidence.triple_counts(words, links, head, link, noun),
        strict=True,
    ):
        yield Support(
            seen=int(seen),
            pair=_sightings(pair),
            triple=_sightings(triple),
            association=associations.get(frame),
            examples=examples.get(frame, []),
        )


def _sightings(counts: Counts) -> Sightings:
    return Sightings(candidate=int(counts[CANDIDATE]), reliable=int(counts[RELIABLE]))


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.4g}")
