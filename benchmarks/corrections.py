"""What a user's answers teach: F on unseen sentences, with a treebank standing in for the user.

python -m benchmarks.corrections [--only biomedical,french] [--seeds 2]

Each text is parsed once. Only the second pass is run again for each set of answers.
"""

import argparse
import random
import tempfile
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from ppharvest.attachment.confirmed.method import taught
from ppharvest.attachment.confirmed.questions import Questions
from ppharvest.attachment.confirmed.recording import answer_of
from ppharvest.attachment.methods import METHODS, MethodOptions
from ppharvest.documents.decoding import open_text
from ppharvest.evaluation.outcomes import edge_figures, interval, resampled_scores
from ppharvest.evaluation.scoring import Gold
from ppharvest.workers import fewer_collections
from ppharvest.workspace.workspace import Settings, Workspace

DATA = Path(__file__).resolve().parents[2] / "shared/data"
SIZES = (25, 100, 400)


def biomedical():
    names = (f"domain/en/en_craft-converted-{part}.conllu.xz" for part in ("dev", "test"))
    return "en", *(Gold.read(DATA / name) for name in names)


def french():
    with open_text(DATA / "treebanks/fr/fr_gsd-ud-dev.conllu") as stream:
        blocks = stream.read().strip().split("\n\n")
    halves = blocks[: len(blocks) // 2], blocks[len(blocks) // 2 :]
    return "fr", *(Gold("\n\n".join(half) + "\n\n", "GSD dev") for half in halves)


DOMAINS = {"biomedical": biomedical, "french": french}


class Replay:
    """A treebank's first pass, on which one second pass after another can be tried."""

    def __init__(self, workspace, gold):
        self.sentences = workspace.first_pass(gold.paragraphs())
        self.alignment = gold.align(self.sentences)
        self.pps = [(number, pp) for number, one in enumerate(self.sentences) for pp in one.pps]
        self._given = [pp.candidates for _, pp in self.pps]

    def settle(self, method):
        for (_, pp), candidates in zip(self.pps, self._given, strict=True):
            pp.candidates = [replace(one) for one in candidates]
        method.settle(self.sentences)

    def score(self, method):
        """F, and F on each bootstrap sample of the sentences."""
        self.settle(method)
        outcomes, sentences = self.alignment.outcomes(), len(self.alignment.gold.sentences)
        return edge_figures(outcomes)["f1"], resampled_scores(outcomes, sentences)

    def answers(self, order):
        """The treebank's answers. It passes over a PP that it lacks or gives no head."""
        for place in order:
            number, pp = self.pps[place]
            sentence = self.sentences[number]
            heads = [one.head for one in (*pp.kept, *pp.candidates)] + [*range(len(sentence.forms))]
            right = (one for one in heads if self.alignment.verdict(number, pp, one))
            if (head := next(right, None)) is not None:
                yield answer_of(sentence, pp, head, place, "")


def measure(workspace, reviewed, unseen, seeds):
    create = partial(METHODS["ranker"].create, workspace.evidence(), workspace.pack)
    reviewed.settle(create(MethodOptions()))
    base, base_samples = unseen.score(create(MethodOptions()))
    print(f"{len(reviewed.pps):,} PPs to review; {len(unseen.pps):,} unseen, at F {base:.2f}\n")
    questions = Questions()
    for sentence in reviewed.sentences:
        questions.add(sentence)
    places = range(len(reviewed.pps))
    orders = {
        "the report's": [questions.best(1000)],
        "random": [random.Random(seed).sample(places, len(places)) for seed in range(seeds)],
    }
    print("| order |", " | ".join(f"{size} answers" for size in SIZES), "|\n|---|---|---|---|")
    for name, tries in orders.items():
        given = [list(islice(reviewed.answers(order), max(SIZES))) for order in tries]
        cells = []
        for size in SIZES:
            runs = [unseen.score(taught(create, MethodOptions(), one[:size])) for one in given]
            score, samples = (np.mean(column, axis=0) for column in zip(*runs, strict=True))
            low, high = interval(samples - base_samples)
            cells.append(f"{score - base:+.2f} ({low:+.2f} to {high:+.2f})")
        print(f"| {name} |", " | ".join(cells), "|", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default=",".join(DOMAINS))
    parser.add_argument("--seeds", type=int, default=2, help="how many random orders to average")
    options = parser.parse_args()
    for name in options.only.split(","):
        language, *golds = DOMAINS[name]()
        print(f"\n{name}: ", end="")
        # A lexicon that does not exist, so that the user's own is left out.
        with (
            fewer_collections(),
            tempfile.TemporaryDirectory() as folder,
            Workspace(Settings(language, Path(folder, "none"))) as workspace,
        ):
            measure(workspace, *(Replay(workspace, gold) for gold in golds), options.seeds)


if __name__ == "__main__":
    main()
