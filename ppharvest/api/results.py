"""What the API gives back: plain values that hold on to no parse and no lexicon."""

from collections.abc import Iterable
from dataclasses import dataclass

from ppharvest.records import Sentence, Word


@dataclass(frozen=True, slots=True)
class Attachment:
    """A PP and a head that was kept for it. A PP that is not `settled` has several."""

    head: Word
    preposition: str
    noun: Word
    settled: bool
    confidence: float | None
    sentence: str
    file: str
    # Start and end in the document, in characters; None if the input does not give them.
    head_span: tuple[int, int] | None
    noun_span: tuple[int, int] | None

    def __str__(self) -> str:
        return f"{self.head.lemma} | {self.preposition} | {self.noun.lemma}"


@dataclass(frozen=True, slots=True)
class Ranked:
    """One of the caller's candidates, with the method's own score."""

    head: Word
    kept: bool
    score: float | None
    confidence: float | None


def attachments_of(sentences: Iterable[Sentence]) -> list[Attachment]:
    return [
        Attachment(
            head=_word(sentence, candidate.head),
            preposition=pp.preposition,
            noun=_word(sentence, pp.noun),
            settled=pp.winner is not None,
            confidence=candidate.confidence,
            sentence=sentence.text,
            file=sentence.paragraph.source,
            head_span=sentence.locate(candidate.head),
            noun_span=sentence.locate(pp.noun),
        )
        for sentence in sentences
        for pp in sentence.pps
        for candidate in pp.kept
    ]


def ranking_of(sentence: Sentence) -> list[Ranked]:
    """The candidates of a sentence's only PP, best first."""
    ranked = [
        Ranked(_word(sentence, one.head), one.kept, one.score, one.confidence)
        for one in sentence.pps[0].candidates
    ]
    return sorted(ranked, key=_merit, reverse=True)


def _merit(one: Ranked) -> tuple[bool, float, bool, float]:
    return one.kept, one.confidence or 0.0, one.score is not None, one.score or 0.0


def _word(sentence: Sentence, token: int) -> Word:
    return Word(sentence.lemmas[token], sentence.tags[token])
