"""Fixtures for the whole suite. No test sees the user's own lexicons or cache."""

import io
import signal
import sys

import pytest
from hypothesis import settings

from tests.support import Outcome

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")

# A run started in the background ignores Ctrl-C, and so would the commands that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def _home_of_shared_fixtures(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PPHARVEST_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """This test's own folder for default lexicons and the default cache."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("PPHARVEST_HOME", str(folder))
    return folder


@pytest.fixture
def cli(capfdbinary, monkeypatch):
    """Call the command line in this process: `cli("attach", path)` gives an Outcome."""
    from ppharvest.cli.app import execute

    def call(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(stdin))))
        capfdbinary.readouterr()
        code = execute([str(argument) for argument in arguments])
        out, err = (data.decode(errors="replace") for data in capfdbinary.readouterr())
        return Outcome(code, out, err)

    return call
