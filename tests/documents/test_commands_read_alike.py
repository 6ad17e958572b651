"""`attach`, `learn` and a local source get the same text from a file, or the same refusal."""

import json

import pytest

from ppharvest.corpus.cleaning import RawPage, Unusable, clean, clean_batch
from ppharvest.corpus.reading import read_pages
from ppharvest.documents.streams import ByteStream
from tests.documents.samples import KNOWN, PARAGRAPHS
from tests.documents.test_document_formats import SAVED

WRITTEN = "Il a posé le colis devant le caf&eacute;"
TABLE = f"titre,avis\nUn très bon accueil ici,{WRITTEN}\n"


@pytest.mark.parametrize("name", [name for name in SAVED if not name.endswith(("gz", "bz2", "xz"))])
def test_a_corpus_gives_the_sentences_of_each_format(name):
    knows = KNOWN.__contains__
    pages = clean_batch(list(read_pages(ByteStream.of(SAVED[name], name), knows)), knows)
    assert {PARAGRAPHS[1], PARAGRAPHS[3]} <= {text for page in pages for text in page.paragraphs}


def test_code_that_a_server_calls_text_is_not_counted():
    with pytest.raises(Unusable, match="LaTeX"):
        clean(RawPage("u", b"\\documentclass{article}\nUne lettre du maire.", "text/plain"))


def test_attach_and_learn_take_the_column_that_their_refusal_asks_for(cli, tmp_path):
    path = tmp_path / "avis.csv"
    path.write_text(TABLE, encoding="utf-8")
    for command in ("attach", "learn"):
        refused = cli(command, path, "--lang", "fr")
        assert refused.code == 1 and "--text-column" in refused.err
    options = ("--lang", "fr", "--text-column", "avis")
    first = json.loads(cli("attach", path, *options, "--format", "jsonl").out.splitlines()[0])
    assert (first["file"], first["noun"]["text"]) == (f"{path}:2", "café")
    assert WRITTEN[first["noun"]["start"] : first["noun"]["end"]] == "caf&eacute;"
    assert cli("learn", path, *options).code == 0
