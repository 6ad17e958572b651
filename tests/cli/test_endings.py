"""However a command ends, it says why with no traceback, and loses nothing."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from tests.cli.texts import CORPUS, DOCUMENTS, FRENCH
from tests.support import COMMAND, require, run_process

POSIX = os.name == "posix"
RUN = ("run", DOCUMENTS, "--source", CORPUS)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["atach", DOCUMENTS], "attach"),
        (["attach"], "DOCS"),
        (["attach", DOCUMENTS, "--lang", "french"], "fr, en, es, de"),
        (["attach", DOCUMENTS, "--method", "best"], "ranker"),
        (["attach", DOCUMENTS, "--format", "pdf"], "conllu"),
        (["attach", DOCUMENTS, "--input-format", "pdf"], "conllu"),
        (["attach", DOCUMENTS, "--parser", "stanza"], "spacy:MODEL"),
        (["attach", DOCUMENTS, "--encoding", "klingon"], "klingon"),
        (["attach", DOCUMENTS, "--min-confidence", "80"], "min-confidence"),
        (["attach", DOCUMENTS, "--min-confidence", "nan"], "confidence"),
        (["attach", DOCUMENTS, "-o", "examples"], "folder"),
        (["learn", CORPUS, "--jobs", "0"], "--jobs"),
        (["run", DOCUMENTS], "--source"),
        (["harvest", DOCUMENTS], "--source"),
        ([*RUN, "--format", "pdf"], "conllu"),
        ([*RUN, "--max-pages", "0"], "--max-pages"),
        ([*RUN, "--offline", "--refresh"], "--offline"),
    ],
)
def test_a_wrong_call_exits_2_and_makes_no_lexicon(cli, home, arguments, named):
    outcome = cli(*arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert named in outcome.err
    assert not list(home.glob("*.lexicon"))


@pytest.mark.parametrize("command", [["parse"], ["attach"], ["learn"], ["run", "--source", CORPUS]])
@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "no such file"), (b"", "empty"), (bytes(range(256)) * 8, "binary")],
    ids=["missing", "empty", "binary"],
)
def test_bad_input_is_named_with_its_cause(cli, home, command, content, cause):
    if content is not None:
        Path("input.txt").write_bytes(content)
    outcome = cli(*command, "input.txt")
    assert (outcome.code, outcome.out) == (1, "")
    assert "input.txt" in outcome.err
    assert cause in outcome.err
    assert not list(home.glob("*.lexicon"))


def test_a_mistyped_lexicon_does_not_pass_for_an_empty_one(cli):
    outcome = cli("attach", DOCUMENTS, "--lexicon", "wien.lexicon")
    assert outcome.code == 1
    assert "wien.lexicon: no such lexicon" in outcome.err


def test_an_empty_file_can_become_the_lexicon(cli, home):
    for path in (Path("mine"), home / "fr.lexicon"):
        path.touch()
    assert cli("attach", DOCUMENTS).code == 0
    assert cli(*RUN, "--lexicon", "mine").code == 0
    assert Path("mine").stat().st_size


def test_closed_standard_streams_do_not_matter():
    require(POSIX, "needs to close a child's streams")
    done = subprocess.run(
        [*COMMAND, "attach", DOCUMENTS, "-o", "out.xip"], preexec_fn=lambda: os.closerange(0, 3)
    )
    assert done.returncode == 0
    assert "A(" in Path("out.xip").read_text(encoding="utf-8")


def test_a_document_given_as_the_lexicon_is_left_alone(cli):
    Path("notes.txt").write_bytes(FRENCH)
    assert cli(*RUN, "--lexicon", "notes.txt").code == 1
    assert Path("notes.txt").read_bytes() == FRENCH


@pytest.mark.parametrize(
    "arguments",
    [
        ["parse", "notes.txt"],
        ["attach", "examples/../notes.txt"],
        ["attach", "."],
        ["attach", DOCUMENTS, "--overrides", "notes.txt"],
        ["run", DOCUMENTS, "--source", "notes.txt"],
        ["run", DOCUMENTS, "--source", "urls:notes.txt"],
    ],
)
def test_the_output_never_replaces_an_input(cli, arguments):
    Path("notes.txt").write_bytes(FRENCH)
    outcome = cli(*arguments, "-o", "notes.txt")
    assert outcome.code == 2
    assert "notes.txt is also an input" in outcome.err
    assert Path("notes.txt").read_bytes() == FRENCH


def test_the_output_never_replaces_a_page_of_a_source_folder(cli):
    page = Path(CORPUS, "elevage.txt")
    before = page.read_bytes()
    assert cli(*RUN, "-o", page).code == 2
    assert page.read_bytes() == before


def test_the_output_never_replaces_the_lexicon_even_one_still_to_be_made(cli):
    outcome = cli(*RUN, "--lexicon", "my.lexicon", "-o", "./my.lexicon")
    assert outcome.code == 2
    assert "is also the lexicon" in outcome.err
    assert not Path("my.lexicon").exists()


@pytest.mark.parametrize("option", ["-o", "--corrections"])
def test_a_path_that_will_fail_is_found_before_the_harvest(cli, home, option):
    outcome = cli(*RUN, option, "nowhere/file")
    assert outcome.code == 1
    assert "nowhere" in outcome.err
    assert not list(home.glob("*.lexicon"))


def test_escapes_in_a_file_name_do_not_reach_the_terminal(cli):
    outcome = cli("attach", "\x1b[2Jnotes.txt")
    assert "\x1b" not in outcome.err
    assert "\\x1b[2Jnotes.txt" in outcome.err


@pytest.mark.parametrize("arguments", [("attach", DOCUMENTS), ("harvest", DOCUMENTS, "--dry-run")])
def test_a_closed_pipe_ends_quietly(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, *arguments], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


@pytest.mark.parametrize("arguments", [("attach", DOCUMENTS), ("cache", "info")])
def test_a_full_disk_behind_standard_output(arguments):
    require(Path("/dev/full").exists(), "needs /dev/full")
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run([*COMMAND, *arguments], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1
    (message,) = done.stderr.decode().splitlines()
    assert "space" in message


def test_a_write_that_fails_part_way_keeps_the_old_output(folder):
    require(POSIX, "needs a limit on file sizes")
    import resource

    Path("out.conllu").write_text("old")
    outcome = run_process(
        *("attach", DOCUMENTS, "-o", "out.conllu"),
        env={"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert outcome.code == 1
    assert outcome.err.startswith("Error: out.conllu could not be written")
    assert Path("out.conllu").read_text() == "old"
    assert sorted(path.name for path in folder.iterdir()) == ["examples", "out.conllu"]


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_an_interruption_leaves_no_half_written_file(folder, name):
    require(POSIX, "needs signals")
    with subprocess.Popen(
        [*COMMAND, "attach", "-", "-o", "out.xip"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        while not list(folder.glob(".out.xip*")):
            process.stdin.write((FRENCH + b"\n\n") * 200)
            process.stdin.flush()
            time.sleep(0.05)
        process.send_signal(getattr(signal, name))
        assert process.wait(timeout=120) == 130
        assert process.stderr.read().decode().startswith("Interrupted.")
    assert [path.name for path in folder.iterdir()] == ["examples"]


def test_results_are_utf8_whatever_the_locale(cli):
    for arguments in (("attach", DOCUMENTS), ("harvest", DOCUMENTS, "--dry-run", "--exhaustive")):
        outcome = run_process(*arguments, env={"PYTHONIOENCODING": "cp1252"})
        assert "è" in outcome.out
        assert outcome.out == cli(*arguments).out
