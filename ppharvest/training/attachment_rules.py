"""Fit the default attachment rules to a language, and measure any rules' precision."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ppharvest.languages.pack import LEAST_MEASURED, Measurement
from ppharvest.languages.patterns import parse_test
from ppharvest.languages.rules import Rule
from ppharvest.records import Flags, Ints
from ppharvest.training.held_out import HeldOut

# Kinds of PP that may be worth a rule of their own.
_KINDS = {"": "ANY", "-bare": "NOUN&!^.det", "-name": "PROPN", "-number": "^NUM"}
# A rule is made reliable only with some room above the 93% that the paper asks for.
_SURE = 0.95
# A candidate that is right less often than the last of these costs more than it finds.
_BANDS = {"likely": 0.5, "possible": 0.07}
# A preposition's own figures count for as much as its rule's once it has this many.
_PRIOR = 6


class _Trial(NamedTuple):
    """One rule's proposals."""

    pp: Ints
    head: Ints
    link: Ints
    right: Flags

    def where(self, kept: Flags) -> "_Trial":
        return _Trial(*(column[kept] for column in self))  # type: ignore[arg-type]


class RuleFitter:
    def __init__(self, text: HeldOut) -> None:
        self._text, self._chunks = text, text.chunks
        self._matcher = text.chunks.matcher()
        self._links = text.chunks.tagged.vocabulary.links.listed
        self._judged = text.judged

    def _try(self, rule: Rule, free: Flags) -> _Trial:
        pps, heads = self._matcher.nearest(rule.pattern, free & self._judged)
        right = self._text.right(pps, self._chunks.head[heads])
        return _Trial(pps, heads, self._chunks.link[pps], right)

    def measure(self, rules: list[Rule]) -> list[Measurement]:
        """Each rule is measured on what it adds to the rules that apply before it."""
        free = self._judged.copy()
        found: dict[int, Measurement] = {}
        for number, rule in enumerate(rules):
            trial = self._try(rule, free)
            measured = Measurement(int(trial.right.sum()), len(trial.pp))
            if measured.reliable and not rule.is_fallback:
                found[number], free[trial.pp] = measured, False
        proposed, alone = np.zeros(0, np.int64), free.copy()
        for number, rule in enumerate(rules):
            if number not in found:
                trial = self._new(self._try(rule, alone if rule.is_fallback else free), proposed)
                proposed, alone[trial.pp] = np.append(proposed, self._keys(trial)), False
                found[number] = Measurement(int(trial.right.sum()), len(trial.pp), trusted=False)
        return [found[number] for number in range(len(rules))]

    def specialise(self, templates: list[Rule]) -> Iterator[tuple[str, Rule, str]]:
        """New rules, each as a name, its template and a further test of the PP."""
        free = self._judged.copy()
        trials = [self._try(template, free) for template in templates]
        for suffix, kind in _KINDS.items():
            fits = self._matcher.passes(parse_test(kind, {}))
            for template, trial in zip(templates, trials, strict=True):
                trial = trial.where((free & fits)[trial.pp])
                chosen, test = self._between(trial, _SURE, 2, kind)
                sure = trial.where(chosen)
                if len(sure.pp) >= 2 * LEAST_MEASURED and sure.right.mean() >= _SURE:
                    free[sure.pp] = False
                    yield f"{template.name}{suffix}-sure", template, test
        proposed = np.zeros(0, np.int64)
        for template, trial in zip(templates, trials, strict=True):
            trial, ceiling = self._new(trial.where(free[trial.pp]), proposed), 2.0
            for band, floor in _BANDS.items():
                chosen, test = self._between(trial, floor, ceiling, "ANY")
                ceiling = floor
                if trial.right[chosen].sum() >= 3:
                    proposed = np.append(proposed, self._keys(trial.where(chosen)))
                    yield f"{template.name}-{band}", template, test

    def _between(self, trial: _Trial, floor: float, ceiling: float, kind: str) -> tuple[Flags, str]:
        """The proposals for the prepositions whose precision is in a range, and a test for them."""
        total = np.bincount(trial.link, minlength=len(self._links))
        right = np.bincount(trial.link, trial.right, minlength=len(self._links))
        # Each preposition counts about once here, since this stands in for the unseen ones.
        weights = 1 / (total + _PRIOR)
        usual = (right @ weights + 0.05) / (total @ weights + 0.15)
        precision = (right + _PRIOR * usual) / (total + _PRIOR)
        within = (floor <= precision) & (precision < ceiling)
        by_default = floor <= usual < ceiling
        order = np.argsort(-total, kind="stable")
        named = [f"<{self._links[link]}>" for link in order if within[link] != by_default]
        extra = [] if kind == "ANY" else [kind]
        if by_default:
            return within[trial.link], "&".join([*extra, *(f"!{one}" for one in named)])
        return within[trial.link], "|".join("&".join([one, *extra]) for one in named)

    def _keys(self, trial: _Trial) -> Ints:
        return trial.pp * len(self._judged) + trial.head

    def _new(self, trial: _Trial, proposed: Ints) -> _Trial:
        return trial.where(~np.isin(self._keys(trial), proposed))
