"""Shows progress: bars on a terminal, which they share with standard output, else warnings."""

import codecs
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from typing import Any, TextIO

from ppharvest.cli.console import Warnings
from ppharvest.summary import Progress


class Screen:
    """Calls `make_room` before anything is written, and shows UTF-8 bytes in its own encoding."""

    def __init__(self, terminal: TextIO, make_room: Callable[[], None]) -> None:
        self._terminal = terminal
        self._make_room = make_room
        self._decoder = codecs.getincrementaldecoder("utf-8")(errors="replace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._terminal, name)

    @property
    def buffer(self) -> "Screen":
        return self

    def write(self, data: str | bytes) -> int:
        self._make_room()
        self._terminal.write(data if isinstance(data, str) else self._decoder.decode(data))
        return len(data)


@contextmanager
def show_progress() -> Iterator[Progress]:
    with ExitStack() as stack:
        progress = Warnings()
        if sys.stderr.isatty():
            from ppharvest.cli.bars import Bars

            progress = Bars()
        stack.callback(progress.withdraw)
        if sys.stdout.isatty():
            stack.enter_context(redirect_stdout(Screen(sys.stdout, progress.withdraw)))
        yield progress
