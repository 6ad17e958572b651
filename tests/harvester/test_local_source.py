"""Local files answer `(X Prep) NEAR N` from an index that follows their changes."""

import json
import lzma
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace

import pytest

from ppharvest.errors import InputError
from ppharvest.harvester.queries import Query
from ppharvest.harvester.sources import local_index
from ppharvest.harvester.sources.local import LocalSource
from ppharvest.summary import Summary
from tests.corpus import bulk_samples
from tests.documents.samples import pdf, warc

QUERY = Query("accuser", "de", "vol", ("accuse", "accusé"), ("de", "d'"), ("vol", "vols"), "fr")
MATCH = "Le juge accuse de vol un passant."


@pytest.fixture
def corpus(tmp_path):
    (tmp_path / "corpus").mkdir()
    return tmp_path / "corpus"


def search(corpus, query=QUERY, limit=20, **options):
    with closing(LocalSource([corpus], corpus.parent / "cache" / "indexes", **options)) as source:
        return [hit.page() for hit in source.search(query, limit)]


def write(corpus, **texts):
    for name, text in texts.items():
        (corpus / name).write_text(text, encoding="utf-8")


def names(pages):
    return sorted(page.address.rpartition("corpus")[2][1:] for page in pages)


def test_the_noun_may_be_ten_words_away_on_either_side(corpus):
    write(
        corpus,
        near="Il est ACCUSÉ d’" + "un " * 10 + "vol.",
        before="Ces vols, on l'en accuse de\u00a0bon matin.",
        far="Il est accusé d'" + "un " * 11 + "vol.",
        apart="Il accuse Paul de vol.",
        accent="Il accuse dé vol.",
    )
    assert names(search(corpus)) == ["before", "near"]
    assert names(search(corpus, QUERY.without_noun())) == ["before", "far", "near"]


def test_hits_come_with_a_total_and_the_sentence_that_matches(corpus):
    elided = "Elle l’accuse d’un vol."
    write(corpus, **{str(n): f"Il accuse de tout. {elided} Fin {n}." for n in range(5)})
    with closing(LocalSource([corpus], corpus.parent / "cache" / "indexes")) as source:
        hits = source.search(QUERY, 2)
        assert (hits.total, [hit.read_snippet() for hit in hits]) == (5, [elided] * 2)
        assert source.search(Query("fin", "", "", ("fin", "début"), (), (), "fr"), 1).total == 5


def test_every_format_is_searched_and_a_bad_file_is_reported(corpus):
    write(corpus, **{"a.html": f"<nav>Menu</nav><p>{MATCH} Un.</p>", "empty.txt": ""})
    (corpus / "b.pdf").write_bytes(pdf([MATCH + " Deux."]))
    record = json.dumps({"title": "Trois", "text": MATCH + " Trois."})
    (corpus / "c.jsonl.xz").write_bytes(lzma.compress(f"oops\n{record}\n".encode()))
    (corpus / "d.wet").write_bytes(
        warc([("http://a.test/corpus/w", "", "text/plain", MATCH.encode())])
    )
    summary = Summary()
    pages = search(corpus, summary=summary)
    assert names(pages) == ["a.html", "b.pdf", "c.jsonl.xz:2", "w"]
    assert all(page.paragraphs[0].startswith(MATCH) for page in pages)
    assert summary.documents_skipped == {"empty": 1}


def test_dumps_and_archives_are_searched_without_their_markup(corpus):
    dump = bulk_samples.wiki_dump({"Vol": f"{{{{Infobox|a=accuse de vol}}}}\n''{MATCH}''"})
    (corpus / "a.zip").write_bytes(bulk_samples.zip_of({"dump.xml": dump, "b.bin": bytes(99)}))
    summary = Summary()
    [page] = search(corpus, summary=summary)
    assert (page.address, page.paragraphs) == ("https://fr.wiki.test/wiki/Vol", (MATCH,))
    assert summary.documents_skipped == {"a file in it: a binary file, not text": 1}


def test_an_old_index_reads_again_only_the_files_that_it_misread(corpus, monkeypatch):
    write(corpus, plain=MATCH + " Un.", numbered=f"1\t{MATCH}\n")
    with monkeypatch.context() as old:
        old.setattr("ppharvest.corpus.reading.bulk_format", lambda _: None)
        assert (MATCH,) not in [page.paragraphs for page in search(corpus)]
    (index,) = (corpus.parent / "cache" / "indexes").iterdir()
    with closing(sqlite3.connect(index)) as sql:
        sql.execute("PRAGMA user_version = 0")
    read, read_pages = [], local_index.read_pages
    monkeypatch.setattr(
        local_index,
        "read_pages",
        lambda one, knows: read.append(one.name) or read_pages(one, knows),
    )
    assert {page.paragraphs for page in search(corpus)} == {(MATCH,), (MATCH + " Un.",)}
    assert read == [str(corpus / "numbered")]


def test_parquet_is_indexed_once_its_extra_is_installed(corpus, monkeypatch):
    (corpus / "a.parquet").write_bytes(bulk_samples.parquet({"text": [MATCH]}))
    with monkeypatch.context() as plain_install:
        plain_install.setitem(sys.modules, "pyarrow", None)
        with pytest.raises(InputError, match=r"ppharvest\[parquet\]"):
            search(corpus)
    assert len(search(corpus)) == 1


def test_only_changed_files_are_read_again(corpus, monkeypatch):
    write(corpus, kept=MATCH, edited=MATCH + " Un.", gone=MATCH + " Deux.")
    assert names(search(corpus)) == ["edited", "gone", "kept"]
    (corpus / "gone").unlink()
    write(corpus, edited="Rien.", new=MATCH + " Trois.")
    opened, open_bytes = [], local_index.open_bytes
    monkeypatch.setattr(
        local_index, "open_bytes", lambda path: opened.append(path.name) or open_bytes(path)
    )
    assert names(search(corpus)) == names(search(corpus)) == ["kept", "new"]
    assert opened == ["edited", "new"]


def test_hits_do_not_depend_on_the_history_of_the_index_or_on_the_limit(corpus):
    write(corpus, **{f"z{number}": f"{MATCH} {number}" for number in range(15)})
    search(corpus)
    write(corpus, **{f"a{number}": f"{number} {MATCH}" for number in range(15)}, copy=f"0 {MATCH}")
    refreshed = search(corpus, limit=50)
    (index,) = (corpus.parent / "cache" / "indexes").iterdir()
    index.unlink()
    assert len(refreshed) == 30
    assert search(corpus, limit=10) == refreshed[:10]


@pytest.mark.parametrize("start", [0, 4096])
def test_a_damaged_index_is_built_again(corpus, start):
    write(corpus, a=MATCH)
    expected = search(corpus)
    (index,) = (corpus.parent / "cache" / "indexes").iterdir()
    index.write_bytes(index.read_bytes()[:start].ljust(index.stat().st_size, b"x"))
    assert search(corpus) == expected != []


def test_a_documents_words_are_never_operators(corpus):
    write(corpus, a=MATCH)
    assert search(corpus, replace(QUERY, head_forms=('x" OR "accuse', "*", "NEAR(", "\0"))) == []
    assert len(search(corpus, replace(QUERY, noun_forms=('"vol*',)))) == 1


def test_a_source_with_no_text_is_an_error(corpus):
    (corpus / "a.bin").write_bytes(bytes(range(256)))
    with pytest.raises(InputError, match=r"nothing to search.*binary"):
        search(corpus)
