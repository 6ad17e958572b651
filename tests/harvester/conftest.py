"""Fixtures for tests of the network code. None of them reaches beyond its own servers."""

import os
from contextlib import closing

import pytest

from ppharvest.cache.store import Cache
from tests.harvester.scripted_server import Server
from tests.support import require


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


@pytest.fixture
def server():
    try:
        started = Server(hosts=12)
    except OSError:
        require(False, "needs the loopback addresses 127.0.0.2 and up")
    with closing(started):
        yield started


@pytest.fixture
def cache(tmp_path):
    with closing(Cache(tmp_path / "cache", pytest.fail)) as opened:
        yield opened
