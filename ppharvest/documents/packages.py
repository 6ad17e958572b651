"""Open the ZIP packages that DOCX, ODT, EPUB and XLSX files are, with a guard on their size."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from ppharvest.documents.streams import BLOCK, Unreadable
from ppharvest.documents.xml_events import Event, xml_events

# The XML of an office file is several times the size of its text.
MAX_XML_BYTES = 1_000_000_000
# Real documents shrink some tens of times. A part that is large and shrank more is a trap.
MAX_COMPRESSION, _LARGE = 200, 10_000_000

_BY_PART = {
    "word/document.xml": "docx",
    "word/document2.xml": "docx",
    "xl/workbook.xml": "xlsx",
    "META-INF/container.xml": "epub",
}
_OTHER_PARTS = {
    "ppt/presentation.xml": ("a PowerPoint file", "Export it as PDF."),
    "xl/workbook.bin": ("an XLSB workbook", "Save it as XLSX or CSV."),
    "Index/Document.iwa": ("an Apple iWork file", "Export it as DOCX, XLSX or PDF."),
}
_ARCHIVE = ("a ZIP archive", "Unpack it, or give it to `learn`.")
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError)


class Package:
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self.names = set(archive.namelist())
        self._archive, self._name = archive, name

    def kind(self) -> str:
        """One of docx, xlsx, epub and odt. Raises Unreadable for any other."""
        for part, kind in _BY_PART.items():
            if part in self.names:
                return kind
        if {"mimetype", "content.xml"} <= self.names:
            if b"spreadsheet" in self.read("mimetype"):
                raise Unreadable(self._name, "an ODS spreadsheet", "Save it as XLSX or CSV.")
            return "odt"
        known = (what for part, what in _OTHER_PARTS.items() if part in self.names)
        raise Unreadable(self._name, *next(known, _ARCHIVE))

    def check_size(self, *parts: str, most: int | None = None) -> None:
        """The sizes that a ZIP file declares bind, since no more than that is ever unpacked."""
        entries, most = list(map(self._archive.getinfo, parts)), most or MAX_XML_BYTES
        size = sum(entry.file_size for entry in entries)
        if size > most:
            raise Unreadable(self._name, f"unpacks to over {most // 10**6:,} MB", "Split it.")
        if size > max(_LARGE, MAX_COMPRESSION * sum(entry.compress_size for entry in entries)):
            reason = f"unpacks to over {MAX_COMPRESSION} times its size"
            raise Unreadable(self._name, reason, "Save it as text.")

    def read(self, part: str, most: int = _LARGE) -> bytes:
        self.check_size(part, most=most)
        return b"".join(self._blocks(part))

    def events(self, part: str) -> Iterator[list[Event]]:
        if part in self.names:
            self.check_size(part)
            yield from xml_events(self._blocks(part), self._name)

    def _blocks(self, part: str) -> Iterator[bytes]:
        if self._archive.getinfo(part).compress_type not in (
            zipfile.ZIP_STORED,
            zipfile.ZIP_DEFLATED,
        ):
            # No office program uses the other methods, which cannot be unpacked bit by bit.
            raise zipfile.BadZipFile
        with self._archive.open(part) as file:
            while block := file.read(BLOCK):
                yield block


@contextmanager
def open_package(content: bytes, name: str, kind: str = "DOCX or ZIP") -> Iterator[Package]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            yield Package(archive, name)
    except (*_DAMAGE, RuntimeError, ValueError, KeyError, OverflowError) as error:
        raise Unreadable(name, f"a damaged {kind} file", "Get a whole copy.") from error
