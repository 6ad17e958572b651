"""Take the paragraphs out of a Word file, as they read with tracked changes accepted."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import ParseError, iterparse

from ppharvest.documents.plain import one_line, plain_paragraphs
from ppharvest.documents.streams import Unreadable

# Word's XML is several times the size of its text.
MAX_XML_BYTES = 1_000_000_000
MAX_NESTING = 1_000

_BODIES = ("word/document.xml", "word/document2.xml")
_NOTES = ("word/footnotes.xml", "word/endnotes.xml")
_CHARACTERS = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-", "softHyphen": "\u00ad"}
# Text that was deleted or moved away, and the second copy of each text box.
_UNSEEN = ("del", "moveFrom", "Fallback")


def docx_paragraphs(content: bytes, name: str) -> Iterator[str]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            present = set(archive.namelist())
            if present.isdisjoint(_BODIES):
                remedy = "Unpack it, or save it as DOCX or as text."
                raise Unreadable(name, "a ZIP archive or an office file other than DOCX", remedy)
            for part in filter(present.__contains__, _BODIES + _NOTES):
                if archive.getinfo(part).file_size > MAX_XML_BYTES:
                    raise Unreadable(name, "a DOCX file that unpacks to over 1 GB", "Split it.")
                with archive.open(part) as xml:
                    yield from _paragraphs(xml, name)
    except (
        zipfile.BadZipFile,
        zlib.error,
        ParseError,
        EOFError,
        RuntimeError,
        ValueError,
    ) as error:
        raise Unreadable(name, "a damaged DOCX or ZIP file", "Get a whole copy.") from error


def _paragraphs(xml: IO[bytes], name: str) -> Iterator[str]:
    ancestors = []
    # A text box puts a paragraph inside another.
    open_paragraphs: list[list[str]] = []
    unseen = 0
    for event, element in iterparse(xml, events=("start", "end")):
        tag = element.tag.rpartition("}")[2]
        if event == "start":
            ancestors.append(element)
            unseen += tag in _UNSEEN
            if tag == "p":
                open_paragraphs.append([])
            if len(ancestors) > MAX_NESTING:
                reason = f"XML nested more than {MAX_NESTING:,} deep"
                raise Unreadable(name, reason, "Save it as text.")
            continue
        if tag == "p":
            lines = "".join(open_paragraphs.pop()).split("\n")
            yield from plain_paragraphs("\n".join(map(one_line, lines)))
        elif open_paragraphs and not unseen:
            text = (element.text or "").replace("\n", " ") if tag == "t" else _CHARACTERS.get(tag)
            if text:
                open_paragraphs[-1].append(text)
        unseen -= tag in _UNSEEN
        # Letting go of each element once read keeps memory flat.
        ancestors.pop()
        if ancestors:
            ancestors[-1].remove(element)
