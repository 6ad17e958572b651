"""Write a file so that it is never seen, or left, half written."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ppharvest.errors import PPHarvestError


@contextmanager
def atomic_write(path: Path | str) -> Iterator[BinaryIO]:
    """Give a binary file that takes the place of `path` only if the block ends well.

    `-` is standard output. Devices and pipes cannot be replaced, so they are written directly.
    """
    target = Path(path)
    try:
        if str(path) == "-" or _is_standard_output(target):
            sys.stdout.flush()
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        elif target.exists() and not target.is_file():
            with target.open("wb") as file:
                yield file
        else:
            # Resolving keeps a symbolic link, and replaces the file that it points to.
            with _replacing(Path(os.path.realpath(target))) as file:
                yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        raise PPHarvestError(
            f"{path} could not be written: {error.strerror or error}. "
            "Name a file in a folder that exists, is writable and has room."
        ) from error


def _is_standard_output(target: Path) -> bool:
    """True of /dev/stdout, even when the shell has sent it to an ordinary file."""
    try:
        return os.path.samestat(target.stat(), os.fstat(sys.stdout.fileno()))
    except (OSError, ValueError, AttributeError):
        return False


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("it is read-only")
    draft = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
