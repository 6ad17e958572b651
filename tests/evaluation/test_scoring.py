"""The in-memory scorer: its verdicts, its causes, and its agreement with the reference tool."""

import json
import random
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from ppharvest.errors import InputError
from ppharvest.evaluation.scoring import Gold
from ppharvest.records import PP, Candidate, Contraction, Sentence
from tests.evaluation.treebanks import SMALL, write_treebank
from tests.support import shared_path


@pytest.fixture
def gold(tmp_path):
    return Gold.read(write_treebank(tmp_path, SMALL))


def parsed(*pps, **tags):
    """The first two sentences of SMALL as one, with `Jean Roy` as a single token."""
    forms = "Léa/PROPN parle/VERB de/ADP le/DET jardin/NOUN à/ADP Jean_Roy/PROPN ./PUNCT"
    forms += " Il/PRON dort/VERB sur/ADP place/NOUN ou/CCONJ en/ADP ville/NOUN"
    pairs = [token.replace("_", " ").split("/") for token in forms.split()]
    return Sentence(
        forms=[form for form, _ in pairs],
        lemmas=[form for form, _ in pairs],
        tags=[tags.get(form, tag) for form, tag in pairs],
        pps=list(pps),
        contractions=[Contraction(2, 3, "du")],
    )


def pp(marker, noun, *heads):
    return PP("", range(marker, marker + 1), noun, [Candidate(head, "rule") for head in heads])


def test_verdicts_cross_differences_of_tokens_and_sentences(gold):
    to_jean, in_town, invented = pp(5, 6, 1, 4), pp(13, 14, 9), pp(5, 8, 1)
    alignment = gold.align([parsed(to_jean, in_town, invented)])
    assert alignment.verdict(0, to_jean, 1) is True
    assert alignment.verdict(0, to_jean, 4) is False
    assert alignment.verdict(0, in_town, 9) is None
    assert alignment.verdict(0, invented, 1) is False


def test_every_kept_head_is_a_prediction(gold):
    sentence = parsed(pp(2, 4, 1), pp(5, 6, 1, 4))
    alignment = gold.align([sentence])
    assert alignment.score() == {
        "all": {"gold": 3, "predicted": 3, "precision": 66.67, "recall": 66.67, "f1": 66.67},
        "without-of": {"gold": 2, "predicted": 2, "precision": 50, "recall": 50, "f1": 50},
    }
    sentence.pps[1].candidates[1].kept = False
    assert alignment.score()["all"]["precision"] == 100


@pytest.mark.parametrize(
    ("pps", "tags", "cause"),
    [
        ([], {}, "PP missed"),
        ([], {"à": "VERB"}, "tag"),
        ([pp(5, 6, 4)], {}, "head not a candidate"),
        ([pp(5, 6, 4)], {"parle": "NOUN"}, "tag"),
        ([pp(5, 6, 1, 4)], {}, "left open"),
        ([pp(5, 6, 1), pp(5, 8, 1)], {}, "spurious PP"),
    ],
)
def test_errors_name_their_cause(gold, pps, tags, cause):
    sentence = parsed(pp(2, 4, 1), pp(10, 11, 9), *pps, **tags)
    assert [error.cause for error in gold.align([sentence]).errors()] == [cause]


def test_a_head_in_the_layout_was_a_candidate(gold):
    sentence = parsed(pp(2, 4, 1), pp(5, 6, 4), pp(10, 11, 9))
    sentence.layout = SimpleNamespace(pp=np.array([1, 1]), head=np.array([1, 4]))
    (error,) = gold.align([sentence]).errors()
    assert (error.cause, error.wanted, error.chosen) == ("wrong choice", "parle", ("jardin",))


def test_a_parser_that_loses_words_is_refused(gold):
    sentence = parsed()
    sentence.forms[4] = "parc"
    with pytest.raises(InputError, match=r"jardin.*parc"):
        gold.align([sentence])


def test_the_text_is_rebuilt_when_the_treebank_has_none(gold):
    texts = [paragraph.text for paragraph in gold.paragraphs()]
    assert texts == ["Léa parle du jardin à Jean Roy.", "Il dort sur place ou en ville"]


def guessed(text, chance):
    """Tokens cut at spaces alone, with PPs and heads drawn at random."""
    forms = text.split()
    tags = ["ADP" if len(form) < 5 and chance.random() < 0.8 else "NOUN" for form in forms]
    sentence = Sentence(forms, forms, tags)
    for marker in range(0, len(forms) - 2, 3):
        heads = chance.sample(range(marker), min(marker, chance.randint(1, 3)))
        near = [head for head in (marker - 1,) if head >= 0 and head not in heads]
        sentence.pps.append(pp(marker, marker + chance.randint(1, 2), *heads, *near))
    return sentence


def as_conllu(sentence):
    rows = [
        [str(n + 1), form, "_", sentence.tags[n], *"______"]
        for n, form in enumerate(sentence.forms)
    ]
    for one in sentence.pps:
        rows[one.marker.start][6:8] = str(one.noun + 1), "case"
        rows[one.noun][8] = "|".join(f"{kept.head + 1}:nmod" for kept in one.kept) or "_"
    return "".join("\t".join(row) + "\n" for row in rows) + "\n"


@pytest.mark.parametrize("name", ["fr/fr_sequoia-ud-dev", "de/de_gsd-ud-dev"])
def test_figures_equal_the_reference_scorer(tmp_path, name):
    path, tool = shared_path(f"data/treebanks/{name}.conllu"), shared_path("tools/score_pp.py")
    gold, chance = Gold.read(path), random.Random(1)
    sentences = [guessed(paragraph.text, chance) for paragraph in gold.paragraphs()]
    system = tmp_path / "system.conllu"
    system.write_text("".join(map(as_conllu, sentences)), encoding="utf-8")
    expected = json.loads(subprocess.check_output([sys.executable, tool, path, system, "--json"]))
    assert expected["all"]["recall"] > 3
    assert gold.align(sentences).score() == expected
