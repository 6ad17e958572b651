"""Keep other people's text from acting on a terminal or a page."""

import json
import re

# Controls, the marks that reorder or break a line, and halves of characters.
_ACTIVE = "\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff"
_IN_TEXT = re.compile(f"[\x00-\x09\x0b-\x1f{_ACTIVE}]")
_IN_JSON = re.compile(f"[{_ACTIVE}]")


def visible(text: str) -> str:
    """Spell out every control character but the line feed."""
    return _IN_TEXT.sub(lambda found: ascii(found[0])[1:-1], text)


def to_json(value: object) -> str:
    """One line of JSON that keeps its accents and is safe to print."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return _IN_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
