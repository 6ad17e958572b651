"""Read the pages of WARC archives, and the extracted texts of WET ones."""

import logging
from collections.abc import Iterator
from email.message import Message
from typing import Any

from warcio.archiveiterator import ArchiveIterator
from warcio.exceptions import ArchiveLoadFailed
from warcio.statusandheaders import StatusAndHeadersParserException

from ppharvest.corpus.cleaning import RawPage, Unusable
from ppharvest.documents.plain import one_line
from ppharvest.documents.streams import ByteStream, Unreadable

MAX_RECORD_BYTES = 50_000_000

logging.getLogger("warcio").addHandler(logging.NullHandler())

_PAGE_RECORDS = ("response", "resource", "conversion")
_MEDIA = ("image", "audio", "video", "font")


def read_archive(stream: ByteStream) -> Iterator[RawPage | Unusable]:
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
    content = record.content_stream().read(MAX_RECORD_BYTES + 1)
    if len(content) > MAX_RECORD_BYTES:
        return Unusable("too large")
    record.raw_stream.read(MAX_RECORD_BYTES)
    if getattr(record.raw_stream, "limit", 0):
        raise Unreadable(archive, "damaged or cut short", "Get a whole copy.")
    address = one_line(record.rec_headers.get_header("WARC-Target-URI") or archive)
    return RawPage(address, content, header.get_content_type(), header.get_content_charset())
