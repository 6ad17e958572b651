"""Run several methods over one first pass, and gather their outcomes into figures."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from ppharvest.attachment.methods import METHODS, Method
from ppharvest.errors import PPHarvestError
from ppharvest.evaluation.outcomes import (
    Cause,
    Figures,
    Outcome,
    calibration_error,
    edge_figures,
    errors,
    figures,
    interval,
    percent,
    precision_at_recall,
    resampled_scores,
)
from ppharvest.records import Sentence
from ppharvest.workspace.workspace import Workspace

ALL_METHODS = "all"
_MANY_CANDIDATES = 5


class Passage(NamedTuple):
    """A sentence or quadruple of the gold file, and its id."""

    name: str
    text: str


class RuleResult(NamedTuple):
    rule: str
    reliable: bool
    proposed: int
    precision: float


@dataclass(frozen=True, slots=True)
class Evaluation:
    passages: Sequence[Passage]
    # By method, in the order asked for.
    outcomes: dict[str, list[Outcome]]
    # Gives a written preposition as the lexicon has it.
    spell: Callable[[str], str]
    quadruples: bool = False
    rules: Sequence[RuleResult] = field(default_factory=list)

    def scores(self) -> dict[str, Any]:
        """One method's headline figures, or several methods' by name."""
        scores = {name: self._headline(found) for name, found in self.outcomes.items()}
        return next(iter(scores.values())) if len(scores) == 1 else scores

    def details(self) -> dict[str, Any]:
        """Every figure and every error, ready for JSON or for tables."""
        samples = {
            name: resampled_scores(found, len(self.passages), accuracy=self.quadruples)
            for name, found in self.outcomes.items()
        }
        measure = "accuracy" if self.quadruples else "f1"
        best = max(self.outcomes, key=lambda name: self._figures(self.outcomes[name])[measure])
        methods = {
            name: {
                "scores": self._headline(found),
                "interval": interval(samples[name]),
                "against_best": interval(samples[name] - samples[best]),
                "precision_at_70_recall": precision_at_recall(found, 0.7),
                "calibration_error": calibration_error(found),
                "by_preposition": self._by(found, lambda one: self.spell(one.preposition)),
                "by_candidates": dict(sorted(self._by(found, _candidates).items())),
                "causes": _causes(found),
                "errors": [self._error(outcome) for outcome in errors(found)],
            }
            for name, found in self.outcomes.items()
        }
        rules = [rule._asdict() for rule in self.rules]
        return {"measure": measure, "best": best, "methods": methods, "rules": rules}

    def _headline(self, outcomes: Sequence[Outcome]) -> dict[str, Any]:
        return _answer_figures(outcomes) if self.quadruples else figures(outcomes)

    def _figures(self, outcomes: Sequence[Outcome]) -> Figures:
        if self.quadruples:
            return {"gold": len(outcomes), **_answer_figures(outcomes)}
        return edge_figures(outcomes)

    def _by(self, outcomes: Sequence[Outcome], key: Callable[[Outcome], str]) -> dict[str, Figures]:
        """The figures of each group, the largest first."""
        groups = defaultdict(list)
        for outcome in outcomes:
            groups[key(outcome)].append(outcome)
        rows = [(name, self._figures(group)) for name, group in groups.items()]
        return dict(sorted(rows, key=lambda row: (-row[1]["gold"], row[0])))

    def _error(self, outcome: Outcome) -> dict[str, Any]:
        passage = self.passages[outcome.sentence]
        return {
            "cause": outcome.cause,
            "id": passage.name,
            "text": passage.text,
            "preposition": outcome.preposition,
            "noun": outcome.noun,
            "gold": outcome.wanted,
            "chosen": outcome.chosen,
            "confidence": outcome.confidence,
        }


def run_methods(
    workspace: Workspace,
    names: Sequence[str],
    sentences: Sequence[Sentence],
    judge: Callable[[], list[Outcome]],
) -> dict[str, list[Outcome]]:
    """Each method starts from the first pass's own candidates, and is judged when it ends."""
    first_pass = [(pp, pp.candidates) for sentence in sentences for pp in sentence.pps]
    workspace.summary.pps += len(first_pass)
    workspace.summary.ambiguous += sum(len(candidates) > 1 for _, candidates in first_pass)
    methods = _create(workspace, names, workspace.settings.parser != "builtin")
    outcomes = {}
    workspace.progress.start("Methods", len(methods))
    for name in list(methods):
        for pp, candidates in first_pass:
            pp.candidates = [replace(candidate) for candidate in candidates]
        # A method may hold a thesaurus or a forest, which should not outlive its turn.
        methods.pop(name).settle(sentences)
        outcomes[name] = judge()
        workspace.progress.advance("Methods")
    return outcomes


def _create(workspace: Workspace, names: Sequence[str], outside: bool) -> dict[str, Method]:
    create = partial(workspace.method, outside=outside)
    methods = {name: create(name) for name in names if name != ALL_METHODS}
    if ALL_METHODS in names:
        for name in [name for name in METHODS if name not in methods]:
            try:
                methods[name] = create(name)
            except PPHarvestError as error:
                workspace.progress.warn(f"{name} is left out. {error}")
    return methods


def _answer_figures(outcomes: Sequence[Outcome]) -> Figures:
    """An undecided quadruple lowers accuracy and coverage, but not precision."""
    decided = sum(bool(outcome.chosen) for outcome in outcomes)
    right = sum(outcome.right for outcome in outcomes)
    return {
        "accuracy": percent(right, len(outcomes)),
        "precision": percent(right, decided),
        "coverage": percent(decided, len(outcomes)),
    }


def _candidates(outcome: Outcome) -> str:
    many = outcome.candidates >= _MANY_CANDIDATES
    return f"{_MANY_CANDIDATES}+" if many else str(outcome.candidates)


def _causes(outcomes: Sequence[Outcome]) -> dict[str, int]:
    counts = Counter(outcome.cause for outcome in outcomes)
    return {cause: counts[cause] for cause in Cause}
