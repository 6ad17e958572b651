"""Training the generalised-collocation forest on a treebank, and cross-validating it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ppharvest.attachment.forest.features import RULES, PairFeatures
from ppharvest.attachment.forest.method import Forest
from ppharvest.errors import InputError
from ppharvest.evaluation.outcomes import Figures, percent
from ppharvest.evaluation.scoring import Gold
from ppharvest.lexicon.collocations import Objects
from ppharvest.lexicon.wordnet import Wordnet
from ppharvest.records import Flags, Floats, Ints
from ppharvest.workspace.workspace import Workspace

TREES = 100
# The precision at which the paper reports its recall.
PAPER_PRECISION = 0.89


@dataclass(frozen=True, slots=True)
class Instances:
    """Every ordered pair of chunks that the parser finds in a treebank's text."""

    features: Floats
    is_edge: Flags
    sentence: Ints
    dependent: Ints
    in_wordnet: Flags
    language: str

    @classmethod
    def read(cls, workspace: Workspace, treebank: Path) -> "Instances":
        paths = workspace.settings.method_options.wordnet
        wordnet = Wordnet(paths) if paths else None
        features = PairFeatures(workspace.evidence(), wordnet)
        gold = Gold.read(treebank)
        sentences = workspace.first_pass(gold.paragraphs(), layout=False)
        alignment, objects = gold.align(sentences), Objects.gather(sentences, workspace.pack)
        units = [
            {word.unit for word in alignment.words(at, token)}
            for at, token in zip(objects.sentence.tolist(), objects.token.tolist(), strict=True)
        ]
        above = [{unit.head.unit for unit in own if unit.head} - own for own in units]
        head, dependent = objects.pairs()
        is_edge = np.array(
            [bool(units[h] & above[d]) for h, d in zip(head, dependent, strict=True)]
        )
        if is_edge.all() or not is_edge.any():
            raise InputError(f"{treebank} is too small to train a forest on. Give a larger one.")
        known = np.zeros(len(objects.word), bool)
        if wordnet:
            known = np.diff(wordnet.ancestry(objects.words)[0].indptr)[objects.word] > 0
        return cls(
            features.of_pairs(sentences, objects, head, dependent),
            is_edge,
            objects.sentence[head],
            dependent,
            known[head] & known[dependent],
            workspace.pack.code,
        )

    def fit(self, rows: Flags | slice = slice(None)) -> Forest:
        has_wordnet = bool(self.in_wordnet.any())
        return Forest.fit(
            self.features[rows], self.is_edge[rows], TREES, self.language, has_wordnet
        )

    def cross_validate(self, folds: int) -> dict[str, Figures]:
        """Precision and recall over edges. A sentence's pairs all stay in one fold."""
        votes = np.zeros(len(self.is_edge))
        for fold in range(folds):
            held = self.sentence % folds == fold
            if len(np.unique(self.is_edge[~held])) < 2:
                raise InputError(f"The treebank is too small for {folds} folds. Give --folds 0.")
            votes[held] = self.fit(~held).votes(self.features[held])
        best = np.zeros(self.dependent.max() + 1)
        np.maximum.at(best, self.dependent, votes)
        found = votes > 0.5
        figures = {
            "rules alone": _figures(self.features[:, RULES] > 0, self.is_edge),
            "forest": _figures(found, self.is_edge),
            "forest, one head a chunk": _figures(
                found & (votes == best[self.dependent]), self.is_edge
            ),
        }
        is_best = votes == best[self.dependent]
        strict = np.zeros(len(votes), bool)
        for fold in range(folds):
            held = self.sentence % folds == fold
            others = is_best & ~held
            least = _threshold(votes[others], self.is_edge[others])
            strict |= held & is_best & (votes >= least)
        figures["forest, aiming at 89"] = _figures(strict, self.is_edge)
        if (known := self.in_wordnet).any():
            figures["forest, wordnet's words"] = _figures(found[known], self.is_edge[known])
        return figures


def _threshold(votes: NDArray[np.float64], is_edge: Flags) -> float:
    """The lowest share of the votes that reaches the paper's precision, or else the highest."""
    shares = np.unique(votes)
    precise = (one for one in shares if is_edge[votes >= one].mean() >= PAPER_PRECISION)
    return float(next(precise, shares[-1]))


def _figures(found: Flags, wanted: Flags) -> Figures:
    right, predicted, gold = (int(one.sum()) for one in (found & wanted, found, wanted))
    return {
        "precision": percent(right, predicted),
        "recall": percent(right, gold),
        "f1": percent(2 * right, predicted + gold),
    }
