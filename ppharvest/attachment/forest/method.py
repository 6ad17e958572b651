"""The forest as a second pass: each PP goes to the candidate with the most votes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ppharvest.attachment.forest.features import PairFeatures
from ppharvest.attachment.forest.model import Forest
from ppharvest.attachment.methods.base import Choices, MethodOptions
from ppharvest.errors import LanguageError, UsageError
from ppharvest.lexicon.collocations.objects import Objects
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.wordnet import Wordnet
from ppharvest.records import Sentence

if TYPE_CHECKING:
    from ppharvest.languages.pack import Pack


class ForestMethod:
    """Needs a trained forest, and a lexicon counted with its collocations."""

    def __init__(self, evidence: Evidence, pack: "Pack", options: MethodOptions) -> None:
        if options.forest is None:
            raise UsageError(
                "The method 'forest' needs --forest FILE. Make one from a treebank with "
                "`ppharvest lexicon train-forest`."
            )
        self._pack, self._forest = pack, Forest.load(options.forest)
        if self._forest.language != pack.code:
            raise LanguageError(
                f"{options.forest} was trained on '{self._forest.language}', not on "
                f"'{pack.code}'. Train another with `ppharvest lexicon train-forest`."
            )
        wordnet = Wordnet(options.wordnet) if self._forest.needs_wordnet else None
        self._features = PairFeatures(evidence, wordnet)

    def settle(self, sentences: Sequence[Sentence]) -> None:
        edges = [
            (at, one.head, pp.noun)
            for at, sentence in enumerate(sentences)
            for pp in sentence.pps
            for one in pp.kept
        ]
        if edges:
            objects = Objects.gather(sentences, self._pack)
            at, head, noun = np.array(edges).T
            pairs = objects.find(at, head), objects.find(at, noun)
            features = self._features.of_pairs(sentences, objects, *pairs)
            Choices.gather(sentences).keep_best(self._forest.votes(features))
