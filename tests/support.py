"""What tests in every folder need: optional requirements, and ways to call the command line."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
COMMAND = (sys.executable, "-m", "ppharvest")


def require(condition, reason):
    """Skip the test unless `condition` holds. CI has everything, so there a skip is a failure."""
    if condition:
        return
    if os.environ.get("PPHARVEST_REQUIRE_ALL") == "1":
        pytest.fail(f"PPHARVEST_REQUIRE_ALL is set: {reason}", pytrace=False)
    pytest.skip(reason, allow_module_level=True)


def shared_path(relative):
    """A file or folder of the data kept beside the checkout."""
    path = ROOT.parent / "shared" / relative
    require(path.exists(), f"needs ../shared/{relative}")
    return path


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


def run_process(*arguments, stdin=b"", env=None, **options):
    """Run the command line in a process of its own. The `cli` fixture is quicker."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        env=os.environ | (env or {}),
        timeout=300,
        check=False,
        **options,
    )
    out, err = (data.decode(errors="replace") for data in (done.stdout, done.stderr))
    return Outcome(done.returncode, out, err)


def kept_parse(workspace, paragraphs):
    """The first pass over these paragraphs, as a harvest takes it."""
    from ppharvest.pipeline.passes import KeptParse, Parsed

    return KeptParse([Parsed(workspace.first_pass(list(paragraphs)), outside=False)])
