"""What the lexicon says of a PP and a head. No feature names a word, so any lexicon will do.

Stored rankers ask for features by name, so a name keeps its meaning for ever.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ppharvest.attachment.ranker.rows import Rows
from ppharvest.lexicon.evidence import (
    CANDIDATE,
    EXPECTED,
    HEAD_CATEGORIES,
    KINDS,
    Counts,
    Evidence,
    head_class,
)
from ppharvest.observations import RELATIONS
from ppharvest.records import Floats, Ints

Features = Iterator[tuple[str, Counts]]
# A word's own counts weigh as much as its category's habits once it was seen this often.
_HEAD_PRIOR, _FILLER_PRIOR = 12.0, 2.0


def association_features(
    rows: Rows, evidence: Evidence, profiled: Sequence[str]
) -> dict[str, Floats]:
    """`profiled` names the prepositions by which words are described. Features are logarithms."""
    counts = _Counts(rows, evidence, profiled)
    found = (*counts.of_frame(), *counts.of_ties(), *counts.of_words([*RELATIONS, *profiled]))
    return {name: np.log(values).astype(np.float32) for name, values in found}


class _Counts:
    def __init__(self, rows: Rows, evidence: Evidence, profiled: Sequence[str]) -> None:
        phrases, totals = rows.phrases, evidence.totals
        self.rows, self.evidence = rows, evidence
        self.words, self.links = phrases.words, list(dict.fromkeys([*phrases.links, *profiled]))
        self.head, self.noun = phrases.word[rows.head], phrases.word[phrases.noun[rows.pp]]
        self.kind = np.array([head_class(word.category) for word in self.words])
        self.seen = evidence.word_counts(self.words)
        unseen = np.zeros((len(HEAD_CATEGORIES), len(KINDS)))
        self.by_link = np.array([totals.links.get(name, unseen) for name in self.links])
        self.tokens = np.ones(len(HEAD_CATEGORIES))
        for category in ("VERB", "NOUN", "PROPN", "ADJ", "NUM", "PRON", "ADV"):
            self.tokens[head_class(category)] += totals.words.get(category, 0)

    def _rates(self, head: Ints, link: Ints) -> tuple[Counts, Counts, Counts]:
        """How often each head has each link: in all, for each of its uses, and as is usual."""
        pairs, kind = self.evidence.pair_counts(self.words, self.links, head, link), self.kind[head]
        usual = (self.by_link[link, kind] + 0.01) / self.tokens[kind, None]
        return pairs, (pairs + _HEAD_PRIOR * usual) / (self.seen[head, None] + _HEAD_PRIOR), usual

    def _triples(self, head: Ints, link: Ints, dependent: Ints) -> Counts:
        return self.evidence.triple_counts(self.words, self.links, head, link, dependent)

    def of_frame(self) -> Features:
        """The head with the preposition, the noun with it, and all three."""
        head, noun, seen = self.head, self.noun, self.seen
        link, kind = self.rows.phrases.link[self.rows.pp], self.kind[head]
        (pairs, rate, usual), triples = self._rates(head, link), self._triples(head, link, noun)
        fillers = self.evidence.filler_counts(self.words, self.links, link, noun)
        of_kind, filled = fillers[np.arange(len(head)), kind], fillers.sum(axis=1)
        link_total = self.by_link.sum(axis=1)[link] + 1
        by_chance = pairs * filled / link_total
        usual_share = (self.by_link[link, kind] + 0.25) / link_total
        share = (of_kind + _FILLER_PRIOR * usual_share) / (filled + _FILLER_PRIOR)
        yield "head seen", 1 + seen[head]
        yield "noun seen", 1 + seen[noun]
        yield "pair seen", 1 + pairs[:, EXPECTED]
        yield "pair by chance", 1 + seen[head] * usual[:, CANDIDATE]
        yield "pair rate", rate[:, EXPECTED]
        yield "pair wins", rate[:, EXPECTED] / rate[:, CANDIDATE]
        yield "filler seen", 1 + filled[:, EXPECTED]
        yield "filler rate", (filled[:, EXPECTED] + 0.1) / (seen[noun] + 5)
        yield "filler share", share[:, EXPECTED]
        yield "filler wins", (of_kind[:, EXPECTED] + 0.4) / (of_kind[:, CANDIDATE] + 1)
        yield "triple by chance", by_chance[:, CANDIDATE] + 0.01
        yield "triple among fillers", (triples[:, CANDIDATE] + 0.02) / (filled[:, EXPECTED] + 2)
        yield "triple rate", (triples[:, CANDIDATE] + 0.02) / (seen[head] + 20)
        as_object = np.full(len(head), self.links.index("OBJ"))
        yield "noun as object", 1 + self._triples(head, as_object, noun)[:, EXPECTED]
        for place, name in enumerate(KINDS):
            yield f"{name} pair association", rate[:, place] / usual[:, place]
            yield f"{name} triple seen", 1 + triples[:, place]
            yield (
                f"{name} triple association",
                (triples[:, place] + 0.3) / (by_chance[:, place] + 0.3),
            )
            yield f"{name} filler association", share[:, place] / usual_share[:, place]

    def of_ties(self) -> Features:
        """Set phrases around the head, as in `cour d'appel`, `faire partie`, `au cours`."""
        phrases, head = self.rows.phrases, self.rows.head
        tied = np.flatnonzero(phrases.governor >= 0)
        governor, link, word = phrases.governor[tied], phrases.governed_by[tied], phrases.word[tied]
        together = self._triples(phrases.word[governor], link, word)[:, CANDIDATE]
        by_link = self.evidence.filler_counts(self.words, self.links, link, word)[:, :, EXPECTED]
        measures = {
            "tie": together / (self.seen[word] + 10),
            "tie from above": together / (self.seen[phrases.word[governor]] + 10),
            "tie to its preposition": by_link.sum(axis=1) / (self.seen[word] + 10),
        }
        for name, strength in measures.items():
            up, down = np.zeros((2, len(phrases.word)))
            up[tied] = strength
            near = (tied > governor) & (tied < governor + 4) & (link != self.links.index("SUBJ"))
            # The PP being decided is no evidence of a set phrase before it.
            first = np.full(len(phrases.word), len(phrases.word))
            np.minimum.at(first, governor[near], tied[near])
            down[first < len(first)] = up[first[first < len(first)]]
            yield f"head's {name}", 0.002 + up[head]
            yield (
                f"dependent's {name}",
                0.002 + down[head] * (first[head] < phrases.noun[self.rows.pp]),
            )

    def of_words(self, names: list[str]) -> Features:
        """Each word's habits with the commonest links, which tell its kind: a time, a place…"""
        used, places = np.unique(np.append(self.head, self.noun), return_inverse=True)
        head, noun = places.reshape(2, -1)
        word = np.tile(used, len(names))
        link = np.repeat([self.links.index(name) for name in names], len(used))
        _, rate, usual = self._rates(word, link)
        takes = (rate / usual)[:, EXPECTED].reshape(len(names), -1) + 0.1
        filled = self.evidence.filler_counts(self.words, self.links, link, word)
        by_chance = (self.by_link[:, :, EXPECTED].sum(axis=1)[link] + 0.01) / self.tokens[1]
        fills = (filled[:, :, EXPECTED].sum(axis=1) / by_chance + _HEAD_PRIOR) / (
            self.seen[word] + _HEAD_PRIOR
        )
        for name, taken, filling in zip(
            names, takes, fills.reshape(len(names), -1) + 0.1, strict=True
        ):
            yield f"head takes {name}", taken[head]
            yield f"head fills {name}", filling[head]
            yield f"noun fills {name}", filling[noun]
