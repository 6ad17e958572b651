"""The speed and memory of `learn`, and how the lexicon grows.

python -m benchmarks.learning [--lang PACK] [--share 0.1] [--only text,html,…]

Times are CPU seconds from start to exit, storage included. spaCy's leave out the loading of its
model. By default a quarter of the French corpus is counted, some six million words.
"""

import argparse
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import psutil

from ppharvest.corpus.reading import read_pages
from ppharvest.documents.plain import knows_nothing
from ppharvest.documents.streams import open_bytes
from ppharvest.lexicon.merging import merge
from ppharvest.lexicon.storage.lexicon import Lexicon, LexiconInfo
from scripts.build_packs import DATA

SPACY_WORDS = 30_000
TOPICS = "text,html,workers,scale,languages,limits"


class Run(NamedTuple):
    # Of the command and its workers together.
    seconds: float
    wall_seconds: float
    # The highest sum of the resident memory of the command and its workers.
    megabytes: float
    info: LexiconInfo

    @property
    def speed(self) -> float:
        return self.info.words_counted / self.seconds

    def __str__(self) -> str:
        return (
            f"{self.info.words_counted:,} words in {self.seconds:.1f} CPU s, "
            f"{self.speed:,.0f} words/s, {self.megabytes:.0f} MB"
        )


@contextmanager
def one_core() -> Iterator[None]:
    """Keep this process and those that it starts on one core, where the system allows."""
    process = psutil.Process()
    if not hasattr(process, "cpu_affinity"):
        yield
        return
    cores = process.cpu_affinity()
    process.cpu_affinity(cores[-1:])
    try:
        yield
    finally:
        process.cpu_affinity(cores)


def children_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def read_texts(language: str, step: int) -> list[str]:
    texts = []
    for file in sorted((DATA / "web" / language).iterdir()):
        with open_bytes(file) as stream:
            every = islice(read_pages(stream, knows_nothing), 0, None, step)
            texts += ["\n".join(page.paragraphs) for page in every]
    return texts


