"""The one place where bytes become text: byte-order marks, UTF-16, code pages, binary files."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ppharvest.documents.code_pages import guess_code_page
from ppharvest.documents.streams import BLOCK, ByteStream, Unreadable, open_bytes
from ppharvest.errors import UsageError

MAX_LINE_CHARACTERS = 100_000_000

# The little-endian UTF-32 mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_UNSUPPORTED = {
    b"%PDF-": ("a PDF file where text is expected", "Save it as text."),
    b"PK\x03\x04": ("a ZIP archive or an office file", "Unpack it, or save it as text."),
    b"\xd0\xcf\x11\xe0": ("an old or locked Office file", "Save it as DOCX, XLSX or text."),
    b"{\\rtf": ("an RTF file", "Save it as DOCX or as text."),
    b"PAR1\x15": ("a Parquet file", "Give it to `learn`, or name it as a --source."),
}
_CHARSET = re.compile(
    rb"""<(?:meta|\?xml)[^<>]{0,200}?(?:charset|encoding)\s*=[\s"']*([\w-]+)""", re.I
)
_CONTROL_BYTES = bytes([*range(9), *range(14, 26), *range(28, 32)])
_STRAY_BYTES = "ppharvest-stray-bytes"


def _read_stray_byte(error: UnicodeError) -> tuple[str, int]:
    """Pasted into UTF-8, a stray byte is nearly always Windows-1252."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _read_stray_byte)


class TextStream:
    """Decodes as it reads. Iterating gives lines with their own ends: LF, CRLF or CR.

    ASCII says nothing of the encoding, so `encoding` is UTF-8 until the first other byte settles
    it. With `lossless`, `bom + encode(text)` gives back the very bytes that were read.
    """

    def __init__(
        self,
        source: ByteStream,
        encoding: str | None = None,
        *,
        declared: str | None = None,
        lossless: bool = False,
    ) -> None:
        self.name = source.name
        self._source = source
        self._lossless = lossless
        self._declared = _declared_codec(declared)
        start = source.peek(8)
        self.bom = next((mark for mark in _MARKS if start.startswith(mark)), b"")
        if self.bom:
            source.read(len(self.bom))
        self._first = source.read()
        known = _MARKS.get(self.bom) or _named_codec(encoding) or _unmarked_utf16(self._first)
        self._settled = known is not None
        self.encoding = known or "utf-8"
        if not self._is_wide():
            self._refuse_binary(self._first)

    def chunks(self) -> Iterator[str]:
        """The text in pieces of bounded size, cut anywhere."""
        block, self._first = self._first, b""
        while block and not self._settled and block.isascii():
            yield block.decode("ascii")
            block = self._source.read()
        if not self._settled:
            self.encoding, self._settled = self._guess(block), True
        decoder = codecs.getincrementaldecoder(self.encoding)(self._errors())
        try:
            while block:
                yield decoder.decode(block)
                block = self._source.read()
            yield decoder.decode(b"", final=True)
        except UnicodeError as error:
            raise Unreadable(
                self.name, f"not valid {self.encoding}", "Save it again as UTF-8."
            ) from error

    def read(self) -> str:
        return "".join(self.chunks())

    def __iter__(self) -> Iterator[str]:
        unfinished: list[str] = []
        size = 0
        for chunk in self.chunks():
            # A final CR may be half of a CRLF.
            end = max(chunk.rfind("\n"), chunk.rfind("\r", 0, -1)) + 1
            if end:
                yield from io.StringIO("".join([*unfinished, chunk[:end]]), newline="")
                unfinished, size = [], 0
            unfinished.append(chunk[end:])
            size += len(chunk) - end
            if size > MAX_LINE_CHARACTERS:
                reason = f"a line of over {MAX_LINE_CHARACTERS:,} characters"
                raise Unreadable(self.name, reason, "Check its format, or split it.")
        yield from io.StringIO("".join(unfinished), newline="")

    def encode(self, text: str) -> bytes:
        """Text in this stream's encoding, with no mark. What it cannot spell becomes `?`."""
        try:
            return text.encode(self.encoding, self._errors() if self._lossless else "replace")
        except UnicodeEncodeError:
            return text.encode(self.encoding, "replace")

    def _is_wide(self) -> bool:
        return self.encoding.startswith(("utf-16", "utf-32"))

    def _errors(self) -> str:
        if self._lossless:
            return "surrogatepass" if self._is_wide() else "surrogateescape"
        return _STRAY_BYTES if self.encoding == "utf-8" else "replace"

    def _guess(self, block: bytes) -> str:
        # Valid UTF-8 is never an accident, whatever the file declares.
        if _is_utf8(block):
            return "utf-8"
        # A filter may be reading a live pipe: it waits for no more than the rest of a character.
        ahead = int(not block[-1:].isascii()) if self._lossless else BLOCK
        sample = block + self._source.peek(ahead)
        return "utf-8" if _is_utf8(sample) else self._declared or guess_code_page(sample)

    def _refuse_binary(self, start: bytes) -> None:
        for signature, (reason, remedy) in _UNSUPPORTED.items():
            if start.startswith(signature):
                raise Unreadable(self.name, reason, remedy)
        if start[257:263] in (b"ustar\0", b"ustar "):
            raise Unreadable(self.name, "a tar archive", "Unpack it, or give it to `learn`.")
        start = start[:8192]
        controls = len(start) - len(start.translate(None, _CONTROL_BYTES))
        if controls > 1 + len(start) / 50 or (controls and start[0] in _CONTROL_BYTES):
            raise Unreadable(self.name, "a binary file, not text", "Save it as text.")


@contextmanager
def open_text(path: Path | str, encoding: str | None = None) -> Iterator[TextStream]:
    """Open a text file, compressed or not, or standard input for `-`."""
    with open_bytes(path) as source:
        yield TextStream(source, encoding)


def decode(
    content: bytes, name: str = "text", encoding: str | None = None, *, declared: str | None = None
) -> str:
    """`encoding` is the user's word, and binds. `declared` is the file's, and may be wrong."""
    return TextStream(ByteStream.of(content, name), encoding, declared=declared).read()


def declared_charset(markup: bytes) -> str | None:
    """The encoding that HTML or XML says it has."""
    found = _CHARSET.search(markup, 0, 8192)
    return found[1].decode() if found else None


def _is_utf8(sample: bytes) -> bool:
    """True if UTF-8 explains most of the bytes that are not ASCII."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(sample)
    faults = text.count("\ufffd") - sample.count("\ufffd".encode())
    return len(text) - len(text.encode("ascii", "ignore")) > 2 * faults


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[0:2000:2], start[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        controls = len(low) - len(low.translate(None, _CONTROL_BYTES))
        if high.count(0) > 0.6 * len(high) and controls <= 0.1 * len(low):
            return encoding
    return None


def _named_codec(name: str | None) -> str | None:
    if name is None:
        return None
    try:
        "a".encode(name)
    except (LookupError, ValueError) as error:
        raise UsageError(
            f"{name!r} is not an encoding. Try utf-8, utf-16, cp1252, latin-2 or mac-roman."
        ) from error
    codec = codecs.lookup(name).name
    # Marks are read and written apart from the text.
    return {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}.get(codec, codec)


def _declared_codec(label: str | None) -> str | None:
    """The legacy encoding that a header or a meta tag names, as browsers understand it."""
    try:
        codec = _named_codec(label.lower().removeprefix("x-")) if label else None
    except UsageError:
        return None
    if codec is None or codec.startswith(("utf", "ascii", "idna", "puny", "unicode", "raw")):
        return None
    return "cp1252" if codec == "iso8859-1" else codec
