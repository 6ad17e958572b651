"""Find a user's documents, recognise their formats and read their paragraphs."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from ppharvest.documents.decoding import TextStream, decode
from ppharvest.documents.json_lines import read_records
from ppharvest.documents.lines import Knows
from ppharvest.documents.markdown import read_markdown
from ppharvest.documents.plain import in_sequence, knows_nothing, read_plain
from ppharvest.documents.streams import STDIN, ByteStream, Unreadable, format_suffix, open_bytes
from ppharvest.errors import InputError
from ppharvest.records import Paragraph

# What lies beside documents in a folder, and holds no prose.
_ASSETS = frozenset(
    """.avi .bmp .css .db .eot .gif .ico .jpeg .jpg .js .lexicon .lexicon-journal
    .lexicon-shm .lexicon-wal .lock .mov .mp3 .mp4 .npz .ogg .otf .png .py .pyc
    .sqlite .svg .tif .tiff .ttf .wav .webm .webp .woff .woff2""".split()
)
_BY_SUFFIX = {
    **dict.fromkeys((".html", ".htm", ".xhtml"), "html"),
    **dict.fromkeys((".md", ".markdown"), "markdown"),
    **dict.fromkeys((".jsonl", ".ndjson", ".json"), "jsonl"),
}
_BY_SIGNATURE = {b"%PDF-": "pdf", b"PK\x03\x04": "docx", b"WARC/": "warc"}
_BY_START = {
    "html": re.compile(
        r"(?:<\?xml[^>]*>\s*)?(?:<!--(?:(?!-->).)*-->\s*)*"
        r"<(?:!doctype\s+html|(?:html|head|body|meta|title|div|p|h1|article|section)[\s>])",
        re.I | re.S,
    ),
    "jsonl": re.compile(r'\{\s*"[^"\n]*"\s*:'),
    "markdown": re.compile(r"#{1,6} \S"),
}
_CONLLU_ROW = re.compile(r"(?:^|[\r\n])1(?:\t[^\t\r\n]+){5}\t(?:\d+|_)(?:\t[^\t\r\n]+){3}")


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
                "Text, Markdown, HTML, PDF, DOCX and JSON Lines files are read."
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


def recognise(stream: ByteStream) -> str:
    """One of text, markdown, html, jsonl, pdf, docx and warc. Nothing is taken from the stream."""
    start = stream.peek(2048)
    for signature, kind in _BY_SIGNATURE.items():
        if start.lstrip().startswith(signature):
            return kind
    suffix = format_suffix(stream.name)
    if suffix in _BY_SUFFIX:
        return _BY_SUFFIX[suffix]
    text = _beginning(stream, 2048)
    kind = next((kind for kind, pattern in _BY_START.items() if pattern.match(text)), "text")
    return "text" if kind == "markdown" and suffix == ".txt" else kind


def is_conllu(stream: ByteStream) -> bool:
    return recognise(stream) in ("text", "markdown") and bool(
        _CONLLU_ROW.search(_beginning(stream, 16_384))
    )


def _beginning(stream: ByteStream, size: int) -> str:
    # Any ASCII-based code page will do to see how a text begins.
    return decode(stream.peek(size), stream.name, declared="cp1252").lstrip()


def read_document(
    file: Path | str,
    knows: Knows = knows_nothing,
    encoding: str | None = None,
    *,
    name: str | None = None,
    skip: Callable[[Unreadable], None] | None = None,
) -> Iterator[Paragraph]:
    """The paragraphs of a file, or of standard input for `-`. Raises Unreadable if it has none.

    `knows` tells words from halves of words. `skip` is told of each bad line of JSON Lines;
    without it, the first one is an error.
    """
    with open_bytes(file, name) as stream:
        yield from read_stream(stream, knows, encoding, skip)


def read_stream(
    stream: ByteStream,
    knows: Knows = knows_nothing,
    encoding: str | None = None,
    skip: Callable[[Unreadable], None] | None = None,
) -> Iterator[Paragraph]:
    kind = recognise(stream)
    if kind == "jsonl":
        paragraphs = _read_json_lines(stream, knows, encoding, skip)
    else:
        paragraphs = _READERS[kind](stream, knows, encoding)
    first = next(paragraphs, None)
    if first is None:
        raise Unreadable(stream.name, "empty", "Give a document that holds some text.")
    yield first
    yield from paragraphs


def _read_text(stream: ByteStream, knows: Knows, encoding: str | None) -> Iterator[Paragraph]:
    return read_plain(TextStream(stream, encoding).chunks(), stream.name, knows)


def _read_markdown(stream: ByteStream, knows: Knows, encoding: str | None) -> Iterator[Paragraph]:
    return read_markdown(TextStream(stream, encoding).chunks(), stream.name, knows)


def _read_html(stream: ByteStream, knows: Knows, encoding: str | None) -> Iterator[Paragraph]:
    from ppharvest.documents.html import decode_html, document_paragraphs

    markup = decode_html(stream.read_whole(), stream.name, encoding)
    return in_sequence(document_paragraphs(markup, stream.name), stream.name)


def _read_pdf(stream: ByteStream, knows: Knows, encoding: str | None) -> Iterator[Paragraph]:
    from ppharvest.documents.pdf import pdf_text

    return read_plain([pdf_text(stream.read_whole(), stream.name)], stream.name, knows)


def _read_docx(stream: ByteStream, knows: Knows, encoding: str | None) -> Iterator[Paragraph]:
    from ppharvest.documents.docx import docx_paragraphs

    return in_sequence(docx_paragraphs(stream.read_whole(), stream.name), stream.name)


def _refuse_archive(stream: ByteStream, knows: Knows, encoding: str | None) -> Iterator[Paragraph]:
    raise Unreadable(stream.name, "a web archive", "Give it to `learn`, or name it as a --source.")


def _read_json_lines(
    stream: ByteStream,
    knows: Knows,
    encoding: str | None,
    skip: Callable[[Unreadable], None] | None,
) -> Iterator[Paragraph]:
    fault, any_good = None, False
    for record in read_records(TextStream(stream, encoding), stream.name):
        if not isinstance(record, Unreadable):
            any_good = True
            yield from read_plain([record.text], f"{stream.name}:{record.line}", knows)
        elif skip:
            skip(record)
            fault = fault or record
        else:
            raise record
    if fault and not any_good:
        raise fault


_READERS = {
    "text": _read_text,
    "markdown": _read_markdown,
    "html": _read_html,
    "pdf": _read_pdf,
    "docx": _read_docx,
    "warc": _refuse_archive,
}
