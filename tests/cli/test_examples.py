"""The README's first command: its harvest must change decisions, and for the better."""

import json
import re

from tests.cli.texts import CORPUS, DOCUMENTS
from tests.support import ROOT

# Model-labelled: the right head of each PP, by the PP's noun.
RIGHT = {
    "membrane": "pressoir",
    "plaques": "filtre",
    "barriques": "soutire",
    "pupitres": "remue",
    "lies": "élevage",
    "phéromones": "pièges",
    "vignerons": "donné",
    "syrah": "rameau",
    "porte-greffe": "greffe",
    "fils": "palissé",
}


def rightly_attached(outcome):
    found = map(json.loads, outcome.out.splitlines())
    heads = {one["noun"]["text"]: one["head"]["text"] for one in found}
    return {noun for noun, head in RIGHT.items() if heads.get(noun) == head}


def test_the_harvest_corrects_several_attachments_and_spoils_none(cli):
    before = rightly_attached(cli("attach", DOCUMENTS, "--format", "jsonl"))
    outcome = cli("run", DOCUMENTS, "--source", CORPUS, "--format", "jsonl")
    after = rightly_attached(outcome)
    assert before <= after
    assert len(after - before) >= 3
    assert len(after) >= len(RIGHT) - 2
    assert int(re.search(r"^Changed +(\d+)", outcome.err, re.M)[1]) >= len(after - before)


def test_the_corrections_that_the_readme_shows_are_made(cli):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    shown = re.findall(r"\*\*(\S+) (?:des )?(\S+?)s?\*\*\. \| (\S+) \| (\S+) \|", readme)
    before, after = cli("attach", DOCUMENTS).out, cli("run", DOCUMENTS, "--source", CORPUS).out
    assert shown
    for preposition, noun, wrong, right in shown:
        assert f"A({wrong},{preposition},{noun})" in before
        assert f"A({right},{preposition},{noun})" in after


def test_the_corpus_holds_no_sentence_of_the_documents(folder):
    def text_of(name):
        texts = (path.read_text(encoding="utf-8") for path in (folder / name).iterdir())
        return " ".join(" ".join(texts).split())

    corpus = text_of(CORPUS)
    assert [one for one in text_of(DOCUMENTS).split(". ") if one in corpus] == []
