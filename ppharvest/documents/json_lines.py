"""Read JSON Lines: one object a line, with its text under `text`."""

import json
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ppharvest.documents.plain import one_line
from ppharvest.documents.streams import Unreadable

TEXT_KEYS = ("text", "content", "body", "raw_content", "sentence")


class Record(NamedTuple):
    line: int
    text: str
    title: str
    url: str


def read_records(lines: Iterable[str], name: str) -> Iterator[Record | Unreadable]:
    """Each line's record, or what is wrong with it, so that one bad line need not end the file."""
    for number, line in enumerate(lines, 1):
        # Files joined end to end carry their byte-order marks with them.
        if not (line := line.strip().lstrip("\ufeff")):
            continue
        try:
            fields = json.loads(line, strict=False)
        except (ValueError, RecursionError):
            remedy = "Write one JSON object a line."
            yield Unreadable(f"{name}:{number}", "not valid JSON", remedy)
            continue
        strings = {
            key.lower(): value
            for key, value in (fields.items() if isinstance(fields, dict) else ())
            if isinstance(value, str)
        }
        text = next((strings[key] for key in TEXT_KEYS if key in strings), None)
        if text is None:
            remedy = 'Put the text of each object under "text".'
            yield Unreadable(f"{name}:{number}", "a JSON record with no text", remedy)
        else:
            title, url = one_line(strings.get("title", "")), one_line(strings.get("url", ""))
            yield Record(number, text, title, url)
