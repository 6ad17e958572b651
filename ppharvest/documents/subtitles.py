"""Read SRT, WebVTT and SBV subtitles. A sentence may run through several cues."""

import re
from collections.abc import Iterable, Iterator
from itertools import dropwhile
from typing import NamedTuple

from ppharvest.documents.excerpts import Excerpt
from ppharvest.documents.lines import Knows
from ppharvest.documents.plain import read_excerpt, windows
from ppharvest.records import Paragraph

_TIME = r"((?:\d{1,3}:)?\d{1,2}:\d{1,2}[.,:]\d{1,3})"
TIMING = re.compile(rf"[ \t]*{_TIME}(?:[ \t]*--?>[ \t]*|,){_TIME}")
# Seconds of silence after which a capital begins a new sentence.
_PAUSE = 1.5

_LINE = re.compile(r"([^\r\n]*)(?:\r*\n|\r|\Z)")
# Styles, sounds, and the dots that carry a sentence over.
_UNSPOKEN = re.compile(
    r"<[^<>]{0,200}>|\{[^{}]{0,200}\}|\[[^\[\]]{0,100}\]|\([A-ZÀ-Þ ]{3,60}\)|[♪♫]"
)
_NEW_SPEAKER = re.compile(r"(?:(?:[-–—]|>>|&gt;&gt;)\s*|[A-ZÀ-Þ][A-ZÀ-Þ .]{1,25}:\s+){1,3}")
_VOICE = re.compile(r"<v[ .]([^<>]*)>")
_DOTS = ("...", "…")
_FINISHED = re.compile(r"[.!?…][\s\"'’”»)]*$")


class _Line(NamedTuple):
    # The stretches of the window that are spoken, and their text.
    spans: list[tuple[int, int]]
    text: str
    changes_speaker: bool
    follows_pause: bool


def read_subtitles(chunks: Iterable[str], source: str, knows: Knows) -> Iterator[Paragraph]:
    for offset, window in windows(chunks):
        excerpt, lines = Excerpt(window, offset), list(_spoken_lines(window))
        for line, following in zip(lines, [*lines[1:], None], strict=False):
            goes_on = following is not None and _goes_on(line, following)
            spans = line.spans
            if following and goes_on and _is_carried_over(line, following):
                spans = _trimmed(window, spans, ".… ")
            for start, end in spans:
                excerpt.keep(start, end)
            excerpt.put(" " if goes_on else "\u2029", line.spans[-1][1])
        yield from read_excerpt(excerpt, source, knows)


def _goes_on(line: _Line, following: _Line) -> bool:
    if following.changes_speaker:
        return False
    if following.text[0].islower():
        return _is_carried_over(line, following) or not _FINISHED.search(line.text[-8:])
    return not following.follows_pause


def _is_carried_over(line: _Line, following: _Line) -> bool:
    return line.text.endswith(_DOTS) and following.text[0].islower()


def _spoken_lines(text: str) -> Iterator[_Line]:
    lines = list(_LINE.finditer(text))
    in_cue, paused, ended, voice, previous = False, False, 0.0, "", ""
    for line, following in zip(lines, [*lines[1:], None], strict=True):
        if timing := TIMING.match(line[1]):
            paused |= _seconds(timing[1]) - ended > _PAUSE
            in_cue, ended = True, _seconds(timing[2])
        elif not line[1]:
            in_cue = False
        elif in_cue and not (
            line[1].strip().isdigit() and following and TIMING.match(following[1])
        ):
            named = _VOICE.search(line[1])
            spans, marked = _spoken(text, *line.span(1))
            spoken = "".join(text[start:end] for start, end in spans)
            # Automatic captions scroll, and so show each line twice.
            if spoken and spoken != previous:
                yield _Line(spans, spoken, marked or bool(named and named[1] != voice), paused)
                paused, previous = False, spoken
            voice = named[1] if named else voice


def _spoken(text: str, start: int, end: int) -> tuple[list[tuple[int, int]], bool]:
    """A line's spoken stretches, and whether it is marked as a new speaker's."""
    edges = [start, *(at for one in _UNSPOKEN.finditer(text, start, end) for at in one.span()), end]
    spans = _trimmed(text, list(zip(edges[::2], edges[1::2], strict=True)), " \t")
    speaker = _NEW_SPEAKER.match(text, *spans[0]) if spans else None
    if speaker:
        spans = _trimmed(text, [(speaker.end(), spans[0][1]), *spans[1:]], " \t")
    if spans and text.startswith(_DOTS, spans[0][0]):
        first = spans[0][1] - len(text[slice(*spans[0])].lstrip(".… "))
        spans = _trimmed(text, [(first, spans[0][1]), *spans[1:]], " \t")
    return spans, speaker is not None


def _trimmed(text: str, spans: list[tuple[int, int]], ending: str) -> list[tuple[int, int]]:
    """Less any space at the start, and any of the characters of `ending` at the end."""
    spans = list(dropwhile(lambda span: not text[slice(*span)].strip(), spans))
    while spans and not text[slice(*spans[-1])].rstrip(ending):
        spans.pop()
    if spans:
        spans = [(spans[0][1] - len(text[slice(*spans[0])].lstrip()), spans[0][1]), *spans[1:]]
        spans[-1] = spans[-1][0], spans[-1][0] + len(text[slice(*spans[-1])].rstrip(ending))
    return spans


def _seconds(time: str) -> float:
    *larger, fraction = re.split("[.,:]", time)
    whole = sum(int(part) * 60**power for power, part in enumerate(reversed(larger)))
    return float(f"{whole}.{fraction}")
