"""The commands from end to end, on the examples."""

import json
import re
import socket
from pathlib import Path

import pytest

import ppharvest
from ppharvest.cli.app import COMMANDS
from tests.cli.texts import CORPUS, DOCUMENTS, FRENCH
from tests.support import run_process

RUN = ("run", DOCUMENTS, "--source", CORPUS)


def row(outcome, label):
    """The summary's first line with that label."""
    assert outcome.code == 0, outcome.err
    return re.search(rf"^{label} +(.*)", outcome.err, re.M)[1]


def counts(cli, lexicon):
    outcome = cli("lexicon", "export", "--lexicon", lexicon, "--format", "tsv")
    assert len(outcome.out.splitlines()) > 5, outcome.err
    return outcome.out


def test_help_and_version(cli):
    listing = cli("--help").out
    for command in COMMANDS:
        assert f"\n  {command} " in listing
        assert cli(command, "-h").out.startswith(f"Usage: ppharvest {command}")
    assert cli("--version") == (0, f"ppharvest {ppharvest.__version__}\n", "")


def test_parse_keeps_every_candidate_and_attach_settles_them(cli):
    parsed, attached = cli("parse", DOCUMENTS), cli("attach", DOCUMENTS)
    found = int(row(attached, "PPs").split()[0])
    assert parsed.out.count("A_MF") > found
    assert "settled" not in row(parsed, "PPs")
    assert len(re.findall(r"^A\(", attached.out, re.M)) == found
    assert "A_MF" not in attached.out


def test_run_is_harvest_then_attach(cli):
    whole = cli(*RUN, "--lexicon", "one")
    assert cli("harvest", DOCUMENTS, "--source", CORPUS, "--lexicon", "two").out == ""
    assert cli("attach", DOCUMENTS, "--lexicon", "two").out == whole.out != ""
    assert counts(cli, "one") == counts(cli, "two")


def test_the_same_run_again_changes_nothing(cli):
    first = cli(*RUN, "--lexicon", "mine")
    before = counts(cli, "mine")
    second = cli(*RUN, "--lexicon", "mine")
    assert (second.out, counts(cli, "mine")) == (first.out, before)
    assert row(second, "Changed").startswith("0 ")


def test_the_default_lexicon_and_cache_are_named_and_used_again(cli, home):
    outcome = cli(*RUN)
    assert row(outcome, "Lexicon") == str(home / "fr.lexicon")
    assert row(outcome, "Cache") == str(home / "cache")
    assert cli("attach", DOCUMENTS).out == outcome.out


@pytest.mark.parametrize("command", ["run", "harvest"])
@pytest.mark.parametrize("source", [[], ["--source", "wikipdia"]])
def test_a_wrong_source_is_found_before_the_first_pass(cli, monkeypatch, command, source):
    monkeypatch.delattr("ppharvest.files.inputs.Inputs.batches")
    outcome = cli(command, DOCUMENTS, *source)
    assert outcome.code == (1 if source else 2)
    assert "a file or folder, wikipedia" in outcome.err


def test_run_reads_standard_input_as_it_reads_a_file(cli):
    path = Path(DOCUMENTS, "cave.txt")
    piped = cli("run", "-", "--source", CORPUS, "--lexicon", "one", stdin=path.read_bytes())
    assert piped.out == cli("run", path, "--source", CORPUS, "--lexicon", "two").out != ""


@pytest.mark.parametrize("command", [["attach"], ["parse"], ["harvest", "--dry-run"]])
def test_reading_commands_write_nothing(cli, home, command):
    outcome = cli(*command, DOCUMENTS)
    assert (outcome.code, list(home.iterdir())) == (0, [])
    assert outcome.out


