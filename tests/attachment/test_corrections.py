"""Reading a corrections file, and applying it."""

import json
import unicodedata
from pathlib import Path

import pytest

from ppharvest.attachment.corrections import Correction, Corrections, Mention, read_corrections
from ppharvest.errors import InputError
from tests.reports.samples import documents, sentence

STORED = Path(__file__).with_name("corrections-1.json")


def heads(one):
    return [pp.winner.head for pp in one.pps]


def correct(one, *moves):
    corrections = Corrections(
        [Correction(one.text, Mention(noun, 1), Mention(head, 1)) for noun, head in moves]
    )
    corrections.apply([one])
    return corrections.unused()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_of_version_1_applies_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "corrections.json"
    path.write_text(STORED.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    sentences, corrections = documents(), read_corrections(path)
    corrections.apply(sentences)
    assert heads(sentences[2]) == [1, 4, 4]
    assert sentences[2].pps[2].winner.confidence == 1
    assert corrections.unused() == 0


def test_spacing_and_decomposed_accents_do_not_matter():
    text = unicodedata.normalize("NFD", "Paul  parle du jardin de Léa\u00a0à Paul .")
    respelt = sentence(text, (7, 8, {1: 0.9, 4: 0.1}))
    read_corrections(STORED).apply([respelt])
    assert heads(respelt) == [4]


def test_a_correction_of_another_sentence_is_counted_as_unused():
    sentences, corrections = documents()[:2], read_corrections(STORED)
    corrections.apply(sentences)
    assert (corrections.unused(), heads(sentences[0])) == (1, [1])


def test_a_head_that_was_no_candidate_is_added():
    one = documents()[0]
    assert correct(one, ("placard", "Léa")) == 0
    assert [(c.head, c.kept) for c in one.pps[0].candidates] == [(1, False), (3, False), (0, True)]


def test_a_correction_that_would_close_a_cycle_is_not_applied():
    one = documents()[2]
    assert correct(one, ("jardin", "Léa")) == 1
    assert heads(one) == [1, 4, 1]
    assert correct(one, ("jardin", "Léa"), ("Léa", "parle")) == 0
    assert heads(one) == [6, 1, 1]


def test_the_parsers_own_tree_counts_towards_cycles():
    one = documents()[0]
    one.tree = [1, -1, 3, 1, 6, 6, 1, 1]
    assert correct(one, ("placard", "le")) == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty|not JSON"),
        ('{\n"format": oops', "line 2: not JSON"),
        ("[]", "not a corrections file"),
        ("[" * 100_000, "not a corrections file"),
        ({"version": 2}, "newer ppharvest"),
        ({"corrections": [{"sentence": "Il dort."}]}, "correction 1: it needs"),
    ],
    ids=["empty", "broken", "foreign", "nested", "newer", "incomplete"],
)
def test_a_faulty_file_is_refused_by_name(tmp_path, content, message):
    if isinstance(content, dict):
        content = json.dumps(json.loads(STORED.read_bytes()) | content)
    path = tmp_path / "faulty.json"
    path.write_text(content)
    with pytest.raises(InputError, match=f"faulty.json.*({message})"):
        read_corrections(path)
