"""Open a file or standard input as bytes, undoing any compression."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ppharvest.errors import InputError

STDIN = "-"
COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")
# Formats that must be held whole (HTML, PDF, DOCX) stop here. Text streams, and has no limit.
MAX_WHOLE_BYTES = 200_000_000
BLOCK = 1 << 18

_DECOMPRESSORS: dict[bytes, Any] = {
    rb"\x1f\x8b\x08": gzip.open,
    rb"BZh[1-9](?:1AY&|\x17rE8)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}


class Unreadable(InputError):
    """A document that cannot be read. `reason` is short enough to be counted in a summary."""

    def __init__(self, name: str, reason: str, remedy: str) -> None:
        super().__init__(name, reason, remedy)
        self.reason = reason

    def __str__(self) -> str:
        return "{}: {}. {}".format(*self.args)


class ByteStream:
    """Named bytes that can be looked at before they are read, even from a pipe."""

    def __init__(self, file: Any, name: str) -> None:
        self.name = name
        self._read_some = getattr(file, "read1", file.read)
        self._ahead = b""
        self._position = 0

    @classmethod
    def of(cls, content: bytes, name: str) -> "ByteStream":
        return cls(io.BytesIO(content), name)

    def peek(self, size: int) -> bytes:
        """The next `size` bytes, or all that are left."""
        while len(self._ahead) < size and (more := self._fetch(BLOCK)):
            self._ahead += more
        return self._ahead[:size]

    def read(self, size: int = BLOCK) -> bytes:
        """Up to `size` bytes, with no wait for more once there are some; none at the end."""
        if self._ahead:
            block, self._ahead = self._ahead[:size], self._ahead[size:]
        else:
            block = self._fetch(size)
        self._position += len(block)
        return block

    def tell(self) -> int:
        return self._position

    def read_whole(self) -> bytes:
        whole = io.BytesIO()
        while block := self.read():
            whole.write(block)
            if whole.tell() > MAX_WHOLE_BYTES:
                raise Unreadable(
                    self.name,
                    f"larger than {MAX_WHOLE_BYTES // 10**6} MB",
                    "Split it, or save it as plain text, which may be of any size.",
                )
        return whole.getvalue()

    def _fetch(self, size: int) -> bytes:
        try:
            return bytes(self._read_some(size))
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise Unreadable(
                self.name, "damaged or cut short", f"Get a whole copy ({error})."
            ) from error


@contextmanager
def open_bytes(path: Path | str, name: str | None = None) -> Iterator[ByteStream]:
    """Open a file, or standard input for `-`. `name` stands for it in messages and output."""
    with ExitStack() as stack:
        if str(path) == STDIN:
            # Unbuffered, because a thread left waiting on the buffer's lock aborts Python at exit.
            unbuffered = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)
            stream = ByteStream(unbuffered, name or "<stdin>")
        else:
            name = name or display_name(path)
            try:
                stream = ByteStream(stack.enter_context(Path(path).open("rb")), name)
            except OSError as error:
                cause = (error.strerror or "cannot be opened").lower()
                raise Unreadable(name, cause, "Check the name and its permissions.") from error
        for signature, decompressor in _DECOMPRESSORS.items():
            if re.match(signature, stream.peek(8)):
                stream = ByteStream(stack.enter_context(decompressor(stream)), stream.name)
                break
        yield stream


def display_name(path: Path | str) -> str:
    """A file's name as text that can be stored, even if its bytes are not UTF-8."""
    return str(path).encode("utf-8", "replace").decode()


def format_suffix(name: Path | str) -> str:
    """The suffix that tells the format: `.txt` for `a.TXT.gz`."""
    path = Path(str(name).lower())
    return Path(path.stem).suffix if path.suffix in COMPRESSED_SUFFIXES else path.suffix
