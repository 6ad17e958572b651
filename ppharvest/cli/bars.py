"""Progress bars for a terminal, one a stage, until the first result or the end."""

import rich.progress
from rich.console import Console

from ppharvest.cli.console import Warnings


class Bars(Warnings):
    def __init__(self) -> None:
        super().__init__()
        self._tasks: dict[str, rich.progress.TaskID] = {}
        self._display = rich.progress.Progress(
            rich.progress.TextColumn("{task.description}", markup=False),
            rich.progress.BarColumn(),
            rich.progress.MofNCompleteColumn(),
            rich.progress.TimeElapsedColumn(),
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
        self._tasks[stage] = self._display.add_task(stage, total=total)
        self._display.start()

    def advance(self, stage: str, steps: int = 1) -> None:
        if stage not in self._tasks:
            self.start(stage)
        self._display.advance(self._tasks[stage], steps)
