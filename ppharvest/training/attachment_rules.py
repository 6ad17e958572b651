"""Fit the default attachment rules to a language, and measure any rules' precision."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from sklearn.tree import DecisionTreeClassifier

from ppharvest.languages.pack import Measurement
from ppharvest.languages.patterns import Pattern, Test, parse_pattern
from ppharvest.languages.rules import Rule
from ppharvest.records import Flags, Ints
from ppharvest.training.held_out import HeldOut
from ppharvest.training.narrowing import Condition, conditions_for, name_rules, narrowed

# A rule is meant to be reliable only with some room above the 93% that the paper asks for.
_SURE = 0.95
# A candidate that is right less often than this costs more precision than it adds recall.
_POSSIBLE = 0.07
# A narrower rule must cover this many cases, and gain this many bits on them all.
_LEAST_CASES, _LEAST_GAIN = 15, 3.0
# A narrow rule's own figures count for as much as its template's once it has this many cases.
_PRIOR = 4
_NAMED_PREPOSITIONS = 14


_Part = tuple[list[Condition], Flags]


class _Trial(NamedTuple):
    """One rule's proposals."""

    pp: Ints
    head: Ints
    right: Flags

    def where(self, kept: Flags) -> "_Trial":
        return _Trial(self.pp[kept], self.head[kept], self.right[kept])


class RuleFitter:
    def __init__(self, text: HeldOut) -> None:
        self._text, self._chunks = text, text.chunks
        self._matcher = text.chunks.matcher()
        common = (name for name, _ in text.prepositions().most_common(_NAMED_PREPOSITIONS))
        self._prepositions = [name for name in common if name[0].isalpha()]
        self._judged = text.judged

    def _try(self, pattern: Pattern, free: Flags) -> _Trial:
        pps, heads = self._matcher.nearest(pattern, free & self._judged)
        right = self._text.right(pps, self._chunks.head[heads])
        return _Trial(pps, heads, right)

    def measure(self, rules: list[Rule]) -> list[Measurement]:
        """Each rule is measured on what it adds to the rules that apply before it."""
        free = self._judged.copy()
        found: dict[int, Measurement] = {}
        for number, rule in enumerate(rules):
            trial = self._try(rule.pattern, free)
            measured = Measurement(int(trial.right.sum()), len(trial.pp))
            if measured.reliable and not rule.is_fallback:
                found[number], free[trial.pp] = measured, False
        proposed, alone = np.zeros(0, np.int64), free.copy()
        for number, rule in enumerate(rules):
            if number not in found:
                trial = self._new(
                    self._try(rule.pattern, alone if rule.is_fallback else free), proposed
                )
                proposed, alone[trial.pp] = np.append(proposed, self._keys(trial)), False
                found[number] = Measurement(int(trial.right.sum()), len(trial.pp), trusted=False)
        return [found[number] for number in range(len(rules))]

    def specialise(
        self, templates: Mapping[str, str], classes: Mapping[str, Test]
    ) -> dict[str, str]:
        """Patterns by name: first the parts of the templates that are sure, then the possible."""
        free, proposed = self._judged.copy(), np.zeros(0, np.int64)
        rules = []
        for least in (_SURE, _POSSIBLE):
            for name, template in templates.items():
                trial = self._try(parse_pattern(template, classes, with_head=True), free)
                parts = self._parts(template, classes, self._new(trial, proposed), least)
                for conditions, part in parts:
                    if least == _SURE and len(part.pp) < 2 * _LEAST_CASES:
                        continue
                    rules.append((name, template, conditions))
                    if least == _SURE:
                        free[part.pp] = False
                    else:
                        proposed = np.append(proposed, self._keys(part))
        patterns = (narrowed(template, conditions) for _, template, conditions in rules)
        return dict(zip(name_rules(rules), patterns, strict=True))

    def _parts(
        self, template: str, classes: Mapping[str, Test], trial: _Trial, least: float
    ) -> Iterator[tuple[list[Condition], _Trial]]:
        """Split a template's cases by a decision tree, and give the parts that are right enough."""
        if trial.right.sum() < 3:
            return
        conditions = list(conditions_for(template, self._prepositions))
        tried, holds = self._matcher.marks(trial.pp), []
        for one in conditions:
            pattern = parse_pattern(narrowed(template, [one]), classes, with_head=True)
            pps, heads = self._matcher.nearest(pattern, tried)
            holds.append(np.isin(self._keys(trial), pps * len(tried) + heads))
        model = DecisionTreeClassifier(
            criterion="entropy",
            min_samples_leaf=_LEAST_CASES,
            min_impurity_decrease=_LEAST_GAIN / len(trial.pp),
            random_state=0,
        )
        tree = model.fit(np.transpose(holds), trial.right).tree_

        def parts(node: int, cases: Flags, prior: float, depth: int = 0) -> list[_Part]:
            precision = (trial.right[cases].sum() + _PRIOR * prior) / (cases.sum() + _PRIOR)
            if tree.children_left[node] < 0 or precision >= _SURE:
                return [([], cases)] if precision >= least else []
            asked = tree.feature[node]
            branches = ((tree.children_right[node], True), (tree.children_left[node], False))
            found = [
                ([conditions[asked]._replace(holds=answer), *path], kept)
                for child, answer in branches
                for path, kept in parts(
                    child, cases & (holds[asked] == answer), precision, depth + 1
                )
            ]
            # Parts that leave out next to nothing read better as one rule, unless they tell
            # likely heads from unlikely ones.
            precisions = [trial.right[kept].mean() for _, kept in found]
            whole = sum(kept.sum() for _, kept in found) > 0.93 * cases.sum() and precision >= least
            if whole and (depth > 1 or np.ptp(precisions) < 0.3):
                return [([], cases)]
            return found

        for path, cases in parts(0, np.ones(len(trial.pp), dtype=bool), trial.right.mean()):
            yield path, trial.where(cases)

    def _keys(self, trial: _Trial) -> Ints:
        return trial.pp * len(self._judged) + trial.head

    def _new(self, trial: _Trial, proposed: Ints) -> _Trial:
        return trial.where(~np.isin(self._keys(trial), proposed))
