"""The account of one reading of the inputs."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ppharvest.documents.streams import Unreadable
from ppharvest.errors import ParserError, PPHarvestError
from ppharvest.records import Paragraph
from ppharvest.summary import Progress, Summary

_MOST_WARNINGS = 50
# A parser that fails on so many batches before its first success will not do better.
_HOPELESS = 10
_PARSER_FAILED = "the parser failed on these documents"


class Decisions(NamedTuple):
    """What became of a batch. `heads` holds the kept heads of each PP, in order."""

    sentences: int
    ambiguous: int
    settled: int
    moved: int
    heads: list[tuple[int, ...]]


class ReadingLog:
    """`run` reads its inputs several times. The last reading's totals stand, and `said` keeps a
    warning from being given twice."""

    def __init__(self, summary: Summary, progress: Progress, said: set[str], stage: str) -> None:
        self._summary, self._progress, self._said, self._stage = summary, progress, said, stage
        self._failure: PPHarvestError | None = None
        # If no batch is ever parsed, the failure is an error and needs no warning first.
        self._unsaid: list[str] = []
        self._batches = 0
        summary.documents = summary.sentences = summary.pps = 0
        summary.ambiguous = summary.settled = summary.moved = 0
        summary.documents_skipped, summary.sentences_skipped = Counter(), Counter()
        del summary.paragraphs_skipped[_PARSER_FAILED]
        progress.start(stage)

    def document_read(self) -> None:
        self._summary.documents += 1

    def document_skipped(self, error: Unreadable) -> None:
        self._summary.documents_skipped[error.reason] += 1
        self.warn(str(error))

    def sentence_unreadable(self, problem: str) -> None:
        self._summary.sentences_skipped["unreadable"] += 1
        self.warn(f"{problem}; this sentence is not analysed.")

    def parser_failed(self, error: ParserError, lost: Sequence[Paragraph]) -> None:
        first, last = lost[0], lost[-1]
        self._failure = error
        self._unsaid.append(
            f"{error}\nLeft out: from character {first.offset:,} of {first.source} "
            f"to character {last.locate(len(last.text)):,} of {last.source}."
        )
        self._summary.paragraphs_skipped[_PARSER_FAILED] += len(lost)
        if self._batches:
            self._tell_failures()
        elif len(self._unsaid) == _HOPELESS:
            raise error

    def add(self, decisions: Decisions, before: Sequence[tuple[int, ...]] | None = None) -> None:
        summary = self._summary
        if before is not None:
            earlier = before[summary.pps : summary.pps + len(decisions.heads)]
            pairs = zip(earlier, decisions.heads, strict=False)
            summary.changed_by_harvest += sum(set(old) != set(new) for old, new in pairs)
        summary.sentences += decisions.sentences
        summary.pps += len(decisions.heads)
        summary.ambiguous += decisions.ambiguous
        summary.settled += decisions.settled
        summary.moved += decisions.moved
        self._batches += 1
        self._tell_failures()
        self._progress.advance(self._stage, decisions.sentences)

    def close(self) -> None:
        if self._failure and not self._batches:
            raise self._failure

    def warn(self, message: str) -> None:
        if message in self._said or len(self._said) > _MOST_WARNINGS:
            return
        self._said.add(message)
        if len(self._said) > _MOST_WARNINGS:
            message = "There are more faults. They are counted in the summary, and not listed."
        self._progress.warn(message)

    def _tell_failures(self) -> None:
        while self._unsaid:
            self.warn(self._unsaid.pop(0))
