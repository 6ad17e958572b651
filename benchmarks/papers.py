"""Four papers' methods, each on its own language and beside its own figures.

python -m benchmarks.papers --pl PACK --cs PACK --de de --es es --fr fr

Only the languages given are run. Each pack must not have been trained on the file measured here.
"""

import argparse
import lzma
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.quadruples import extract_quadruples
from ppharvest.attachment.methods import MethodOptions
from ppharvest.corpus.reading import Corpus
from ppharvest.evaluation.files import GoldQuadruples, evaluate_quadruples, evaluate_treebank
from ppharvest.evaluation.scoring import Gold
from ppharvest.pipeline.learn import learn
from ppharvest.training.forest import Instances
from ppharvest.workspace.workspace import Settings, Workspace
from scripts.build_packs import DATA

TREEBANKS = DATA / "treebanks"


@contextmanager
def counted(
    pack: str, *corpus: Path, wordnet: str = "", forest: Path | None = None
) -> Iterator[Workspace]:
    """A workspace whose lexicon holds this corpus alone, unpruned.

    Naming a `forest` file, even one still to be made, turns on the counts that it needs.
    """
    options = MethodOptions(wordnet=(DATA / "wordnet" / wordnet,) if wordnet else (), forest=forest)
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(
            lang=pack,
            lexicon=Path(folder, "lexicon"),
            starter=False,
            examples=False,
            jobs=1,
            collocations=forest is not None,
            method_options=options,
        )
        with Workspace(settings) as workspace, Corpus(corpus) as files:
            learn(workspace, files)
            print(f"Counted {workspace.summary.words_counted:,} words")
            yield workspace


def show(name: str, figures: dict[str, float], paper: str = "") -> None:
    shown = (key for key in ("precision", "recall", "f1", "coverage") if key in figures)
    cells = "  ".join(f"{key} {figures[key]:5.1f}" for key in shown)
    print(f"{name:<26}{cells}{f'   paper: {paper}' if paper else ''}")


def compare(workspace: Workspace, treebank: Path, paper: dict[str, str]) -> None:
    scores = evaluate_treebank(workspace, Gold.read(treebank), list(paper)).scores()
    for method, published in paper.items():
        show(method, scores[method]["all"], published)


def one_page_in(step: int, language: str, folder: str) -> Path:
    """A sample of about the million words that the forest's paper counts."""
    files, sample = sorted((DATA / "web" / language).iterdir()), Path(folder, "sample.jsonl")
    pages = (lzma.decompress(file.read_bytes()).splitlines()[::step] for file in files)
    sample.write_bytes(b"\n".join(page for some in pages for page in some))
    return sample


def french(pack: str) -> None:
    """French, generalised collocations: edges on Sequoia dev, cross-validated five times.

    Then the forest of all Sequoia dev attaches the PPs of GSD dev, beside MC on the same counts.
    """
    with tempfile.TemporaryDirectory() as folder:
        sample, model = one_page_in(25, "fr", folder), Path(folder, "forest.npz")
        with counted(pack, sample, forest=model) as workspace:
            instances = Instances.read(workspace, TREEBANKS / "fr/fr_sequoia-ud-dev.conllu")
            print(f"{len(instances.is_edge):,} pairs, {instances.is_edge.sum():,} edges")
            for name, figures in instances.cross_validate(5).items():
                show(name, figures)
            with model.open("wb") as out:
                instances.fit().save(out)
            methods = dict.fromkeys(("mc", "frames", "forest"), "")
            compare(workspace, TREEBANKS / "fr/fr_gsd-ud-dev.conllu", methods)


def polish(pack: str) -> None:
    """Polish, generalised collocations: all edges between chunks, cross-validated ten times.

    The paper has checked tags and chunks, and hand-written rules; here they are the pack's own.
    """
    paper = {
        "rules alone": "78, 47, 59",
        "forest, aiming at 89": "89, 60, 72",
        "forest, wordnet's words": "89, 66, 76",
    }
    with tempfile.TemporaryDirectory() as folder:
        sample = one_page_in(5, "pl", folder)
        with counted(
            pack, sample, wordnet="wn-data-pol.tab.xz", forest=Path(folder, "forest.npz")
        ) as workspace:
            instances = Instances.read(workspace, TREEBANKS / "pl/pl_pdb-ud-test.conllu")
    print(f"{len(instances.is_edge):,} pairs, {instances.is_edge.sum():,} edges")
    for name, figures in instances.cross_validate(10).items():
        show(name, figures, paper.get(name, ""))


def czech(pack: str) -> None:
    """Czech, whole frames: PP attachment from raw text, with frames acquired from raw text.

    The paper gives a whole parser's accuracy on verbs' dependents, with frames from a treebank.
    """
    paper = {
        "nearest": "",
        "mc": "77.0 without frames",
        "frames": "78.7",
        "frames-llr": "",
        "frames-t": "",
    }
    with counted(pack, DATA / "web/cs") as workspace:
        compare(workspace, TREEBANKS / "cs/cs_cac-ud-test.conllu", paper)


def german(pack: str) -> None:
    """German, lexical attraction: PP attachment from raw text, by attraction alone.

    The paper adds it to a full grammar, from 1M treebank words and 295M raw words.
    """
    paper = {
        "nearest": "67.9 for the grammar alone",
        "mc": "",
        "attraction-treebank": "79.4",
        "attraction-window": "78.3",
        "attraction": "78.9",
    }
    with counted(pack, DATA / "web/de", TREEBANKS / "de/de_gsd-ud-test.conllu") as workspace:
        compare(workspace, TREEBANKS / "de/de_gsd-ud-dev.conllu", paper)


def spanish(pack: str) -> None:
    """Spanish, triples and back-off: quadruples without `de`, from both GSD files.

    The paper has 419 quadruples, and counts 18.6M words of an encyclopaedia. These methods learn
    nothing from a treebank, so its quadruples may come from the file that trained the tagger.
    """
    paper = {
        "s": "75.0, 12.7",
        "s2": "77.3, 12.7",
        "ll3": "73.6, 12.7",
        "feat": "71.7, 12.7",
        "s2-wordnet": "69.3, 66.1",
        "s2-thesaurus": "67.7, 74.0",
    }
    files = sorted((TREEBANKS / "es").glob("*.conllu"))
    lines = [line for file in files for line in extract_quadruples(Gold.read(file))]
    lines = [line for line in lines if line.split()[3].lower() not in ("de", "del")]
    to_verb = 100 * sum(line.endswith("V") for line in lines) / len(lines)
    print(f"{len(lines)} quadruples")
    show("always the verb", {"precision": to_verb, "coverage": 100}, "66.1, 100")
    with counted(pack, DATA / "web/es", wordnet="wn-data-spa.tab.xz") as workspace:
        gold = GoldQuadruples("\n".join(lines) + "\n", "GSD")
        scores = evaluate_quadruples(workspace, gold, list(paper)).scores()
    for method, published in paper.items():
        show(method, scores[method], published)


def main() -> None:
    experiments = {"fr": french, "pl": polish, "cs": czech, "de": german, "es": spanish}
    parser = argparse.ArgumentParser(description=__doc__)
    for code in experiments:
        parser.add_argument(f"--{code}", metavar="PACK")
    packs = {code: pack for code, pack in vars(parser.parse_args()).items() if pack}
    if not packs:
        parser.error("give the pack of at least one language")
    for code, pack in packs.items():
        print(f"\n{experiments[code].__doc__}")
        experiments[code](pack)


if __name__ == "__main__":
    main()
