"""From queries to pages. Searches and downloads run ahead, but are taken in the order asked.

So which pages are used, and in what order, never depends on when the replies arrive.
"""

import math
import time
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Self

from ppharvest.cache.store import Cache
from ppharvest.corpus.cleaning import RawPage
from ppharvest.errors import UsageError
from ppharvest.harvester.background import Background
from ppharvest.harvester.failures import Failure, NotCached, OutOfTime
from ppharvest.harvester.hits import HitRanking, snippets, text_of
from ppharvest.harvester.queries import Query
from ppharvest.harvester.searching import Search, Searcher
from ppharvest.harvester.sources.base import Hit, Hits
from ppharvest.harvester.sources.catalogue import FORMS, Context, open_source
from ppharvest.harvester.steps import Aim, Step
from ppharvest.records import Page

if TYPE_CHECKING:
    from ppharvest.harvester.remote_pages import Download, RemotePages

SEARCHING, READING = "Searching", "Reading pages"

_QUERIES_AHEAD = 32
_PAGES_AHEAD = 2000
_PAGES_OF_A_LATE_SEARCH = 3

IsCounted = Callable[[str], bool]


class _Allowance:
    """The pages and words that one step may take. Only a page at hand shows its length."""

    def __init__(self, step: Step, pages_taken: int) -> None:
        self._last_page = math.inf if step.pages is None else pages_taken + step.pages
        self._words = step.words

    def admits(self, hit: Hit, pages_taken: int) -> bool:
        if pages_taken >= self._last_page:
            return False
        if self._words is None or not (page := text_of(hit)):
            return True
        self._words -= sum(len(text.split()) for text in page.paragraphs)
        return self._words >= 0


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
        self.pages_taken = 0
        self._deadline = time.monotonic() + (options.max_time or math.inf)
        self._ranking = HitRanking({})
        # False once the sources have given hits, and none with any text.
        self.has_snippets = True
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

    def follow(self, step: Step, is_counted: IsCounted) -> Iterator[Page | RawPage]:
        """The pages or snippets of a step that the run has not met yet. Raises OutOfTime."""
        if step.keywords:
            self._ranking = HitRanking(step.keywords)
        self._progress.start(SEARCHING, len(step.queries))
        if step.aim is Aim.HEADS:
            yield from self._snippets(step, is_counted)
        elif step.aim is Aim.DOMAIN:
            yield from self._pages(self._richest(step), is_counted)
        else:
            yield from self._pages(self._hits(step), is_counted)
        for searcher in self.searchers:
            searcher.check_answered()
        self._record_failures()

    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def check_time(self) -> None:
        if self.seconds_left() <= 0:
            raise OutOfTime

    def postponed_pages(self, is_counted: IsCounted) -> Iterator[Page | RawPage]:
        """The pages of the searches that failed, tried again once the plan has been followed."""
        return self._pages(self._postponed_hits(), is_counted)

    def _postponed_hits(self) -> Iterator[Hit]:
        for searcher in self.searchers:
            retried = searcher.retry_postponed(self._progress.warn)
            while self.pages_left and (answer := next(retried, None)):
                self.check_time()
                query, hits = answer
                if reason := self._unanswered.pop(query, None):
                    self._summary.queries_skipped -= Counter([reason])
                    self._summary.queries += 1
                yield from hits if query.preposition else hits[:_PAGES_OF_A_LATE_SEARCH]

    def _record_failures(self) -> None:
        for searcher in self.searchers:
            searcher.record_failures()

    def _richest(self, step: Step) -> Iterator[Hit]:
        """The best hits of all searches for keywords so far."""
        has_text = []
        for hits in chain.from_iterable(self._answers(step)):
            self._ranking.add(hits)
            has_text += [bool(hit.page or hit.snippet) for hit in hits]
        self.has_snippets = any(has_text) if has_text else self.has_snippets
        allowance = _Allowance(step, self.pages_taken)
        for hit in self._ranking.best_first():
            if self._address(hit) not in self._seen:
                if not self.pages_left or not allowance.admits(hit, self.pages_taken):
                    break
                yield hit

    def _snippets(self, step: Step, is_counted: IsCounted) -> Iterator[Page]:
        words_left = float(step.words or 0)
        for place, answers in enumerate(self._answers(step)):
            for hits in answers:
                self._ranking.add(hits)
            ranked = self._ranking.best_first(chain.from_iterable(answers))
            unread = (hit for hit in ranked if self._address(hit) not in self._seen)
            allowed = (hit for hit in unread if hit.page or self._remote.is_allowed(hit.address))
            kept_for_later = words_left * (1 - 1 / (len(step.queries) - place))
            for hit, text in snippets(step.queries[place], allowed):
                if words_left - (words := len(text.split())) < kept_for_later:
                    break
                # Charged even if its page is counted, so that a repeated run stops at the same one.
                words_left -= words
                if hit.page:
                    yield Page(hit.address, (text,))
                elif not is_counted(self._address(hit)):
                    # Under its own address it would keep the page from ever being downloaded.
                    yield Page(f"{hit.address}#snippet", (text,))

    def _hits(self, step: Step) -> Iterator[Hit]:
        allowance = _Allowance(step, self.pages_taken)
        for hit in chain.from_iterable(chain.from_iterable(self._answers(step))):
            is_new = self.pages_left and self._address(hit) not in self._seen
            if is_new and not allowance.admits(hit, self.pages_taken):
                self._summary.pages_skipped["past the harvest's budget"] += 1
            else:
                yield hit

    def _answers(self, step: Step) -> Iterator[list[Hits]]:
        """For each query in turn, the hits of each source."""
        waiting = deque(step.queries)
        running: deque[list[Search]] = deque()
        for_pages = step.aim is Aim.DECISIONS
        each = step.pages_per_query or self._options.most_pages_per_query
        most_pages = each * len(self.searchers) if for_pages else 0
        while running or (waiting and self.pages_left):
            self.check_time()
            # No search starts unless its hits may be needed: none is wasted or cut short.
            room = len(running) < _QUERIES_AHEAD and len(running) * most_pages < self.pages_left
            if waiting and room:
                query = waiting.popleft()
                running.append(
                    [
                        one.start(query, each if for_pages else one.hits_at_once, step.fall_back)
                        for one in self.searchers
                    ]
                )
            else:
                yield self._collect(running.popleft())
        if waiting:
            self._summary.queries_skipped["past --max-pages"] += len(waiting)

    def _collect(self, searches: list[Search]) -> list[Hits]:
        hits = [Hits() for _ in searches]
        failures: list[Failure] = []
        for place, (searcher, search) in enumerate(zip(self.searchers, searches, strict=True)):
            try:
                hits[place] = searcher.finish(search, self._progress.warn)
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

    def _address(self, hit: Hit) -> str:
        return hit.address if hit.page else self._remote.normalise(hit.address)

    def _request(self, hit: Hit, is_counted: IsCounted) -> "Hit | Download | None":
        """A page takes its share of the budgets even if it fails or was counted before.

        A run that is resumed or repeated therefore stops at the very same page.
        """
        address = self._address(hit)
        if address in self._seen:
            return None
        self._seen.add(address)
        if not self.pages_left:
            raise Failure("past --max-pages")
        url = None if hit.page else self._remote.admit(address)
        self.pages_left -= 1
        self.pages_taken += 1
        if url is None:
            return hit
        if is_counted(address):
            self._remote.pass_over(url)
            raise Failure("already counted")
        return self._remote.start(url)

    def _receive(self, wanted: "Hit | Download") -> Iterator[Page | RawPage]:
        self.check_time()
        self._progress.advance(READING)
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
