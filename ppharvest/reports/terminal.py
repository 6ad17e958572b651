"""What the terminal views are made of. Every string goes through `plain`, and is never markup."""

import os
from collections.abc import Iterable, Sequence

from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from ppharvest.reports.escaping import visible

_WIDEST = 100
_EIGHTHS = " ▏▎▍▌▋▊▉"

View = Iterable[RenderableType]


def plain(text: str, style: str = "") -> Text:
    return Text(visible(text).replace("\n", " "), style=style, overflow="fold")


def heading(text: str) -> RenderableType:
    return Padding(plain(text, "bold"), (1, 0, 0, 0))


def indented(part: RenderableType, spaces: int = 2) -> RenderableType:
    return Padding(part, (0, 0, 0, spaces))


def quotation(text: str, source: str) -> Text:
    return Text.assemble(plain(f"“{text}”", "italic"), plain(f" — {source}" * bool(source), "dim"))


def bar(share: float, width: int) -> Text:
    whole, eighths = divmod(round(8 * width * min(max(share, 0), 1)), 8)
    return plain(("█" * whole + _EIGHTHS[eighths]).rstrip(), "cyan")


def table(headings: Sequence[str], rows: Iterable[Sequence[str | Text]], align: str) -> Table:
    """`align` has a `<` or a `>` for each column. Long cells wrap, and none is cut short."""
    columns = [
        Column(plain(name), justify="right" if side == ">" else "left", overflow="fold")
        for name, side in zip(headings, align, strict=True)
    ]
    drawn = Table(*columns, box=None, pad_edge=False, header_style="dim", show_header=any(headings))
    for row in rows:
        drawn.add_row(*(plain(cell) if isinstance(cell, str) else cell for cell in row))
    return drawn


def render(view: View, *, to_file: bool = False) -> str:
    """As wide as the terminal and in colour; 80 plain columns for a file or a pipe."""
    on_screen = not to_file and Console().is_terminal
    console = Console(color_system="auto" if on_screen and not os.getenv("NO_COLOR") else None)
    console.width = min(console.width, _WIDEST) if on_screen else 80
    with console.capture() as captured:
        for part in view:
            console.print(part)
    return "\n".join(line.rstrip() for line in captured.get().split("\n")).strip("\n") + "\n"
