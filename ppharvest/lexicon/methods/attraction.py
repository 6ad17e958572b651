"""Foth and Menzel's lexical attraction between a word and a preposition."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ppharvest.errors import LexiconError
from ppharvest.lexicon.evidence import Counts, Evidence
from ppharvest.lexicon.measures import lexical_attraction, penalty
from ppharvest.lexicon.methods.base import Choices, MethodOptions, ScoringMethod
from ppharvest.lexicon.tables import BLANK, SENTENCES
from ppharvest.records import Flags, Ints, Word

if TYPE_CHECKING:
    from ppharvest.languages.pack import Pack

# A verb is counted in a wide window and a noun only when adjacent. This makes up for it.
NOUN_FACTOR = 8
# How often the treebank must have a head for its counts to be used, by variant.
TRUSTED_FROM = {"backed-off": 1000.0, "treebank": 0.0, "window": np.inf}


class Attraction(ScoringMethod):
    """Scores by LA itself: the penalty is flat above LA 9, and would leave ties."""

    def __init__(
        self, evidence: Evidence, pack: "Pack", options: MethodOptions, variant: str
    ) -> None:
        super().__init__(evidence, pack, options)
        self._variant = variant
        if variant == "treebank" and not evidence.look_up("treebank words", [SENTENCES], [], [0]):
            raise LexiconError(
                "The lexicon has no treebank counts. Give `ppharvest learn` a gold CoNLL-U file."
            )

    def score(self, choices: Choices) -> Counts:
        scores, trusted = attractions(
            self.evidence, choices.words, choices.links, choices.head, choices.link, self._variant
        )
        for one, weight, gold in zip(choices.candidates, penalty(scores), trusted, strict=True):
            one.note = f"penalty {weight:.3f}, from {'treebank' if gold else 'window'} counts"
        return scores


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
