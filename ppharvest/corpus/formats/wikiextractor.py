"""Read WikiExtractor's output, as `<doc>` elements or as JSON Lines."""

import html
import re
from collections.abc import Iterable, Iterator

from ppharvest.corpus.cleaning import Unusable
from ppharvest.corpus.formats.wiki_dump import MAX_PAGE_CHARACTERS
from ppharvest.corpus.formats.wiki_prose import GAP, prose
from ppharvest.documents.json_lines import read_json_lines
from ppharvest.documents.plain import one_line
from ppharvest.documents.streams import Unreadable
from ppharvest.records import Page

# Titles are not escaped, so the output is not XML.
_OPENING = re.compile(r'<doc id="[^"]*"(?: revid="[^"]*")? url="([^"]*)" title="(.*)">')
_JSON_MARK = re.compile(r'[{,]\s*"(?:revid"\s*:|url"\s*:\s*"[^"]*\?curid=)')
_HEADING = re.compile(r"Section::::|#+ |<h\d>")
_BULLET = re.compile(r"^BULLET::::-? ?")
_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")
_PLACEHOLDER = re.compile(r"\b(?:formula|codice)_\d+")


def is_extractor_text(beginning: str) -> bool:
    return bool(_OPENING.match(beginning))


def is_extractor_json(beginning: str) -> bool:
    return beginning.startswith("{") and bool(_JSON_MARK.search(beginning.partition("\n")[0]))


def read_extractor_text(lines: Iterable[str], name: str) -> Iterator[Page | Unusable]:
    address, title = name, ""
    held: list[str] = []
    size = 0
    for number, line in enumerate(map(str.strip, lines), 1):
        opening = _OPENING.match(line)
        if line == "</doc>" or (held and opening) or size > MAX_PAGE_CHARACTERS:
            yield _page(address, title, held)
            held, size = [], 0
        if opening:
            address, title = _address(opening[1], name, number), one_line(opening[2])
        elif line and line != "</doc>":
            held.append(line)
            size += len(line)
    if held:
        yield _page(address, title, held)


def read_extractor_json(lines: Iterable[str], name: str) -> Iterator[Page | Unusable]:
    for record in read_json_lines(lines, name):
        if isinstance(record, Unreadable):
            yield Unusable(record.reason)
        else:
            address = _address(record.url, name, record.line)
            yield _page(address, record.title, record.text.splitlines())


def _address(url: str, name: str, line: int) -> str:
    """A dump that does not name its site gives addresses such as `?curid=12`."""
    return one_line(url) if url.startswith("http") else f"{name}:{line}"


def _page(address: str, title: str, lines: Iterable[str]) -> Page:
    """Each line is a paragraph. With --links or --html, the tags in it are escaped."""
    title = html.unescape(title)
    kept = (
        line for line in map(html.unescape, lines) if line != title and not _HEADING.match(line)
    )
    bare = (html.unescape(_TAG.sub("", _BULLET.sub("", line))) for line in kept)
    paragraphs = (prose(_PLACEHOLDER.sub(GAP, line)) for line in bare)
    return Page(address, tuple(filter(None, paragraphs)), title)
