"""A task that fails in a worker costs only the item that caused it."""

import os
import subprocess
import sys
from functools import partial

import pytest

from ppharvest.errors import InputError, PPHarvestError
from ppharvest.workers import BatchTask, TimedOut, WorkerLost, WorkerPool


def shout(words):
    print("This must not disturb the replies.")
    if "crash" in words:
        os._exit(1)
    if "raise" in words:
        raise KeyError("raise")
    if "refuse" in words:
        raise InputError("refused")
    while "hang" in words:
        pass
    return [word.upper() for word in words]


def die_once(marker, words):
    if not marker.exists():
        marker.touch()
        os._exit(1)
    return words


def test_only_the_guilty_items_fail():
    batches = [["a", "b"], ["c", "crash"], ["hang", "d"], ["raise"], ["e"]]
    with WorkerPool(2) as pool:
        under_way = [
            BatchTask(pool, shout, words, lambda some: 0.2 if "hang" in some else 60)
            for words in batches
        ]
        results = [result for batch in under_way for result in batch.results()]
        found = [type(one) if isinstance(one, Exception) else one for _, one in results]
    assert found == [["A", "B"], ["C"], WorkerLost, TimedOut, ["D"], RuntimeError, ["E"]]


def test_a_killed_worker_loses_nothing(tmp_path):
    with WorkerPool(1) as pool:
        task = partial(die_once, tmp_path / "died")
        assert BatchTask(pool, task, ["a"]).results() == [(["a"], ["a"])]


def test_an_error_meant_for_the_user_gets_through():
    with WorkerPool(1) as pool, pytest.raises(InputError, match="refused"):
        BatchTask(pool, shout, ["refuse"]).results()


def test_workers_that_cannot_start_end_the_run(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    with WorkerPool(1) as pool, pytest.raises(PPHarvestError, match="could be started"):
        BatchTask(pool, shout, ["a"]).results()


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from ppharvest.workers import BatchTask, WorkerPool\n"
        "print('once')\n"
        "print(BatchTask(WorkerPool(2), sum, [1, 2]).results())\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("once\n[([1, 2], 3)]\n", "")
