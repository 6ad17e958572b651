"""The speed of `attach` on raw text, against spaCy's small French parser, on one core each.

python -m benchmarks.attaching [--words 1000000]

`attach` is timed from start to exit. spaCy is timed on a twentieth of the text, once loaded.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import spacy

from benchmarks.learning import DATA, one_core
from ppharvest.documents.reader import read_document


def sample(words: int) -> list[str]:
    paragraphs: list[str] = []
    for name in ("wikipedia-long", "wikipedia-2k", "wikinews-winer", "vikidia"):
        for paragraph in read_document(DATA / f"web/fr/{name}.jsonl.xz"):
            paragraphs.append(paragraph.text)
            words -= len(paragraph.text.split())
            if words <= 0:
                return paragraphs
    return paragraphs


def speed(paragraphs: list[str], began: float) -> float:
    seconds = time.perf_counter() - began
    return sum(len(text.split()) for text in paragraphs) / seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--words", type=int, default=1_000_000)
    paragraphs = sample(parser.parse_args().words)
    nlp = spacy.load("fr_core_news_sm", exclude=["ner"])
    with tempfile.TemporaryDirectory() as folder, one_core():
        text = Path(folder, "text.txt")
        text.write_text("\n\n".join(paragraphs), encoding="utf-8")
        command = [sys.executable, "-m", "ppharvest", "attach", text, "--jobs", "1"]
        began = time.perf_counter()
        subprocess.run(
            [*command, "-o", Path(folder, "result.conllu")],
            env=os.environ | {"PPHARVEST_HOME": folder},
            stderr=subprocess.DEVNULL,
            check=True,
        )
        own, began = speed(paragraphs, began), time.perf_counter()
        for _ in nlp.pipe(text.replace("’", "'") for text in paragraphs[::20]):
            pass
        peer = speed(paragraphs[::20], began)
    print(f"attach: {own:,.0f} words/s, {own / peer:.1f}x spaCy sm's parser at {peer:,.0f} words/s")


if __name__ == "__main__":
    main()
