"""Every format gives the paragraphs of the clean text, or a message that names the cause."""

import bz2
import gzip
import io
import json
import lzma
import os
import sys
import textwrap
from contextlib import suppress
from email.message import EmailMessage

import pypdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ppharvest.documents import streams
from ppharvest.documents.reader import find_documents, read_document, read_stream
from ppharvest.documents.streams import ByteStream, Unreadable
from ppharvest.errors import InputError
from tests.documents.samples import (
    KNOWN,
    PARAGRAPHS,
    docx,
    epub,
    odt,
    package,
    pdf,
    read,
    tagged,
    word_paragraphs,
    xlsx,
)

TEXT = "\n\n".join(PARAGRAPHS).encode()
HTML = (
    "<!DOCTYPE html><html><head><title>Onglet</title><style>p {{}}</style></head><body>"
    "<nav>Accueil</nav><h1>{}</h1><p>{}</p><ul><li>{}</ul><script>x()</script><div>{}</div>"
).format(*PARAGRAPHS)
MARKDOWN = (
    "---\ntitle: Onglet\n---\n# {}\n{}\n\n```\ncode()\n```\n![Une photo](a.png)\n\n- {}\n\n> {}\n"
).format(*PARAGRAPHS)
JSON_LINES = "".join(json.dumps({"id": 1, "text": text}) + "\n" for text in PARAGRAPHS)
LINES = [line for text in PARAGRAPHS for line in textwrap.wrap(text, 70)]
ROWS = [("id", "Text", "note"), *((at, text, "x") for at, text in enumerate(PARAGRAPHS))]
CSV = "".join('{},"{}",{}\r\n'.format(*row) for row in ROWS)
OBJECTS = [{"id": 1, "text": text} for text in PARAGRAPHS]
CUE = "1\n00:00:{0}0,000 --> 00:00:{0}1,000\n{1}\n\n"
CUES = "".join(CUE.format(at, textwrap.fill(text, 40)) for at, text in enumerate(PARAGRAPHS))
TEI = f"<TEI><teiHeader><title>Onglet</title></teiHeader><text>{tagged('<p>{}</p>')}</text></TEI>"


def mail(body, **options):
    message = EmailMessage()
    message["From"], message["Subject"] = "a@example.org", f"Re: {PARAGRAPHS[0]}"
    message.set_content(body, **options)
    return bytes(message)


def encrypted(password, algorithm):
    writer, file = pypdf.PdfWriter(io.BytesIO(pdf(LINES))), io.BytesIO()
    writer.encrypt(password, "owner", algorithm=algorithm)
    writer.write(file)
    return file.getvalue()


