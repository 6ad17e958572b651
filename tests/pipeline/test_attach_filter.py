"""`attach` and `parse` on parsed and raw input, through the command line."""

import codecs
import gzip
import json
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.parser_bridge.samples import BINARY, CONLLU, PAPER, SAMPLES, XML_NMOD, XML_VMOD
from tests.support import COMMAND

MOVES = {
    "conllu": ("3\tobl:mod", "5\tnmod"),
    "xip": ("VMOD_POSIT1(aura", "NMOD_POSIT1(impact"),
    "xip-xml": (XML_VMOD, XML_NMOD),
    "cg3": ("#5->2", "#5->4"),
    "quadruples": ("comptes V\n2 accuse voisin de vol N", "comptes N\n2 accuse voisin de vol ?"),
}
MOVED = {name: text.replace(*MOVES[name]) for name, text in SAMPLES.items()}
TEXT = "La méthode d’amortissement choisie aura un impact significatif sur les comptes.\n"


@pytest.fixture
def attach(cli, knowing, tmp_path):
    """The bytes that `attach` writes for files with these contents."""

    def run(*contents, options=(), output="out"):
        files = [tmp_path / f"in{number}" for number in range(len(contents))]
        for file, content in zip(files, contents, strict=True):
            file.write_bytes(content)
        code, _, err = cli("attach", *files, "-o", tmp_path / output, *knowing, *options)
        assert code == 0, err
        return (tmp_path / output).read_bytes()

    return run


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_comes_back_with_its_pp_moved(cli, knowing, name):
    assert cli("attach", "-", *knowing, stdin=SAMPLES[name].encode()).out == MOVED[name]


@pytest.mark.parametrize("name", ["conllu", "xip", "xip-xml", "cg3"])
@pytest.mark.parametrize("method", ["mc", "ranker"])
def test_prune_only_adds_no_edge(attach, name, method):
    given = SAMPLES[name].encode()
    assert attach(given, options=["--prune-only", "--method", method]) == given


def test_counts_do_not_move_a_pp_off_a_head_that_they_have_never_seen(attach):
    given = CONLLU.replace("avoir", "provoquer").encode()
    assert attach(given) == given


def test_the_papers_example_is_pruned(attach):
    pruned = PAPER.replace("A_MF2(avoir,sur,compte)\n", "")
    assert attach(PAPER.encode()).decode() == pruned.replace("A_MF2(significatif,sur,compte)\n", "")


@pytest.mark.parametrize("name", ["conllu", "xip"])
@pytest.mark.parametrize(
    ("mark", "encoding", "newline"),
    [
        (b"", "latin-1", "\r\n"),
        (b"", "mac-roman", "\r"),
        (codecs.BOM_UTF8, "utf-8", "\r\n"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "\r\n"),
        (b"", "utf-16-be", "\n"),
    ],
)
def test_encoding_and_line_ends_are_kept(attach, name, mark, encoding, newline):
    given, expected = (
        mark + texts[name].replace("\n", newline).encode(encoding) for texts in (SAMPLES, MOVED)
    )
    assert attach(given) == expected


def test_a_sentence_with_a_stray_byte_passes_through(attach):
    stray = BINARY.encode().replace(b"DETERM", b"\xffDETERM")
    assert attach(BINARY.encode() * 3 + stray) == MOVED["xip"].encode() * 3 + stray


def test_files_are_joined_in_one_encoding_with_their_sentences_apart(attach):
    joined = attach(CONLLU.strip().encode("utf-16"), gzip.compress(CONLLU.encode("latin-1")))
    assert joined.decode() == MOVED["conllu"] * 2


def test_an_unreadable_sentence_is_warned_of(cli, knowing):
    faulty = CONLLU.replace("\t3\tobj", "\tx\tobj")
    code, out, err = cli("attach", "-", *knowing, stdin=(CONLLU + faulty).encode())
    assert (code, out) == (0, MOVED["conllu"] + faulty)
    assert "<stdin>:26: the HEAD 'x'" in err
    assert "1 moved" in err


def test_an_override_moves_a_pp_whatever_the_counts(attach, tmp_path):
    overrides = tmp_path / "overrides.txt"
    overrides.write_text("pin avoir | sur\n", encoding="utf-8")
    moved_back = attach(MOVED["cg3"].encode(), options=["--overrides", overrides])
    assert moved_back.decode() == SAMPLES["cg3"]


def test_the_outputs_name_chooses_its_format(attach):
    [first, _] = map(json.loads, attach(CONLLU.encode(), output="out.jsonl").splitlines())
    assert CONLLU[first["head"]["start"] : first["head"]["end"]] == "impact"
    assert attach(CONLLU.encode(), output="out.html").lower().startswith(b"<!doctype html>")


@pytest.mark.parametrize("name", ["xip", "conllu", "cg3"])
def test_parse_can_be_piped_into_attach(cli, knowing, name):
    parsed = cli("parse", "-", "--format", name, stdin=TEXT.encode()).out
    out = cli("attach", "-", "--format", "jsonl", *knowing, stdin=parsed.encode()).out
    assert [json.loads(line)["head"]["text"] for line in out.splitlines()] == ["méthode", "impact"]


@pytest.mark.parametrize("name", ["xip", "conllu", "cg3", "jsonl"])
def test_terminal_escapes_in_a_document_are_not_written(attach, name):
    out = attach(TEXT.replace("comptes", "com\x1b[2J\x9bptes").encode(), options=["--format", name])
    assert b"impact" in out
    assert b"\x1b" not in out
    assert "\x9b" not in out.decode()


def test_one_bad_document_among_others_is_skipped(cli, knowing, tmp_path):
    english = b"The method will have an impact on the accounts of the firm that we have seen. " * 3
    for name, content in {"a": TEXT.encode() * 40, "b": b"", "c": bytes(99), "d": english}.items():
        (tmp_path / f"{name}.txt").write_bytes(content)
    code, out, err = cli("attach", tmp_path, *knowing)
    assert (code, out.count(">MAX{")) == (0, 40)
    assert all(f"{name}.txt: " in err for name in "bcd")


@pytest.mark.parametrize("options", [(), ("--input-format", "conllu")])
def test_empty_input_is_an_error(cli, knowing, options):
    code, _, err = cli("attach", "-", *knowing, *options)
    assert code == 1
    assert "<stdin>: empty" in err


def test_workers_write_what_one_process_writes(attach, monkeypatch):
    monkeypatch.setattr("ppharvest.pipeline.attach._BYTES_WORTH_WORKERS", 0)
    monkeypatch.setattr("ppharvest.files.inputs._BUILTIN_BATCH", 200)
    text = "\n".join(TEXT.replace("comptes", f"comptes de {year}") for year in range(2000, 2020))
    alone = attach(text.encode(), options=["--jobs", 1])
    assert b"\n19>MAX{" in alone
    assert attach(text.encode(), options=["--jobs", 2]) == alone


@pytest.mark.parametrize("name", ["conllu", "xip", "cg3"])
def test_each_sentence_comes_out_while_the_pipe_is_still_open(knowing, name):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    expected = MOVED[name].encode()
    with (
        ThreadPoolExecutor(1) as reader,
        subprocess.Popen([*COMMAND, "attach", "-", *map(str, knowing)], **pipes) as process,
    ):
        try:
            for _ in range(2):
                process.stdin.write(SAMPLES[name].encode())
                process.stdin.flush()
                assert reader.submit(process.stdout.read, len(expected)).result(60) == expected
        finally:
            process.kill()
