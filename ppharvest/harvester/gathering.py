"""From queries to pages. Searches and downloads run ahead, but are taken in the order asked.

So which pages are used, and in what order, never depends on when the replies arrive.
"""

import math
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Self

from ppharvest.cache.store import Cache
from ppharvest.corpus.cleaning import RawPage
from ppharvest.errors import UsageError
from ppharvest.harvester.background import Background
from ppharvest.harvester.failures import Failure, NotCached
from ppharvest.harvester.queries import Query
from ppharvest.harvester.searching import Search, Searcher
from ppharvest.harvester.sources.base import Hit
from ppharvest.harvester.sources.catalogue import FORMS, Context, open_source
from ppharvest.records import Page

if TYPE_CHECKING:
    from ppharvest.harvester.remote_pages import Download, RemotePages

SEARCHING = "Searching"

_QUERIES_AHEAD = 32
_PAGES_AHEAD = 2000

IsCounted = Callable[[str], bool]


class Gatherer:
    """The sources, the cache and the budget of pages for one run."""

    def __init__(self, context: Context) -> None:
        options = context.options
        if not options.sources:
            raise UsageError(f"A harvest needs a --source: {FORMS}.")
        self._options = options
        self._context = context
        self._summary = context.summary
        self._progress = context.progress
        self._seen: set[str] = set()
        self.pages_left = options.max_pages or math.inf
        self.missed_offline = False
        # The queries that no source answered, and the reason under which each was counted.
        self._unanswered: dict[Query, str] = {}
        self.searchers: list[Searcher] = []
        self._listed: list[str] = []
        self.cache = Cache(context.cache_folder, context.progress.warn)
        with context.opened as opened:
            opened.callback(self.cache.close)
            self._background = Background()
            opened.callback(lambda: self._background.close(self._hang_up()))
            for place, choice in enumerate(options.sources):
                if choice in options.sources[:place]:
                    continue
                source = open_source(choice, self._context)
                if isinstance(source, list):
                    self._listed += source
                else:
                    self.searchers.append(Searcher(source, self.cache, self._background, options))
            self._opened = opened.pop_all()
        self._summary.cache = str(context.cache_folder)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._opened.close()

    def resume(self, run: str) -> None:
        """Name the run, so that it goes without the same searches each time that it is started."""
        for place, searcher in enumerate(self.searchers):
            searcher.resume(f"{run} {place}")

    def listed_pages(self, is_counted: IsCounted) -> Iterator[Page | RawPage]:
        """The pages of the URL lists."""
        return self._pages(map(Hit, self._listed), is_counted)

    def pages_for(
        self, queries: Sequence[Query], is_counted: IsCounted
    ) -> Iterator[Page | RawPage]:
        """The pages that answer these queries and that the run has not met yet."""
        yield from self._pages(self._hits(queries), is_counted)
        for searcher in self.searchers:
            searcher.check_answered()
        self._record_failures()

    def postponed_pages(self, is_counted: IsCounted) -> Iterator[Page | RawPage]:
        """The pages of the searches that failed, tried again once the plan has been followed."""
        return self._pages(self._postponed_hits(), is_counted)

    def _postponed_hits(self) -> Iterator[Hit]:
        for searcher in self.searchers:
            retried = searcher.retry_postponed(self._progress.warn)
            while self.pages_left and (answer := next(retried, None)):
                query, hits = answer
                if reason := self._unanswered.pop(query, None):
                    self._summary.queries_skipped -= Counter([reason])
                    self._summary.queries += 1
                yield from hits

    def _record_failures(self) -> None:
        for searcher in self.searchers:
            searcher.record_failures()

    def _hits(self, queries: Sequence[Query]) -> Iterator[Hit]:
        waiting = deque(queries)
        running: deque[list[Search]] = deque()
        most_hits = self._options.pages_per_query * len(self.searchers)
        while running or (waiting and self.pages_left):
            # No search starts unless its hits may be needed: none is wasted or cut short.
            room = len(running) < _QUERIES_AHEAD and len(running) * most_hits < self.pages_left
            if waiting and room:
                query = waiting.popleft()
                running.append([searcher.start(query) for searcher in self.searchers])
            else:
                yield from self._collect(running.popleft())
        if waiting:
            self._summary.queries_skipped["past --max-pages"] += len(waiting)

    def _collect(self, searches: list[Search]) -> list[Hit]:
        hits: list[Hit] = []
        failures: list[Failure] = []
        for searcher, search in zip(self.searchers, searches, strict=True):
            try:
                hits += searcher.finish(search, self._progress.warn)
            except Failure as failure:
                self.missed_offline |= isinstance(failure, NotCached)
                failures.append(failure)
        if len(failures) == len(searches):
            self._summary.queries_skipped[str(failures[0])] += 1
            self._unanswered[searches[0].request.query] = str(failures[0])
        else:
            self._record_failures()
            self._summary.queries += 1
        self._progress.advance(SEARCHING)
        return hits

    def _pages(self, hits: Iterable[Hit], is_counted: IsCounted) -> Iterator[Page | RawPage]:
        ahead: deque[Hit | Download] = deque()
        for hit in hits:
            try:
                if wanted := self._request(hit, is_counted):
                    ahead.append(wanted)
            except Failure as failure:
                self._summary.pages_skipped[str(failure)] += 1
            while ahead and (
                isinstance(ahead[0], Hit) or ahead[0].cached.done() or len(ahead) >= _PAGES_AHEAD
            ):
                yield from self._receive(ahead.popleft())
        while ahead:
            yield from self._receive(ahead.popleft())
        if "_remote" in vars(self):
            self._remote.check_network()

    def _request(self, hit: Hit, is_counted: IsCounted) -> "Hit | Download | None":
        """A page takes its share of the budgets even if it fails or was counted before.

        A run that is resumed or repeated therefore stops at the very same page.
        """
        address = hit.address if hit.page else self._remote.normalise(hit.address)
        if address in self._seen:
            return None
        self._seen.add(address)
        if not self.pages_left:
            raise Failure("past --max-pages")
        url = None if hit.page else self._remote.admit(address)
        self.pages_left -= 1
        if url is None:
            return hit
        if is_counted(address):
            self._remote.pass_over(url)
            raise Failure("already counted")
        return self._remote.start(url)

    def _receive(self, wanted: "Hit | Download") -> Iterator[Page | RawPage]:
        try:
            page = wanted.page if isinstance(wanted, Hit) else self._remote.finish(wanted)
        except Failure as failure:
            self.missed_offline |= isinstance(failure, NotCached)
            self._summary.pages_skipped[str(failure)] += 1
        else:
            assert page is not None
            yield page() if callable(page) else page

    @cached_property
    def _remote(self) -> "RemotePages":
        from ppharvest.harvester.remote_pages import RemotePages

        return RemotePages(self._context.client, self.cache, self._background)

    async def _hang_up(self) -> None:
        if "client" in vars(self._context):
            await self._context.client.connections.close()
        self.cache.close()