SAVED = {
    "a.txt.gz": gzip.compress(TEXT, mtime=0),
    "a.txt.bz2": bz2.compress(TEXT),
    "a.txt.xz": lzma.compress(TEXT),
    "a.html": HTML.replace("des pommiers", "<b>des</b>\n  pom<i>miers</i>").encode(),
    "breaks.html": HTML.replace(" derrière", "<br>derrière").encode("utf-16"),
    "entities.html": HTML.encode("ascii", "xmlcharrefreplace"),
    "a.md": MARKDOWN.replace("des pommiers", "**des** [_pommiers_](http://a.test/b_(c))").encode(),
    "a.jsonl": JSON_LINES.encode(),
    "a.jsonl.gz": gzip.compress(JSON_LINES.encode("utf-16"), mtime=0),
    "a.pdf": pdf(["Bulletin 12", *LINES[:2], "1"], ["Bulletin 12", *LINES[2:], "2"]),
    "aes-128.pdf": encrypted("", "AES-128"),
    "a.docx": docx(word_paragraphs(PARAGRAPHS)),
    "a.odt": odt(tagged("<text:p>{}</text:p>")),
    "a.fodt": f"<office:document>{tagged('<text:p>{}</text:p>')}</office:document>".encode(),
    "a.epub": epub(tagged("<p>{}</p>", PARAGRAPHS[:2]), tagged("<p>{}</p>", PARAGRAPHS[2:])),
    "tei.xml": TEI.encode(),
    "latin.xml": f'<?xml version="1.0" encoding="ISO-8859-1"?>{TEI}'.encode("latin-1"),
    "other.xml": f"<avis>{tagged('<un><txt>{}</txt></un>')}</avis>".encode("utf-16"),
    "array.json": json.dumps(OBJECTS, indent=2).encode(),
    "strings.json": json.dumps(PARAGRAPHS).encode(),
    "wrapped.json": json.dumps({"count": 4, "data": OBJECTS}, indent=1).encode(),
    "columns.json": json.dumps({"text": dict(enumerate(PARAGRAPHS))}).encode(),
    "html.jsonl": json.dumps(
        {"text": tagged("<p class='a'>{}</p>").replace("é", "&eacute;")}
    ).encode(),
    "a.csv": CSV.encode(),
    "excel.csv": CSV.replace(',"', ';"').replace('",', '";').encode("cp1252"),
    "a.tsv": "".join("{}\t{}\t{}\n".format(*row) for row in ROWS).encode("utf-16"),
    "a.xlsx": xlsx(ROWS),
    "quoted.eml": mail("\n\n".join(PARAGRAPHS[1:]), cte="quoted-printable", charset="latin-1"),
    "html.eml": mail(tagged("<p>{}</p>", PARAGRAPHS[1:]), subtype="html", cte="base64"),
    "a.srt": CUES.encode("cp1252"),
    "a.vtt": ("WEBVTT\n\nNOTE du texte\n\n" + CUES.replace(",000", ".000")).encode(),
    "twice.txt": TEXT.decode("latin-1").encode(),
}


@pytest.mark.parametrize("name", SAVED)
def test_each_format_gives_the_same_paragraphs(tmp_path, name):
    assert read(tmp_path / name, SAVED[name]) == PARAGRAPHS


@pytest.mark.parametrize("name", [name for name in SAVED if name != "a.md"])
def test_formats_are_recognised_on_standard_input(monkeypatch, name):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(SAVED[name])))
    assert [one.text for one in read_document("-", KNOWN.__contains__)] == PARAGRAPHS


def test_markdown_cells_are_paragraphs_and_inner_underscores_stay(tmp_path):
    table = "| Nom du champ | Rôle |\n|---|---|\n| `nom_de_famille` | 2 * 3 \\* 4 |\n"
    assert read(tmp_path / "a.md", table) == ["Nom du champ", "Rôle", "nom_de_famille", "2 * 3 * 4"]


def test_tracked_changes_read_as_accepted(tmp_path):
    body = (
        "<w:p><w:r><w:t>Un </w:t></w:r><w:del><w:r><w:tab/><w:delText>vieux</w:delText></w:r>"
        "</w:del><w:ins><w:r><w:t>arc</w:t><w:noBreakHyphen/><w:t>boutant.</w:t></w:r></w:ins></w:p>"
    )
    assert read(tmp_path / "a.docx", docx(body)) == ["Un arc-boutant."]


def test_a_bad_json_line_is_named_or_skipped(tmp_path):
    content = '{"text": "Un."}\n{"text": \n{"text": "Deux \\ud800."}\n'
    with pytest.raises(Unreadable, match=r"a\.jsonl:2: not valid JSON"):
        read(tmp_path / "a.jsonl", content)
    faults = []
    assert read(tmp_path / "a.jsonl", content, skip=faults.append) == ["Un.", "Deux  ."]
    assert len(faults) == 1


def test_json_with_no_good_line_is_not_called_empty(tmp_path):
    with pytest.raises(Unreadable, match=r"a\.jsonl:1: a JSON record with no text"):
        read(tmp_path / "a.jsonl", '{"mot": "Un."}\n{"mot": "Deux."}\n', skip=[].append)


