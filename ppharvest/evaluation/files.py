"""A gold file of either kind: a treebank, or quadruples."""

import re
from collections.abc import Sequence
from pathlib import Path

from ppharvest.documents.decoding import open_text
from ppharvest.errors import InputError
from ppharvest.evaluation.quadruples import GoldQuadruples, evaluate_quadruples
from ppharvest.evaluation.results import Evaluation
from ppharvest.evaluation.scoring import Gold
from ppharvest.evaluation.treebank import evaluate_treebank
from ppharvest.parser_bridge.formats.conllu import Conllu
from ppharvest.workspace.workspace import Workspace

_SAMPLE_SENTENCES = 300
# One answer anywhere is enough, so that a faulty first line is reported with its number.
_ANSWER = re.compile(r"[ \t][VNvn][ \t]*+(?![^\r\n])")


class GoldFile:
    """Tells the kind from the content."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        with open_text(path, encoding) as stream:
            text = stream.read()
        self.gold: Gold | GoldQuadruples
        if Conllu.SIGN.search(text):
            self.gold = Gold(text, str(path))
        elif _ANSWER.search(text):
            self.gold = GoldQuadruples(text, str(path))
        else:
            raise InputError(
                f"{path} {'holds no gold attachments' if text.strip() else 'is empty'}. Give a "
                "CoNLL-U treebank, or lines of `[id] verb noun1 preposition noun2 V|N`."
            )

    def sample(self) -> str:
        """Some of the text, to tell its language."""
        return "\n".join(one.text for one in self.gold.sentences[:_SAMPLE_SENTENCES])

    def evaluate(self, workspace: Workspace, methods: Sequence[str]) -> Evaluation:
        if isinstance(self.gold, Gold):
            return evaluate_treebank(workspace, self.gold, methods)
        return evaluate_quadruples(workspace, self.gold, methods)
