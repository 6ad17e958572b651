"""The account of a run: what was done, what was left out and why."""

from collections import Counter
from dataclasses import dataclass, field


class Progress:
    """Receives news of a run as it goes. This one says nothing; the command line's draws bars."""

    def start(self, stage: str, total: int | None = None) -> None:
        """A stage begins, with `total` steps if that is known."""

    def advance(self, stage: str, steps: int = 1) -> None:
        """A stage went forward."""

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
    changed_by_harvest: int = 0
    rounds: int = 0
    queries: int = 0
    queries_skipped: Counter[str] = field(default_factory=Counter)
    pages: int = 0
    pages_by_site: Counter[str] = field(default_factory=Counter)
    pages_skipped: Counter[str] = field(default_factory=Counter)
    paragraphs_skipped: Counter[str] = field(default_factory=Counter)
    words_counted: int = 0
