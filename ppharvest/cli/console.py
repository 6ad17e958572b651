"""Messages and warnings, on standard error."""

import sys

from ppharvest.reports.escaping import visible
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
