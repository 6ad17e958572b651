"""Example sentences for the terminal, aligned on their match."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.text import Text

from ppharvest.lexicon.matches import Example
from ppharvest.reports.terminal import View, plain

# In cells. With a line's number, they fit 80 columns.
_LEFT, _RIGHT = 26, 49
_MATCH = "bold cyan"


def draw_concordance(lines: Sequence[Example]) -> View:
    """Each line starts with the number of its source, and the sources follow."""
    sources = {name: at for at, name in enumerate(dict.fromkeys(x["source"] for x in lines), 1)}
    for line in lines:
        start = line["match"][0][0]
        left = plain(line["text"][:start]).plain
        if cell_len(left) > _LEFT:
            while cell_len(left) >= _LEFT:
                left = left[1:]
            left = "…" + left
        right = highlighted(line, start)
        right.truncate(_RIGHT, overflow="ellipsis")
        number = plain(f"{sources[line['source']]:>3} ", "dim")
        yield Text.assemble(number, " " * (_LEFT - cell_len(left)), left, " ", right)
    yield plain("")
    for name, place in sources.items():
        yield plain(f"{place:>3} {name or 'source not kept'}", "dim")


def highlighted(example: Example, start: int = 0) -> Text:
    """The text from `start` on, with its match in colour."""
    text, drawn = example["text"], plain("")
    for first, last in example["match"]:
        drawn.append(plain(text[start:first]))
        drawn.append(plain(text[max(first, start) : last], _MATCH))
        start = max(start, last)
    return drawn.append(plain(text[start:]))