class Bench:
    def __init__(self, folder: Path, lang: str, share: float) -> None:
        self.folder, self.lang, self.share = folder, lang, share
        self.pages = read_texts("fr", round(1 / share))

    def corpus(self, name: str, pages: list[str]) -> Path:
        path = self.folder / f"{name}.txt"
        path.write_text("\n\n".join(pages), encoding="utf-8")
        return path

    def learn(self, corpus: Path, jobs: int, lang: str = "") -> Run:
        lexicon = self.folder / f"{corpus.stem}-{jobs}.lexicon"
        options = ["--lang", lang or self.lang, "--lexicon", lexicon, "--jobs", str(jobs)]
        began, spent, peak = time.perf_counter(), children_seconds(), 0
        command = [sys.executable, "-m", "ppharvest", "learn", corpus, *options]
        with psutil.Popen(command, stderr=subprocess.DEVNULL) as process:
            while process.poll() is None:
                with suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(member.memory_info().rss for member in family))
                    process.wait(0.25)
        seconds, wall_seconds = children_seconds() - spent, time.perf_counter() - began
        if process.returncode:
            raise SystemExit(f"failed: {command}")
        with Lexicon.open(lexicon) as opened:
            return Run(seconds, wall_seconds, peak / 1e6, opened.info())

    @cached_property
    def whole(self) -> Run:
        with one_core():
            return self.learn(self.corpus("whole", self.pages), 1)

    @cached_property
    def spacy(self):
        import spacy

        return spacy.load("fr_core_news_sm", exclude=["parser", "ner", "senter"])

    def spacy_seconds(self, texts: list[str]) -> float:
        paragraphs = [line for text in texts for line in text.replace("’", "'").splitlines()]
        nlp, began = self.spacy, time.process_time()
        for _ in nlp.pipe(paragraphs):
            pass
        return time.process_time() - began

    def text(self) -> None:
        words = sum(len(page.split()) for page in self.pages)
        paragraphs = [line for page in self.pages for line in page.splitlines()]
        sample = paragraphs[:: max(1, round(words / (2 * SPACY_WORDS)))]
        # A machine's speed drifts, so spaCy is timed both before and after.
        with one_core():
            before, run = self.spacy_seconds(sample[::2]), self.whole
            seconds = before + self.spacy_seconds(sample[1::2])
        peer = sum(len(line.split()) for line in sample) / seconds
        print(f"plain text, one core: {run}")
        print(f"  {run.speed / peer:.1f}x spaCy sm tagging at {peer:,.0f} words/s")

    def html(self) -> None:
        import trafilatura

        folder = self.folder / "html"
        folder.mkdir()
        for number, file in enumerate(sorted((DATA / "html/fr").glob("*/*"))):
            shutil.copyfile(file, folder / f"{number}.html")
        with one_core():
            run, began = self.learn(folder, 1), time.process_time()
            texts = [trafilatura.extract(file.read_bytes()) or "" for file in folder.iterdir()]
            peer = time.process_time() - began + self.spacy_seconds(texts)
        print(f"{len(texts)} HTML pages, one core: {run}")
        print(f"  {peer / run.seconds:.1f}x trafilatura and then spaCy, which take {peer:.1f} s")

    def workers(self) -> None:
        one, two = self.whole, self.learn(self.folder / "whole.txt", 2)
        print(f"two workers: {two}\n  {one.wall_seconds / two.wall_seconds:.2f}x one, by the clock")

    def scale(self) -> None:
        with one_core():
            parts = [self.learn(self.corpus(f"1-in-{n}", self.pages[::n]), 1) for n in (10, 3)]
        for run in (*parts, self.whole):
            print(f"{run}\n  {_describe(run.info)}")
        small, large = parts[0].info, self.whole.info
        print(f"time per word, whole against a tenth: {parts[0].speed / self.whole.speed:.2f}x")
        for name in ("different_words", "triples", "bytes"):
            growth = getattr(large, name) / getattr(small, name)
            power = math.log(growth, large.words_counted / small.words_counted)
            print(f"{name.replace('_', ' ')} grow as words to the power {power:.2f}")
        rest = [page for number, page in enumerate(self.pages) if number % 3 == 1]
        other = self.learn(self.corpus("another-third", rest), 2)
        began = time.process_time()
        thirds = [Path(parts[1].info.path), Path(other.info.path)]
        merge(thirds, self.folder / "merged.lexicon", allow_shared=True)
        print(f"merging two thirds: {time.process_time() - began:.1f} s")
        pruned = Path(shutil.copyfile(large.path, self.folder / "pruned.lexicon"))
        with Lexicon.open_for_writing(pruned, large.language, large.counted_by[0]) as lexicon:
            for least in (2, 5):
                began = time.process_time()
                lexicon.prune(least)
                seconds = time.process_time() - began
                print(f"pruned below {least} in {seconds:.1f} s: {_describe(lexicon.info())}")

    def languages(self) -> None:
        """About a million words of each."""
        speeds = {}
        for lang, step in {"fr": 20, "en": 4, "es": 4, "de": 4}.items():
            corpus = self.corpus(f"sample-{lang}", read_texts(lang, step))
            with one_core():
                run = self.learn(corpus, 1, lang)
            speeds[lang] = run.speed
            print(f"{lang}: {run}, {run.speed / speeds['fr']:.2f}x French")

    def limits(self) -> None:
        """Text with no line ends and no punctuation, at two sizes: the cost must be linear."""
        words = (word for page in self.pages for word in page.split() if word.isalpha())
        text = " ".join(islice(words, 2_000_000)).lower()
        for size in (len(text) // 10, len(text)):
            run = self.learn(self.corpus(f"unpunctuated-{size}", [text[:size]]), 1)
            print(f"{size:,} characters with no punctuation: {run}")


def _describe(info: LexiconInfo) -> str:
    return (
        f"{info.different_words:,} different words, {info.frames:,} frames, "
        f"{info.triples:,} triples, {info.bytes / 1e6:.1f} MB on disk"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lang", default="fr")
    parser.add_argument("--share", type=float, default=0.25, help="of the corpus to use")
    parser.add_argument("--only", default="text,html,languages", help=f"any of {TOPICS}")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PPHARVEST_HOME"] = folder
        bench = Bench(Path(folder), arguments.lang, arguments.share)
        for topic in arguments.only.split(","):
            getattr(bench, topic)()


if __name__ == "__main__":
    main()