def test_a_dry_run_lists_each_query_once(cli):
    queries = cli("harvest", DOCUMENTS, "--dry-run", "--exhaustive").out.splitlines()
    assert "(soutirer dans) NEAR barrique" in queries
    assert len(set(queries)) == len(queries)
    assert len(cli("harvest", DOCUMENTS, "--dry-run", "--max-queries", 2).out.splitlines()) == 2


def test_with_no_remote_source_nothing_is_sent(cli, monkeypatch):
    attempts = []
    monkeypatch.setattr(socket.socket, "connect", lambda *call: attempts.append(call))
    monkeypatch.setattr(socket, "getaddrinfo", lambda *call, **_: attempts.append(call))
    assert cli(*RUN).code == cli("attach", DOCUMENTS).code == 0
    assert attempts == []


def test_learn_counts_a_page_once_whatever_the_number_of_jobs(cli):
    pages = len(list(Path(CORPUS).iterdir()))
    assert row(cli("learn", CORPUS, "--lexicon", "one", "--jobs", 1), "Pages") == f"{pages} used"
    assert row(cli("learn", CORPUS, "--lexicon", "one", "--jobs", 1), "Pages") == "0 used"
    assert cli("learn", CORPUS, "--lexicon", "two", "--jobs", 2).code == 0
    assert counts(cli, "one") == counts(cli, "two")


def test_no_examples_keeps_sentences_out_of_the_lexicon(cli):
    def examples(lexicon, *options):
        cli(*RUN, "--lexicon", lexicon, *options)
        return json.loads(cli("lexicon", "info", "--lexicon", lexicon, "--json").out)["examples"]

    assert examples("with") > examples("without", "--no-examples") == 0


def test_without_the_starter_or_a_lexicon_mc_settles_nothing(cli):
    assert "settled" in row(cli("attach", DOCUMENTS, "--method", "mc"), "PPs")
    assert "settled" not in row(cli("attach", DOCUMENTS, "--method", "mc", "--no-starter"), "PPs")


def test_min_confidence_leaves_pps_open_or_says_that_it_cannot(cli):
    assert "A_MF" in cli("attach", DOCUMENTS, "--min-confidence", 0.99).out
    assert "is ignored" in cli("attach", DOCUMENTS, "--min-confidence", 0.9, "--method", "mc").err


@pytest.mark.parametrize(
    ("name", "sign"),
    [
        ("out.txt", "\nA("),
        ("out.conllu", "\tcase\t"),
        ("out.jsonl", '"preposition"'),
        ("out.cg3", '"<tribunal>"'),
        ("out.html", "</html>"),
    ],
)
def test_the_name_of_the_output_gives_its_format(cli, name, sign):
    assert cli("attach", "-", "-o", name, stdin=FRENCH)[:2] == (0, "")
    assert sign in Path(name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["xip", "conllu", "cg3"])
def test_parse_piped_into_attach_settles_what_was_open(cli, name):
    parsed = cli("parse", DOCUMENTS, "--format", name)
    attached = cli("attach", "-", "--format", "jsonl", stdin=parsed.out.encode())
    found = [json.loads(line) for line in attached.out.splitlines()]
    assert len(found) == int(row(parsed, "PPs").split()[0])
    assert all(attachment["settled"] for attachment in found)


def test_one_bad_document_costs_only_itself(cli):
    clean = cli("attach", DOCUMENTS)
    Path(DOCUMENTS, "photo.txt").write_bytes(bytes(range(256)) * 8)
    outcome = cli("attach", DOCUMENTS)
    assert (outcome.code, outcome.out) == (0, clean.out)
    assert "photo.txt" in outcome.err
    assert "1 skipped" in outcome.err


def test_attach_starts_without_the_slow_libraries():
    outcome = run_process("attach", "-", stdin=FRENCH, env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = set(re.findall(r"\| +(\w+)$", outcome.err, re.M))
    assert outcome.code == 0
    assert "numpy" in imported
    assert not imported & {"scipy", "sklearn", "httpx", "trafilatura", "spacy", "dask", "pypdf"}
