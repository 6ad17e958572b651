"""F against pages taken, with no starter: the default harvest, --exhaustive and random pages.

The source is the French corpus itself, so that `(X Prep) NEAR N` is answered exactly.
"""

import argparse
import random
import tempfile
from contextlib import closing
from itertools import islice
from pathlib import Path

from benchmarks.harvest_scale import DATA, DOCUMENTS
from ppharvest.corpus.learner import Learner
from ppharvest.corpus.reading import read_pages
from ppharvest.documents.streams import open_bytes
from ppharvest.evaluation.scoring import Gold
from ppharvest.harvester.gathering import Gatherer
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.sources.catalogue import Context
from ppharvest.pipeline.harvest import harvest, plan_queries
from ppharvest.workspace.workspace import Settings, Workspace


class Curve:
    """One strategy's lexicon, and its F at each number of pages."""

    def __init__(self, folder, name, gold, method):
        settings = Settings("fr", folder / name, folder, starter=False, method=method)
        self.name, self.gold, self.workspace, self.points = name, gold, Workspace(settings), {}

    def close(self):
        self.workspace.close()

    def first_pass(self):
        return self.workspace.first_pass(self.gold.paragraphs())

    def measure(self):
        summary = self.workspace.summary
        pages = summary.pages + summary.pages_skipped.total()
        if pages not in self.points:
            sentences = self.first_pass()
            self.workspace.method().settle(sentences)
            self.points[pages] = score = self.gold.align(sentences).score()["all"]["f1"]
            print(
                f"{self.name:<11}{pages:>8,}{summary.words_counted:>12,}{score:>8.2f}", flush=True
            )

    def follow(self, pages, stops):
        """Count these pages, measuring at each stop and at their end."""
        with Learner(self.workspace) as learner:
            for number, page in enumerate(pages, 1):
                learner.add(page)
                if number in stops:
                    learner.flush()
                    self.measure()
        self.measure()


def follow_default(curve, source):
    def read_sentences():
        # The harvest reads the documents again after each of its steps.
        curve.measure()
        return curve.first_pass()

    harvest(curve.workspace, read_sentences, HarvestOptions([source]))


def follow_exhaustive(curve, source, stops):
    workspace, options = curve.workspace, HarvestOptions([source], exhaustive=True)
    queries = plan_queries(workspace, curve.first_pass, options)
    context = Context(options, "fr", workspace.cache_folder, knows=workspace.pack.knows)
    with Gatherer(context) as gatherer:
        curve.follow(gatherer.pages_for(queries, lambda _: False), stops)


def follow_random(curve, source, stops):
    pages = []
    for file in sorted(source.glob("*.jsonl.xz")) or [source]:
        with open_bytes(file) as stream:
            pages += read_pages(stream, curve.workspace.pack.knows)
    random.Random(0).shuffle(pages)
    curve.follow(islice(pages, max(stops)), stops)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", default="ranker")
    parser.add_argument("--gold", type=Path, default=DOCUMENTS)
    parser.add_argument("--source", type=Path, default=DATA / "web/fr")
    arguments = parser.parse_args()
    gold = Gold.read(arguments.gold)
    print(f"{'':<11}{'pages':>8}{'words':>12}{'F':>8}")
    with tempfile.TemporaryDirectory() as folder:
        default, every, chance = (
            Curve(Path(folder), name, gold, arguments.method)
            for name in ("default", "exhaustive", "random")
        )
        with closing(default), closing(every), closing(chance):
            follow_default(default, arguments.source)
            follow_exhaustive(every, arguments.source, set(default.points))
            follow_random(chance, arguments.source, set(default.points))
    (few, score), (many, best) = max(default.points.items()), max(every.points.items())
    print(f"default against exhaustive: {score - best:+.2f} F with {few / many:.0%} of its pages")


if __name__ == "__main__":
    main()
