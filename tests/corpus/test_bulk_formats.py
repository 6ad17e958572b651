"""Dumps, sentence files, Parquet and archives give their prose alone, in bounded memory."""

import bz2
import gzip
import io
import lzma
import tarfile
import tracemalloc
import zipfile
from contextlib import suppress
from functools import cache

import brotli
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ppharvest.corpus import reading
from ppharvest.corpus.cleaning import Unusable, clean_batch
from ppharvest.corpus.formats import warc
from ppharvest.documents import streams
from ppharvest.documents.plain import knows_nothing
from ppharvest.documents.streams import ByteStream, Unreadable
from tests.corpus.bulk_samples import (
    encoded_warc,
    json_lines,
    parquet,
    tar_of,
    wiki_dump,
    wiki_page,
    zip_of,
    zstandard,
)
from tests.corpus.corpora import count_pages, counts, page
from tests.documents.samples import docx, word_paragraphs

PAGES = [page(number, paragraphs=1) for number in range(3)]
TEXTS = [one.paragraphs[0] for one in PAGES]
PLAIN = "\n\n".join(TEXTS).encode()
RECORDS = json_lines({"text": text} for text in TEXTS)
MARKUP = "{{Infobox Outil\n | nom = Pressoir de cave\n}}\n== Histoire de la vigne ==\n"
DUMP = wiki_dump(
    {f"Page {n}": f"{MARKUP}'''{text}'''<ref>Un livre.</ref>" for n, text in enumerate(TEXTS[1:])},
    before=wiki_page("Discussion:Cave", "Merci de votre aide.", namespace=1) * 30
    + wiki_page("Chai", "#REDIRECTION [[Cave de vigneron]]")
    + wiki_page("Cave", "Une version de la veille.", TEXTS[0]),
)
SENTENCES = "".join(f"{n}\t{text}\n" for n, text in enumerate(TEXTS, 1)).encode()
LEIPZIG = {
    "fra/fra-words.txt": b"1\tde la\t12\n",
    "fra/fra-sources.txt": b"1\thttp://a.test/\t2020-01-01\n",
    "fra/fra-import.sql": b"CREATE TABLE words (w_id int);",
    "fra/fra-sentences.txt": SENTENCES,
}
FOLDER = {"a.txt": TEXTS[0].encode(), "b/c.jsonl.gz": gzip.compress(RECORDS.split(b"\n", 1)[1])}
CLUTTER = {"__MACOSX/a.txt": b"Un fichier de trop.", "./.hidden": b"De trop.", "d.png": b"\x89PNG"}
BODIES = [f"<p>{text}</p>".encode() for text in TEXTS]


def cirrus():
    pages = [
        {"namespace": 0, "text": f"{one} ↑ Un livre de Paul.", "source_text": MARKUP}
        for one in TEXTS
    ]
    pages.append({"namespace": 2, "text": "La page de Paul."})
    return json_lines(line for one in pages for line in ({"index": {"_id": "1"}}, one))


def extractor_text():
    linked = (text.replace("Le ", '&lt;a href="Le"&gt;Le&lt;/a&gt; ') for text in TEXTS)
    start = '<doc id="1" url="?curid=1" title="Vin "de" pays">\nVin "de" pays\n\n'
    return "".join(
        f"{start}Section::::Vie de cave.\n{text}\n\n</doc>\n" for text in linked
    ).encode()


def extractor_json():
    rest = '\n&lt;templatestyles src="a.css"/&gt;\nLa somme de formula_1 est nulle.'
    fields = {"id": "1", "revid": "2", "url": "?curid=1", "title": "Vin de pays"}
    return json_lines(fields | {"text": f"Vin de pays\n\n{text}{rest}"} for text in TEXTS)


