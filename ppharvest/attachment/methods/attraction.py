"""Foth and Menzel's lexical attraction between a word and a preposition."""

from ppharvest.attachment.interface import Choices, MethodOptions, ScoringMethod
from ppharvest.errors import LexiconError
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import Counts, Evidence
from ppharvest.lexicon.measures import penalty
from ppharvest.lexicon.strengths import attractions
from ppharvest.lexicon.tables import SENTENCES


class Attraction(ScoringMethod):
    """Scores by LA itself: the penalty is flat above LA 9, and would leave ties."""

    def __init__(
        self, evidence: Evidence, pack: Pack, options: MethodOptions, variant: str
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
