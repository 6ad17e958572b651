"""Read a CirrusSearch dump: JSON Lines in which an `index` line comes before each page."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from ppharvest.corpus.cleaning import Unusable
from ppharvest.corpus.formats.wiki_dump import NOT_AN_ARTICLE
from ppharvest.corpus.formats.wiki_prose import prose
from ppharvest.documents.plain import one_line, plain_paragraphs
from ppharvest.records import Page

# It need not be the first line: a piece cut from a dump may begin with a page.
_MARK = re.compile(r'^\{\s*"index"\s*:\s*\{[^{}]*\}\s*\}\s*$', re.M)
# The text is the rendered page's, so it ends with the notes, each after an arrow or a caret.
_FIRST_NOTE = re.compile(r"(?:^|\s)(?:↑|(?<=[.!?)] )\^)\s")
_NOTE_MARK = re.compile(r"\[(?:\d+|[a-z]|[Nn]ote \d+|réf\. [^\]]+|citation needed)\]")


def is_cirrus_dump(beginning: str) -> bool:
    return bool(beginning.startswith("{") and _MARK.search(beginning.replace("\r", "\n")))


def read_cirrus_dump(lines: Iterable[str], name: str) -> Iterator[Page | Unusable]:
    for number, line in enumerate(lines, 1):
        try:
            fields = json.loads(line) if line.strip() else {}
        except (ValueError, RecursionError):
            fields = None
        if not isinstance(fields, dict):
            yield Unusable("not valid JSON")
        elif fields.keys() - {"index"}:
            yield _page(fields, f"{name}:{number}")


def _page(fields: dict[str, Any], address: str) -> Page | Unusable:
    is_main = fields.get("namespace", 0) in (0, "0")
    if not is_main or fields.get("content_model", "wikitext") != "wikitext":
        return Unusable(NOT_AN_ARTICLE)
    text = fields.get("text")
    body = _FIRST_NOTE.split(text, maxsplit=1)[0] if isinstance(text, str) else ""
    paragraphs = map(prose, plain_paragraphs(_NOTE_MARK.sub("", body)))
    return Page(address, tuple(filter(None, paragraphs)), one_line(str(fields.get("title", ""))))