FILES = {
    "dump.xml": lambda: DUMP,
    "multistream.xml.bz2": lambda: bz2.compress(DUMP[:999]) + bz2.compress(DUMP[999:]),
    "cirrus.json.gz": lambda: gzip.compress(cirrus(), mtime=0),
    "wiki_00": extractor_text,
    "wiki_01": extractor_json,
    "numbered.txt": lambda: SENTENCES,
    "padded.txt": lambda: SENTENCES.replace(b"\t", b" \t ").replace(b"\n", b"\t\n"),
    "piece.json": lambda: cirrus().split(b"\n", 1)[1],
    "windows.txt": lambda: SENTENCES.decode().replace("\n", "\r\n").encode("utf-16"),
    "leipzig.tar.gz": lambda: gzip.compress(tar_of(LEIPZIG), mtime=0),
    "a.jsonl.zst": lambda: zstandard(RECORDS[:99]) + zstandard(RECORDS[99:]),
    "skippable.zst": lambda: b"\x50\x2a\x4d\x18\1\0\0\0!" + zstandard(PLAIN),
    "a.parquet": lambda: parquet({"id": [1, 2, 3, 4], "Text": [*TEXTS, None]}, row_group_size=2),
    "parquet.tar": lambda: tar_of({"a.parquet": parquet({"content": TEXTS})}),
    "a.tar.zst": lambda: zstandard(tar_of(FOLDER | CLUTTER, format=tarfile.GNU_FORMAT)),
    "a.zip": lambda: zip_of(FOLDER | CLUTTER),
    "bzip2.zip": lambda: zip_of(FOLDER, zipfile.ZIP_BZIP2),
    "lzma.zip": lambda: zip_of(FOLDER, zipfile.ZIP_LZMA),
    "nested.tar.xz": lambda: tar_of({"a.zip": zip_of(FOLDER)}, "w:xz"),
    "docx.zip": lambda: zip_of({"no suffix": docx(word_paragraphs(TEXTS))}),
    "brotli.warc": lambda: encoded_warc(map(brotli.compress, BODIES), "br"),
    "chunked.warc": lambda: encoded_warc(map(brotli.compress, BODIES), "BR", chunked=True),
    "inflated.warc": lambda: encoded_warc(BODIES, "br"),
    "zstd.warc": lambda: encoded_warc(map(zstandard, BODIES), "zstd"),
}


@cache
def sample(name):
    return FILES[name]()


def pages_of(content, name="file"):
    return reading.read_pages(ByteStream.of(content, name).decompressed(), knows_nothing)


def read(content, name="file"):
    """The paragraphs, and the reasons for what was left out."""
    pages = [
        one if isinstance(one, Unusable) else clean_batch([one])[0]
        for one in pages_of(content, name)
    ]
    reasons = [one.reason for one in pages if isinstance(one, Unusable)]
    return [text for one in pages for text in getattr(one, "paragraphs", ())], reasons


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_its_prose_alone(name):
    assert read(sample(name), name)[0] == TEXTS


@pytest.mark.parametrize("name", ["multistream.xml.bz2", "nested.tar.xz"])
def test_learn_detects_the_language_and_counts_from_a_pipe(tmp_path, cli, name):
    count_pages(tmp_path / "expected", PAGES)
    outcome = cli("learn", "-", "--lexicon", tmp_path / "lexicon", "--jobs=1", stdin=sample(name))
    assert outcome.code == 0
    assert counts(tmp_path / "lexicon") == counts(tmp_path / "expected")


def test_a_document_that_opens_with_a_numbered_line_stays_a_document():
    assert read(b"1\tUn titre\n\n" + PLAIN)[0] == ["1 Un titre", *TEXTS]


def test_a_treebank_stays_one_whatever_its_name():
    row = b"1\tDors\tdormir\tVERB\t_\t_\t0\troot\t_\t_\n\n"
    assert reading.is_treebank(ByteStream.of(row, "my-sentences.txt"))


def test_a_bad_member_is_named_and_the_others_are_counted(tmp_path, cli):
    files = {"a.txt.gz": gzip.compress(PLAIN)[:-20], "b.txt": PLAIN}
    (tmp_path / "corpus.zip").write_bytes(zip_of(files))
    outcome = cli("learn", tmp_path / "corpus.zip", "--lang=fr", "--jobs=1")
    assert outcome.code == 0
    assert "corpus.zip/a.txt.gz:damaged" in "".join(outcome.err.split())


def nested(depth):
    return zip_of({"a.zip": nested(depth - 1)}) if depth else PLAIN


