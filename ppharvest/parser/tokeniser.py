"""Turn paragraphs into arrays of word types and sentences.

Each distinct piece between spaces is split once; running text then costs one look-up a piece.
"""

import re
from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TypeVar

import numpy as np

from ppharvest.arrays import offsets, owners, ranges
from ppharvest.languages.rules import Spelling
from ppharvest.languages.words import WordTable
from ppharvest.parser.marks import INNER_SPACE, join_spaced_notes
from ppharvest.parser.restoration import Restorer
from ppharvest.parser.splitting import Splitter, Token
from ppharvest.parser.suspension import completed
from ppharvest.records import Flags, Ints
from ppharvest.spelling import fold

LONGEST_SENTENCE = 400

_DIGIT_GROUP = re.compile(r"[0-9](?<![0-9]{4})[ \u00a0\u202f\u2009](?=[0-9]{3}(?![0-9]))")
_NUMBERED_WORD = re.compile(r"([^\W\d_]{3,})([0-9]{1,2})")
# What a citation goes on with: `12`, `§ 3`, `L. 123-4`, `R123`, `IV`, `(a)`.
_REFERENCE = re.compile(
    r"[\d§&:;]|\(\w{1,4}\)|[A-Z]{1,2}[.*-]*\d|[LRD]\.?$|[IVXLC]{2,}\b|[IVX][,)]"
)
_CLOSERS = "»”“\"')]"
_OPENERS = "«“„\"'([¿¡—–-"
_SPACES = np.array([chr(point).isspace() for point in range(0x3002)])
# What a piece means for the end of a sentence.
_STOPS, _OPENS, _CLOSES = 1, 2, 4
# The next row of the table holds this piece's other reading, which its neighbours may call for.
_TWOFOLD = 8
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

    def quoter(self) -> Callable[[int], tuple[int, str]]:
        """From a sentence's number to that of its paragraph, and its text with single spaces."""
        homes = self.paragraph_starts.searchsorted(self.sentence_starts[:-1], "right") - 1
        origins = self.piece_starts.searchsorted(self.paragraph_starts)[homes]
        bounds = self.piece_starts.searchsorted(self.sentence_starts)
        places = np.stack([homes, bounds[:-1] - origins, bounds[1:] - origins], axis=1).tolist()

        def quote(sentence: int) -> tuple[int, str]:
            paragraph, first, last = places[sentence]
            return paragraph, " ".join(self.pieces[paragraph][first:last]).replace(INNER_SPACE, " ")

        return quote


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

    def __init__(self, spelling: Spelling, words: WordTable | None = None) -> None:
        """With `words`, lost accents are restored and more suspended words are completed."""
        self.types: Numbering[str] = Numbering()
        self._splitter, self._words = Splitter(spelling), words
        self._conjunctions = frozenset(spelling.conjunctions)
        self._restorer = words and Restorer(
            spelling, words, self.types.listed, self.types.__getitem__
        )
        # A row a piece: first token, number of tokens, flags. A row a token: type, start, end.
        self._pieces = array("i")
        self._tokens = array("i")

    def __missing__(self, piece: str) -> int:
        self[piece] = number = len(self._pieces) // 3
        if piece.isalpha() and (piece.isascii() or fold(piece) == piece):
            self._pieces.extend((len(self._tokens) // 3, 1, _OPENS * piece[0].isupper()))
            self._tokens.extend((self.types[self._splitter.respell(piece)], 0, len(piece)))
        elif self._splitter.depends_on_context(piece):
            self._add(self._splitter.split(piece), _TWOFOLD)
            self._add(self._splitter.split(piece, bound=True))
        else:
            self._add(self._splitter.split(piece))
        return number

    def _add(self, tokens: list[Token], flags: int = 0) -> None:
        flags |= _flags([form for form, _, _ in tokens])
        self._pieces.extend((len(self._tokens) // 3, len(tokens), flags))
        for form, start, end in tokens:
            plain = self._without_note_number(form) if form[-1].isdigit() else form
            self._tokens.extend((self.types[plain], start, end))

    def _without_note_number(self, form: str) -> str:
        """Pasting brings a raised note number down to the line: `blé1`."""
        found = _NUMBERED_WORD.fullmatch(form)
        if not (found and self._words and found[1][1:].islower()):
            return form
        # The word table writes every digit as 0.
        is_word = self._words.count(found[1]) > self._words.count(found[1] + "0" * len(found[2]))
        return found[1] if is_word and self._words.dictionary_class(found[1]) else form

    def tokenise(self, texts: Sequence[str], *, spans: bool = False) -> Tokens:
        texts = [join_spaced_notes(_DIGIT_GROUP.sub(_join_digits, text)) for text in texts]
        split = [text.split() for text in texts]
        sizes = np.fromiter(map(len, split), np.int64, len(split))
        paragraphs = offsets(sizes)
        numbers = np.fromiter(map(self.__getitem__, chain.from_iterable(split)), np.int64)
        pieces = _rows(self._pieces, numbers)
        bound, whole_words = self._read_in_context(pieces[:, 2], split, paragraphs)
        pieces[bound] = _rows(self._pieces, numbers[bound] + 1)
        first, length, flags = pieces.T
        rows = _rows(self._tokens, ranges(first, length))
        piece_starts = offsets(length)
        starts = piece_starts[np.flatnonzero(_starts_sentence(flags, paragraphs))]
        located = None
        if spans:
            located = rows[:, 1:] + np.repeat(_piece_offsets(texts, sizes), length)[:, None]
        types = np.ascontiguousarray(rows[:, 0])
        for piece, word in whole_words.items():
            own = slice(*piece_starts[piece : piece + 2])
            longest = (rows[own, 2] - rows[own, 1]).argmax()
            types[own.start + longest] = self.types[word]
        sentences = cut_long_sentences(starts)
        if self._restorer:
            self._restorer.restore(types, sentences, piece_starts[paragraphs])
        return Tokens(types, sentences, piece_starts[paragraphs], located, split, piece_starts)

    def _read_in_context(
        self, flags: Ints, split: list[list[str]], paragraphs: Ints
    ) -> tuple[list[int], dict[int, str]]:
        """The pieces that keep their dot or hyphen, and the words that the latter stand for."""
        bound, whole_words = [], {}
        twofold = np.flatnonzero(flags & _TWOFOLD)
        homes = paragraphs.searchsorted(twofold, "right") - 1
        for piece, home in zip(twofold.tolist(), homes.tolist(), strict=True):
            own, place = split[home], piece - int(paragraphs[home])
            if own[place].endswith(".") and not own[place].startswith("-"):
                following = own[place + 1] if place + 1 < len(own) else "."
                chained = following.endswith(".") and self._splitter.depends_on_context(following)
                if chained or following[0].islower() or _REFERENCE.match(following):
                    bound.append(piece)
            elif word := completed(own, place, self._conjunctions, self._words):
                bound.append(piece)
                whole_words[piece] = word
        return bound, whole_words


def _rows(table: "array[int]", numbers: Ints) -> Ints:
    return np.frombuffer(table, np.intc).reshape(-1, 3).take(numbers, axis=0).astype(np.int64)


def _join_digits(found: re.Match[str]) -> str:
    return found[0][0] + INNER_SPACE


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
