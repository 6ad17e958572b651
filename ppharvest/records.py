"""The records that the harvester, the lexicon and the parsers pass to each other.

Tokens are numbered from 0 within their sentence.
"""

from bisect import bisect_right
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float32]
Flags = NDArray[np.bool_]


class Word(NamedTuple):
    """A lexicon entry. The category is a Universal Dependencies tag: NOUN, VERB, ADJ…"""

    lemma: str
    category: str


@dataclass(frozen=True, slots=True)
class Paragraph:
    """Running text on one line, as it was spelt, and where it stands in its document."""

    text: str
    source: str = ""
    offset: int = 0
    # (position in `text`, characters of the document dropped before it), in order.
    shifts: tuple[tuple[int, int], ...] = ()
    # (position in `text`, width in the document) where one character stands for several.
    widths: tuple[tuple[int, int], ...] = ()

    def locate(self, position: int) -> int:
        """The offset in the document of a character of this paragraph."""
        passed = bisect_right(self.shifts, position, key=lambda shift: shift[0])
        return self.offset + position + (self.shifts[passed - 1][1] if passed else 0)

    def locate_end(self, end: int) -> int:
        """The offset in the document at which a stretch of this paragraph ends."""
        passed = bisect_right(self.widths, end - 1, key=lambda width: width[0])
        position, width = self.widths[passed - 1] if passed else (-1, 1)
        return self.locate(end - 1) + (width if position == end - 1 else 1)


@dataclass(frozen=True, slots=True)
class Page:
    """The cleaned text of one page of a corpus or of the web."""

    address: str
    paragraphs: tuple[str, ...]
    title: str = ""


class Contraction(NamedTuple):
    """One written word, such as `du`, that stands for the tokens `first` to `last`."""

    first: int
    last: int
    form: str


class Chunk(NamedTuple):
    """Tokens `start` up to `end`: an NP, PP, AP, AD (adverb), FV, IV or PV (participle)."""

    kind: str
    start: int
    end: int
    head: int


class Relation(NamedTuple):
    """A dependency other than a PP attachment: SUBJ, OBJ or NADJ."""

    name: str
    head: int
    dependent: int


class Origin(Enum):
    """Who listed a candidate, or decided its fate."""

    PARSER = auto()
    SECOND_PASS = auto()
    OVERRIDE = auto()
    CORRECTION = auto()
    # An answer that the lexicon has learnt, from another sentence or this one.
    ANSWER = auto()


@dataclass(slots=True)
class Candidate:
    """A token that a PP may attach to."""

    head: int
    # The name of the first-pass rule that proposed it.
    rule: str = ""
    kept: bool = True
    # The second pass's own measure, and the chance of being right where it gives one.
    score: float | None = None
    confidence: float | None = None
    # What else the decision rested on: a back-off word, an override, a correction.
    note: str = ""
    origin: Origin = Origin.PARSER
    # Set when the user's own verdict stands above the method's.
    overruled_by: Origin | None = None
    # What each kind of evidence adds to its lead over its best rival, in log odds.
    reasons: tuple[tuple[str, float], ...] = ()

    def __post_init__(self) -> None:
        # The API promises that a parser's own candidates are those that name a rule.
        if not self.rule and self.origin is Origin.PARSER:
            self.origin = Origin.SECOND_PASS

    @property
    def proposed(self) -> bool:
        """Whether it was in the running before the second pass looked for rivals."""
        return self.origin is Origin.PARSER or self.origin is Origin.OVERRIDE


@dataclass(slots=True)
class PP:
    """A prepositional phrase and its candidate heads. It is settled when one alone is kept."""

    # As the lexicon has it: `de` for d', du and des; `à partir de`; `na+acc`.
    preposition: str
    # The preposition's tokens.
    marker: range
    noun: int
    candidates: list[Candidate]
    # MF1 in the paper's terms; otherwise MF2.
    reliable: bool = False
    # For `lors de` and the like. In Universal Dependencies the marker's first token is then an
    # adverb of the head, the noun hangs from that token, and only the last token is its `case`.
    adverbial: bool = False
    # For `en raison de` and the like, which are adverbial too: the token of `raison`. In Universal
    # Dependencies it is the noun of one PP, and the head of another.
    inner_noun: int | None = None

    @property
    def upper(self) -> int:
        """The token that hangs from the PP's head in Universal Dependencies."""
        if self.inner_noun is not None:
            return self.inner_noun
        return self.marker.start if self.adverbial else self.noun

    @property
    def kept(self) -> list[Candidate]:
        return [candidate for candidate in self.candidates if candidate.kept]

    @property
    def winner(self) -> Candidate | None:
        kept = self.kept
        return kept[0] if len(kept) == 1 else None


@dataclass(frozen=True, slots=True)
class Layout:
    """All that the first pass hands to the ranker: a row for each PP and head within reach."""

    pp: Ints
    head: Ints
    features: Floats
    names: tuple[str, ...]
    # Whether the PPs and their candidates are an outside parser's.
    outside: bool


@dataclass(slots=True)
class Syntax:
    """Each word's likeliest head (-1 for the root) and its Universal Dependencies label.

    The heads are chosen one by one, so they may hold cycles or several roots.
    """

    heads: list[int]
    labels: list[str]


@dataclass(slots=True)
class Sentence:
    """A parsed sentence. `forms`, `lemmas`, `tags`, `words` and `spans` run in parallel."""

    forms: list[str]
    # An empty lemma or tag is one that the parser did not give.
    lemmas: list[str]
    tags: list[str]
    pps: list[PP] = field(default_factory=list)
    # The lexicon's entry for each token: numbers are pooled and compounds reduced.
    words: list[Word] = field(default_factory=list)
    contractions: list[Contraction] = field(default_factory=list)
    chunks: list[Chunk] = field(default_factory=list)
    relations: list[Relation] = field(default_factory=list)
    # What else shows a word's frame, such as its voice or a clitic: see `observations.Cue`.
    cues: list[Relation] = field(default_factory=list, kw_only=True)
    # The first token of each clause after the first.
    clauses: list[int] = field(default_factory=list)
    # Each token's start and end in the paragraph's text; empty when there is no such text.
    spans: list[tuple[int, int]] = field(default_factory=list)
    paragraph: Paragraph = Paragraph("")
    # An outside parser's tree: each token's head, or -1. No new attachment may close a cycle.
    tree: list[int] = field(default_factory=list)
    # False when the tokens are only the words of some dependencies, not a whole sentence.
    whole: bool = True
    layout: Layout | None = None
    # The built-in encoder's prediction; None when the pack has no encoder.
    syntax: Syntax | None = None

    @property
    def text(self) -> str:
        if not self.spans:
            return " ".join(self.forms)
        return self.paragraph.text[self.spans[0][0] : self.spans[-1][1]]

    def locate(self, token: int) -> tuple[int, int] | None:
        """A token's start and end in its document."""
        if not self.spans:
            return None
        start, end = self.spans[token]
        return self.paragraph.locate(start), self.paragraph.locate_end(end)
