"""Rebuild language packs from the data in ../shared, with `ppharvest train`.

python -m scripts.build_packs [CODE…]           the shipped packs, in place
python -m scripts.build_packs -o DIR cs pl      the packs that only the benchmarks use

No pack sees a measured file. A shipped pack keeps its rules.toml, and needs the `train` extra.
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
# The teacher follows the conventions of each language's first treebank.
TRAINING = {
    "fr": [
        *("sequoia-ud-train", "gsd-train-sample", "fqb-ud-test"),
        *("parisstories-ud-train", "rhapsodie-ud-train"),
    ],
    "en": [
        *("ewt-ud-train", "gum-open-ud-train", "gum-open-ud-dev", "gum-open-ud-test"),
        *("ctetex-ud-test", "atis-ud-dev"),
    ],
    "es": [
        *("gsd-ud-dev", "gsd-train-sample"),
        *("ancora-train-sample", "ancora-ud-dev", "ancora-ud-test"),
    ],
    "de": ["gsd-ud-test", "gsd-train-sample"],
    "cs": ["cac-ud-dev", "cltt-ud-dev", "cltt-ud-test", "cltt-ud-train"],
    "pl": ["pdb-ud-dev"],
}
# The pretrained model, and how many tokens of raw text it parses.
TEACHERS = {
    "fr": ("FacebookAI/xlm-roberta-base", 420_000),
    "en": ("FacebookAI/roberta-base", 135_000),
    "es": ("FacebookAI/xlm-roberta-base", 250_000),
    "de": ("google-bert/bert-base-german-cased", 390_000),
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
    path = DATA / "treebanks" / code / f"{code}_{name}.conllu"
    return path if path.exists() else path.with_suffix(".conllu.xz")


def build(code: str, folder: Path, jobs: int | None, work: Path | None) -> None:
    rules = PACKS / code / "rules.toml"
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "ppharvest", "train", "--lang", code, "-o", folder]
        command += ["--treebank", *(treebank(code, name) for name in TRAINING[code])]
        command += ["--dictionary", dictionary(code, work or Path(scratch))]
        command += ["--corpus", DATA / "web" / code]
        command += ["--rules", rules] if rules.exists() else []
        command += ["--jobs", str(jobs)] if jobs else []
        if code in TEACHERS:
            command += ["--teacher", TEACHERS[code][0], "--silver-tokens", str(TEACHERS[code][1])]
            command += ["--work", work] if work else []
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
    parser.add_argument("--work", type=Path, metavar="DIR", help="keep the slow stages here")
    args = parser.parse_args()
    # Polish must never ship: its treebank's licence is non-commercial.
    possible = SHIPPED if args.output.resolve() == PACKS else list(TRAINING)
    if unknown := set(args.codes) - set(possible):
        parser.error(f"cannot build {', '.join(unknown)} there: choose among {', '.join(possible)}")
    if args.work:
        args.work.mkdir(parents=True, exist_ok=True)
    for code in args.codes or possible:
        build(code, args.output / code, args.jobs, args.work)


if __name__ == "__main__":
    main()
