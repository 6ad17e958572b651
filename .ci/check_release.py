"""Install a wheel and a git URL outside the checkout, on each Python found, and run the example."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VERSIONS = ("3.11", "3.12", "3.13")
LARGEST_WHEEL = 60_000_000


def find_python(version):
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    places = [shutil.which(f"python{version}"), *pyenv.glob(f"versions/{version}.*/bin/python")]
    # A pyenv shim is on the PATH even when its version is not selected, and then fails.
    works = (
        place
        for place in places
        if place
        and subprocess.run([place, "-m", "venv", "-h"], capture_output=True).returncode == 0
    )
    return next(works, None)


def build_wheel(scratch):
    """By way of the source archive, which checks that one too."""
    call(sys.executable, "-m", "build", "--outdir", scratch / "dist", ROOT)
    (wheel,) = (scratch / "dist").glob("*.whl")
    size = wheel.stat().st_size
    print(f"{wheel.name}: {size / 1e6:.1f} MB", flush=True)
    if size >= LARGEST_WHEEL:
        sys.exit(f"The wheel must stay under {LARGEST_WHEEL / 1e6:.0f} MB.")
    return wheel


def run_example(python, target, scratch):
    """The output of the main job, from an installation of `target` and nothing else."""
    with tempfile.TemporaryDirectory(dir=scratch) as name:
        folder = Path(name)
        shutil.copytree(ROOT / "examples", folder / "examples")
        call(python, "-m", "venv", folder / "venv")
        scripts = folder / "venv" / "bin"
        call(scripts / "pip", "install", "--no-compile", target, cwd=folder)
        job = [scripts / "ppharvest", "run", "examples/documents", "--source", "examples/corpus"]
        environment = os.environ | {"PPHARVEST_HOME": str(folder / "home")}
        done = call(*job, cwd=folder, env=environment)
        if not re.search(r"^Changed +[1-9]", done.stderr, re.MULTILINE):
            sys.exit(f"The harvest changed no decision:\n{done.stderr}")
        return done.stdout


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    if done.returncode:
        sys.exit(f"Failed: {' '.join(map(str, command))}\n{done.stdout}{done.stderr}")
    return done


def main():
    outputs = set()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        targets = {"wheel": build_wheel(scratch), "git URL": f"git+{ROOT.as_uri()}"}
        for version in VERSIONS:
            python = find_python(version)
            if python is None:
                print(f"Python {version}: not found, so not checked", flush=True)
                continue
            for kind, target in targets.items():
                outputs.add(run_example(python, target, scratch))
                print(f"Python {version}, {kind}: installs and runs the example", flush=True)
    if not outputs:
        sys.exit(f"None of Python {', '.join(VERSIONS)} was found.")
    if len(outputs) > 1:
        sys.exit("The installations gave different results. Is every change committed?")


if __name__ == "__main__":
    main()
