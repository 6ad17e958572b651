"""Read the pages of WARC archives, and the extracted texts of WET ones."""

import logging
from collections.abc import Iterator
from email.message import Message
from typing import Any

import brotli
from warcio.archiveiterator import ArchiveIterator
from warcio.bufferedreaders import ChunkedDataReader
from warcio.exceptions import ArchiveLoadFailed
from warcio.statusandheaders import StatusAndHeadersParserException

from ppharvest.corpus.cleaning import RawPage, Unusable
from ppharvest.documents.plain import one_line
from ppharvest.documents.streams import DAMAGED, ByteStream, Unreadable

MAX_RECORD_BYTES = 50_000_000

logging.getLogger("warcio").addHandler(logging.NullHandler())

_PAGE_RECORDS = ("response", "resource", "conversion")
_MEDIA = ("image", "audio", "video", "font")


def read_warc(stream: ByteStream) -> Iterator[RawPage | Unusable]:
    try:
        for record in ArchiveIterator(stream):
            if record.rec_type in _PAGE_RECORDS:
                yield _page(record, stream.name)
    except (ArchiveLoadFailed, StatusAndHeadersParserException, AttributeError) as error:
        # warcio meets a header that was cut short with an AttributeError.
        raise Unreadable(stream.name, "a damaged WARC archive", "Get a whole copy.") from error


def _page(record: Any, archive: str) -> RawPage | Unusable:
    http = record.http_headers
    if http and http.get_statuscode() != "200":
        return Unusable("an archived error or redirect")
    header = Message()
    header["Content-Type"] = (http or record.rec_headers).get_header("Content-Type") or ""
    if header.get_content_maintype() in _MEDIA:
        return Unusable("not HTML, text or PDF")
    content = _body(record)
    if content and len(content) > MAX_RECORD_BYTES:
        return Unusable("too large")
    record.raw_stream.read(MAX_RECORD_BYTES)
    if getattr(record.raw_stream, "limit", 0):
        raise Unreadable(archive, DAMAGED, "Get a whole copy.")
    if content is None:
        return Unusable("damaged compression")
    address = one_line(record.rec_headers.get_header("WARC-Target-URI") or archive)
    return RawPage(address, content, header.get_content_type(), header.get_content_charset())


def _body(record: Any) -> bytes | None:
    """A little more than the limit at most. warcio would inflate Brotli with no limit."""
    header = (record.http_headers or record.rec_headers).get_header
    encoding = (header("Content-Encoding") or "").strip().lower()
    if encoding not in ("br", "zstd"):
        return bytes(record.content_stream().read(MAX_RECORD_BYTES + 1))
    is_chunked = (header("Transfer-Encoding") or "").strip().lower() == "chunked"
    source = ChunkedDataReader(record.raw_stream) if is_chunked else record.raw_stream
    packed = bytes(source.read(MAX_RECORD_BYTES + 1))
    try:
        return _inflate_brotli(packed) if encoding == "br" else _inflate_zstandard(packed)
    except (brotli.error, Unreadable):
        # Some crawlers store the inflated body under the header that it came with.
        return packed if packed.lstrip().startswith(b"<") else None


def _inflate_brotli(packed: bytes) -> bytes:
    inflater = brotli.Decompressor()
    body = bytes(inflater.process(packed, output_buffer_limit=MAX_RECORD_BYTES + 1))
    if len(body) <= MAX_RECORD_BYTES and not inflater.is_finished():
        raise brotli.error("cut short")
    return body


def _inflate_zstandard(packed: bytes) -> bytes:
    return ByteStream.of(packed, "").decompressed().peek(MAX_RECORD_BYTES + 1)
