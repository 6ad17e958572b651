"""Sentences with an arc from each preposition to its head, as SVG that needs no script."""

from collections.abc import Sequence
from html import escape
from itertools import accumulate, groupby
from typing import NamedTuple

from ppharvest.reports.escaping import visible
from ppharvest.summary import DOUBTFUL_BELOW

_MOST_SENTENCES = 50
# In pixels. Each word is stretched to its measure, so the arcs fit in any font.
_LETTER, _STEP, _BASELINE = 9, 17, 22
_SURE, _DOUBTFUL = "#3b82d6", "#c9780a"


class Arc(NamedTuple):
    """`marker` and `head` are places in `words`, which the arcs of one sentence share."""

    words: tuple[str, ...]
    marker: int
    head: int
    confidence: float | None
    settled: bool


def draw_arcs(arcs: Sequence[Arc]) -> str | None:
    """None when there is nothing to draw, which makes a notebook show plain text."""
    sentences = [list(own) for _, own in groupby(arcs, lambda arc: id(arc.words))]
    drawn = [
        f'<div style="overflow-x:auto">{_svg(one)}</div>' for one in sentences[:_MOST_SENTENCES]
    ]
    if len(sentences) > _MOST_SENTENCES:
        drawn.append(f"<p>The first {_MOST_SENTENCES} of {len(sentences):,} sentences.</p>")
    return "".join(drawn) or None


def _svg(arcs: list[Arc]) -> str:
    words = [visible(word) for word in arcs[0].words]
    ends = [_LETTER * (end + 1) for end in accumulate(map(len, words))]
    widths = [_LETTER * len(word.strip()) for word in words]
    middles = [end - width // 2 for end, width in zip(ends, widths, strict=True)]
    levels = _levels(arcs)
    floor = _STEP * max(levels.values()) + _STEP
    texts = (
        f'<text x="{end - width}" y="{floor + _BASELINE - 6}" textLength="{width}" '
        f'fill="currentColor">{escape(word.strip())}</text>'
        for word, end, width in zip(words, ends, widths, strict=True)
    )
    paths = (
        _path(arc, middles[arc.marker], middles[arc.head], floor, floor - _STEP * level)
        for arc, level in levels.items()
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{ends[-1] + _LETTER}" '
        f'height="{floor + _BASELINE}" font-family="monospace" font-size="15" '
        f'style="max-width:none">{"".join(texts)}{"".join(paths)}</svg>'
    )


def _levels(arcs: list[Arc]) -> dict[Arc, int]:
    """Short arcs lie nearest to the text, and a longer one clears all those that it overlaps."""
    levels: dict[Arc, int] = {}
    for arc in sorted(arcs, key=lambda one: abs(one.marker - one.head)):
        left, right = sorted((arc.marker, arc.head))
        under = (
            level
            for other, level in levels.items()
            if min(other.marker, other.head) < right and left < max(other.marker, other.head)
        )
        levels[arc] = max(under, default=0) + 1
    return levels


def _path(arc: Arc, foot: int, tip: int, floor: int, top: int) -> str:
    doubtful = not arc.settled or (arc.confidence is not None and arc.confidence < DOUBTFUL_BELOW)
    colour = _DOUBTFUL if doubtful else _SURE
    label = "" if arc.confidence is None else f"{arc.confidence:.0%}"
    return (
        f'<g fill="{colour}"><path d="M{foot} {floor}V{top}H{tip}V{floor}" fill="none" '
        f'stroke="{colour}" stroke-width="1.5"/><path d="M{tip} {floor + 1}l4 -7h-8z"/>'
        f'<text x="{(foot + tip) // 2}" y="{top - 3}" font-size="10" text-anchor="middle">'
        f"{label}</text></g>"
    )