def test_archives_nest_three_deep_at_most():
    assert read(nested(3)) == (TEXTS, [])
    assert read(nested(4)) == ([], ["archives nested too deep"])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: DUMP[:-30], "cut short"),
        (lambda: zip_of(FOLDER)[:-30], "cut short"),
        (lambda: tar_of(FOLDER)[:1024], "cut short"),
        (lambda: tar_of(FOLDER)[:1600], "cut short"),
        (lambda: zstandard(PLAIN)[:-9], "cut short"),
        (lambda: sample("a.parquet")[:-9], "cut short"),
        (lambda: parquet({"avis": TEXTS}), "no text column.*avis"),
        (lambda: zip_of(CLUTTER), "no documents"),
        (lambda: b'<!DOCTYPE mediawiki [<!ENTITY a "b">]>' + DUMP, "DOCTYPE"),
        (lambda: b"<mediawiki>" + b"<page>" * 99, "nest too deep"),
        (lambda: b"7z\xbc\xaf\x27\x1c\0\4", "7z archive"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(make, cause):
    with pytest.raises(Unreadable, match=f"^file: .*{cause}"):
        read(make())


def endless(size=12_000_000):
    return b"<mediawiki><page><text>" + b"a" * size


@pytest.mark.parametrize(
    "make",
    [
        lambda: gzip.compress(endless()),
        lambda: lzma.compress(endless(), preset=0),
        lambda: zstandard(tar_of({"a.xml": endless()})),
        lambda: zip_of({"a.xml": endless()}),
        lambda: zip_of({"a.xml": endless()}, zipfile.ZIP_BZIP2),
        lambda: zip_of({f"{n}.gz": gzip.compress(endless(500_000)) for n in range(24)}),
        lambda: parquet({"text": ["a" * 12_000_000]}, compression="zstd"),
        lambda: parquet({"text": ["a" * 5_000] * 2_000}),
    ],
)
def test_a_bomb_is_refused_before_it_fills_the_memory(make, monkeypatch):
    monkeypatch.setattr(streams, "FREE_INFLATION", 500_000)
    bomb = make()
    tracemalloc.start()
    try:
        with pytest.raises(Unreadable, match=r"^file: inflates more than 200 times"):
            for _ in pages_of(bomb):
                pass
        # The decompressors' own windows are in this.
        assert tracemalloc.get_traced_memory()[1] < 9_000_000
    finally:
        tracemalloc.stop()


def test_little_of_a_bomb_is_parsed_before_it_is_refused():
    bomb = zstandard(b"Le chat dort sur le mur.\n\n" * 400_000) * 50
    pages = []
    with pytest.raises(Unreadable, match="archive bomb"):
        pages.extend(pages_of(bomb))
    assert len(pages) * reading.PAGE_CHARACTERS < streams.FREE_INFLATION / 5


def test_a_brotli_bomb_or_a_damaged_body_costs_one_page(monkeypatch):
    monkeypatch.setattr(warc, "MAX_RECORD_BYTES", 100_000)
    whole = brotli.compress(BODIES[0])
    bodies = [brotli.compress(bytes(9_000_000), quality=1), whole[:-9], whole]
    assert read(encoded_warc(bodies, "br")) == (TEXTS[:1], ["too large", "damaged compression"])


def test_a_dump_is_read_as_it_arrives():
    file = io.BytesIO(wiki_dump({str(number): TEXTS[0] for number in range(5_000)}))
    next(reading.read_pages(ByteStream(file, "dump"), knows_nothing))
    assert file.tell() < len(file.getvalue()) / 4


@settings(max_examples=400)
@given(
    st.sampled_from([name for name in FILES if "parquet" not in name and "docx" not in name]),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 3), st.binary(max_size=3)), max_size=3),
)
def test_a_damaged_file_gives_pages_or_a_reason(name, edits):
    content = bytearray(sample(name))
    for where, length, replacement in edits:
        start = int(where * len(content))
        content[start : start + length] = replacement
    with suppress(Unreadable):
        for one in pages_of(bytes(content), name):
            assert isinstance(one, Unusable) or one.address.encode()
