"""spaCy alone, ppharvest alone and the two together, with the starter lexicon.

python -m benchmarks.filtering [--lang PACK] [--method NAME] [--sentences N] [--keep DIR]

The two are joined in three ways: `attach` filters spaCy's CoNLL-U, does so with --repair-pps, or
runs spaCy itself. The last is measured for the larger model only, since it parses everything again.

For a figure to publish, give --lang a pack that was trained on neither development set.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import chain
from multiprocessing import get_context
from pathlib import Path

from ppharvest.evaluation.scoring import Alignment, Gold
from ppharvest.parser_bridge.formats.conllu import Conllu
from scripts.build_packs import DATA

TREEBANKS = DATA / "treebanks/fr"
GOLD = {"Sequoia dev": "fr_sequoia-ud-dev.conllu", "GSD dev": "fr_gsd-ud-dev.conllu"}
MODELS = ("fr_core_news_md", "fr_core_news_sm")


def spacy_conllu(model: str, texts: list[str]) -> tuple[str, float, float]:
    """The parse, and the CPU seconds spent loading spaCy and its model, and using them."""
    began = time.process_time()
    import spacy

    nlp = spacy.load(model, exclude=["ner"])
    loaded = time.process_time()
    lines = []
    for doc in nlp.pipe(" ".join(text.replace("’", "'").split()) for text in texts):
        for sentence in doc.sents:
            lines.append(f"# text = {sentence.text}")
            for word in sentence:
                head = 0 if word.head.i == word.i else word.head.i - sentence.start + 1
                columns = [word.i - sentence.start + 1, word.text, word.lemma_, word.pos_, "_"]
                columns += [str(word.morph) or "_", head, word.dep_.lower(), "_"]
                columns.append("_" if word.whitespace_ else "SpaceAfter=No")
                lines.append("\t".join(map(str, columns)))
            lines.append("")
    return "\n".join(lines) + "\n", loaded - began, time.process_time() - loaded


def attach(source: Path, target: Path, options: list[str]) -> float:
    """CPU seconds from start to exit, with no lexicon of the user's."""
    with tempfile.TemporaryDirectory() as home:
        began = _children_seconds()
        subprocess.run(
            [sys.executable, "-m", "ppharvest", "attach", source, "-o", target, *options],
            env=os.environ | {"PPHARVEST_HOME": home},
            stderr=subprocess.DEVNULL,
            check=True,
        )
        return _children_seconds() - began


def _children_seconds() -> float:
    return os.times().children_user + os.times().children_system


def aligned(gold: Gold, path: Path) -> Alignment:
    blocks = chain.from_iterable(Conllu().blocks([path.read_text(encoding="utf-8")], str(path)))
    return gold.align([block.sentence for block in blocks if block.sentence])


def judge_moves(before: Alignment, after: Alignment) -> Counter[str]:
    kinds = {(False, True): "corrections", (True, False): "harmful", (False, False): "still wrong"}
    moves: Counter[str] = Counter()
    for number, (old, new) in enumerate(zip(before.sentences, after.sentences, strict=True)):
        for pp in old.pps:
            heads = old.tree[pp.noun], new.tree[pp.noun]
            if heads[0] != heads[1]:
                was, now = (before.verdict(number, pp, head) for head in heads)
                moves["not scored" if was is None else kinds.get((was, now), "still right")] += 1
    return moves


def f_score(gold: Gold, source: Path, target: Path, options: list[str]) -> float:
    attach(source, target, options)
    return aligned(gold, target).score()["all"]["f1"]


def measure(model: str, gold: Gold, text: Path, alone: float, options: list[str]) -> None:
    """`alone` is the F of ppharvest on the raw `text`."""
    # In a fresh process, so that spaCy starts up each time, as `attach` does.
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        texts = [one.text for one in gold.sentences]
        parsed, loading, parsing = pool.submit(spacy_conllu, model, texts).result()
    given, filtered, repaired, driven = (
        text.with_name(f"{text.stem}-{model}{end}.conllu")
        for end in ("", "-filtered", "-repaired", "-driven")
    )
    given.write_text(parsed, encoding="utf-8")
    seconds = attach(given, filtered, options)
    before, after = aligned(gold, given), aligned(gold, filtered)
    own, new = (one.score()["all"]["f1"] for one in (before, after))
    scores = {
        "filtered": new,
        "--repair-pps": f_score(gold, given, repaired, [*options, "--repair-pps"]),
    }
    if model == MODELS[0]:
        scores["--parser"] = f_score(gold, text, driven, [*options, "--parser", f"spacy:{model}"])
    print(f"  {model} alone, F {own:.2f}")
    for way, score in scores.items():
        gains = f"{score - own:+.2f} on spaCy, {score - alone:+.2f} on ppharvest"
        print(f"    {way:13} F {score:.2f} ({gains})")
    moves = judge_moves(before, after)
    scored = moves.total() - moves["not scored"]
    share = moves["corrections"] / max(scored, 1)
    print(f"    the filter's moves: {share:.0%} of {scored} correct; {dict(moves.most_common())}")
    print(
        f"    time that the filter adds, with start-up: {seconds / (loading + parsing):.0%} "
        f"({seconds:.2f} s against {loading + parsing:.2f} s)"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lang", default="fr")
    parser.add_argument("--method", default="ranker")
    parser.add_argument("--sentences", type=int, help="only the first N of each treebank")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the CoNLL-U files")
    args = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
    options = ["--lang", args.lang, "--method", args.method, "--jobs", "1"]
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name, file in GOLD.items():
            blocks = (TREEBANKS / file).read_text(encoding="utf-8").split("\n\n")
            gold = Gold("\n\n".join(blocks[: args.sentences]), file)
            stem = folder / name.split()[0].lower()
            text = stem.with_suffix(".txt")
            text.write_text("\n\n".join(one.text for one in gold.sentences), encoding="utf-8")
            alone = f_score(gold, text, Path(f"{stem}-alone.conllu"), options)
            print(f"{name}: ppharvest alone, F {alone:.2f}")
            for model in MODELS:
                measure(model, gold, text, alone, options)


if __name__ == "__main__":
    main()
