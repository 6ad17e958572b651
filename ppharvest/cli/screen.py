"""Standard output when it is a terminal, which it shares with the progress bars."""

import codecs
from collections.abc import Callable
from typing import Any, TextIO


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
