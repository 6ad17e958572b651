"""How good a new pack is, measured on text that its models had not seen."""

from dataclasses import dataclass

import numpy as np

from ppharvest.languages.pack import Pack
from ppharvest.languages.patterns import CATEGORIES
from ppharvest.parser.parser import analyse_chunks
from ppharvest.training.held_out import HeldOut
from ppharvest.training.parses import Parses


@dataclass(frozen=True, slots=True)
class Quality:
    sentences: int
    tokens: int
    rules: int
    reliable_rules: int
    has_teacher: bool
    # Shares between 0 and 1, each under a description.
    figures: dict[str, float]

    def __str__(self) -> str:
        width = max(map(len, self.figures))
        return "\n".join(
            [
                f"Trained on {self.sentences:,} sentences and {self.tokens:,} tokens.",
                f"{self.rules} attachment rules, of which {self.reliable_rules} are reliable.",
                "Measured against the teacher, on raw text that was set aside:"
                if self.has_teacher
                else "Measured by cross-validation on the treebank:",
                *(f"  {name:{width}}  {share:6.1%}" for name, share in self.figures.items()),
            ]
        )


def first_pass_figures(parses: Parses, text: HeldOut, pack: Pack) -> dict[str, float]:
    chunks, tagged = text.chunks, text.chunks.tagged
    proposals = analyse_chunks(chunks, pack).proposals
    right = text.right(proposals.pp, chunks.head[proposals.head])[text.judged[proposals.pp]]
    parts = [tag.split(".") for tag in parses.inventory.tags]
    categories = np.array([CATEGORIES.index(one[0]) for one in parts])[parses.tags[:, 0]]
    pps = int(np.array(["pp" in one for one in parts])[parses.tags[:, 0]].sum())
    return {
        "tags right": float(np.mean(tagged.category[~tagged.is_edge] == categories)),
        "PPs found": float((text.wanted[:, 0] >= 0).sum() / pps),
        "first pass, precision": float(right.sum() / max(len(right), 1)),
        "first pass, recall": float(right.sum() / pps),
    }
