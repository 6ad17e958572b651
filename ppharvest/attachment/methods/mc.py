"""Gala and Aït-Mokhtar's measure of co-occurrence: MC = f(X Prep) / f(X)."""

import numpy as np

from ppharvest.attachment.interface import Choices, ScoringMethod
from ppharvest.lexicon.evidence import CANDIDATE, Counts


class Cooccurrence(ScoringMethod):
    """As in the paper, every candidate of the counted text counts, reliable or not."""

    def score(self, choices: Choices) -> Counts:
        pairs = self.evidence.pair_counts(choices.words, choices.links, choices.head, choices.link)
        heads = self.evidence.word_counts(choices.words)[choices.head]
        return pairs[:, CANDIDATE] / np.maximum(heads, 1)
