"""Tell the bulk formats by how a file begins. Nothing is taken from the stream."""

from ppharvest.corpus.formats import (
    archives,
    cirrus_dump,
    leipzig,
    parquet,
    wiki_dump,
    wikiextractor,
)
from ppharvest.documents.decoding import decode
from ppharvest.documents.streams import ByteStream, Unreadable

_BEGINNING = 4096
_OTHER_ARCHIVES = {b"7z\xbc\xaf\x27\x1c": "7z", b"Rar!\x1a\x07": "RAR", b"ZIM\x04": "ZIM"}


def bulk_format(stream: ByteStream) -> str | None:
    """None for an ordinary document, for JSON Lines and for WARC."""
    start = stream.peek(_BEGINNING)
    for signature, name in _OTHER_ARCHIVES.items():
        if start.startswith(signature):
            remedy = "Unpack it, or pipe its contents in. Only tar and ZIP archives are read."
            raise Unreadable(stream.name, f"a {name} archive", remedy)
    if start.startswith(parquet.SIGNATURE) and not start[4:5].isalnum():
        return "parquet"
    if archives.is_zip(stream):
        return "zip"
    if archives.is_tar(stream):
        return "tar"
    try:
        # Any ASCII-based code page will do to see how a text begins.
        beginning = decode(start, stream.name, declared="cp1252").lstrip()
    except Unreadable:
        return None
    tests = {
        "wiki dump": wiki_dump.is_wiki_dump(beginning),
        "cirrus dump": cirrus_dump.is_cirrus_dump(beginning),
        "extractor text": wikiextractor.is_extractor_text(beginning),
        "extractor json": wikiextractor.is_extractor_json(beginning),
        "leipzig table": leipzig.is_leipzig_table(stream.name, beginning),
        "leipzig": leipzig.is_leipzig_sentences(stream.name, beginning),
    }
    return next((kind for kind, holds in tests.items() if holds), None)
