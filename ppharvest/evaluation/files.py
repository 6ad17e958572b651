"""Evaluate against a gold file: a treebank, from its raw text, or quadruples."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

from ppharvest.documents.decoding import open_text
from ppharvest.errors import InputError
from ppharvest.evaluation.outcomes import Cause, Outcome, percent
from ppharvest.evaluation.results import Evaluation, Passage, RuleResult, run_methods
from ppharvest.evaluation.scoring import Alignment, Gold
from ppharvest.parser_bridge.formats.conllu import Conllu
from ppharvest.parser_bridge.formats.quadruples import Quadruple, Quadruples
from ppharvest.records import Sentence
from ppharvest.workspace.workspace import Workspace

_SAMPLE_SENTENCES = 300
# One answer anywhere is enough, so that a faulty first line is reported with its number.
_ANSWER = re.compile(r"[ \t][VNvn][ \t]*+(?![^\r\n])")
_BATCH = 2_000
_HEADS = {"V": 0, "N": 1}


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


def evaluate_treebank(workspace: Workspace, gold: Gold, methods: Sequence[str]) -> Evaluation:
    """The parser sees the text alone: no tokens, tags or trees."""
    paragraphs = gold.paragraphs()
    sentences = []
    workspace.progress.start("First pass", len(paragraphs))
    for start in range(0, len(paragraphs), _BATCH):
        batch = paragraphs[start : start + _BATCH]
        sentences += workspace.first_pass(batch)
        workspace.progress.advance("First pass", len(batch))
    workspace.summary.sentences += len(paragraphs)
    alignment = gold.align(sentences)
    rules = _rule_results(alignment)
    return Evaluation(
        passages=[Passage(sentence.name, sentence.text) for sentence in gold.sentences],
        outcomes=run_methods(workspace, methods, sentences, alignment.outcomes),
        spell=workspace.pack.preposition,
        rules=rules,
    )


def _rule_results(alignment: Alignment) -> list[RuleResult]:
    """The precision of each first-pass rule: the reliable ones first, then the busiest."""
    verdicts = defaultdict(list)
    for number, sentence in enumerate(alignment.sentences):
        for pp in sentence.pps:
            for candidate in pp.kept:
                if (right := alignment.verdict(number, pp, candidate.head)) is not None:
                    verdicts[candidate.rule, pp.reliable].append(right)
    results = [
        RuleResult(rule, reliable, len(found), percent(sum(found), len(found)))
        for (rule, reliable), found in verdicts.items()
    ]
    return sorted(results, key=lambda one: (not one.reliable, -one.proposed, one.rule))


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
