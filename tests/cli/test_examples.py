"""The examples' harvest must change decisions, and for the better."""

import json
import re

from tests.cli.texts import CORPUS, DOCUMENTS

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
    "vis": "pressoir",
    "chapeau": "cuve",
    "gobelet": "taille",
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


def test_the_tutorials_two_mistakes_are_mended_by_the_harvest_and_by_the_answer(cli):
    before, harvested = cli("attach", DOCUMENTS).out, cli("run", DOCUMENTS, "--source", CORPUS).out
    assert "A(livrer,à,membrane)" in before
    assert "A(pressoir,à,membrane)" in harvested
    assert "A(livrer,à,chapeau)" in harvested
    assert cli("learn", "examples/corrections.json", "--lang", "fr").code == 0
    assert "A(cuve,à,chapeau)" in cli("attach", DOCUMENTS).out


def test_the_corpus_holds_no_sentence_of_the_documents(folder):
    def text_of(name):
        texts = (path.read_text(encoding="utf-8") for path in (folder / name).iterdir())
        return " ".join(" ".join(texts).split())

    corpus = text_of(CORPUS)
    assert [one for one in text_of(DOCUMENTS).split(". ") if one in corpus] == []
