"""How good a new pack is, measured on parts of the treebank that each model had not seen."""

from dataclasses import dataclass

import numpy as np

from ppharvest.languages.pack import Pack
from ppharvest.languages.patterns import CATEGORIES
from ppharvest.parser.linking import link_chunks
from ppharvest.training.held_out import HeldOut
from ppharvest.training.ranker import TrainedRanker
from ppharvest.training.texts import Annotated


@dataclass(frozen=True, slots=True)
class Quality:
    sentences: int
    tokens: int
    rules: int
    reliable_rules: int
    # Shares between 0 and 1, each under a description.
    figures: dict[str, float]

    def __str__(self) -> str:
        width = max(map(len, self.figures))
        return "\n".join(
            [
                f"Trained on {self.sentences:,} sentences and {self.tokens:,} tokens.",
                f"{self.rules} attachment rules, of which {self.reliable_rules} are reliable.",
                "Measured by cross-validation on the treebank:",
                *(f"  {name:{width}}  {share:6.1%}" for name, share in self.figures.items()),
            ]
        )


def measure_quality(
    treebank: Annotated, text: HeldOut, pack: Pack, ranker: TrainedRanker
) -> Quality:
    chunks, tagged = text.chunks, text.chunks.tagged
    proposals = link_chunks(chunks, pack).proposals
    judged = text.judged[proposals.pp]
    right = text.right(proposals.pp, chunks.head[proposals.head])[judged]
    categories = np.array([CATEGORIES.index(node.category) for node in treebank.nodes])
    gold = [node.marker for tree in treebank.trees for node in tree.nodes if node.marker]
    markers = (range(chunks.marker[pp], chunks.marker_end[pp]) for pp in text.wanted)
    found = {node for tokens in markers for token in tokens for node in text.covered[token]}
    figures = {
        "tags right": np.mean(tagged.category[~tagged.is_edge] == categories),
        "PPs found": np.mean([marker in found for marker in gold]),
        "first pass, precision": right.sum() / max(len(right), 1),
        "first pass, recall": right.sum() / len(gold),
        **ranker.accuracies,
    }
    return Quality(
        sentences=len(treebank.trees),
        tokens=len(treebank.nodes),
        rules=len(pack.measurements),
        reliable_rules=sum(one.reliable for one in pack.measurements),
        figures={name: float(share) for name, share in figures.items()},
    )
