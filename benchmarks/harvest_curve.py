"""What a default harvest gains for each word that it counts, against random pages of its source
and against learning all the text of the documents' domain.

`craft` is biomedical English with the shipped starter. `medical` is the medical French of Sequoia,
with a starter counted here from general text alone. Indexes and samples are kept in --cache.
"""

import argparse
import json
import lzma
import random
import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ppharvest.corpus.learner import Learner
from ppharvest.evaluation.outcomes import edge_figures, interval, resampled_scores
from ppharvest.evaluation.scoring import Gold
from ppharvest.harvester.gathering import SEARCHING
from ppharvest.harvester.options import HarvestOptions
from ppharvest.pipeline.harvest import harvest
from ppharvest.pipeline.passes import KeptParse, Parsed
from ppharvest.records import Page
from ppharvest.summary import Progress
from ppharvest.workers import fewer_collections
from ppharvest.workspace.workspace import Settings, Workspace
from scripts.build_packs import DATA

BIOMEDICAL = DATA / "domain/en/biomed-oanc.jsonl.xz"
MEDICAL = DATA / "web/fr/medical-morfitt.jsonl.xz"
RANDOM_STOPS = (100_000, 300_000)
DEFAULT, RANDOM, DOMAIN = "default harvest", "random pages", "all the domain's text"
COLOURS = {DEFAULT: "#0b62a4", RANDOM: "#c2571a", DOMAIN: "#555555"}


class Point(NamedTuple):
    words: int
    f1: float
    # F on each bootstrap sample of the sentences. All points share their samples.
    samples: np.ndarray


class Documents:
    """A treebank's text, parsed once, and its scores along each way of growing a lexicon."""

    def __init__(self, name, gold, workspace):
        self.name, self._gold = name, gold
        sentences = workspace.first_pass(gold.paragraphs())
        batches = (sentences[at : at + 2000] for at in range(0, len(sentences), 2000))
        self.parse = KeptParse(Parsed(batch, outside=False) for batch in batches)
        self.start = self.score(workspace)
        self.curves = {DEFAULT: [], RANDOM: [], DOMAIN: []}
        self.summary = None

    def score(self, workspace):
        with fewer_collections():
            sentences = [one for batch in self.parse for one in batch.sentences]
            workspace.method().settle(sentences)
            outcomes = self._gold.align(sentences).outcomes()
        samples = resampled_scores(outcomes, len(self._gold.sentences))
        return Point(workspace.summary.words_counted, edge_figures(outcomes)["f1"], samples)

    def measure(self, way, workspace):
        points = self.curves[way]
        if workspace.summary.words_counted > (points[-1].words if points else 0):
            points.append(point := self.score(workspace))
            print(f"{self.name}, {way}: {point.words:,} words, F {point.f1:.2f}", file=sys.stderr)

    def gain(self, point, other=None):
        other = other or self.start
        return point.f1 - other.f1, *interval(point.samples - other.samples)


class AtEachStep(Progress):
    def __init__(self):
        self.call = lambda: None

    def start(self, stage, total=None):
        if stage == SEARCHING:
            self.call()


def pages_of(files):
    for file in files:
        with lzma.open(file, "rt", encoding="utf-8") as lines:
            for record in map(json.loads, lines):
                yield Page(record["id"], tuple(record["text"].splitlines()))


def random_pages(files, words, path):
    """A sample of whole pages, of at least so many words."""
    if not path.exists():
        pages, chosen = list(pages_of(files)), []
        random.Random(0).shuffle(pages)
        while words > 0 and pages:
            chosen.append(page := pages.pop())
            words -= sum(len(text.split()) for text in page.paragraphs)
        path.write_text(json.dumps([(one.address, one.paragraphs) for one in chosen]))
    return [Page(address, tuple(texts)) for address, texts in json.loads(path.read_text())]


def count(workspace, pages, words=None):
    """Count pages from an iterator until the lexicon has gained about so many words."""
    with Learner(workspace) as learner:
        left = float("inf") if words is None else words - workspace.summary.words_counted
        while left > 0 and (page := next(pages, None)):
            learner.add(page)
            left -= sum(len(text.split()) for text in page.paragraphs)


