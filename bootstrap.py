"""Set up .venv beside this file, if that is not done yet, and run one of its commands.

python3 bootstrap.py ppharvest --help
python3 bootstrap.py pytest
"""

import compileall
import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")


def set_up(target):
    """Install `target` once, and again whenever the project's dependencies change or it moves."""
    recipe = f"{ROOT} {target}".encode() + (ROOT / "pyproject.toml").read_bytes()
    stamp = VENV / f"installed-{hashlib.sha256(recipe).hexdigest()[:16]}"
    if stamp.exists():
        return
    print(f"Installing into {VENV}; this is done once.", file=sys.stderr)
    if not shutil.which("pip", path=SCRIPTS):
        step([sys.executable, "-m", "venv", VENV], "On Debian and Ubuntu, install python3-venv.")
    step(
        [SCRIPTS / "python", "-m", "pip", "install", "-qq", "-e", target],
        "See pip's message above; the package index must be within reach.",
    )
    # pip does this for an ordinary install, and it shortens every start.
    compileall.compile_dir(ROOT / "ppharvest", quiet=2)
    stamp.touch()


def step(command, remedy):
    quiet = {**os.environ, "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    # Standard input and output belong to the command that comes after.
    if subprocess.call(command, cwd=ROOT, env=quiet, stdin=subprocess.DEVNULL, stdout=sys.stderr):
        sys.exit(f"The set-up failed. {remedy}")


def main():
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"ppharvest needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    name, *arguments = sys.argv[1:]
    set_up("." if name == "ppharvest" else ".[test]")
    program = shutil.which(name, path=SCRIPTS)
    if program is None:
        sys.exit(f"{VENV} has no command {name!r}.\n\n{__doc__}")
    if os.name != "nt":
        os.execv(program, [program, *arguments])
    # Windows has no exec that keeps the console; Ctrl-C reaches the child by itself.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call([program, *arguments]))


if __name__ == "__main__":
    main()
