"""How strongly each head takes each preposition."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ppharvest.lexicon.evidence import (
    CANDIDATE,
    EXPECTED,
    HEAD_CATEGORIES,
    Counts,
    Evidence,
    head_class,
)
from ppharvest.lexicon.measures import lexical_attraction, log_likelihood
from ppharvest.lexicon.tables import BLANK, SENTENCES
from ppharvest.observations import RELATIONS
from ppharvest.records import Flags, Ints, Word

# A verb is counted in a wide window and a noun only when adjacent. This makes up for it.
NOUN_FACTOR = 8
# How often the treebank must have a head for its counts to be used, by variant.
TRUSTED_FROM = {"backed-off": 1000.0, "treebank": 0.0, "window": np.inf}


@dataclass(frozen=True, slots=True)
class Strengths:
    """One frame a row, in alphabetical order, as places in `words` and `links`."""

    words: list[Word]
    links: list[str]
    head: Ints
    link: Ints
    # [rows, KINDS]
    counts: Counts
    head_count: Counts
    mc: Counts
    # G² of the expected count against the other words of the head's class; negative if lower.
    significance: Counts


def frame_strengths(evidence: Evidence, words: Sequence[Word] | None = None) -> Strengths:
    """The frames of some distinct words, or of all."""
    rows, totals = evidence.rows("pairs", words), evidence.totals
    order = np.lexsort(
        (alphabetical_ranks(rows.links)[rows.link], alphabetical_ranks(rows.words)[rows.head])
    )
    order = order[np.array([name not in RELATIONS for name in rows.links], bool)[rows.link[order]]]
    head, link, counts = rows.head[order], rows.link[order], rows.counts[order]
    head_count = evidence.word_counts(rows.words)[head]
    classes = np.array([head_class(word.category) for word in rows.words], np.int64)[head]
    tokens = np.zeros(len(HEAD_CATEGORIES))
    np.add.at(tokens, [head_class(tag) for tag in totals.words], list(totals.words.values()))
    edges = np.zeros((len(rows.links), len(HEAD_CATEGORIES)))
    for place, name in enumerate(rows.links):
        if name in totals.links:
            edges[place] = totals.links[name][:, EXPECTED]
    return Strengths(
        rows.words,
        rows.links,
        head,
        link,
        counts,
        head_count,
        counts[:, CANDIDATE] / np.maximum(head_count, 1),
        log_likelihood(counts[:, EXPECTED], head_count, edges[link, classes], tokens[classes]),
    )


def alphabetical_ranks(names: Sequence[Word] | Sequence[str]) -> Ints:
    return np.argsort(np.array(sorted(range(len(names)), key=names.__getitem__), np.int64))


def attractions(
    evidence: Evidence,
    words: Sequence[Word],
    links: Sequence[str],
    head: Ints,
    link: Ints,
    variant: str = "backed-off",
) -> tuple[Counts, Flags]:
    """The LA of each head and preposition, and whether it rests on the treebank."""
    totals = evidence.totals
    factor = np.array([1 if word.category == "VERB" else NOUN_FACTOR for word in words])
    harvested = lexical_attraction(
        evidence.look_up("windows", words, links, head, link)[:, 0] * factor[head],
        evidence.word_counts(words)[head],
        np.array([totals.prepositions.get(name, 0) for name in links])[link],
        totals.sentences,
    )
    in_treebank = evidence.look_up("treebank words", words, [], head)[:, 0]
    annotated = lexical_attraction(
        evidence.look_up("treebank pairs", words, links, head, link)[:, 0],
        in_treebank,
        evidence.look_up("treebank pairs", [BLANK], links, np.zeros_like(link), link)[:, 0],
        evidence.look_up("treebank words", [SENTENCES], [], [0])[0],
    )
    trusted = in_treebank >= TRUSTED_FROM[variant]
    return np.where(trusted, annotated, harvested), trusted
