"""The one way that pages get into a lexicon, whether from a corpus or from a harvest.

    add → prepare (workers) → drop repeats (here, in order) → count (workers) → store (here)

Pages are stored in the order that they were added, so the lexicon always holds the counts of a
beginning of the input, and a run that is killed and started again ends with the same counts.
"""

import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from typing import Self

from ppharvest.corpus.cleaning import RawPage, Unusable, page_results, time_limit, weight
from ppharvest.corpus.page_tasks import (
    BATCH_CHARACTERS,
    Prepared,
    count_pages,
    prepare_pages,
)
from ppharvest.corpus.repeats import Admitted, RepeatFilter
from ppharvest.errors import ParserError
from ppharvest.lexicon.counting import Tally
from ppharvest.lexicon.storage.lexicon import Lexicon, PageRecord
from ppharvest.records import Page
from ppharvest.summary import site_of
from ppharvest.workers import BatchTask, Executor, InProcess, WorkerPool
from ppharvest.workspace.workspace import Workspace

# Counts are stored when they take this much memory, or have waited this long.
STORE_BYTES = 60_000_000
STORE_SECONDS = 20
# Outside parsers are far slower, and lose a whole batch when they fail.
OUTSIDE_BATCH_CHARACTERS = 60_000
# Enough waiting work to keep each worker busy while counts are being stored.
_BATCHES_AHEAD = 4


class Learner:
    """A context manager that holds the lexicon's write lock, and flushes if its block ends well.

    `cluster` takes the place of the local worker processes; `workspace.jobs` is then its size.
    """

    def __init__(self, workspace: Workspace, cluster: Executor | None = None) -> None:
        self._workspace = workspace
        self._summary = workspace.summary
        self._settings = workspace.portable_settings()
        self._opened = ExitStack()
        self._workers = cluster or self._opened.enter_context(WorkerPool(workspace.jobs))
        self._filter: RepeatFilter | None = None
        self._parallel = cluster is not None or workspace.jobs > 1
        builtin = workspace.settings.parser == "builtin"
        self._batch_size = BATCH_CHARACTERS if builtin else OUTSIDE_BATCH_CHARACTERS
        self._arrived: list[Page | RawPage] = []
        self._arrived_size = 0
        self._preparing: deque[BatchTask[Page | RawPage, list[Prepared | Unusable]]] = deque()
        self._admitted: list[Admitted] = []
        self._admitted_size = 0
        self._counting: deque[BatchTask[Admitted, Tally]] = deque()
        self._counted: list[tuple[Tally, list[PageRecord]]] = []
        self._stored_at = time.monotonic()
        self._parser_failure: ParserError | None = None
        self._any_counted = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        with self._opened:
            if kind is not None:
                self._store()
                return
            self.flush()
            if self._parser_failure and not self._any_counted:
                raise self._parser_failure

    def add(self, page: Page | RawPage) -> None:
        """Take a page, waiting if too many are under way."""
        self._arrived.append(page)
        self._arrived_size += weight(page)
        if self._arrived_size >= self._batch_size:
            self._start_preparing(in_workers=self._parallel)
            self._advance(_BATCHES_AHEAD * self._workspace.jobs)

    def flush(self) -> None:
        """Put everything that was added into the lexicon."""
        # A last few pages are not worth starting a worker for.
        self._start_preparing(in_workers=self._parallel and bool(self._preparing))
        while self._preparing:
            self._admit(self._preparing.popleft())
        self._start_counting(in_workers=self._parallel and bool(self._counting))
        self._advance(0)
        self._store()

    def _advance(self, ahead: int) -> None:
        """Take in the batches that are finished, and wait until at most `ahead` are not."""
        while self._preparing and (len(self._preparing) > ahead or self._preparing[0].done()):
            self._admit(self._preparing.popleft())
        while self._counting and (len(self._counting) > ahead or self._counting[0].done()):
            self._collect(self._counting.popleft())

    def _start_preparing(self, *, in_workers: bool) -> None:
        pages, self._arrived, self._arrived_size = self._arrived, [], 0
        if pages:
            # Only a process of its own can be stopped if the cleaner hangs.
            in_workers |= any(isinstance(page, RawPage) for page in pages)
            assert self._settings.lang is not None
            task = partial(prepare_pages, self._settings.lang)
            executor = self._workers if in_workers else InProcess()
            self._preparing.append(BatchTask(executor, task, pages, time_limit))

    def _admit(self, batch: BatchTask[Page | RawPage, list[Prepared | Unusable]]) -> None:
        usable = []
        for one in page_results(batch):
            if isinstance(one, Unusable):
                self._summary.pages_skipped[one.reason] += 1
                continue
            usable.append((one.page, one.marks))
            if one.foreign:
                self._summary.paragraphs_skipped["another language"] += one.foreign
        for page in self._repeats().admit(usable) if usable else ():
            self._admitted.append(page)
            self._admitted_size += sum(map(len, page.paragraphs))
            if self._admitted_size >= self._batch_size:
                self._start_counting(in_workers=self._parallel)

    def _repeats(self) -> RepeatFilter:
        """Opened with the first usable page, so that useless input leaves no lexicon behind."""
        if self._filter is None:
            lexicon = self._opened.enter_context(locked_lexicon(self._workspace))
            self._filter = RepeatFilter(lexicon, self._summary)
            self._opened.callback(self._filter.close)
        return self._filter

    def _start_counting(self, *, in_workers: bool) -> None:
        pages, self._admitted, self._admitted_size = self._admitted, [], 0
        if not pages:
            return
        # A caller's own parser object cannot be rebuilt in another process.
        if in_workers and isinstance(self._settings.parser, str):
            task = partial(count_pages, replace(self._settings, lexicon=None))
            self._counting.append(BatchTask(self._workers, task, pages))
        else:
            self._counting.append(
                BatchTask(InProcess(), partial(count_pages, self._workspace), pages)
            )

    def _collect(self, batch: BatchTask[Admitted, Tally]) -> None:
        try:
            results = batch.results()
        except ParserError as error:
            self._give_up(batch.items, error)
            return
        for pages, result in results:
            if isinstance(result, Exception):
                where = pages[0].record.address
                self._give_up(pages, ParserError(f"{where} could not be parsed: {result!r}"))
            else:
                self._counted.append((result, [page.record for page in pages]))
                self._any_counted = True
        held = sum(tally.size for tally, _ in self._counted)
        if held >= STORE_BYTES or time.monotonic() - self._stored_at >= STORE_SECONDS:
            self._store()

    def _give_up(self, pages: list[Admitted], error: ParserError) -> None:
        self._parser_failure = error
        self._summary.pages_skipped["the parser failed"] += len(pages)
        self._workspace.progress.warn(str(error))

    def _store(self) -> None:
        counted, self._counted = self._counted, []
        if counted:
            records = [record for _, some in counted for record in some]
            tally = Tally.sum([tally for tally, _ in counted])
            self._workspace.writable_lexicon().add(tally, records)
            self._repeats().release(records)
            self._summary.pages += len(records)
            self._summary.words_counted += sum(record.words for record in records)
            self._summary.pages_by_site.update(site_of(record.address) for record in records)
        self._stored_at = time.monotonic()


@contextmanager
def locked_lexicon(workspace: Workspace) -> Iterator[Lexicon]:
    """The workspace's lexicon, once no other run is counting into it."""
    lexicon = workspace.writable_lexicon()
    waiting = f"Another run is counting into {lexicon.path}; waiting for it to end."
    with lexicon.write_lock(partial(workspace.progress.warn, waiting)):
        yield lexicon
