"""An evaluation's details as tables for the terminal."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from rich.text import Text

from ppharvest.evaluation.outcomes import Cause
from ppharvest.reports.terminal import View, heading, indented, plain, table

_PREPOSITIONS = 10
_ERRORS_A_CAUSE = 2

Details = Mapping[str, Any]


def draw_evaluation(details: Details, *, every_error: bool = False) -> View:
    methods, measure, best = details["methods"], details["measure"], details["best"]
    yield from _scores(methods, measure)
    if len(methods) > 1:
        yield heading(f"Difference from {best}, paired 95% interval")
        rows = [
            (name, "{:+.1f} to {:+.1f}".format(*method["against_best"]))
            for name, method in methods.items()
            if name != best
        ]
        yield table(["", ""], rows, "<>")
    label = "F" if measure == "f1" else "Accuracy"
    yield heading(f"{label} by preposition")
    yield from _breakdown(methods, "by_preposition", measure)
    if measure == "f1":
        yield heading("F by number of first-pass candidates (0: the PP was missed)")
        yield from _breakdown(methods, "by_candidates", measure)
    if details["rules"]:
        yield heading("First-pass rules")
        yield from _rules(details["rules"])
    yield heading("Errors by cause")
    causes = [cause for cause in Cause if any(one["causes"][cause] for one in methods.values())]
    counts = [[name, *(str(one["causes"][c]) for c in causes)] for name, one in methods.items()]
    yield table(["method", *causes], counts, "<" + ">" * len(causes)) if causes else plain("None.")
    for name in methods if every_error else [best]:
        yield from _errors(name, methods[name]["errors"], every_error)


def _scores(methods: Details, measure: str) -> View:
    rows = []
    for name, method in methods.items():
        scores = method["scores"]
        if measure == "f1":
            figures = [scores["all"][key] for key in ("precision", "recall", "f1")]
            headings, extra = (
                ["P", "R", "F", "95% interval", "F no of"],
                [scores["without-of"]["f1"]],
            )
        else:
            figures = [scores[key] for key in ("precision", "coverage", "accuracy")]
            headings, extra = ["precision", "coverage", "accuracy", "95% interval"], []
        cells = [*map(_figure, figures), "{:.1f}–{:.1f}".format(*method["interval"])]
        cells += map(_figure, [*extra, method["precision_at_70_recall"]])
        rows.append([name, *cells, _figure(method["calibration_error"], 3)])
    yield table(["method", *headings, "P@70", "ECE"], rows, "<" + ">" * (len(headings) + 2))
    key = "P@70: precision at 70% recall. ECE: expected calibration error."
    yield plain("F no of: without de, of, von. " * (measure == "f1") + key, "dim")


def _breakdown(methods: Details, part: str, measure: str) -> View:
    """Methods down the side and groups across, since methods may be many and their names long."""
    sizes = {name: row["gold"] for name, row in next(iter(methods.values()))[part].items()}
    groups = [name for name in sizes if sizes[name]][:_PREPOSITIONS]
    if len("  ".join([max(methods, key=len), *(f"{name:5}" for name in groups)])) > 78:
        pieces = [groups[: len(groups) // 2], groups[len(groups) // 2 :]]
    else:
        pieces = [groups]
    for piece in pieces:
        if piece is not pieces[0]:
            yield plain("")
        rows = [["PPs", *(str(sizes[name]) for name in piece)]]
        for name, method in methods.items():
            rows.append([name, *(_figure(method[part][group][measure]) for group in piece)])
        yield table(["", *piece], rows, "<" + ">" * len(piece))


def _rules(rules: Sequence[Details]) -> View:
    rows = [
        (
            one["rule"],
            "MF1" if one["reliable"] else "MF2",
            str(one["proposed"]),
            _figure(one["precision"]),
        )
        for one in rules
    ]
    yield table(["rule", "kind", "proposed", "precision"], rows, "<<>>")


def _errors(method: str, errors: Sequence[Details], every_error: bool) -> View:
    if not errors:
        return
    yield heading(f"Errors of {method}" + ("" if every_error else " (--errors lists them all)"))
    for cause, group in groupby(errors, key=lambda error: error["cause"]):
        for error in list(group)[: None if every_error else _ERRORS_A_CAUSE]:
            chosen, gold = " or ".join(error["chosen"]) or "nothing", error["gold"] or "no such PP"
            phrase = f"{error['preposition']} {error['noun']} → {chosen}; gold: {gold}"
            yield Text.assemble(plain(f"{cause}: ", "yellow"), plain(phrase))
            yield indented(plain(f"[{error['id']}] {error['text']}", "dim"))


def _figure(value: float | None, decimals: int = 1) -> str:
    return "–" if value is None else f"{value:.{decimals}f}"
