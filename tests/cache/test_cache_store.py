"""The cache under damage, a full disk, two runs at once, and in its kept format."""

import json
import os
import pickle
import shutil
import sqlite3
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from multiprocessing import get_context
from pathlib import Path

import pytest

from ppharvest.cache.store import FOLDER, Cache
from ppharvest.errors import PPHarvestError
from ppharvest.harvester.gathering import Gatherer
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.sources.catalogue import Context
from ppharvest.harvester.steps import recall_or_plan
from ppharvest.summary import Summary
from tests.cache.writer import write_pages


@pytest.fixture
def cache(tmp_path):
    with closing(Cache(tmp_path, pytest.fail)) as opened:
        yield opened


def alter(folder, statement, *values):
    with closing(sqlite3.connect(folder / FOLDER / "cache.db")) as database, database:
        database.execute(statement, values)


def test_an_entry_comes_back_whole_and_is_stored_compressed(cache):
    body = b"une ligne\n" * 100_000
    cache.put("page", "é\udc80", {"type": "a\nb"}, body)
    [(entry, size)] = cache.entries()
    assert entry == cache.get("page", "é\udc80")
    assert (entry.fields, entry.body) == ({"type": "a\nb"}, body)
    assert size < len(body) / 50
    assert cache.get("robots", "é\udc80") is None


def test_nothing_is_evicted_past_diskcaches_size_limit(cache, tmp_path):
    cache.put("page", "first", {})
    alter(tmp_path, "UPDATE Settings SET value = 1 WHERE key = 'size_limit'")
    with closing(Cache(tmp_path, pytest.fail)) as again:
        again.put("page", "second", {}, os.urandom(100_000))
        assert again.get("page", "first")


@pytest.mark.parametrize("value", ["x'00ff'", "'text'", "NULL", "substr(value, 1, 30)"])
def test_a_damaged_entry_is_absent_and_can_be_stored_again(cache, tmp_path, value):
    cache.put("plan", "a", {"n": 1})
    alter(tmp_path, f"UPDATE Cache SET value = {value}")
    assert cache.get("plan", "a") is None
    assert cache.put_first("plan", "a", {"n": 2}) == {"n": 2}
    assert cache.put_first("plan", "a", {"n": 3}) == {"n": 2}


def test_a_pickle_is_never_loaded_nor_a_named_file_removed(cache, tmp_path, monkeypatch):
    cache.put("page", "a", {})
    (other := tmp_path / "other").write_bytes(pickle.dumps("text"))
    alter(tmp_path, "UPDATE Cache SET mode = 4, value = NULL, filename = ?", str(other))
    monkeypatch.setattr(pickle, "load", lambda _: pytest.fail("unpickled"))
    assert cache.get("page", "a") is None
    assert cache.remove(lambda _: False) == 1
    assert other.exists()


@pytest.mark.parametrize("start", [0, 4096, 40_000])
def test_a_damaged_database_is_started_again(tmp_path, start):
    write_pages(tmp_path, 20)
    file = tmp_path / FOLDER / "cache.db"
    file.write_bytes(file.read_bytes()[:start].ljust(file.stat().st_size, b"?"))
    warnings = []
    with closing(Cache(tmp_path, warnings.append)) as cache:
        assert cache.get("page", "19") is None
        cache.put("page", "19", {}, b"again")
        assert cache.get("page", "19").body == b"again"
    assert ["damaged" in warning for warning in warnings] == [True]


def test_a_full_disk_is_explained_and_loses_nothing(cache):
    cache.put("page", "a", {}, b"kept")
    # SQLite reports this limit exactly as it does a full disk.
    cache._database._sql("PRAGMA max_page_count = 1")
    with pytest.raises(PPHarvestError, match=r"disk is full.*cache prune"):
        cache.put("page", "b", {}, os.urandom(100_000))
    assert cache.get("page", "a").body == b"kept"


def test_a_file_in_the_folders_place_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(PPHarvestError, match="--cache"):
        Cache(tmp_path / "file", pytest.fail).get("page", "a")


def test_runs_that_share_a_new_cache_lose_nothing_and_agree_on_each_plan(cache, tmp_path):
    with ProcessPoolExecutor(3, get_context("spawn")) as runs:
        plans = list(runs.map(write_pages, [tmp_path] * 3, [100] * 3))
    assert plans[0] == plans[1] == plans[2]
    assert all(cache.get("page", str(number)) for number in range(100))


def test_info_and_prune(cli, cache, tmp_path, monkeypatch):
    def held():
        usage = json.loads(cli("cache", "info", "--cache", tmp_path, "--json").out)
        return usage["pages"]["entries"], usage["searches"]["entries"]

    long_ago = time.time() - 40 * 24 * 3600
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", lambda: long_ago)
        cache.put("page", "old", {}, os.urandom(500_000))
    cache.put("page", "new", {})
    cache.put("search", "new", {})
    cache.close()
    assert held() == (2, 1)
    assert "Removed 1 " in cli("cache", "prune", "--cache", tmp_path).out
    assert held() == (1, 1)
    assert (tmp_path / FOLDER / "cache.db").stat().st_size < 100_000
    cli("cache", "prune", "--cache", tmp_path, "--all")
    assert held() == (0, 0)


def test_info_creates_no_cache(cli, tmp_path):
    assert cli("cache", "info", "--cache", tmp_path / "none").code == 0
    assert not (tmp_path / "none").exists()


def test_a_cache_of_format_1_still_replays(tmp_path):
    shutil.copytree(Path(__file__).parent / "format-1", tmp_path, dirs_exist_ok=True)
    options, summary = HarvestOptions(["searxng:http://search.example"], offline=True), Summary()
    with Gatherer(Context(options, "fr", tmp_path, summary)) as gatherer:
        step = recall_or_plan(gatherer.cache, "a run", lambda: pytest.fail("planned again"))
        pages = list(gatherer.follow(step, lambda _: False))
        assert b"Disallow" in gatherer.cache.get("robots", "http://a.example/robots.txt").body
    assert list(map(str, step.queries)) == ["(impact sur) NEAR compte"]
    assert [page.content for page in pages] == [b"<p>Un impact sur les comptes.</p>"]
    assert summary.pages_skipped == {"forbidden by robots.txt": 1}