def compare(golds, settings, sources, domain, cache, scratch):
    """`settings.lexicon`, if any, is the starter of every way."""

    def fresh(name, progress=None):
        path = scratch / f"{settings.lang}-{name}.lexicon"
        if settings.lexicon:
            shutil.copy(settings.lexicon, path)
        return Workspace(replace(settings, lexicon=path, cache=cache), progress=progress)

    with fresh("start") as workspace:
        every = [Documents(name, gold, workspace) for name, gold in golds.items()]
    for one in every:
        with fresh(one.name, steps := AtEachStep()) as workspace:
            steps.call = lambda one=one, workspace=workspace: one.measure(DEFAULT, workspace)
            harvest(workspace, one.parse, HarvestOptions(sources))
            steps.call()
            one.summary = workspace.summary
    files = [file for one in sources for file in sorted(one.glob("*.jsonl.xz")) or [one]]
    pages = iter(random_pages(files, 1_500_000, cache / f"random-{settings.lang}.json"))
    with fresh("random") as workspace:
        for stop in sorted({*RANDOM_STOPS, *(one.summary.words_counted for one in every)}):
            count(workspace, pages, stop)
            for one in every:
                final = one.summary.words_counted
                if stop == final or (stop in RANDOM_STOPS and stop < final):
                    one.measure(RANDOM, workspace)
    with fresh("domain") as workspace:
        count(workspace, pages_of([domain]))
        for one in every:
            one.measure(DOMAIN, workspace)
            one.parse.close()
            report(one)
    return every


def craft(arguments, scratch):
    golds = {
        f"CRAFT {part}": Gold.read(DATA / f"domain/en/en_craft-converted-{part}.conllu.xz")
        for part in arguments.parts
    }
    settings = Settings("en", jobs=1, examples=False)
    sources = [DATA / "web/en", BIOMEDICAL]
    return compare(golds, settings, sources, BIOMEDICAL, arguments.cache, scratch)


def medical(arguments, scratch):
    text = (DATA / "treebanks/fr/fr_sequoia-ud-dev.conllu").read_text(encoding="utf-8")
    blocks = [block for block in text.split("\n\n") if "sent_id = emea" in block]
    golds = {"Medical French": Gold("\n\n".join(blocks) + "\n\n", "Sequoia dev")}
    general = [file for file in sorted(MEDICAL.parent.glob("*.jsonl.xz")) if file != MEDICAL]
    words = arguments.general_words
    settings = Settings("fr", scratch / "general.lexicon", starter=False, jobs=1, examples=False)
    with Workspace(settings) as workspace:
        sample = random_pages(general, words, arguments.cache / f"general-fr-{words}.json")
        count(workspace, iter(sample))
    return compare(golds, settings, [MEDICAL.parent], MEDICAL, arguments.cache, scratch)


def report(one):
    def shown(gain):
        return "{:+.2f} ({:+.2f} to {:+.2f})".format(*gain)

    summary = one.summary
    print(f"\n{one.name}: F {one.start.f1:.2f} with the starter alone")
    for way, points in one.curves.items():
        for point in points:
            print(f"  {way:<23}{point.words:>10,} words  {shown(one.gain(point))}")
    default, *others = (points[-1] if points else one.start for points in one.curves.values())
    for way, other in zip((RANDOM, DOMAIN), others, strict=True):
        print(f"  the default less {way}: {shown(one.gain(default, other))}")
    print(f"  {summary.queries} queries, {summary.pages} pages, {summary.snippets} snippets")
    print(f"  stopped {summary.stopped}", flush=True)


def draw(every, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(3.2 * max(2, len(every)), 2.9), layout="constrained")
    for axes, one in zip(figure.subplots(1, len(every), squeeze=False)[0], every, strict=True):
        for way in (DEFAULT, RANDOM):
            points = [one.start, *one.curves[way]]
            millions = [point.words / 1e6 for point in points]
            gain, low, high = zip(*map(one.gain, points), strict=True)
            axes.plot(millions, gain, "o-", color=COLOURS[way], label=way, markersize=3)
            axes.fill_between(millions, low, high, color=COLOURS[way], alpha=0.12, linewidth=0)
        whole = one.gain(one.curves[DOMAIN][-1])[0]
        axes.axhline(whole, color=COLOURS[DOMAIN], linestyle="--", linewidth=1, label=DOMAIN)
        axes.set(title=one.name, xlabel="million words counted", ylabel="gain in F")
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig(path, dpi=90)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["craft", "medical"])
    parser.add_argument("--parts", nargs="+", choices=["dev", "test"], default=["dev", "test"])
    parser.add_argument("--general-words", type=int, default=5_000_000)
    parser.add_argument("--cache", type=Path, default=Path("build/harvest-curve"))
    parser.add_argument("--picture", type=Path, help="a PNG file to draw; needs matplotlib")
    arguments = parser.parse_args()
    arguments.cache.mkdir(parents=True, exist_ok=True)
    parts = [part for part in (craft, medical) if arguments.only in (None, part.__name__)]
    with tempfile.TemporaryDirectory() as scratch:
        every = [one for part in parts for one in part(arguments, Path(scratch))]
    if arguments.picture:
        draw(every, arguments.picture)


if __name__ == "__main__":
    main()
