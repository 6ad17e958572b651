"""Tokenised sentences, and a varied sample of them from the raw corpus."""

import heapq
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from zlib import crc32

import numpy as np

from ppharvest.arrays import offsets, ranges
from ppharvest.parser.tokeniser import Tokeniser
from ppharvest.records import Ints, Page
from ppharvest.spelling import fold

# One page in so many is held out: the ranker learns from it with lexicons that never counted it.
_HELD_OUT_ONE_IN = 5
_SHORTEST, _LONGEST, _SENTENCES_A_PARAGRAPH = 3, 55, 3
# A paragraph's chance grows with its length up to here, which keeps formulas and headings few.
_FULL_PARAGRAPH = 300
_LEAST_TOKENS_A_PARAGRAPH = 15


@dataclass(frozen=True, slots=True)
class Sample:
    """Sentences, and each token's start and end in its sentence."""

    texts: list[str]
    spans: Ints
    # The first token of each sentence, then the number of tokens.
    starts: Ints

    @classmethod
    def of(cls, sentences: Iterable[tuple[str, Ints]]) -> "Sample":
        listed = list(sentences)
        spans = [np.zeros((0, 2), np.int64), *(one for _, one in listed)]
        lengths = np.array(list(map(len, spans[1:])), np.int64)
        return cls([text for text, _ in listed], np.concatenate(spans), offsets(lengths))

    def __iter__(self) -> Iterator[tuple[str, Ints]]:
        for text, (start, end) in zip(self.texts, pairwise(self.starts.tolist()), strict=True):
            yield text, self.spans[start:end]

    def tokens(self, sentences: Ints) -> Ints:
        return ranges(self.starts[sentences], np.diff(self.starts)[sentences])

    def only(self, sentences: Ints) -> "Sample":
        texts = [self.texts[number] for number in sentences.tolist()]
        starts = offsets(np.diff(self.starts)[sentences])
        return Sample(texts, self.spans[self.tokens(sentences)], starts)

    def forms(self) -> list[str]:
        return [text[start:end] for text, spans in self for start, end in spans.tolist()]


def is_held_out(page: Page) -> bool:
    return crc32(page.paragraphs[0].encode(errors="replace")) % _HELD_OUT_ONE_IN == 0


def sample_sentences(pages: Iterable[tuple[Page, int]], tokeniser: Tokeniser, size: int) -> Sample:
    """About `size` tokens of the held-out pages, in random order.

    Each page comes with the bytes of its file. A file's share grows as their square root, so that
    a small file of its own genre is not drowned.
    """
    drawn = (
        (_lot(text) * math.sqrt(file_size) / min(len(text), _FULL_PARAGRAPH), text)
        for page, file_size in pages
        if is_held_out(page)
        for text in page.paragraphs
        if text
    )
    chosen = heapq.nsmallest(size // _LEAST_TOKENS_A_PARAGRAPH, drawn)
    found: dict[str, Ints] = {}
    for text, spans in _sentences([" ".join(fold(text).split()) for _, text in chosen], tokeniser):
        if size > 0 and text not in found:
            found[text] = spans
            size -= len(spans)
    return Sample.of(sorted(found.items(), key=lambda item: _lot(item[0][::-1])))


def _lot(text: str) -> float:
    return (crc32(text.encode(errors="replace")) + 1) / 2**32


def _sentences(paragraphs: Sequence[str], tokeniser: Tokeniser) -> Iterator[tuple[str, Ints]]:
    tokens = tokeniser.tokenise(paragraphs, spans=True)
    assert tokens.spans is not None
    firsts = np.searchsorted(tokens.sentence_starts, tokens.paragraph_starts).tolist()
    for paragraph, (first, last) in zip(paragraphs, pairwise(firsts), strict=True):
        bounds = tokens.sentence_starts[first : min(last, first + _SENTENCES_A_PARAGRAPH) + 1]
        for start, end in pairwise(bounds.tolist()):
            spans = tokens.spans[start:end]
            text = paragraph[spans[0, 0] : spans[-1, 1]]
            if _SHORTEST <= len(spans) <= _LONGEST and sum(map(str.isalpha, text)) > len(text) / 2:
                yield text, spans - spans[0, 0]
