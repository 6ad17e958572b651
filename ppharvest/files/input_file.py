"""One input: its format, and a way to read it even if it is a pipe."""

import select
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from ppharvest.documents.decoding import TextStream
from ppharvest.documents.reader import recognise
from ppharvest.documents.streams import (
    STDIN,
    ByteStream,
    Unreadable,
    display_name,
    format_suffix,
    open_bytes,
)
from ppharvest.parser_bridge.formats.table import SUFFIXES, recognise_format

TEXT = "text"
_FIRST_LOOK = 1 << 16
_ENOUGH_TO_RECOGNISE = 2_048
# Seconds. A pipe that is silent for a pause has given all it has for now.
_PAUSE, _LONGEST_WAIT = 0.05, 1.0
# These may well quote a parser's output.
_DOCUMENT_SUFFIXES = (
    ".md .markdown .html .htm .xhtml .json .jsonl .ndjson .eml .mbox .srt .vtt".split()
)


class InputFile:
    """A pipe is read as it flows, unless its format must be read whole: then it goes to disk."""

    def __init__(
        self, path: Path, named: str | None, encoding: str | None, kept: ExitStack
    ) -> None:
        self.name = display_name(path)
        self.format = named or TEXT
        # The encoding that the start shows, if it is not plain ASCII.
        self.encoding: str | None = None
        self._path, self._named, self._given_encoding = path, named, encoding
        self._pipe: _Pipe | None = None
        if str(path) == STDIN or not path.is_file():
            self._open_pipe(kept)
            return
        try:
            with self.open() as stream:
                self._look(stream.peek(_FIRST_LOOK))
        except Unreadable:
            # It is reported when its turn comes, like any other bad document.
            pass

    @property
    def is_live(self) -> bool:
        return self._pipe is not None

    @contextmanager
    def open(self) -> Iterator[ByteStream]:
        if self._pipe:
            yield ByteStream(self._pipe, self.name)
        else:
            with open_bytes(self._path, self.name) as stream:
                yield stream

    @contextmanager
    def open_start(self) -> Iterator[ByteStream]:
        """For a sample: takes nothing from a pipe."""
        if self._pipe:
            start = self._pipe.unread
            yield ByteStream.of(start[: start.rfind(b"\n") + 1] or start, self.name)
        else:
            with self.open() as stream:
                yield stream

    def _open_pipe(self, kept: ExitStack) -> None:
        stream = kept.enter_context(open_bytes(self._path))
        self.name, pipe = stream.name, _Pipe(stream, str(self._path) == STDIN)
        start = b""
        while more := pipe.read(_FIRST_LOOK):
            self._look(start := start + more)
            if self.format != TEXT or len(start) >= _ENOUGH_TO_RECOGNISE:
                break
        pipe.unread = start
        flows = self.format != TEXT or _kind(start, self.name) in ("text", "markdown", "jsonl")
        if flows:
            self._pipe = pipe
            return
        self._path = Path(kept.enter_context(TemporaryDirectory(prefix="ppharvest-")), "input")
        with self._path.open("wb") as copy:
            shutil.copyfileobj(pipe, copy)

    def _look(self, start: bytes) -> None:
        try:
            stream = TextStream(ByteStream.of(start, self.name), self._given_encoding)
            text = stream.read()
        except Unreadable:
            return
        self.encoding = (
            stream.encoding if stream.bom or not start.isascii() or b"\0" in start else None
        )
        suffix = format_suffix(self.name)
        if not self._named and suffix not in _DOCUMENT_SUFFIXES and not text.startswith("WARC/"):
            self.format = recognise_format(text) or SUFFIXES.get(suffix, TEXT)


class _Pipe:
    """Gives as much at a time as is flowing, since large batches are cheaper than small ones."""

    def __init__(self, stream: ByteStream, is_stdin: bool) -> None:
        self.unread = b""
        self._stream, self._is_stdin = stream, is_stdin
        self._ended = False

    def read(self, size: int = _FIRST_LOOK) -> bytes:
        data, self.unread = self.unread[:size], self.unread[size:]
        deadline = monotonic() + _LONGEST_WAIT
        while len(data) < size and not self._ended:
            if data and (monotonic() > deadline or not self._is_flowing()):
                break
            more = self._stream.read(size - len(data))
            data, self._ended = data + more, not more
        return data

    def _is_flowing(self) -> bool:
        try:
            return self._is_stdin and bool(select.select([sys.stdin], [], [], _PAUSE)[0])
        except (OSError, ValueError):
            # Windows cannot watch a pipe. Never waiting is slower, and still right.
            return False


def _kind(start: bytes, name: str) -> str:
    try:
        return recognise(ByteStream.of(start, name))
    except Unreadable:
        return TEXT
