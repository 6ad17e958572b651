"""Send what a command has to show, as JSON or as text, to standard output or to a file."""

import sys
from pathlib import Path

from ppharvest.atomic import atomic_write
from ppharvest.reports.escaping import to_json
from ppharvest.reports.terminal import View, render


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
