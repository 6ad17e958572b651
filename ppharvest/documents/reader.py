"""Find a user's documents, recognise their formats and read their paragraphs."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

from ppharvest.documents.code import code_by_name, code_in, code_in_record
from ppharvest.documents.decoding import TextStream, declared_charset
from ppharvest.documents.json_lines import read_json, read_json_lines
from ppharvest.documents.lines import Knows
from ppharvest.documents.plain import in_sequence, knows_nothing, one_line, read_plain, unwrapped
from ppharvest.documents.recognition import is_conllu, recognise
from ppharvest.documents.streams import STDIN, ByteStream, Unreadable, format_suffix, open_bytes
from ppharvest.documents.tables import read_delimited, read_workbook
from ppharvest.documents.texts import Record
from ppharvest.documents.token_lists import read_apertium, read_vertical
from ppharvest.errors import InputError
from ppharvest.records import Paragraph

__all__ = [
    "RECORD_FORMATS",
    "find_documents",
    "is_conllu",
    "is_document_name",
    "read_document",
    "read_records",
    "read_stream",
    "recognise",
]

# The formats that hold many texts, each with a source of its own.
RECORD_FORMATS = ("jsonl", "json", "table", "xlsx", "mail")

# What lies beside documents in a folder, and holds no prose.
_ASSETS = frozenset(
    """.avi .bmp .css .db .eot .gif .ico .jpeg .jpg .js .lexicon .lexicon-journal
    .lexicon-shm .lexicon-wal .lock .mov .mp3 .mp4 .npz .ogg .otf .png .py .pyc
    .sqlite .svg .tif .tiff .ttf .wav .webm .webp .woff .woff2""".split()
)


def find_documents(paths: Iterable[Path | str]) -> list[Path]:
    """The files named, and those under the folders named, in a fixed order and each once."""
    found: dict[str, Path] = {}
    for path in map(Path, paths):
        if str(path) != STDIN and not path.exists():
            raise InputError(f"{path}: no such file or folder. Check the name.")
        files = list(_walk(path)) if str(path) != STDIN and path.is_dir() else [path]
        if not files:
            raise InputError(
                f"{path}: this folder holds no documents. "
                "Text, HTML, PDF, DOCX, XML, JSON, tables and the like are read."
            )
        for file in files:
            found.setdefault(os.path.realpath(file), file)
    return list(found.values())


def _walk(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for name in sorted(names):
            file = Path(parent, name)
            if is_document_name(name) and file.is_file():
                yield file


def is_document_name(path: str) -> bool:
    """Whether a file at this path within a folder or an archive is worth opening."""
    parts = [part for part in path.split("/") if part not in (".", "..")]
    hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in parts) or path.endswith("~")
    return not hidden and format_suffix(path) not in _ASSETS


def read_document(
    file: Path | str,
    knows: Knows = knows_nothing,
    encoding: str | None = None,
    *,
    name: str | None = None,
    skip: Callable[[Unreadable], None] | None = None,
) -> Iterator[Paragraph]:
    """The paragraphs of a file, or of standard input for `-`. Raises Unreadable if it has none.

    `knows` tells words from halves of words. `skip` is told of each bad record of a file of many;
    without it, the first one is an error.
    """
    with open_bytes(file, name) as stream:
        yield from read_stream(stream, knows, encoding, skip)


def read_stream(
    stream: ByteStream,
    knows: Knows = knows_nothing,
    encoding: str | None = None,
    skip: Callable[[Unreadable], None] | None = None,
    column: str | None = None,
) -> Iterator[Paragraph]:
    """`column` names the column of a table, or the key in JSON, that holds the text."""
    kind = recognise(stream, column)
    if kind in RECORD_FORMATS:
        records = read_records(stream, kind, encoding, column)
        paragraphs = _record_paragraphs(records, stream.name, knows, skip)
    elif kind in _EXTRACTORS:
        paragraphs = in_sequence(_EXTRACTORS[kind](stream, knows, encoding), stream.name)
    else:
        paragraphs = _read_text(kind, TextStream(stream, encoding), knows)
    first = next(paragraphs, None)
    if first is None:
        raise Unreadable(stream.name, "empty", "Give a document that holds some text.")
    yield first
    yield from paragraphs


def read_records(
    stream: ByteStream, kind: str, encoding: str | None = None, column: str | None = None
) -> Iterator[Record | Unreadable]:
    """Each text of a file in one of RECORD_FORMATS, or what is wrong with it."""
    records: Iterator[Record | Unreadable]
    if refusal := code_by_name(stream.name):
        raise refusal
    if kind == "jsonl":
        records = read_json_lines(TextStream(stream, encoding), stream.name, column)
    elif kind == "json":
        records = read_json(TextStream(stream, encoding).chunks(), stream.name, column)
    elif kind == "table":
        records = read_delimited(TextStream(stream, encoding), stream.name, column)
    elif kind == "xlsx":
        records = read_workbook(stream.read_whole(), stream.name, column)
    else:
        from ppharvest.documents.mail import read_mail

        records = read_mail(stream, encoding)
    for record in records:
        if isinstance(record, Record):
            yield code_in_record(record.text, record.source(stream.name)) or record
        else:
            yield record


def _record_paragraphs(
    records: Iterable[Record | Unreadable],
    name: str,
    knows: Knows,
    skip: Callable[[Unreadable], None] | None,
) -> Iterator[Paragraph]:
    fault, any_good = None, False
    for record in records:
        if not isinstance(record, Unreadable):
            any_good = True
            yield from read_plain([record.text], record.source(name), knows)
        elif skip:
            skip(record)
            fault = fault or record
        else:
            raise record
    if fault and not any_good:
        raise fault


def _read_text(kind: str, text: TextStream, knows: Knows) -> Iterator[Paragraph]:
    """The formats whose offsets count in the file."""
    if refusal := code_by_name(text.name):
        raise refusal
    if kind == "markdown":
        from ppharvest.documents.markdown import read_markdown

        return read_markdown(text.chunks(), text.name, knows)
    if kind == "subtitles":
        from ppharvest.documents.subtitles import read_subtitles

        return read_subtitles(text.chunks(), text.name, knows)
    if kind in ("vertical", "apertium"):
        read = read_vertical if kind == "vertical" else read_apertium
        return read(text.chunks(), text.name, knows)
    chunks = text.chunks()
    first = next(chunks, "")
    if refusal := code_in(first, text.name):
        raise refusal
    return read_plain(chain([first], chunks), text.name, knows)


def _read_html(stream: ByteStream, knows: Knows, encoding: str | None) -> Iterable[str]:
    from ppharvest.documents.html import decode_html, document_paragraphs

    return document_paragraphs(decode_html(stream.read_whole(), stream.name, encoding), stream.name)


def _read_xml(stream: ByteStream, knows: Knows, encoding: str | None) -> Iterable[str]:
    from ppharvest.documents.odt import odt_paragraphs
    from ppharvest.documents.xml_events import xml_events
    from ppharvest.documents.xml_prose import xml_paragraphs

    start = stream.peek(2_048)
    chunks = TextStream(stream, encoding, declared=declared_charset(start)).chunks()
    if b"<office:document" in start:
        return _office_lines(odt_paragraphs(xml_events(chunks, stream.name), stream.name), knows)
    return xml_paragraphs(chunks, stream.name, knows)


def _read_pdf(stream: ByteStream, knows: Knows, encoding: str | None) -> Iterable[str]:
    from ppharvest.documents.pdf import pdf_paragraphs

    return pdf_paragraphs(stream.read_whole(), stream.name, knows)


def _read_package(stream: ByteStream, knows: Knows, encoding: str | None) -> Iterator[str]:
    from ppharvest.documents.docx import docx_paragraphs
    from ppharvest.documents.odt import odt_paragraphs
    from ppharvest.documents.packages import open_package

    content, name = stream.read_whole(), stream.name
    with open_package(content, name) as package:
        kind = package.kind()
        if kind == "docx":
            yield from _office_lines(docx_paragraphs(package, name), knows)
        elif kind == "odt":
            events = chain(package.events("styles.xml"), package.events("content.xml"))
            yield from _office_lines(odt_paragraphs(events, name), knows)
        elif kind == "epub":
            from ppharvest.documents.epub import epub_paragraphs

            yield from epub_paragraphs(package, name)
        else:
            # A workbook whose name and first bytes did not show that it is one.
            records = read_records(ByteStream.of(content, name), "xlsx")
            yield from (
                one.text for one in _record_paragraphs(records, name, knows, lambda _: None)
            )


def _office_lines(paragraphs: Iterable[str], knows: Knows) -> Iterator[str]:
    """A line break within a paragraph may end it or only wrap it, as in plain text."""
    for text in paragraphs:
        yield from unwrapped("\n".join(map(one_line, text.split("\n"))), knows)


def _refuse_archive(stream: ByteStream, knows: Knows, encoding: str | None) -> Iterable[str]:
    raise Unreadable(stream.name, "a web archive", "Give it to `learn`, or name it as a --source.")


# The formats whose offsets count in the text that is taken out of them.
_EXTRACTORS = {
    "html": _read_html,
    "xml": _read_xml,
    "pdf": _read_pdf,
    "docx": _read_package,
    "warc": _refuse_archive,
}
