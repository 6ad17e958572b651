"""Evaluate on quadruples: does the PP of `verb noun1 preposition noun2` go with V or with N?"""

from collections.abc import Sequence
from itertools import chain

from ppharvest.errors import InputError
from ppharvest.evaluation.outcomes import Cause, Outcome
from ppharvest.evaluation.results import Evaluation, Passage, run_methods
from ppharvest.parser_bridge.formats.quadruples import Quadruple, Quadruples
from ppharvest.records import Sentence
from ppharvest.workspace.workspace import Workspace

_HEADS = {"V": 0, "N": 1}


class GoldQuadruples:
    """Quadruples that all have their answers."""

    def __init__(self, text: str, source: str) -> None:
        self.sentences: list[Sentence] = []
        self.heads: list[int] = []
        self.passages: list[Passage] = []
        for block in chain.from_iterable(Quadruples().blocks([text], source)):
            if block.problem:
                raise InputError(f"{block.problem}.")
            if isinstance(block, Quadruple) and block.sentence:
                if not block.answer:
                    raise InputError(f"{source}:{block.line}: no answer. End the line with V or N.")
                self.sentences.append(block.sentence)
                self.heads.append(_HEADS[block.answer])
                self.passages.append(Passage(f"line {block.line}", block.sentence.text))

    def outcomes(self) -> list[Outcome]:
        return [self._outcome(number) for number in range(len(self.sentences))]

    def _outcome(self, number: int) -> Outcome:
        forms, (pp,) = self.sentences[number].forms, self.sentences[number].pps
        winner = pp.winner
        right = winner is not None and winner.head == self.heads[number]
        return Outcome(
            sentence=number,
            preposition=forms[pp.marker.start],
            noun=forms[pp.noun],
            wanted=forms[self.heads[number]],
            chosen=(forms[winner.head],) if winner else (),
            right=right,
            confidence=winner.confidence if winner else None,
            candidates=len(_HEADS),
            cause=None if right else Cause.WRONG_CHOICE if winner else Cause.OPEN,
        )


def evaluate_quadruples(
    workspace: Workspace, gold: GoldQuadruples, methods: Sequence[str]
) -> Evaluation:
    workspace.complete(gold.sentences)
    workspace.summary.sentences += len(gold.sentences)
    outcomes = run_methods(workspace, methods, gold.sentences, gold.outcomes)
    return Evaluation(gold.passages, outcomes, workspace.pack.preposition, quadruples=True)
