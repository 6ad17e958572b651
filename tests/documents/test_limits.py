"""A small file that would swell past a reader's limit is refused, within a memory cap."""

import io
import json
import subprocess
import sys
import zipfile
import zlib
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ppharvest.documents import mail, pdf_glyphs
from ppharvest.documents.reader import read_stream
from ppharvest.documents.streams import ByteStream, Unreadable
from tests.documents.samples import docx, epub, odt, pdf, read, xlsx
from tests.support import ROOT, require

MEGABYTE = 10**6
# Each file is read in one child process, which may take this much more memory than it starts with.
# In a file named `endless-`, what follows three dots is repeated for ever.
CAPPED_READER = """
import json, resource, sys
import openpyxl, ppharvest.documents.epub, ppharvest.documents.pdf
from ppharvest.documents.reader import ByteStream, Unreadable, read_stream

class Endless:
    def __init__(self, content):
        self.start, _, unit = content.partition(b"...")
        self.block = unit * (200_000 // len(unit))

    def read(self, size):
        start, self.start = self.start, b""
        return start + self.block

cap = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 400 * 10**6
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
for path in sys.argv[1:]:
    file = Endless(open(path, "rb").read()) if "/endless-" in path else open(path, "rb")
    try:
        print(json.dumps(f"read {sum(1 for _ in read_stream(ByteStream(file, path)))}"))
    except Unreadable as error:
        print(json.dumps(error.reason))
"""


def deflated(megabytes):
    """Blocks that are flushed apart can be repeated, which saves compressing them all."""
    packer = zlib.compressobj(wbits=-15)
    return (packer.compress(b" " * MEGABYTE) + packer.flush(zlib.Z_FULL_FLUSH)) * megabytes


