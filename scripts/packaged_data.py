"""Read data files out of published packages, without installing them or running their code."""

import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path


def wheel_files(requirement: str, *members: str) -> list[bytes]:
    """These files of a wheel on PyPI."""
    with tempfile.TemporaryDirectory() as scratch:
        options = ["--quiet", "--no-deps", "--only-binary", ":all:", "--dest", scratch]
        _fetch([sys.executable, "-m", "pip", "download", *options, requirement], scratch)
        with zipfile.ZipFile(next(Path(scratch).glob("*.whl"))) as wheel:
            return [wheel.read(member) for member in members]


def npm_file(package: str, member: str) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        _fetch(["npm", "pack", "--silent", "--ignore-scripts", package], scratch)
        with tarfile.open(next(Path(scratch).glob("*.tgz"))) as archive:
            return archive.extractfile(f"package/{member}").read()


def _fetch(command: list[str], folder: str) -> None:
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    except FileNotFoundError:
        sys.exit(f"cannot fetch {command[-1]}: install {command[0]} first.")
    if done.returncode:
        sys.exit(f"cannot fetch {command[-1]}: {done.stderr.strip()}")
