"""Progress bars for a terminal, one a stage. They vanish when the command ends."""

from typing import Self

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

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._tasks:
            self._display.stop()

    def start(self, stage: str, total: int | None = None) -> None:
        if stage in self._tasks:
            self._display.remove_task(self._tasks[stage])
        self._tasks[stage] = self._display.add_task(stage, total=total)
        self._display.start()

    def advance(self, stage: str, steps: int = 1) -> None:
        if stage not in self._tasks:
            self.start(stage)
        self._display.advance(self._tasks[stage], steps)
