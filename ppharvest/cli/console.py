"""What commands print: messages on standard error, and results as JSON or as text."""

import sys
from pathlib import Path

from ppharvest.atomic import atomic_write
from ppharvest.reports.escaping import to_json, visible
from ppharvest.reports.terminal import View, render
from ppharvest.summary import Progress

_MOST_WARNINGS = 20


def say(message: str) -> None:
    """File names and quoted text may hold terminal escapes: they are shown, not obeyed."""
    print(visible(message), file=sys.stderr)


class Warnings(Progress):
    """Prints the first warnings and draws nothing, which suits a log."""

    def __init__(self) -> None:
        self._given = 0

    def warn(self, message: str) -> None:
        self._given += 1
        if self._given <= _MOST_WARNINGS:
            say(f"Warning: {message}")
        elif self._given == _MOST_WARNINGS + 1:
            say("Warning: there are more warnings; the summary counts them by reason.")

    def withdraw(self) -> None:
        """Leave the terminal to the results, for good."""


def print_json(value: object, output: Path | None) -> None:
    _emit(to_json(value) + "\n", output)


def print_view(view: View, output: Path | None) -> None:
    _emit(render(view, to_file=output is not None), output)


def _emit(text: str, output: Path | None) -> None:
    if output is None:
        sys.stdout.write(text)
        return
    with atomic_write(output) as file:
        file.write(text.encode())
