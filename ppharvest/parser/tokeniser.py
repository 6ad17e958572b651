"""Turn paragraphs into arrays of word types and sentences.

Each distinct piece between spaces is split once; running text then costs one look-up a piece.
"""

import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TypeVar

import numpy as np

from ppharvest.arrays import offsets, owners, ranges
from ppharvest.languages.rules import Spelling
from ppharvest.parser.splitting import DIGIT_SPACE, Splitter
from ppharvest.records import Flags, Ints
from ppharvest.spelling import fold

LONGEST_SENTENCE = 400

_DIGIT_GROUP = re.compile(r"[0-9](?<![0-9]{4})[ \u00a0\u202f\u2009](?=[0-9]{3}(?![0-9]))")
_CLOSERS = "»”“\"')]"
_OPENERS = "«“„\"'([¿¡—–-"
_SPACES = np.array([chr(point).isspace() for point in range(0x3002)])
# What a piece means for the end of a sentence.
_STOPS, _OPENS, _CLOSES = 1, 2, 4
_Key = TypeVar("_Key")


@dataclass(frozen=True, slots=True)
class Tokens:
    """A batch's tokens. Each array of starts ends with the number of tokens."""

    types: Ints
    sentence_starts: Ints
    paragraph_starts: Ints
    # Each token's start and end in its paragraph, if they were asked for.
    spans: Ints | None
    # Each paragraph's pieces, and the first token of each piece of the batch.
    pieces: list[list[str]]
    piece_starts: Ints

    def sentence_text(self, sentence: int) -> tuple[int, str]:
        """The number of a sentence's paragraph, and the sentence with single spaces."""
        start, end = self.sentence_starts[sentence : sentence + 2]
        paragraph = int(self.paragraph_starts.searchsorted(start, "right")) - 1
        origin, first, last = self.piece_starts.searchsorted(
            [self.paragraph_starts[paragraph], start, end]
        )
        text = " ".join(self.pieces[paragraph][first - origin : last - origin])
        return paragraph, text.replace(DIGIT_SPACE, " ")


class Numbering(dict[_Key, int]):
    """Numbers its keys in the order of their first use."""

    def __init__(self) -> None:
        self.listed: list[_Key] = []

    def __missing__(self, key: _Key) -> int:
        self[key] = number = len(self.listed)
        self.listed.append(key)
        return number


class Tokeniser(dict[str, int]):
    """Maps each piece to its number, splitting it when it is first seen."""

    def __init__(self, spelling: Spelling) -> None:
        self.types: Numbering[str] = Numbering()
        self._splitter = Splitter(spelling)
        # A row a piece: first token, number of tokens, flags. A row a token: type, start, end.
        self._pieces = array("i")
        self._tokens = array("i")

    def __missing__(self, piece: str) -> int:
        self[piece] = number = len(self)
        if piece.isalpha() and (piece.isascii() or fold(piece) == piece):
            self._pieces.extend((len(self._tokens) // 3, 1, _OPENS * piece[0].isupper()))
            self._tokens.extend((self.types[piece], 0, len(piece)))
            return number
        spans = self._splitter.split(piece)
        forms = [piece[start:end] for start, end in spans]
        if not (piece.isascii() and piece.isprintable()):
            forms = [fold(form).replace(DIGIT_SPACE, " ").strip() or form for form in forms]
        self._pieces.extend((len(self._tokens) // 3, len(spans), _flags(forms)))
        for form, span in zip(forms, spans, strict=True):
            self._tokens.extend((self.types[form], *span))
        return number

    def tokenise(self, texts: Sequence[str], *, spans: bool = False) -> Tokens:
        texts = [_DIGIT_GROUP.sub(_join_digits, text) for text in texts]
        split = [text.split() for text in texts]
        sizes = np.fromiter(map(len, split), np.int64, len(split))
        numbers = np.fromiter(map(self.__getitem__, chain.from_iterable(split)), np.int64)
        first, length, flags = _rows(self._pieces, numbers).T
        rows = _rows(self._tokens, ranges(first, length))
        piece_starts, paragraphs = offsets(length), offsets(sizes)
        starts = piece_starts[np.flatnonzero(_starts_sentence(flags, paragraphs))]
        located = None
        if spans:
            located = rows[:, 1:] + np.repeat(_piece_offsets(texts, sizes), length)[:, None]
        types = np.ascontiguousarray(rows[:, 0])
        sentences = cut_long_sentences(starts)
        return Tokens(types, sentences, piece_starts[paragraphs], located, split, piece_starts)


def _rows(table: "array[int]", numbers: Ints) -> Ints:
    return np.frombuffer(table, np.intc).reshape(-1, 3).take(numbers, axis=0).astype(np.int64)


def _join_digits(found: re.Match[str]) -> str:
    return found[0][0] + DIGIT_SPACE


def cut_long_sentences(starts: Ints) -> Ints:
    parts = -(-np.diff(starts) // LONGEST_SENTENCE)
    cuts = np.repeat(starts[:-1], parts) + LONGEST_SENTENCE * ranges(parts * 0, parts)
    return np.append(cuts, starts[-1])


def _flags(forms: list[str]) -> int:
    first = forms[0][0]
    flags = _OPENS if first.isupper() or first.isdigit() or first in _OPENERS else 0
    last = next((form for form in reversed(forms) if form.strip(_CLOSERS)), None)
    if last is None:
        return _CLOSES
    return flags | _STOPS if not last.strip(".!?…") or last == "etc." else flags


def _starts_sentence(flags: Ints, paragraphs: Ints) -> Flags:
    """For each piece, and for the end of the batch."""
    starts = np.zeros(len(flags) + 1, dtype=bool)
    starts[paragraphs] = True
    stops = flags & _STOPS > 0
    # A closing quotation mark that stands alone belongs to the sentence before it.
    stops[1:] |= stops[:-1] & (flags[1:] == _CLOSES) & ~starts[1:-1]
    starts[1:-1] |= stops[:-1] & (flags[1:] & _OPENS > 0)
    return starts


def _piece_offsets(texts: Sequence[str], sizes: Ints) -> Ints:
    encoded = " ".join(["", *texts]).encode("utf-32-le", "surrogatepass")
    space = _SPACES[np.minimum(np.frombuffer(encoded, np.uint32), len(_SPACES) - 1)]
    paragraphs = offsets(np.array([len(text) + 1 for text in texts], dtype=np.int64))
    result: Ints = np.flatnonzero(space[:-1] & ~space[1:]) - paragraphs[owners(sizes)]
    return result
