"""What a parser saw in a batch of text, as arrays: the fast way from parsing to counting."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ppharvest.records import Flags, Floats, Ints, Sentence, Word

RELATIONS = ("SUBJ", "OBJ", "NADJ")


class Cue:
    """The names of the cues to a word's frame.

    A cue may also be named after a relation, after the preposition that a pronoun stands for,
    or after a marked infinitive (`de INF`).
    """

    SUBJECT, OBJECT, INDIRECT_OBJECT, REFLEXIVE = "SUBJ", "OBJ", "IOBJ", "REFL"
    INFINITIVE, GERUND, CLAUSE, PREDICATE = "INF", "GERUND", "CLAUSE", "PRED"
    # With a passive auxiliary; a past participle with no auxiliary.
    PASSIVE, PARTICIPLE = "PASS", "PART"
    # An auxiliary, or a verb form used as a preposition or an adjective: it has no frame.
    INERT = "INERT"
    # The verb ends its clause, so that its complements come before it.
    FINAL = "FINAL"
    # Some complement cannot be seen or named, as in `to read and write books`.
    UNCLEAR = "UNCLEAR"
    PARTICLE = "PRT"
    # The token is a preposition that marks a passive's agent, or that may only mark an object.
    AGENT, OBJECT_MARKER = "AGENT", "MARKER"
    # Endings of names. `de?` comes after a noun, and may be that noun's.
    DOUBTFUL = "?"
    # `de|OBJ` is a PP or else an object, as in `parler du pain` and `manger du pain`.
    OR_OBJECT = "|OBJ"
    # `à!` is a clitic such as `lui`, which stands for an argument and seldom for an adjunct.
    CLITIC = "!"


class Cues(NamedTuple):
    """For each cue: its place in `names`, the word it is about, and the token that shows it."""

    names: Sequence[str]
    name: Ints
    head: Ints
    token: Ints

    def named(self, *names: str) -> Flags:
        found: Flags = np.array([name in names for name in self.names], bool)[self.name]
        return found

    def marks(self, size: int, *names: str) -> Flags:
        """Whether each of so many tokens has one of these cues."""
        marked = np.zeros(size, bool)
        marked[self.head[self.named(*names)]] = True
        return marked


class Phrases(NamedTuple):
    """Every PP, in order: its preposition's first token, its noun, and its place in the links."""

    marker: Ints
    noun: Ints
    link: Ints


@dataclass(frozen=True, slots=True)
class Observations:
    """Tokens are numbered through the whole batch. An edge is a PP candidate or a relation."""

    # May hold words that the batch does not use. No word stands twice.
    words: Sequence[Word]
    # The names in RELATIONS, then prepositions.
    links: Sequence[str]
    # For each token, its place in `words`.
    tokens: Ints
    # The first token of each sentence, then the number of tokens.
    sentence_starts: Ints
    # For each edge: two tokens, a place in `links`, and the preposition's first token or -1.
    head: Ints
    dependent: Ints
    link: Ints
    marker: Ints
    reliable: Flags
    # The edge's chance of being right. One PP's shares add up to 1 at most.
    share: Floats
    phrases: Phrases
    # The relations are among them.
    cues: Cues
    # Given a sentence's number, its text and the source of its paragraph.
    quote: Callable[[int], tuple[str, str]]


def observe(sentences: Sequence[Sentence]) -> Observations:
    """Gather the kept candidates and the relations of sentences whose `words` are filled."""
    words: dict[Word, int] = {}
    links = {name: place for place, name in enumerate(RELATIONS)}
    cue_names: dict[str, int] = {}
    tokens: list[int] = []
    starts = [0]
    edges: list[tuple[int, int, int, int, bool]] = []
    phrases: list[tuple[int, int, int]] = []
    cues: list[tuple[int, int, int]] = []
    shares: list[float] = []
    for sentence in sentences:
        base = len(tokens)
        tokens.extend(words.setdefault(word, len(words)) for word in sentence.words)
        starts.append(len(tokens))
        for name, head, dependent in sentence.relations:
            edges.append((base + head, base + dependent, links[name], -1, True))
            shares.append(1.0)
        for name, head, token in (*sentence.relations, *sentence.cues):
            cues.append((cue_names.setdefault(name, len(cue_names)), base + head, base + token))
        for pp in sentence.pps:
            link, kept = links.setdefault(pp.preposition, len(links)), pp.kept
            marker = base + pp.marker.start
            phrases.append((marker, base + pp.noun, link))
            for one in kept:
                edges.append((base + one.head, base + pp.noun, link, marker, pp.reliable))
                shares.append(1 / len(kept) if one.confidence is None else one.confidence)
    columns = _columns(edges, 5)
    return Observations(
        words=list(words),
        links=list(links),
        tokens=np.array(tokens, dtype=np.int64),
        sentence_starts=np.array(starts, dtype=np.int64),
        head=columns[0],
        dependent=columns[1],
        link=columns[2],
        marker=columns[3],
        reliable=columns[4].astype(bool),
        share=np.array(shares, dtype=np.float32),
        phrases=Phrases(*_columns(sorted(phrases), 3)),
        cues=Cues(list(cue_names), *_columns(cues, 3)),
        quote=lambda number: (sentences[number].text, sentences[number].paragraph.source),
    )


def _columns(rows: Sequence[tuple[int, ...]], width: int) -> Ints:
    return np.array(rows, dtype=np.int64).reshape(-1, width).T
