"""Evaluate from raw text against a Universal Dependencies treebank."""

from collections import defaultdict
from collections.abc import Sequence

from ppharvest.evaluation.outcomes import percent
from ppharvest.evaluation.results import Evaluation, Passage, RuleResult, run_methods
from ppharvest.evaluation.scoring import Alignment, Gold
from ppharvest.workspace.workspace import Workspace

_BATCH = 2_000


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
