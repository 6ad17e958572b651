"""What the API gives back: plain values that hold on to no parse and no lexicon."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ppharvest.parser_bridge.extents import Extents
from ppharvest.records import PP, Candidate, Sentence, Word
from ppharvest.reports.arcs import Arc, draw_arcs
from ppharvest.written import Written

# Start and end in the document, in characters; None if the input does not give them.
Span = tuple[int, int] | None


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
    head_span: Span
    noun_span: Span
    preposition_span: Span = None
    # From the preposition to the end of its noun phrase, as it was written.
    phrase: str = ""
    phrase_span: Span = None
    # A noun with its own phrase, or a verb with its particle.
    head_text: str = ""
    # Those of a head that is a verb.
    subject: str | None = None
    subject_span: Span = None
    object: str | None = None
    object_span: Span = None
    _arc: Arc | None = field(default=None, repr=False, compare=False)

    def __str__(self) -> str:
        return f"{self.head.lemma} | {self.preposition} | {self.noun.lemma}"

    def _repr_html_(self) -> str | None:
        return Attachments([self])._repr_html_()


class Attachments(list[Attachment]):
    """A list that a notebook draws as sentences with arcs."""

    def _repr_html_(self) -> str | None:
        return draw_arcs([one._arc for one in self if isinstance(one, Attachment) and one._arc])


@dataclass(frozen=True, slots=True)
class Ranked:
    """One of the caller's candidates, with the method's own score."""

    head: Word
    kept: bool
    score: float | None
    confidence: float | None


def attachments_of(sentences: Iterable[Sentence], file: str | None = None) -> Attachments:
    """`file` stands in for the source of their paragraphs."""
    return Attachments(one for sentence in sentences for one in _attachments(sentence, file))


def _attachments(sentence: Sentence, file: str | None) -> Iterator[Attachment]:
    extents, written, text = Extents(sentence), Written.of(sentence), sentence.text
    words = tuple(written.words)

    def attachment(pp: PP, candidate: Candidate) -> Attachment:
        head, phrase = candidate.head, extents.phrase(pp)
        subject, subject_span = extents.subject(pp, head) or (None, None)
        object_text, object_span = extents.object(pp, head) or (None, None)
        ends = written.places[pp.marker.start], written.places[head]
        return Attachment(
            head=_word(sentence, head),
            preposition=pp.preposition,
            noun=_word(sentence, pp.noun),
            settled=pp.winner is not None,
            confidence=candidate.confidence,
            sentence=text,
            file=sentence.paragraph.source if file is None else file,
            head_span=sentence.locate(head),
            noun_span=sentence.locate(pp.noun),
            preposition_span=extents.of(pp.marker).span,
            phrase=phrase.text,
            phrase_span=phrase.span,
            head_text=extents.head(pp, head).text,
            subject=subject,
            subject_span=subject_span,
            object=object_text,
            object_span=object_span,
            _arc=Arc(words, *ends, candidate.confidence, pp.winner is not None),
        )

    return (attachment(pp, candidate) for pp in sentence.pps for candidate in pp.kept)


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
