"""Progress bars for a terminal, one a stage, until the first result or the end."""

import time
from datetime import timedelta
from typing import Any

import rich.progress
from rich.console import Console
from rich.text import Text

from ppharvest.cli.console import Warnings


class _TimeLeft(rich.progress.TimeRemainingColumn):
    """How long the whole run may still take if that is known, and otherwise the stage."""

    def render(self, task: rich.progress.Task) -> Text:
        if "ends" not in task.fields:
            return super().render(task) + " left" if task.total and not task.finished else Text()
        seconds = max(0, round(task.fields["ends"] - time.monotonic()))
        return Text(f"up to about {timedelta(seconds=seconds)} left", "progress.remaining")


class Bars(Warnings):
    def __init__(self) -> None:
        super().__init__()
        self._tasks: dict[str, rich.progress.TaskID] = {}
        self._expected: dict[str, Any] = {}
        self._display = rich.progress.Progress(
            rich.progress.TextColumn("{task.description}", markup=False),
            rich.progress.BarColumn(),
            rich.progress.MofNCompleteColumn(),
            rich.progress.TimeElapsedColumn(),
            _TimeLeft(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )

    def withdraw(self) -> None:
        if self._tasks and not self._display.disable:
            self._display.stop()
        self._display.disable = True

    def start(self, stage: str, total: int | None = None) -> None:
        if stage in self._tasks:
            self._display.remove_task(self._tasks[stage])
        self._tasks[stage] = self._display.add_task(stage, total=total, **self._expected)
        self._expected = {}
        self._display.start()

    def expect(self, seconds: float) -> None:
        """Shown beside the stage that starts next."""
        self._expected = {"ends": time.monotonic() + seconds}

    def advance(self, stage: str, steps: int = 1) -> None:
        if stage not in self._tasks:
            self.start(stage)
        self._display.advance(self._tasks[stage], steps)