REFUSED = {
    "empty.txt": (b" \n\n", "empty"),
    "scan.pdf": (pdf([], []), "probably scanned"),
    "locked.pdf": (encrypted("mot de passe", "AES-128"), "encrypted"),
    "cut.pdf": (SAVED["a.pdf"][:200], "damaged PDF"),
    "cut.docx": (SAVED["a.docx"][:100], "damaged DOCX"),
    "cut.txt.gz": (SAVED["a.txt.gz"][:-20], "cut short"),
    "cut.txt.xz": (SAVED["a.txt.xz"][:-20], "cut short"),
    "deep.html": (b"<div>" * 200_000, "nested"),
    "lists.html": (b"<dd><li>" * 100_000, "nested"),
    "deep.docx": (docx("<w:r>" * 5_000), "nested"),
    "deep.jsonl": (b'{"text":' + b"[" * 200_000, "not valid JSON"),
    "other.jsonl": (b'{"phrase": "Un."}', 'under "text"'),
    "cut.json": (SAVED["array.json"][:200], ":8: not valid JSON"),
    "cut.xml": (SAVED["tei.xml"][:200], "not well-formed"),
    "cut.csv": (SAVED["a.csv"][:100], "not valid CSV"),
    "cut.xlsx": (SAVED["a.xlsx"][:900], "damaged XLSX"),
    "locked.epub": (epub("x", encryption='<e><c URI="B/part%200.xhtml"/></e>'), "DRM"),
    "a.pptx": (package({"ppt/presentation.xml": ""}), "PowerPoint.*PDF"),
    "a.ods": (package({"mimetype": "x.spreadsheet", "content.xml": ""}), "ODS.*XLSX"),
    "a.parquet": (b"PAR1\x15\x04", "Parquet.*learn"),
    "a.tar": (bytes(257) + b"ustar\0", "tar archive.*learn"),
    "crawl.warc": (b"WARC/1.0\r\n", "learn"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_file_and_the_cause(tmp_path, name):
    content, cause = REFUSED[name]
    with pytest.raises(Unreadable, match=f"{name}.*{cause}"):
        read(tmp_path / name, content)


def test_a_compression_bomb_stops_at_the_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(streams, "MAX_WHOLE_BYTES", 1_000_000)
    with pytest.raises(Unreadable, match="larger than 1 MB"):
        read(tmp_path / "a.html.gz", gzip.compress(b"<p>a" * 1_000_000))


def test_many_unclosed_paragraphs_are_not_deep_nesting(tmp_path):
    assert len(read(tmp_path / "a.html", "<div><p><font>Un.</div>" * 3_000)) == 3_000


@settings(max_examples=300)
@given(st.sampled_from(sorted(SAVED)), st.integers(0, 2000), st.binary(max_size=6), st.booleans())
def test_a_damaged_file_is_read_or_refused(name, place, junk, cut):
    whole = SAVED[name]
    place %= len(whole)
    content = whole[:place] + junk + (b"" if cut else whole[place + len(junk) :])
    with suppress(Unreadable):
        for paragraph in read_stream(ByteStream.of(content, name)):
            assert len(paragraph.text.encode().splitlines()) == 1


def test_folders_are_walked_in_order_less_hidden_files_and_assets(tmp_path):
    for name in ("b.txt", "a/z.html", "a/logo.png", ".git/config", "~$b.docx", "A.md"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("x")
    found = find_documents([tmp_path, tmp_path / "b.txt"])
    assert [os.path.relpath(file, tmp_path) for file in found] == [
        "A.md",
        "b.txt",
        f"a{os.sep}z.html",
    ]


def test_a_missing_file_and_an_empty_folder_are_errors(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        find_documents([tmp_path / "absent"])
    with pytest.raises(InputError, match="no documents"):
        find_documents([tmp_path])
