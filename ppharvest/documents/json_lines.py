"""Read the texts of JSON: one object a line, an array, or either within another object."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ppharvest.documents.plain import one_line
from ppharvest.documents.streams import Unreadable
from ppharvest.documents.texts import TEXT_NAMES, Record

# One element of an array, or a whole document that is no array.
MAX_VALUE_CHARACTERS = 100_000_000
_DEEPEST = 6
_BETWEEN_VALUES = re.compile(r"[\s,\ufeff]*")


def read_json_lines(
    lines: Iterable[str], name: str, key: str | None = None
) -> Iterator[Record | Unreadable]:
    """Each line's record, or what is wrong with it, so that one bad line need not end the file."""
    for number, line in enumerate(lines, 1):
        # Files joined end to end carry their byte-order marks with them.
        if not (line := line.strip().lstrip("\ufeff")):
            continue
        try:
            value = json.loads(line, strict=False)
        except (ValueError, RecursionError):
            yield Unreadable(f"{name}:{number}", "not valid JSON", "Write one JSON object a line.")
        else:
            yield from _records(value, name, number, key)


def read_json(
    chunks: Iterable[str], name: str, key: str | None = None
) -> Iterator[Record | Unreadable]:
    """An array is read an element at a time, and so may be of any length."""
    for number, value in enumerate(_values(iter(chunks), name), 1):
        if isinstance(value, str):
            yield Record(number, value)
        else:
            yield from _records(value, name, number, key)


def _values(chunks: Iterator[str], name: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(strict=False)
    text, place, lines_before, in_array, ended = "", 0, 0, False, False
    while True:
        between = _BETWEEN_VALUES.match(text, place)
        place = between.end() if between else place
        if text[place : place + 1] == ("]" if in_array else "["):
            place, in_array = place + 1, not in_array
            continue
        if ended and place == len(text) and not in_array:
            return
        try:
            value, end = decoder.raw_decode(text, place)
        except (ValueError, RecursionError) as error:
            at = getattr(error, "pos", place)
            cut_short = at > len(text) - 16 or "Unterminated" in str(error)
            if ended or not cut_short:
                line = lines_before + text.count("\n", 0, at) + 1
                raise Unreadable(f"{name}:{line}", "not valid JSON", "Correct it there.") from error
        else:
            # A number at the end of the text may go on in the next chunk.
            if ended or end < len(text):
                place = end
                yield value
                continue
        lines_before += text.count("\n", 0, place)
        text, place = text[place:], 0
        if len(text) > MAX_VALUE_CHARACTERS:
            reason = f"a JSON value of over {MAX_VALUE_CHARACTERS:,} characters"
            raise Unreadable(name, reason, "Save it as JSON Lines, with one object a line.")
        more = _at_least(chunks, min(len(text), MAX_VALUE_CHARACTERS - len(text)) + 1)
        text, ended = text + more, not more


def _at_least(chunks: Iterator[str], size: int) -> str:
    """Doubling the text between tries keeps the time linear."""
    taken = []
    for chunk in chunks:
        taken.append(chunk)
        if (size := size - len(chunk)) <= 0:
            break
    return "".join(taken)


def _records(value: Any, name: str, number: int, key: str | None) -> Iterator[Record | Unreadable]:
    found = list(_texts(value, (key.lower(),) if key else TEXT_NAMES, _DEEPEST))
    if not found:
        keys = (
            ", ".join(one_line(one)[:30] for one in list(value)[:12]) if type(value) is dict else ""
        )
        remedy = f'Put the text of each object under "{key or "text"}", or name its key with '
        remedy += f"--text-column{f' ({keys})' if keys else ''}."
        yield Unreadable(f"{name}:{number}", "a JSON record with no text", remedy)
    for part, (text, title, url) in enumerate(found, len(found) > 1):
        yield Record(number, text, title, url, part)


def _texts(value: Any, keys: Sequence[str], depth: int) -> Iterator[tuple[str, str, str]]:
    if isinstance(value, dict):
        fields = {key.lower(): one for key, one in value.items()}
        strings = {key: one for key, one in fields.items() if isinstance(one, str)}
        text = next((strings[key] for key in keys if key in strings), None)
        if text is not None:
            yield text, one_line(strings.get("title", "")), one_line(strings.get("url", ""))
            return
        # A table saved by columns has all its texts under the one key.
        for column in (fields[key] for key in keys if isinstance(fields.get(key), dict | list)):
            cells = list(column.values() if isinstance(column, dict) else column)
            if all(cell is None or isinstance(cell, str) for cell in cells):
                yield from ((cell, "", "") for cell in cells if cell)
                return
        value = list(value.values())
    if isinstance(value, list) and depth:
        for inner in value:
            yield from _texts(inner, keys, depth - 1)
