"""Giving outside parsers plain text, and finding their tokens again in the text as written."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from ppharvest.parser_bridge.trees import written_forms
from ppharvest.records import Contraction, Paragraph, Sentence
from ppharvest.spelling import fold

_LETTER_WITH_ACCENTS = re.compile(r".[\u0300-\u036f]*", re.DOTALL)
_CHANGES_LENGTH = re.compile(r"[\u00ad\u0300-\u036f\u200b-\u200d\u2060\ufb00-\ufb06\ufeff]")
_SEPARATOR = "\n\n"
# How far ahead a token is looked for. It grows while tokens are missed, to get past lost text.
_NEAR, _FAR = 12, 5000
_OPENING = 6
_TRIMMED = re.compile(r"\S(?:.*\S)?")


class PlainText:
    """A paragraph with straight apostrophes, ordinary spaces and composed accents."""

    def __init__(self, paragraph: Paragraph) -> None:
        self.paragraph = paragraph
        self.text = fold(paragraph.text)
        self._origins: list[tuple[int, int]] | None = None
        if len(self.text) != len(paragraph.text) or _CHANGES_LENGTH.search(paragraph.text):
            letters = [
                (fold(m[0]), m.span()) for m in _LETTER_WITH_ACCENTS.finditer(paragraph.text)
            ]
            self.text = "".join(plain for plain, _ in letters)
            self._origins = [span for plain, span in letters for _ in plain]

    def place(self, sentence: Sentence, spans: list[tuple[int, int]]) -> None:
        """Tie a sentence to the paragraph, given its tokens' places in the plain text."""
        sentence.paragraph = self.paragraph
        origins = self._origins
        sentence.spans = (
            [(origins[a][0], origins[b - 1][1]) for a, b in spans] if origins else spans
        )
        if self.text == self.paragraph.text:
            return

        def original(token: int, form: str) -> str:
            spelt = self.paragraph.text[slice(*sentence.spans[token])]
            return spelt if fold(spelt) == form else form

        sentence.forms = [original(token, form) for token, form in enumerate(sentence.forms)]
        sentence.contractions = [
            Contraction(first, last, original(first, form))
            for first, last, form in sentence.contractions
        ]


def joined(texts: Sequence[PlainText]) -> str:
    """What a parser is given to read: paragraphs with a blank line after each."""
    return "".join(plain.text + _SEPARATOR for plain in texts)


def exact_spans(sentence: Sentence, text: str) -> list[tuple[int, int]]:
    """The tokens' places in the sentence's own text; none if a token is not there."""
    spans = []
    span = (0, 0)
    for word in written_forms(sentence.forms, sentence.contractions):
        if word:
            start = text.find(word, span[1])
            if start < 0:
                return []
            span = (start, start + len(word))
        spans.append(span)
    return spans


def align(sentences: Sequence[Sentence], texts: Sequence[PlainText]) -> None:
    """Tie the sentences that a parser made of `joined(texts)` to their paragraphs."""
    whole = joined(texts)
    starts = [0, *accumulate(len(plain.text) + len(_SEPARATOR) for plain in texts)][:-1]
    cursor = 0
    for sentence in sentences:
        spans, cursor = _follow(sentence, whole, cursor) if sentence.whole else ([], cursor)
        number = bisect_right(starts, spans[0][0] if spans else cursor) - 1
        plain, base = texts[number], starts[number]
        if spans and spans[-1][1] <= base + len(plain.text):
            plain.place(sentence, [(start - base, end - base) for start, end in spans])
        else:
            sentence.paragraph, sentence.spans = plain.paragraph, []


def _follow(sentence: Sentence, text: str, cursor: int) -> tuple[list[tuple[int, int]], int]:
    """Tokens that the parser respelt, such as `de le` for `du`, share the text left between."""
    words = written_forms(sentence.forms, sentence.contractions)
    cursor = _opening([word for word in words[:_OPENING] if word], text, cursor)
    spans: list[tuple[int, int] | None] = []
    missed = 0
    for word in words:
        start = _find(word, text, cursor, missed) if word else -1
        if start < 0:
            missed += bool(word or missed)
            spans.append(None)
            continue
        if missed and (gap := _TRIMMED.search(text, cursor, start)):
            spans[-missed:] = [gap.span()] * missed
        cursor, missed = start + len(word), 0
        spans.append((start, cursor))
    last = next(filter(None, spans), None)
    if last is None:
        return [], cursor
    return [last := span or last for span in spans], cursor


def _opening(words: list[str], text: str, cursor: int) -> int:
    """Where a sentence starts: further on, if the parser left some text out."""
    wanted = "".join(words)
    if "".join(text[cursor : cursor + 2 * len(wanted) + _NEAR].split()).startswith(wanted):
        return cursor
    found = re.compile(r"\s*".join(map(re.escape, words))).search(text, cursor, cursor + _FAR)
    return found.start() if found else cursor


def _find(word: str, text: str, cursor: int, missed: int) -> int:
    reach = min(_NEAR * 4 ** min(missed, 5), _FAR)
    start = text.find(word, cursor, cursor + len(word) + reach)
    if start < 0 or len(word) > 3 or not (skipped := text[cursor:start].split()):
        return start
    # Short words are everywhere: they count only just after the word that was respelt.
    inside_word = text[start - 1].isalnum() and word[0].isalnum()
    return start if missed and len(skipped) == 1 and not inside_word else -1
