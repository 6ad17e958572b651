"""Get each page's glyphs out of a PDF file, with their places and sizes, within fixed limits."""

import io
import logging
import math
import zlib
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from pdfminer import pdftypes
from pdfminer.ascii85 import ascii85decode, asciihexdecode
from pdfminer.lzw import LZWDecoder
from pdfminer.pdfdevice import PDFDevice, PDFTextSeq
from pdfminer.pdfdocument import PDFDocument, PDFEncryptionError
from pdfminer.pdffont import PDFFont, PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager, PDFTextState
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser
from pdfminer.utils import mult_matrix

from ppharvest.documents.streams import MAX_INFLATION, Unreadable

# pdfminer reports each oddity that it gets past; with no handler, they would go to the terminal.
logging.getLogger("pdfminer").addHandler(logging.NullHandler())

MAX_PAGES = 10_000
# Unpacked: one font or one drawing, and all the drawings of a page, however often each is used.
MAX_STREAM_BYTES = 30_000_000
MAX_GLYPHS_A_PAGE = 200_000
# Starting on a drawing costs as much as reading this many bytes of it.
_COST_OF_A_DRAWING = 1_500
UNKNOWN = "\ufffd"
# TeX's bitmap fonts do not name their ligatures and dashes.
_TEX_CODES = {
    **dict(zip(range(11, 16), ("ff", "fi", "fl", "ffi", "ffl"), strict=True)),
    **dict(zip(range(27, 32), ("ff", "fi", "fl", "ffi", "ffl"), strict=True)),
    16: "“",
    17: "”",
    19: "«",
    20: "»",
    21: "–",
    22: "—",
}


class Glyph(NamedTuple):
    """Its place is measured along and across the text, however that is turned."""

    text: str
    left: float
    right: float
    baseline: float
    size: float
    # In quarter turns.
    direction: int


class _PastLimit(Exception):
    pass


def pdf_pages(content: bytes, name: str) -> Iterator[list[Glyph]]:
    try:
        resources = PDFResourceManager()
        device = _Collector(resources)
        pages = PDFPage.create_pages(PDFDocument(_Parser(io.BytesIO(content))))
        listed = list(islice(pages, MAX_PAGES + 1))
        if len(listed) > MAX_PAGES:
            raise _PastLimit(f"over {MAX_PAGES:,} pages")
        allowance = MAX_STREAM_BYTES + MAX_INFLATION * len(content)
        for page in listed:
            device.glyphs, device.bytes_drawn = [], 0
            _Interpreter(resources, device).process_page(page)
            if (allowance := allowance - device.bytes_drawn) < 0:
                raise _PastLimit(f"pages that draw over {MAX_INFLATION} times its size")
            yield device.glyphs
    except _PastLimit as error:
        raise Unreadable(name, f"a PDF with {error}", "Split it, or save it as text.") from error
    except PDFEncryptionError as error:
        raise Unreadable(name, "an encrypted PDF", "Save a copy with no password.") from error
    except Exception as error:  # On damaged files pdfminer raises errors of every kind.
        raise Unreadable(name, "a damaged PDF", "Get a whole copy, or save it as text.") from error


class _BoundedStream(pdftypes.PDFStream):
    """pdfminer unpacks a stream whatever its size, so the size is measured first."""

    def decode(self) -> None:
        data = self.rawdata or b""
        if self.decipher and self.objid is not None and self.genno is not None:
            data = self.decipher(self.objid, self.genno, data, self.attrs)
        for method, _ in self.get_filters():
            data = _unpacked(data, method)
            if len(data) > MAX_STREAM_BYTES:
                raise _PastLimit(f"a part that unpacks to over {MAX_STREAM_BYTES // 10**6} MB")
        super().decode()


