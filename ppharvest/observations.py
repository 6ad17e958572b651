"""What a parser saw in a batch of text, as arrays: the fast way from parsing to counting."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ppharvest.records import Flags, Floats, Ints, Sentence, Word

RELATIONS = ("SUBJ", "OBJ", "NADJ")


@dataclass(frozen=True, slots=True)
class Observations:
    """Tokens are numbered through the whole batch. An edge is a PP candidate or a relation."""

    # May hold words that the batch does not use. No word stands twice.
    words: Sequence[Word]
    # Prepositions, and the names in RELATIONS.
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
    # Given a sentence's number, its text and the source of its paragraph.
    quote: Callable[[int], tuple[str, str]]


def observe(sentences: Sequence[Sentence]) -> Observations:
    """Gather the kept candidates and the relations of sentences whose `words` are filled."""
    words: dict[Word, int] = {}
    links = {name: place for place, name in enumerate(RELATIONS)}
    tokens: list[int] = []
    starts = [0]
    edges: list[tuple[int, int, int, int, bool]] = []
    shares: list[float] = []
    for sentence in sentences:
        base = len(tokens)
        tokens.extend(words.setdefault(word, len(words)) for word in sentence.words)
        starts.append(len(tokens))
        for name, head, dependent in sentence.relations:
            edges.append((base + head, base + dependent, links[name], -1, True))
            shares.append(1.0)
        for pp in sentence.pps:
            link, kept = links.setdefault(pp.preposition, len(links)), pp.kept
            for one in kept:
                marker = base + pp.marker.start
                edges.append((base + one.head, base + pp.noun, link, marker, pp.reliable))
                shares.append(1 / len(kept) if one.confidence is None else one.confidence)
    columns = np.array(edges, dtype=np.int64).reshape(-1, 5).T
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
        quote=lambda number: (sentences[number].text, sentences[number].paragraph.source),
    )
