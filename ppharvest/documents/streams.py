"""Open a file or standard input as bytes, undoing any compression."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from ppharvest.errors import InputError

STDIN = "-"
COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz", ".zst", ".zstd")
# Formats that must be held whole (HTML, PDF, DOCX) stop here. Text streams, and has no limit.
MAX_WHOLE_BYTES = 200_000_000
# Past this size, a file may inflate to so many times what has been read of it. Prose gives 3 to 10.
FREE_INFLATION = 20_000_000
MAX_INFLATION = 200
BLOCK = 1 << 18
DAMAGED = "damaged or cut short"

Faults = tuple[type[Exception], ...]

_FAULTS: Faults = (OSError, EOFError, zlib.error, lzma.LZMAError)
_DECOMPRESSORS: dict[bytes, Any] = {
    rb"\x1f\x8b\x08": gzip.open,
    rb"BZh[1-9](?:1AY&|\x17rE8)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
# pzstd begins with a frame that is to be skipped.
_ZSTANDARD = re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18")


class Unreadable(InputError):
    """A document that cannot be read. `reason` is short enough to be counted in a summary."""

    def __init__(self, name: str, reason: str, remedy: str) -> None:
        super().__init__(name, reason, remedy)
        self.name = name
        self.reason = reason

    def __str__(self) -> str:
        return "{}: {}. {}".format(*self.args)


class Inflation:
    """Counts what comes out of a file, through every layer of packing, and stops a bomb."""

    def __init__(self, name: str) -> None:
        self.packed = 0
        self._name = name
        self._unpacked = 0

    def add(self, size: int) -> None:
        self.check(size)
        self._unpacked += size

    @property
    def is_suspect(self) -> bool:
        return self._unpacked > MAX_INFLATION / 4 * self.packed > 0

    def check(self, size: int) -> None:
        if self._unpacked + size > FREE_INFLATION + MAX_INFLATION * self.packed:
            raise Unreadable(
                self._name,
                f"inflates more than {MAX_INFLATION} times, like an archive bomb",
                "If you trust it, unpack it first.",
            )


class ByteStream:
    """Named bytes that can be looked at before they are read, even from a pipe."""

    def __init__(self, file: Any, name: str, faults: Faults = (), block: int = BLOCK) -> None:
        """`faults` are further errors by which `file` reports damage."""
        self.name = name
        self.inflation = Inflation(name)
        self._file, self._faults, self._block = file, _FAULTS + faults, block
        self._read_some = getattr(file, "read1", file.read)
        self._is_outermost, self._inflates = True, False
        self._ahead = bytearray()
        self._position = 0

    @classmethod
    def of(cls, content: bytes, name: str) -> "ByteStream":
        return cls(io.BytesIO(content), name)

    def part(self, file: Any, name: str, faults: Faults = (), block: int = BLOCK) -> "ByteStream":
        """A file that lies within this one, such as a member of an archive."""
        part = ByteStream(file, name, faults, block)
        part.inflation, part._is_outermost = self.inflation, False
        return part

    def decompressed(self) -> "ByteStream":
        """This stream itself, unless it is gzip, bzip2, xz or Zstandard."""
        found = _decompressor(self.peek(8))
        if found is None:
            return self
        opener, faults = found
        plain = self.part(opener(self), self.name, faults)
        plain._inflates = True
        return plain

    def peek(self, size: int) -> bytes:
        """The next `size` bytes, or all that are left."""
        self._fill(size)
        return bytes(self._ahead[:size])

    def read(self, size: int = BLOCK) -> bytes:
        """Up to `size` bytes, with no wait for more once there are some; none at the end."""
        if self._inflates and not self._ahead and self.inflation.is_suspect:
            # Inflating is far quicker than parsing, so a bomb is met before it has cost much.
            self._fill(2 * FREE_INFLATION)
        if self._ahead:
            block = bytes(self._ahead[:size])
            del self._ahead[:size]
        else:
            block = self._fetch(size)
        self._position += len(block)
        if self._is_outermost:
            self.inflation.packed = self._position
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

    @contextmanager
    def random_access(self) -> Iterator[IO[bytes]]:
        """For a format whose index is at its end. What cannot seek goes to a temporary file."""
        if self._is_outermost and getattr(self._file, "seekable", bool)():
            self.inflation.packed = self._file.seek(0, io.SEEK_END)
            self._file.seek(0)
            yield self._file
            return
        import tempfile

        with ExitStack() as stack:
            try:
                copy = stack.enter_context(tempfile.TemporaryFile(buffering=0))
                while block := self.read():
                    copy.write(block)
                copy.seek(0)
            except OSError as error:
                remedy = f"Unpack it, or set TMPDIR to a folder with room ({error.strerror})."
                raise Unreadable(self.name, "no room for a temporary copy", remedy) from error
            yield copy

    def _fill(self, size: int) -> None:
        while len(self._ahead) < size and (more := self._fetch(BLOCK)):
            self._ahead += more

    def _fetch(self, size: int) -> bytes:
        try:
            block = bytes(self._read_some(min(size, self._block)))
        except self._faults as error:
            raise damaged(self.name, error) from error
        if self._inflates:
            self.inflation.add(len(block))
        return block


def damaged(name: str, error: Exception) -> Unreadable:
    cause = " ".join(str(error).split())[:200]
    return Unreadable(name, DAMAGED, f"Get a whole copy ({cause}).")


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
        yield stream.decompressed()


def _decompressor(start: bytes) -> tuple[Callable[[Any], Any], Faults] | None:
    for signature, opener in _DECOMPRESSORS.items():
        if re.match(signature, start):
            return opener, ()
    if not _ZSTANDARD.match(start):
        return None
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd
    # Large dumps are often made with --long=31. The window takes memory only as it fills.
    options: dict[int, int] = {zstd.DecompressionParameter.window_log_max: 31}
    return lambda file: zstd.open(file, options=options), (zstd.ZstdError,)


def display_name(path: Path | str) -> str:
    """A file's name as text that can be stored, even if its bytes are not UTF-8."""
    return str(path).encode("utf-8", "replace").decode()


def format_suffix(name: Path | str) -> str:
    """The suffix that tells the format: `.txt` for `a.TXT.gz`."""
    path = Path(str(name).lower())
    return Path(path.stem).suffix if path.suffix in COMPRESSED_SUFFIXES else path.suffix
