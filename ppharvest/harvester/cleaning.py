"""Turn a page as it was downloaded or stored into its running text."""

from dataclasses import dataclass

from ppharvest.documents.decoding import decode
from ppharvest.documents.lines import Knows
from ppharvest.documents.plain import in_sequence, knows_nothing, plain_paragraphs
from ppharvest.documents.reader import read_stream, recognise
from ppharvest.documents.streams import ByteStream, Unreadable
from ppharvest.records import Page

_HTML_TYPES = ("text/html", "application/xhtml+xml")
_TEXT_TYPES = ("text/plain", "text/markdown", "application/octet-stream", "")


@dataclass(frozen=True, slots=True)
class RawPage:
    """A page's bytes, with the type and the charset that its server gave, if any."""

    address: str
    content: bytes
    media_type: str = ""
    charset: str | None = None


class Unusable(Exception):
    """A page with nothing to count."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


def clean(raw: RawPage, knows: Knows = knows_nothing) -> Page:
    """Read HTML, text, PDF or DOCX. Servers mislabel pages, so the content has the last word."""
    try:
        title, paragraphs = _extract(raw, knows)
    except Unreadable as error:
        raise Unusable(error.reason) from error
    if not paragraphs:
        raise Unusable("no running text")
    return Page(raw.address, tuple(paragraphs), title)


def _extract(raw: RawPage, knows: Knows) -> tuple[str, list[str]]:
    media_type = raw.media_type.partition(";")[0].strip().lower()
    # An address says little of the format, so the stream has no name.
    stream = ByteStream.of(raw.content, "")
    kind = recognise(stream)
    if kind in ("pdf", "docx"):
        return "", [paragraph.text for paragraph in read_stream(stream, knows)]
    if kind == "html" or media_type in _HTML_TYPES:
        from ppharvest.documents.html import decode_html, page_prose

        title, blocks = page_prose(decode_html(raw.content, "", None, raw.charset), "")
        return title, [paragraph.text for paragraph in in_sequence(blocks, "")]
    if media_type in _TEXT_TYPES and kind in ("text", "markdown"):
        return "", plain_paragraphs(decode(raw.content, declared=raw.charset), knows)
    raise Unusable("not HTML, text or PDF")