def swollen(content, part, megabytes):
    """The package with one part replaced by so many spaces."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, deflated(megabytes) if name == part else old.read(name))
        entry = new.getinfo(part)
        entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, megabytes * MEGABYTE
    return file.getvalue()


def traps():
    spaces = b"\x78\x9c" + deflated(1_000)
    nearly_full = zlib.compress(zlib.compress(b" " * 25 * MEGABYTE)).hex()
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    return {
        "flate.pdf": (pdf(spaces.hex(), packed="/AHx/Fl"), "unpacks to over 30 MB"),
        "twice.pdf": (pdf(zlib.compress(spaces).hex(), packed="/AHx/Fl/Fl"), "unpacks to over"),
        "pages.pdf": (pdf(*[nearly_full] * 99, packed="/AHx/Fl/Fl"), "200 times its size"),
        "dense.pdf": (pdf(["a" * 210_000]), "characters on a page"),
        "huge.docx": (swollen(docx(""), "word/document.xml", 1_500), "over 1,000 MB"),
        "dense.docx": (swollen(docx(""), "word/document.xml", 900), "200 times its size"),
        "styles.docx": (swollen(docx("", styles=""), "word/styles.xml", 900), "200 times"),
        "dense.odt": (swollen(odt(""), "content.xml", 900), "200 times its size"),
        "huge.epub": (swollen(epub(""), "B/part 0.xhtml", 900), "unpacks to over"),
        "huge.xlsx": (swollen(xlsx([]), "xl/worksheets/sheet1.xml", 900), "over 300 MB"),
        "laughs.xml": (f'<!DOCTYPE a [<!ENTITY e0 "ha">{laughs}]><a>&e9;</a>'.encode(), "entities"),
        "deep.xml": (b"<a>" * 100_000, "nested"),
        "endless-paragraph.xml": (b"<a>...m", "a paragraph of over"),
        "endless-tag.xml": (b'<a b="...m', "tag of over"),
        "endless-value.json": (b'["...m', "JSON value of over"),
        "deep.json": (b"[" * 100_000, "not valid JSON"),
        "endless-cell.csv": (b'id,text\n1,"...un mot\n', "a cell of over"),
        "endless-body.eml": (b"Subject: a\n\n...mot\n", "message of over 50 MB"),
        "parts.eml": (b"A: b" + b"\nContent-Type: message/rfc822\n" * 5_000, "1,000 parts"),
    }


def test_each_trap_is_refused_under_a_memory_cap(tmp_path):
    require(sys.platform == "linux", "caps memory as Linux does")
    files = traps()
    for name, (content, _) in files.items():
        (tmp_path / name).write_bytes(content)
    command = [sys.executable, "-c", CAPPED_READER, *(str(tmp_path / name) for name in files)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=False)
    assert done.returncode == 0, done.stderr
    reasons = dict(zip(files, map(json.loads, done.stdout.splitlines()), strict=True))
    assert {name: one for name, one in reasons.items() if files[name][1] not in one} == {}


def test_a_pdf_of_too_many_pages_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(pdf_glyphs, "MAX_PAGES", 2)
    with pytest.raises(Unreadable, match="over 2 pages"):
        read(tmp_path / "a.pdf", pdf(["Un."], ["Deux."], ["Trois."]))


def test_a_mailbox_goes_on_after_a_message_that_is_too_large(tmp_path, monkeypatch):
    monkeypatch.setattr(mail, "MAX_MESSAGE_BYTES", 2_000)
    message, faults = "From a Mon Jan  6 10:00:00 2025\nTo: b\n\n{}\n", []
    content = message.format("mot " * 100_000) + message.format("Bonjour.")
    assert read(tmp_path / "a.mbox", content, skip=faults.append) == ["Bonjour."]
    assert len(faults) == 1


def elements(*names):
    """Well-formed XML, with these elements nested in any way."""

    def wrap(name, children):
        return f"<{name}>{''.join(children)}</{name.split()[0]}>"

    return st.recursive(
        st.sampled_from(["mot", " ", "1", "a-", "\n"]),
        lambda inner: st.builds(wrap, st.sampled_from(names), st.lists(inner, max_size=3)),
        max_leaves=12,
    )


def soup(*parts):
    return st.lists(st.sampled_from([*parts, *"\n\r \t", "mot", "É."]), max_size=30).map("".join)


WORD = "p r t pPr rPr del vanish br tc txbxContent pStyle footnoteReference".split()
TEI = "p note lb sup choice sic w pc l x HYP TextLine".split()
CUE = "\n\n1\n00:00:01,000 --> 00:00:02,000\n"
FUZZED = {
    "a.docx": elements(*WORD, 'vertAlign val="superscript"').map(docx),
    "a.odt": elements("p", "h", "span", "note", "note-body", "s", "style", "text-box").map(odt),
    "a.xml": elements(*TEI, 'lb break="no"').map("<a>{}</a>".format),
    "a.srt": soup(CUE, "...", "…", "- ", "<i>", "[x]", "LÉA: ", "<v A>", "\u00a0").map(CUE.__add__),
    "a.vrt": soup("<s>", "</s>", "<g/>", "'", "1", "&amp;"),
    "a.txt": soup(*"^$/\\[]", "^a/b<c>$").map(("^a/b<c>$" * 20).__add__),
    "a.csv": soup(*',;"|', "text", "un mot de plus", "sep=;"),
    "a.json": soup(*'[]{},:"\\', '"text"', "1", "null"),
    "a.eml": soup("Subject: =?x?q?", "Content-Type:", "text/html", "multipart/a", ";charset=", ">"),
    "a.md": soup(*"*`[]()|>#\\", "<br>", "<!--", "<div>", "![", "&amp;", "[^1]:", "\n|-|\n"),
    "a.pdf": soup("(1) Tj", "(M) Tj", "(\\264e mot) Tj", "/F 0 Tf", "/F 40 Tf", "9 Ts", "0 -9 Td")
    .map(lambda text: text.replace("É", " ").replace("Tj", "Tj ").replace("Tf", "Tf "))
    .map(lambda text: pdf(f"BT /F 9 Tf {text} ET")),
}


@pytest.mark.parametrize("name", FUZZED)
@settings(max_examples=60)
@given(data=st.data())
def test_any_arrangement_of_a_formats_parts_is_read_or_refused(name, data):
    content = data.draw(FUZZED[name])
    stream = ByteStream.of(content.encode() if isinstance(content, str) else content, name)
    with suppress(Unreadable):
        for paragraph in read_stream(stream):
            assert paragraph.text.strip() and len(paragraph.text.splitlines()) == 1
