"""Rebuild language packs from the data in ../shared, with `ppharvest train`.

python -m scripts.build_packs [CODE…]           the shipped packs, in place
python -m scripts.build_packs -o DIR cs pl      the packs that only the benchmarks use

No pack sees a measured file. A shipped pack keeps its rules.toml.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from scripts.dictionaries import dictionary

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared/data"
PACKS = ROOT / "ppharvest/languages"
SHIPPED = ("fr", "en", "es", "de")
TRAINING = {
    "fr": ["sequoia-ud-train"],
    "en": ["ewt-ud-train"],
    "es": ["gsd-ud-dev"],
    "de": ["gsd-ud-test"],
    "cs": ["cac-ud-dev", "cltt-ud-dev", "cltt-ud-test", "cltt-ud-train"],
    "pl": ["pdb-ud-dev"],
}
MEASURED = {
    "fr": ["sequoia-ud-dev", "gsd-ud-dev"],
    "en": ["ewt-ud-dev"],
    "es": ["gsd-ud-test"],
    "de": ["gsd-ud-dev"],
    "cs": ["cac-ud-test"],
    "pl": ["pdb-ud-test"],
}


def treebank(code: str, name: str) -> Path:
    return DATA / "treebanks" / code / f"{code}_{name}.conllu"


def build(code: str, folder: Path, jobs: int | None) -> None:
    rules = PACKS / code / "rules.toml"
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "ppharvest", "train", "--lang", code, "-o", folder]
        command += ["--treebank", *(treebank(code, name) for name in TRAINING[code])]
        command += ["--dictionary", dictionary(code, Path(scratch))]
        command += ["--corpus", DATA / "web" / code]
        command += ["--rules", rules] if rules.exists() else []
        command += ["--jobs", str(jobs)] if jobs else []
        began = time.perf_counter()
        subprocess.run(command, check=True)
    print(f"{code}: trained in {time.perf_counter() - began:.0f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("codes", nargs="*", metavar="CODE")
    parser.add_argument("-o", "--output", type=Path, default=PACKS, metavar="DIR")
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    # Polish must never ship: its treebank's licence is non-commercial.
    possible = SHIPPED if args.output.resolve() == PACKS else list(TRAINING)
    if unknown := set(args.codes) - set(possible):
        parser.error(f"cannot build {', '.join(unknown)} there: choose among {', '.join(possible)}")
    for code in args.codes or possible:
        build(code, args.output / code, args.jobs)


if __name__ == "__main__":
    main()