def _unpacked(data: bytes, method: object) -> bytes:
    """Stops soon after the limit."""
    unpacked = bytearray()
    if method in pdftypes.LITERALS_FLATE_DECODE:
        inflater = zlib.decompressobj()
        try:
            for start in range(0, len(data), 4_096):
                unpacked += inflater.decompress(data[start : start + 4_096])
                if len(unpacked) > MAX_STREAM_BYTES or inflater.eof:
                    break
        except zlib.error:
            pass  # pdfminer reads a damaged stream as far as it can.
    elif method in pdftypes.LITERALS_LZW_DECODE:
        for piece in LZWDecoder(io.BytesIO(data)).run():
            unpacked += piece
            if len(unpacked) > MAX_STREAM_BYTES:
                break
    elif method in pdftypes.LITERALS_ASCII85_DECODE:
        return ascii85decode(data)
    elif method in pdftypes.LITERALS_ASCIIHEX_DECODE:
        return asciihexdecode(data)
    elif method in pdftypes.LITERALS_RUNLENGTH_DECODE:
        # Two bytes stand for 128 at most.
        return bytes(min(64 * len(data), MAX_STREAM_BYTES + 1))
    elif method in pdftypes.LITERALS_CCITTFAX_DECODE:
        raise ValueError("only pictures are packed so")
    return bytes(unpacked)


class _Parser(PDFParser):
    def push(self, *entries: Any) -> None:
        for place, value in entries:
            if isinstance(value, pdftypes.PDFStream):
                value = _BoundedStream(value.attrs, value.rawdata or b"", value.decipher)
            super().push((place, value))


class _Interpreter(PDFPageInterpreter):
    def execute(self, streams: Sequence[object]) -> None:
        assert isinstance(self.device, _Collector)
        own = [pdftypes.stream_value(one) for one in streams]
        has_text = False
        for stream in own:
            data = stream.get_data()
            has_text = has_text or b"BT" in data or b"Do" in data
            self.device.bytes_drawn += len(data) + _COST_OF_A_DRAWING
            if self.device.bytes_drawn > MAX_STREAM_BYTES:
                raise _PastLimit(f"a page that draws over {MAX_STREAM_BYTES // 10**6} MB")
        # Charts and maps are slow to follow, and most have no text.
        if has_text:
            super().execute(streams)

    def do_Do(self, xobjid_arg: Any) -> None:
        super().do_Do(xobjid_arg)
        # A drawing within the page leaves its own coordinates on the device.
        self.device.set_ctm(self.ctm)


class _Collector(PDFDevice):
    def __init__(self, resources: PDFResourceManager) -> None:
        super().__init__(resources)
        self.glyphs: list[Glyph] = []
        self.bytes_drawn = 0

    def render_string(self, textstate: PDFTextState, seq: PDFTextSeq, *_: Any, **__: Any) -> None:
        font, state = textstate.font, textstate
        if font is None or self.ctm is None:
            return
        a, b, c, d, e, f = mult_matrix(state.matrix, self.ctm)
        along, across = math.hypot(a, b) or 1.0, math.hypot(c, d)
        turns = math.atan2(b, a) / (math.pi / 2)
        x, y = state.linematrix
        origin = (a * (e + c * y) + b * (f + d * y)) / along
        up = y + state.rise
        baseline = (a * (f + d * up) - b * (e + c * up)) / along
        size, stretch = abs(state.fontsize) * across, state.scaling / 100
        # Slanting text is a watermark.
        is_read = abs(turns - round(turns)) < 0.15 and size > 0
        for item in seq:
            if isinstance(item, int | float):
                x -= item / 1000 * state.fontsize * stretch
            for code in font.decode(item) if isinstance(item, bytes) else ():
                left = origin + x * along
                x += font.char_width(code) * state.fontsize * stretch
                if is_read:
                    right = origin + x * along
                    self._add(
                        Glyph(_text(font, code), left, right, baseline, size, round(turns) % 4)
                    )
                is_space = code == 32 and not font.is_multibyte()
                x += (state.charspace + state.wordspace * is_space) * stretch
        state.linematrix = x, y

    def _add(self, glyph: Glyph) -> None:
        self.glyphs.append(glyph)
        if len(self.glyphs) > MAX_GLYPHS_A_PAGE:
            raise _PastLimit(f"over {MAX_GLYPHS_A_PAGE:,} characters on a page")


def _text(font: PDFFont, code: int) -> str:
    try:
        text = font.to_unichr(code)[:8]
        # Many fonts give the name of the soft hyphen to the one hyphen that they have.
        return "-" if text == "\u00ad" and font.char_width(code) else text
    except PDFUnicodeNotDefined:
        if font.is_multibyte():
            return UNKNOWN
        return _TEX_CODES.get(code) or (chr(code) if code >= 0xC0 else UNKNOWN)
