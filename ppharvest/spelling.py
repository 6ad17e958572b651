"""One spelling for the many ways of typing a word. Output keeps the original."""

import re
import unicodedata

_PLAIN = {
    **dict.fromkeys("’‘ʼ´`", "'"),
    **dict.fromkeys("\u2010\u2011", "-"),
    **dict.fromkeys("\u00ad\u200b\u200c\u200d\u2060\ufeff", ""),
    **dict.fromkeys("\u00a0\u202f\u2009\u2007", " "),
    **{ligature: unicodedata.normalize("NFKC", ligature) for ligature in "ﬀﬁﬂﬃﬄﬅﬆ"},
}
_VARIANT = re.compile(f"[{''.join(_PLAIN)}]")


def fold(text: str) -> str:
    """Compose accents, straighten apostrophes, undo ligatures and drop invisible marks."""
    if text.isascii():
        return text.replace("`", "'")
    return unicodedata.normalize("NFC", _VARIANT.sub(lambda found: _PLAIN[found[0]], text))


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
