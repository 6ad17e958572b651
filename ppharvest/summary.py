"""The account of a run: what was done, what was left out and why."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields

# Confidences: below the first an attachment is doubtful, and below the second probably wrong.
DOUBTFUL_BELOW, UNLIKELY_BELOW = 0.7, 0.5
_HOST = re.compile(r"\w+://(?:[^/@]*@)?(\[[^\]]*\]|[^/:?#]+)")
_PLACE_IN_FILE = re.compile(r"(?::\d+)?(?:#\d+)?$")


class Progress:
    """Receives news of a run as it goes. This one says nothing; the command line's draws bars."""

    def start(self, stage: str, total: int | None = None) -> None:
        """A stage begins, with `total` steps if that is known."""

    def advance(self, stage: str, steps: int = 1) -> None:
        """A stage went forward."""

    def expect(self, seconds: float) -> None:
        """The run should be over within this time."""

    def warn(self, message: str) -> None:
        """Something was left out, or needs the user's attention."""


@dataclass(slots=True)
class Summary:
    """Totals of one command. The counters of skipped and failed things are keyed by reason."""

    language: str = ""
    lexicon: str = ""
    cache: str = ""
    documents: int = 0
    documents_skipped: Counter[str] = field(default_factory=Counter)
    sentences: int = 0
    sentences_skipped: Counter[str] = field(default_factory=Counter)
    pps: int = 0
    ambiguous: int = 0
    settled: int = 0
    moved: int = 0
    doubtful: int = 0
    unlikely: int = 0
    # The lines of the overrides file that covered some PP.
    overrides_matched: set[int] = field(default_factory=set)
    answers: int = 0
    answers_skipped: Counter[str] = field(default_factory=Counter)
    changed_by_harvest: int = 0
    # The PPs in doubt before a harvest, and after it.
    doubts_of_harvest: tuple[int, int] | None = None
    # Why the harvest stopped, and what a dry run foresees.
    stopped: str = ""
    estimate: list[str] = field(default_factory=list)
    rounds: int = 0
    queries: int = 0
    queries_skipped: Counter[str] = field(default_factory=Counter)
    pages: int = 0
    snippets: int = 0
    pages_by_site: Counter[str] = field(default_factory=Counter)
    pages_skipped: Counter[str] = field(default_factory=Counter)
    paragraphs_skipped: Counter[str] = field(default_factory=Counter)
    words_counted: int = 0

    @contextmanager
    def counting_snippets(self) -> Iterator[None]:
        """Within this, what is counted as a page is only a snippet of one."""
        pages = self.pages, self.pages_by_site, self.pages_skipped
        self.pages, self.pages_by_site, self.pages_skipped = 0, Counter(), Counter()
        try:
            yield
        finally:
            self.snippets += self.pages
            self.pages, self.pages_by_site, self.pages_skipped = pages

    def add(self, other: "Summary") -> None:
        """Take in the totals that a worker made."""
        for name in (one.name for one in fields(self) if one.type is int):
            setattr(self, name, getattr(self, name) + getattr(other, name))
        self.overrides_matched |= other.overrides_matched

    def count_doubts(self, confidences: Iterable[float | None]) -> None:
        rated = [one for one in confidences if one is not None]
        self.doubtful += sum(one < DOUBTFUL_BELOW for one in rated)
        self.unlikely += sum(one < UNLIKELY_BELOW for one in rated)


def site_of(address: str) -> str:
    """A page's host, or its file."""
    host = _HOST.match(address)
    return host[1].lower() if host else _PLACE_IN_FILE.sub("", address, count=1)


def describe(summary: Summary) -> str:
    """One line for each kind of thing that the command handled, then its losses by reason."""
    pps = _list(
        (summary.pps, "found"),
        (summary.ambiguous, "ambiguous"),
        (summary.settled, "settled"),
        (summary.moved, "moved"),
    )
    rounds = f" in {summary.rounds} rounds" if summary.rounds > 1 else ""
    rows = {
        "Language": [summary.language],
        "Documents": _account(summary.documents, "read", summary.documents_skipped),
        "Sentences": _account(summary.sentences, "read", summary.sentences_skipped),
        "PPs": [pps or ("none found" if summary.sentences else "")],
        "Doubtful": [_doubts(summary)],
        "Changed": _gains(summary),
        "Stopped": [summary.stopped],
        "Planned": summary.estimate,
        "Queries": _account(summary.queries, f"made{rounds}", summary.queries_skipped),
        "Pages": _account(summary.pages, "used", summary.pages_skipped),
        "Snippets": [_list((summary.snippets, "used"))],
        "Paragraphs": _reasons(summary.paragraphs_skipped),
        "Words": [_list((summary.words_counted, "counted"))],
        "Answers": _account(summary.answers, "learnt", summary.answers_skipped),
        "Lexicon": [summary.lexicon],
        "Cache": [summary.cache],
    }
    return "\n".join(
        f"{'' if place else label:<12}{line}"
        for label, lines in rows.items()
        for place, line in enumerate(lines)
        if line
    )


def _doubts(summary: Summary) -> str:
    if not summary.doubtful:
        return ""
    worse = f", {summary.unlikely:,} of them under {UNLIKELY_BELOW:.0%}" * bool(summary.unlikely)
    return f"{summary.doubtful:,} under {DOUBTFUL_BELOW:.0%} confidence{worse}"


def _gains(summary: Summary) -> list[str]:
    if summary.doubts_of_harvest is None:
        return []
    before, after = summary.doubts_of_harvest
    doubts = f"doubtful PPs: {before:,} before it, {after:,} after"
    return [f"{summary.changed_by_harvest:,} by the harvest; {doubts}"]


def _list(*counts: tuple[int, str]) -> str:
    return ", ".join(f"{number:,} {name}" for number, name in counts if number)


def _account(number: int, verb: str, skipped: Counter[str]) -> list[str]:
    reasons = _reasons(skipped)
    return [f"{number:,} {verb}", *reasons] if number or reasons else []


def _reasons(skipped: Counter[str]) -> list[str]:
    ordered = sorted((+skipped).items(), key=lambda item: (-item[1], item[0]))
    return [f"{number:,} skipped: {reason}" for reason, number in ordered]
