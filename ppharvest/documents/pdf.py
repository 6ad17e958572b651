"""Take the text out of a PDF file, less its running heads and page numbers."""

import io
import logging
import re
from collections import Counter

from pypdf import PdfReader
from pypdf.errors import DependencyError, FileNotDecryptedError

from ppharvest.documents.streams import Unreadable

# pypdf reports each oddity that it gets past; with no handler, they would go to the terminal.
logging.getLogger("pypdf").addHandler(logging.NullHandler())

_PAGE_NUMBER = re.compile(r"\W*(?:[^\W\d]{1,6}\W+)?\d{1,4}(?:\s*(?:/|\w{2,3})\s*\d{1,4})?[\s–—-]*")
# Running heads and feet lie within this many lines of a page's edge.
_MARGIN_LINES = 2


def pdf_text(content: bytes, name: str) -> str:
    """The lines of all pages in turn, so that a sentence can run on to the next page."""
    try:
        pages = [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]
    except (FileNotDecryptedError, DependencyError) as error:
        raise Unreadable(name, "an encrypted PDF", "Save a copy with no password.") from error
    except Exception as error:  # On damaged files pypdf raises errors of every kind.
        raise Unreadable(name, "a damaged PDF", "Get a whole copy, or save it as text.") from error
    if not any(character.isalpha() for page in pages for character in page):
        raise Unreadable(
            name, "a PDF with no text, probably scanned", "Run OCR on it first, with ocrmypdf say."
        )
    return "\n".join(_without_margins([page.strip().splitlines() for page in pages]))


def _without_margins(pages: list[list[str]]) -> list[str]:
    seen = Counter(
        pattern
        for lines in pages
        for pattern in set(map(_pattern, lines[:_MARGIN_LINES] + lines[-_MARGIN_LINES:]))
    )

    def is_margin(line: str) -> bool:
        if not line.strip() or re.fullmatch(r"[\s–—-]*\d{1,4}[\s–—-]*", line):
            return True
        repeats = seen[_pattern(line)]
        if repeats > 1 and _PAGE_NUMBER.fullmatch(line):
            return True
        return repeats >= max(2, len(pages) / 3) and not line.rstrip().endswith(".")

    kept: list[str] = []
    for lines in pages:
        start, end = 0, len(lines)
        while start < min(end, _MARGIN_LINES) and is_margin(lines[start]):
            start += 1
        while end > max(start, len(lines) - _MARGIN_LINES) and is_margin(lines[end - 1]):
            end -= 1
        kept += lines[start:end]
    return kept


def _pattern(line: str) -> str:
    return re.sub(r"\d+", "0", line.strip())
