"""Writing attachments as CSV or TSV, one a row, for a spreadsheet or a data frame."""

import re
from collections.abc import Iterable

from ppharvest.parser_bridge.extents import Extents
from ppharvest.records import Sentence

COLUMNS = (
    *("file", "sentence", "head", "head_category", "preposition", "noun", "confidence", "settled"),
    *("subject", "head_text", "object", "phrase", "start", "end", "text"),
)
# Without a byte-order mark, Excel reads UTF-8 in the system's old code page.
_BYTE_ORDER_MARK = "\ufeff"
# In much of Europe a spreadsheet also starts a cell after a semicolon, quoted or not. It may strip
# spaces and quotation marks before it looks for a formula.
_FORMULA = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[=+\-@＝＋－＠])""")


def table_header(separator: str) -> str:
    return f"{_BYTE_ORDER_MARK}{separator.join(COLUMNS)}\n"


def write_table(separator: str, sentence: Sentence, settled: bool) -> list[str]:
    """The text around each mention of the sentence's number."""

    def cells(texts: Iterable[str]) -> str:
        return separator.join(map(_cell, texts))

    parts, extents = [""], Extents(sentence)
    for pp in sentence.pps:
        phrase, kept = extents.phrase(pp), pp.kept
        for candidate in kept:
            head, confidence = candidate.head, candidate.confidence
            clause = extents.subject(pp, head), extents.head(pp, head), extents.object(pp, head)
            row = [
                *(sentence.lemmas[head], sentence.tags[head], pp.preposition),
                sentence.lemmas[pp.noun],
                "" if confidence is None else f"{confidence:.4f}",
                "true" if len(kept) == 1 else "false",
                *(one.text if one else "" for one in clause),
                phrase.text,
                *map(str, phrase.span or ("", "")),
                sentence.text,
            ]
            parts[-1] += _cell(sentence.paragraph.source) + separator
            parts.append(f"{separator}{cells(row)}\n")
    return parts


def _cell(text: str) -> str:
    """On one line, with an apostrophe before anything that could be taken for a formula."""
    text = _FORMULA.sub("'", " ".join(text.split()))
    return '"' + text.replace('"', '""') + '"' if any(sign in text for sign in '",;') else text
