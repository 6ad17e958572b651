"""The requests and the time that a harvest for ten pages of French takes from a wiki.

The wiki answers as CirrusSearch does, and holds Wikipedia articles and medical abstracts. Requests
are counted over loopback. Time is that of a simulated clock at Wikimedia's pace, plus the
processor time that the run really took. Without the starter, a harvest has the most to ask.
"""

import argparse
import os
import tempfile
from contextlib import closing
from pathlib import Path

from benchmarks.harvest_curve import MEDICAL, pages_of
from ppharvest.evaluation.scoring import Gold
from ppharvest.harvester.options import HarvestOptions
from ppharvest.pipeline.harvest import harvest
from ppharvest.workspace.workspace import Settings, Workspace
from scripts.build_packs import DATA
from tests.harvester.cirrus_wiki import CirrusWiki
from tests.harvester.simulated_time import simulated_time
from tests.support import kept_parse

WIKI = [*(DATA / f"web/fr/wikipedia-{name}.jsonl.xz" for name in ("2k", "long")), MEDICAL]
WORDS_A_PAGE = 500


def first_pages(count):
    """Sequoia's training text, from the first of its medical sentences."""
    gold = Gold.read(DATA / "treebanks/fr/fr_sequoia-ud-train.conllu")
    chosen, words = [], 0
    for sentence, paragraph in zip(gold.sentences, gold.paragraphs(), strict=True):
        if sentence.name.startswith("emea") and words < count * WORDS_A_PAGE:
            chosen.append(paragraph)
            words += len(paragraph.text.split())
    return chosen


def run(paragraphs, wiki, starter, options):
    wiki.requests.clear()
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings("fr", Path(folder, "lexicon"), Path(folder), starter, jobs=1)
        with Workspace(settings) as workspace, closing(kept_parse(workspace, paragraphs)) as parse:
            harvest(workspace, parse, options)
            return workspace.summary


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=10)
    paragraphs = first_pages(parser.parse_args().pages)
    texts = ("\n".join(page.paragraphs) for page in pages_of(WIKI))
    wiki = CirrusWiki((f"Page {number}", text) for number, text in enumerate(texts))
    for starter in (True, False):
        with wiki.serve() as source:
            summary = run(paragraphs, wiki, starter, HarvestOptions([source], delay=0))
        print(f"{'with' if starter else 'without'} the starter: {wiki.requests.total()} requests")
        print(f"  {dict(wiki.requests)}, {summary.snippets} snippets; stopped {summary.stopped}")
    for contact in ("you@example.org", None):
        started = sum(os.times()[:4])
        with simulated_time(wiki.network()) as clock:
            run(paragraphs, wiki, False, HarvestOptions(["wikipedia"], contact=contact))
        minutes = (clock.now + sum(os.times()[:4]) - started) / 60
        print(f"without the starter, {'a' if contact else 'no'} contact: {minutes:.1f} minutes")


if __name__ == "__main__":
    main()
