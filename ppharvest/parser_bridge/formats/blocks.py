"""A parsed file as a stream of blocks, a sentence each, which put together give the file back."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from ppharvest.languages.pack import Pack
from ppharvest.parser_bridge.formats.xip_names import XipNames
from ppharvest.records import Sentence

MAX_TOKENS = 2_000
MAX_CHARACTERS = 2_000_000
_TOO_LONG = f"a sentence of more than {MAX_CHARACTERS:,} characters"
_BLANK_LINES = {"\n": re.compile(r"\n(?:[ \t\r]*+\n)++"), "\r": re.compile(r"\r(?:[ \t]*+\r)++")}
# A line that has surely ended: a last CR may yet be followed by LF.
WHOLE_LINE = re.compile(r"(?<![^\r\n])[^\r\n]*+(?:\r?\n|\r(?=[^\n]))")
LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]++")


class Malformed(Exception):
    """A block that cannot be read. The line counts from 0 within the block."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause)
        self.line = line


class Place(NamedTuple):
    """Where a block starts: its line, from 1, and its character, from 0."""

    source: str
    line: int
    offset: int


@dataclass(slots=True)
class Block:
    """Text that holds a sentence, or none. `problem` says where and why it could not be read."""

    text: str
    sentence: Sentence | None = None
    problem: str = ""
    line: int = 0

    def rewritten(self) -> str:
        """The text again, with the attachments that are now kept."""
        return self.text


class Format(ABC):
    """Reads one file. Only XIP text needs the language pack, and only XIP the names."""

    # Matches near the start of a file in this format, and in no other.
    SIGN: ClassVar[re.Pattern[str]]
    # Finds the words, for telling the language.
    WORDS: ClassVar[re.Pattern[str]]
    # The likely reason why a file that has prepositions gave no PP.
    NO_PP: ClassVar[str] = ""

    def __init__(self, pack: Pack | None = None, names: XipNames | None = None) -> None:
        self.pack = pack
        self.names = names or XipNames()

    def ends(self, text: str) -> Iterable[int]:
        """Where each complete block ends. More text may follow."""
        return (found.end() for found in _BLANK_LINES[newline_of(text)].finditer(text))

    @abstractmethod
    def read(self, text: str, place: Place) -> Block:
        """Raises Malformed."""

    def blocks(self, pieces: Iterable[str], source: str) -> Iterator[list[Block]]:
        """The blocks that each piece of a file completes. Pieces may be cut anywhere."""
        place = Place(source, 1, 0)
        for stretches in self._stretches(pieces):
            blocks = []
            for text, readable in stretches:
                block = (
                    self._attempt(text, place) if readable and not text.isspace() else Block(text)
                )
                block.line = place.line
                blocks.append(block)
                lines = text.count("\n") or text.count("\r")
                place = Place(source, place.line + lines, place.offset + len(text))
            yield blocks

    def _stretches(self, pieces: Iterable[str]) -> Iterator[list[tuple[str, bool]]]:
        """What follows the first part of an endless block is let through with no reading."""
        rest, readable = "", True
        for piece in pieces:
            text, start, stretches = rest + piece, 0, []
            for end in self.ends(text):
                stretches.append((text[start:end], readable))
                start, readable = end, True
            rest = text[start:]
            if len(rest) > MAX_CHARACTERS:
                stretches.append((rest, readable))
                rest, readable = "", False
            yield stretches
        if rest:
            yield [(rest, readable)]

    def _attempt(self, text: str, place: Place) -> Block:
        try:
            if len(text) > MAX_CHARACTERS:
                raise Malformed(_TOO_LONG)
            _check_decoded(text)
            return self.read(text, place)
        except Malformed as error:
            return Block(text, problem=f"{place.source}:{place.line + error.line}: {error}")


def newline_of(text: str) -> str:
    """What to split lines at. Windows' CR stays at the end of each line."""
    return "\n" if "\n" in text or "\r" not in text else "\r"


def _check_decoded(text: str) -> None:
    try:
        text.encode()
    except UnicodeEncodeError as error:
        line = text.count(newline_of(text), 0, error.start)
        raise Malformed("bytes that do not fit the file's encoding", line) from None


def check_length(tokens: int) -> None:
    if tokens > MAX_TOKENS:
        raise Malformed(f"a sentence of more than {MAX_TOKENS:,} tokens")


def quoted(text: str) -> str:
    """Part of a file, short enough for a message."""
    return repr(text if len(text) <= 40 else text[:40] + "…")
