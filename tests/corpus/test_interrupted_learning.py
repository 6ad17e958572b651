"""Killed runs, killed workers, rival runs and clusters all end with the same counts."""

import importlib.util
import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

from ppharvest.corpus import cluster
from ppharvest.errors import PPHarvestError
from tests.corpus.corpora import counts, has_pages, learn_files, page, wait_for, write_corpus
from tests.support import require

PAGES = 120
# The command line with small batches, each stored at once.
EAGER = (
    "import sys; from ppharvest.corpus import learner; from ppharvest.cli.app import execute;"
    "learner.BATCH_CHARACTERS = 4_000; learner.STORE_BYTES = 0; sys.exit(execute(sys.argv[1:]))"
)


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    return write_corpus(tmp_path_factory.mktemp("corpus") / "a.jsonl", map(page, range(PAGES)))


@pytest.fixture(scope="module")
def expected(corpus):
    learn_files(corpus.with_name("expected"), corpus)
    return counts(corpus.with_name("expected"))


@pytest.fixture
def start():
    """Start a Python process, which is killed at the end of the test."""
    with ExitStack() as stack:

        def call(*arguments, **options):
            command = [sys.executable, *map(str, arguments)]
            process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **options)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield call


def start_learning(start, lexicon, corpus, *options, **pipes):
    return start("-c", EAGER, "learn", corpus, "--lang=fr", "--lexicon", lexicon, *options, **pipes)


def feed_half(process, corpus, lexicon):
    """Hold a run part-way, with some pages stored. Gives the rest of its input."""
    lines = corpus.read_bytes().splitlines(keepends=True)
    process.stdin.write(b"".join(lines[: PAGES * 2 // 3]))
    process.stdin.flush()
    wait_for(lambda: has_pages(lexicon))
    return b"".join(lines[PAGES * 2 // 3 :])


def test_a_killed_run_is_finished_by_the_next(tmp_path, start, corpus, expected):
    run = start_learning(start, tmp_path / "a", "-", "--jobs=2", stdin=subprocess.PIPE)
    feed_half(run, corpus, tmp_path / "a")
    run.kill()
    run.wait()
    assert 0 < learn_files(tmp_path / "a", corpus).pages < PAGES
    assert counts(tmp_path / "a") == expected


def test_killed_workers_are_replaced(tmp_path, start, corpus, expected):
    require(importlib.util.find_spec("psutil"), "needs psutil")
    import psutil

    run = start_learning(start, tmp_path / "a", "-", "--jobs=2", stdin=subprocess.PIPE)
    rest = feed_half(run, corpus, tmp_path / "a")
    workers = psutil.Process(run.pid).children()
    assert workers
    for worker in workers:
        worker.kill()
    run.communicate(rest)
    assert run.returncode == 0
    assert counts(tmp_path / "a") == expected


def test_two_runs_at_once_count_each_page_once(tmp_path, start, corpus, expected):
    runs = [start_learning(start, tmp_path / "a", corpus, "--jobs=1") for _ in range(2)]
    assert [run.wait() for run in runs] == [0, 0]
    assert counts(tmp_path / "a") == expected


def test_a_full_disk_is_an_error_that_the_next_run_gets_past(tmp_path, start, corpus, expected):
    require(os.name == "posix", "needs a limit on the size of files")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000));"
    assert start("-c", limit + EAGER, "learn", corpus, "--lexicon", tmp_path / "a").wait() == 1
    learn_files(tmp_path / "a", corpus)
    assert counts(tmp_path / "a") == expected


@pytest.fixture
def scheduler(tmp_path, start):
    """The address of a real scheduler on loopback."""
    require(importlib.util.find_spec("distributed"), "needs the dask extra")
    file = tmp_path / "scheduler.json"
    local = ("--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0")
    start("-m", "distributed.cli.dask_scheduler", *local, "--port=0", "--scheduler-file", file)
    wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    return json.loads(file.read_text())["address"], (*local, "--local-directory", tmp_path)


def test_a_cluster_that_loses_a_worker_gives_the_local_counts(
    tmp_path, start, corpus, expected, scheduler
):
    from distributed import Client

    address, local = scheduler
    worker = ("-m", "distributed.cli.dask_worker", address, *local, "--no-nanny", "--nthreads=1")
    workers = [start(*worker) for _ in range(2)]
    with Client(address) as client:
        client.wait_for_workers(2, timeout=120)
        option = f"--scheduler={address}"
        run = start_learning(start, tmp_path / "a", "-", option, stdin=subprocess.PIPE)
        rest = feed_half(run, corpus, tmp_path / "a")
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert len(done) == 2 and all(done.values())
    workers[0].kill()
    run.communicate(rest)
    assert run.returncode == 0
    assert counts(tmp_path / "a") == expected


def test_a_cluster_with_no_worker_is_an_error(tmp_path, corpus, scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "IDLE_SECONDS", 0.2)
    with pytest.raises(PPHarvestError, match="needs a worker"):
        learn_files(tmp_path / "a", corpus, scheduler=scheduler[0])


def test_a_scheduler_that_does_not_answer_is_an_error(tmp_path, corpus, monkeypatch):
    require(importlib.util.find_spec("distributed"), "needs the dask extra")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf, pytest.raises(PPHarvestError, match="No Dask scheduler"):
        deaf.bind(("127.0.0.1", 0))
        learn_files(tmp_path / "a", corpus, scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
