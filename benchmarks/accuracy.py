"""Attachment accuracy from raw text. No pack has seen the files that it is measured on.

python -m benchmarks.accuracy [--only languages,methods,paper,quadruples] [--packs DIR]

DIR holds the packs that do not ship: python -m scripts.build_packs -o DIR cs pl
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.quadruples import extract_quadruples
from ppharvest.evaluation.scoring import Gold
from scripts.build_packs import DATA, MEASURED, SHIPPED, treebank

FRENCH = DATA / "web/fr"
WORDNET = [DATA / "wordnet" / name for name in ("wn-data-fra.tab.xz", "pwn30-hypernyms.tsv.xz")]


def call(*arguments: object) -> str:
    command = [sys.executable, "-m", "ppharvest", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def evaluate(gold: Path, pack: Path | str, methods: str, *options: object) -> dict:
    found = call(
        "evaluate", gold, "--lang", pack, "--method", methods, "--json", "--errors", *options
    )
    return json.loads(found)["methods"]


def official_score(gold: Path, system: Path) -> dict:
    command = [sys.executable, DATA.parent / "tools/score_pp.py", gold, system, "--json"]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def raw_text(gold: Path, folder: Path) -> Path:
    path = folder / f"{gold.stem}.txt"
    path.write_text("\n\n".join(one.text for one in Gold.read(gold).sentences), encoding="utf-8")
    return path


def describe(name: str, method: dict) -> None:
    every, without = method["scores"]["all"], method["scores"]["without-of"]
    print(
        f"  {name:20} P {every['precision']:5.1f}  R {every['recall']:5.1f}  F {every['f1']:5.1f}"
        f"  {method['interval']}  without of {without['f1']:5.1f}"
        f"  P at 70% R {method['precision_at_70_recall']}  ECE {method['calibration_error']}",
        flush=True,
    )


def languages(scratch: Path, args: argparse.Namespace) -> None:
    built = {one.name: one for one in args.packs.iterdir()} if args.packs else {}
    for code, pack in (built | {code: code for code in SHIPPED}).items():
        for name in MEASURED[code]:
            print(code, name)
            found = evaluate(treebank(code, name), pack, "first-pass,nearest,mc,ranker")
            bare = evaluate(treebank(code, name), pack, "ranker", "--no-starter")
            for method, figures in {**found, "ranker, no lexicon": bare["ranker"]}.items():
                describe(method, figures)
            print("  errors:", found["ranker"]["causes"])


def methods(scratch: Path, args: argparse.Namespace) -> None:
    wordnet = [part for path in WORDNET for part in ("--wordnet", path)]
    for name in MEASURED["fr"]:
        print("all methods, with the starter:", name)
        for method, figures in evaluate(treebank("fr", name), "fr", "all", *wordnet).items():
            describe(method, figures)


def paper(scratch: Path, args: argparse.Namespace) -> None:
    """The first paper's loop, judged by the outside scorer."""
    for name in MEASURED["fr"]:
        gold, output = treebank("fr", name), scratch / "run.conllu"
        options = ["--lang", "fr", "--no-starter", "--cache", scratch / "cache"]
        options += ["--source", FRENCH, "--lexicon", scratch / f"{name}.lexicon", "-o", output]
        call("run", raw_text(gold, scratch), *options, "--method", "mc")
        print("run --method mc:", name, official_score(gold, output)["all"], flush=True)


def quadruples(scratch: Path, args: argparse.Namespace) -> None:
    path = scratch / "quadruples.txt"
    lines = list(extract_quadruples(Gold.read(treebank("en", MEASURED["en"][0]))))
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    for method, figures in evaluate(path, "en", "nearest,mc,ranker").items():
        print(f"{len(lines)} English quadruples, {method}:", figures["scores"], figures["interval"])


PARTS = {part.__name__: part for part in (languages, methods, paper, quadruples)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packs", type=Path)
    parser.add_argument("--only", default=",".join(PARTS))
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        # The default lexicon of whoever runs this must not count.
        os.environ["PPHARVEST_HOME"] = scratch
        for name in args.only.split(","):
            PARTS[name](Path(scratch), args)


if __name__ == "__main__":
    main()
