"""Intervals, calibration and breakdowns, on outcomes whose figures are simple to work out."""

import pytest

from ppharvest.evaluation.outcomes import (
    Cause,
    Outcome,
    calibration_error,
    interval,
    precision_at_recall,
    resampled_scores,
)
from ppharvest.evaluation.results import Evaluation, Passage
from ppharvest.evaluation.tables import draw_evaluation
from ppharvest.reports.terminal import render


def outcomes(*decisions, preposition="sur"):
    """Each decision is a confidence and whether it was right, in a sentence of its own."""
    return [
        Outcome(n, preposition, "toit", "monte", ("x",), right, confidence, 2 + n % 9, cause)
        for n, (confidence, right) in enumerate(decisions)
        for cause in [None if right else Cause.WRONG_CHOICE]
    ]


def test_the_interval_is_the_binomial_one_for_independent_decisions():
    found = outcomes(*[(None, n % 5 > 0) for n in range(400)])
    # 80 ± 1.96 × √(0.8 × 0.2 / 400)
    assert interval(resampled_scores(found, 400)) == pytest.approx((76.1, 83.9), abs=0.5)


def test_precision_at_recall_takes_the_surest_first_and_all_that_tie():
    found = outcomes((0.9, True), (0.8, False), (0.7, True), (0.7, False), (0.1, False))
    assert precision_at_recall(found, 0.2) == 100
    assert precision_at_recall(found, 0.4) == 50
    assert precision_at_recall(found, 0.7) is None


def test_calibration_error_weighs_each_bin_by_its_size():
    found = outcomes(*[(0.75, n > 0) for n in range(4)], (1.0, False))
    assert calibration_error(found) == 0.2
    assert calibration_error(outcomes((None, True))) is None


def test_methods_are_compared_on_the_same_samples():
    weak = outcomes(*[(None, n < 50) for n in range(100)], preposition="D’")
    strong = outcomes(*[(0.6, n < 58) for n in range(100)], preposition="D’")
    passages = [Passage(str(n), "Il monte sur le toit.") for n in range(100)]
    evaluation = Evaluation(passages, {"weak": weak, "strong": strong}, lambda written: "de")
    details = evaluation.details()
    first, second = details["methods"].values()
    assert details["best"] == "strong"
    assert first["interval"][1] > second["interval"][0]
    assert first["against_best"][1] < 0
    assert first["by_preposition"]["de"]["f1"] == 50
    assert list(first["by_candidates"]) == ["2", "3", "4", "5+"]
    assert evaluation.scores()["weak"]["without-of"]["gold"] == 0

    text = render(draw_evaluation(details, every_error=True))
    assert text.count("wrong choice: D’ toit → x; gold: monte") == 50 + 42
    assert max(map(len, text.split("\n"))) <= 80
