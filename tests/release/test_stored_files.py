"""The six kinds of file that release 0.1.0 wrote still open whole, and still mean the same."""

import hashlib
import json
import os
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from ppharvest import Attacher, Query
from ppharvest.arrays import pack_strings
from ppharvest.attachment.forest.method import Forest
from ppharvest.harvester.sources.local import LocalSource
from ppharvest.languages.pack import load_pack, signature
from ppharvest.languages.patterns import parse_pattern
from ppharvest.languages.rules import Rule
from tests.support import ROOT

TESTS = ROOT / "tests"
RELEASED = json.loads((TESTS / "release/surface-0.1.0.json").read_text("utf-8"))
PACK = TESTS / "training/format-1"
TOY_TEXT = "ti baon narit ti deon po ti fion ka ti guon ."


def test_a_lexicon(cli, tmp_path):
    path = shutil.copy(TESTS / "lexicon/format-1.lexicon", tmp_path)
    facts = json.loads(cli("lexicon", "info", "--lexicon", path, "--json").out)
    assert (facts["language"], facts["pages"]) == ("fr", 2)
    with Attacher(path, starter=False) as attacher:
        assert attacher.weight(("impact", "NOUN"), "sur") == 1


def test_a_cache(cli, tmp_path):
    shutil.copytree(TESTS / "cache/format-1", tmp_path / "cache")
    held = json.loads(cli("cache", "info", "--cache", tmp_path / "cache", "--json").out)
    kinds = ("searches", "pages", "robots_files", "harvest_plans", "damaged")
    assert [held[kind]["entries"] for kind in kinds] == RELEASED["cache entries"]


def test_a_local_index(tmp_path):
    # The file now holds other words, so only the stored index can give the hit.
    file = tmp_path / "notes.txt"
    file.write_text("Rien du tout.")
    name = hashlib.sha256(os.fsencode(file.resolve())).hexdigest()[:16]
    index = tmp_path / "cache/indexes" / f"local-1-{name}.sqlite"
    index.parent.mkdir(parents=True)
    shutil.copy(TESTS / "release/format-1-index.sqlite", index)
    status = file.stat()
    stamp = f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
    with closing(sqlite3.connect(index)) as sql, sql:
        sql.execute("UPDATE files SET path = ?, stamp = ?", (str(file.resolve()), stamp))
    query = Query("impact", "sur", "compte", ("impact",), ("sur",), ("comptes",), "fr")
    with closing(LocalSource([file], index.parent)) as source:
        (hit,) = source.search(query, 5)
        assert hit.page().paragraphs == ("La loi aura un impact sur les comptes.",)


def test_a_pack():
    with Attacher(lang=PACK) as attacher:
        found = attacher.attach(TOY_TEXT)
    assert list(map(str, found)) == ["deon | po | fion", "narit | ka | guon"]
    confidences = [one.confidence for one in found]
    assert confidences == pytest.approx(RELEASED["toy confidences"], abs=0.002)


def test_a_forest():
    forest = Forest.load(TESTS / "attachment/format-1-forest.npz")
    rows = np.array([[0], [5]], np.float32).repeat(RELEASED["forest features"], axis=1)
    assert forest.votes(rows).tolist() == [0, 1]


def test_corrections(cli):
    text = "Paul parle du jardin de Léa à Paul.".encode()
    saved = TESTS / "attachment/corrections-1.json"
    outcome = cli("attach", "-", "--lang=fr", "--format=jsonl", "--corrections", saved, stdin=text)
    last = json.loads(outcome.out.splitlines()[-1])
    assert (last["head"]["text"], last["confidence"]) == ("jardin", 1)


def test_rules_keep_their_signatures():
    """A rule whose signature changed would lose its measured precision in every stored pack."""
    pack = load_pack(PACK)
    stored = json.loads((PACK / "pack.json").read_text("utf-8"))["rules"]
    assert {rule.name: signature(rule) for rule in pack.rules.attachments} == {
        name: entry["signature"] for name, entry in stored.items()
    }
    for text, released in RELEASED["rule signatures"].items():
        pattern = parse_pattern(text, pack.rules.classes, with_head=True)
        assert signature(Rule("", "attachments", pattern)) == released, text


def test_a_stored_ranker_may_ask_for_any_released_feature(tmp_path):
    folder = shutil.copytree(PACK, tmp_path / "pack")
    with np.load(folder / "ranker.npz") as stored:
        arrays = dict(stored)
    for network, names in RELEASED["ranker features"].items():
        arrays[f"{network}_names"] = pack_strings(names)
        arrays[f"{network}_readings"] = np.full(len(names), -10, np.int16)
        width = arrays[f"{network}_hidden"].shape[1]
        arrays[f"{network}_hidden"] = np.zeros((len(names), width), np.float16)
    np.savez(folder / "ranker.npz", **arrays)
    with Attacher(lang=folder) as attacher:
        assert len(attacher.attach(TOY_TEXT)) == 2
        assert len(attacher.rank([("narit", "VERB"), ("deon", "NOUN")], "ka", "guon")) == 2
