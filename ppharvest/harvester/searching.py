"""Putting queries to one source: the cache, the fall-back, and what a failed search costs."""

import asyncio
import inspect
import json
from collections.abc import Awaitable, Callable, Coroutine, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import asdict
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from ppharvest.cache.store import Cache
from ppharvest.errors import SourceError
from ppharvest.harvester.background import Background
from ppharvest.harvester.failures import Failure, NotCached, SourceDown
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.queries import Query
from ppharvest.harvester.sources.base import Hit, Hits, Source
from ppharvest.records import Page

_MOST_FAILURES_IN_A_ROW = 10
_HITS_AT_ONCE = 100
_FAILED = "search failed"


class Request(NamedTuple):
    query: Query
    limit: int
    # Whether `X Prep` alone is asked when the query finds nothing.
    fall_back: bool


class Search(NamedTuple):
    request: Request
    hits: Future[Hits]


class Searcher:
    """A search that fails is postponed to the end of the harvest.

    What a harvest asks next depends on the pages that it has. So once it has gone on without a
    search, a resumed run must do without it at the same point, even if it would now succeed.
    """

    def __init__(
        self, source: Source, cache: Cache, background: Background, options: HarvestOptions
    ) -> None:
        self._source = source
        self._cache = cache
        self._background = background
        self._options = options
        self._key: str | None = getattr(source, "cache_key", None)
        self.name = self._key or type(source).__name__
        # How many hits one request gives, when they are wanted for their snippets or their ranks.
        self.hits_at_once: int = getattr(source, "hits_at_once", _HITS_AT_ONCE)
        self._is_async = inspect.iscoroutinefunction(source.search)
        # Many queries share one fall-back.
        self._fall_backs: dict[tuple[Query, int], asyncio.Task[Hits]] = {}
        self._has_answered = False
        self._failures: list[str] = []
        self._run: str | None = None
        self._postponed: list[Request] = []
        self._unrecorded: list[Request] = []

    def resume(self, run: str) -> None:
        """Keep the record of failed searches under this name, and follow what it holds."""
        self._run = run

    def start(self, query: Query, limit: int | None = None, fall_back: bool = True) -> Search:
        """`limit` is by default the option's number of pages for each query."""
        request = Request(query, limit or self._options.most_pages_per_query, fall_back)
        if self._run and self._cache.get("plan", self._record_key(request)):
            failed: Future[Hits] = Future()
            failed.set_exception(_FailedBefore(_FAILED))
            return Search(request, failed)
        return self._send(request)

    def finish(self, search: Search, warn: Callable[[str], None]) -> Hits:
        """Wait for the hits. Raises Failure, or SourceError if the source is of no more use."""
        try:
            hits = search.hits.result()
        except SourceDown:
            raise
        except _FailedBefore:
            self._postponed.append(search.request)
            raise
        except SourceError as error:
            self._note_failure(error, warn, "It will be tried again at the end of the harvest.")
            if len(self._failures) >= _MOST_FAILURES_IN_A_ROW:
                raise self._give_up() from error
            self._postponed.append(search.request)
            self._unrecorded.append(search.request)
            raise Failure(_FAILED) from error
        self._has_answered, self._failures = True, []
        return hits

    def record_failures(self) -> None:
        """To be called before the harvest goes on without the searches that have failed."""
        while self._run and self._unrecorded:
            self._cache.put("plan", self._record_key(self._unrecorded.pop()), {})

    def check_answered(self) -> None:
        if self._failures and not self._has_answered:
            raise self._give_up()

    def retry_postponed(self, warn: Callable[[str], None]) -> Iterator[tuple[Query, Hits]]:
        """The searches that succeed this time. The others are left to the next run."""
        postponed, self._postponed = self._postponed, []
        self._fall_backs, self._failures = {}, []
        for request in postponed:
            try:
                hits = self._send(request).hits.result()
            except SourceDown:
                raise
            except NotCached:
                continue
            except SourceError as error:
                self._note_failure(error, warn, "Run the same command again to try it once more.")
                if len(self._failures) >= _MOST_FAILURES_IN_A_ROW:
                    break
            else:
                self._has_answered, self._failures = True, []
                yield request.query, hits
        self.check_answered()

    def _note_failure(self, error: SourceError, warn: Callable[[str], None], sequel: str) -> None:
        cause = str(error)[:200]
        if cause not in self._failures:
            warn(f"A search of {self.name} failed: {cause}. {sequel}")
        self._failures.append(cause)

    def _give_up(self) -> SourceError:
        return SourceError(
            f"The searches of {self.name} keep failing: {self._failures[-1]}. Check the source, "
            "then run the same command again: it will go on from here."
        )

    def _record_key(self, request: Request) -> str:
        return json.dumps([self._run, "postponed", _terms(request.query), *request[1:]])

    def _send(self, request: Request) -> Search:
        run = self._background.submit if self._is_async else _run_here
        return Search(request, run(self._find(*request)))

    async def _find(self, query: Query, limit: int, fall_back: bool) -> Hits:
        if not query.noun:
            return await self._ask_frame(query.without_noun(), limit)
        # Also topping up a short answer would cost more pages for no better decisions.
        hits = await self._ask(query, limit)
        if hits or not fall_back:
            return hits
        hits = await self._ask_frame(query.without_noun(), limit)
        return Hits(hits, hits.total, fell_back=True)

    def _ask_frame(self, query: Query, limit: int) -> Awaitable[Hits]:
        if not self._is_async:
            return self._ask(query, limit)
        if (query, limit) not in self._fall_backs:
            self._fall_backs[query, limit] = asyncio.create_task(self._ask(query, limit))
        return self._fall_backs[query, limit]

    async def _ask(self, query: Query, limit: int) -> Hits:
        if self._key is None:
            return await self._search(query, limit)
        key = json.dumps([self._key, limit, _terms(query)])
        if not self._options.refresh and (entry := self._cache.get("search", key)):
            return _restore(entry.fields)
        if self._options.offline:
            raise NotCached
        fields = _store(await self._search(query, limit))
        self._cache.put("search", key, fields)
        return _restore(fields)

    async def _search(self, query: Query, limit: int) -> Hits:
        found = self._source.search(query, limit)
        if not isinstance(found, Iterable):
            # A plain method may hand back an awaitable, which needs the loop all the same.
            waiting = asyncio.wait_for(found, None)
            found = await waiting if self._is_async else self._background.submit(waiting).result()
        return Hits(islice(found, limit), found.total if isinstance(found, Hits) else None)


class _FailedBefore(Failure):
    """The run that this one resumes went on without the search."""


def _run_here(work: Coroutine[Any, Any, Hits]) -> Future[Hits]:
    """With a plain source `work` never suspends, so it runs to its end without a loop."""
    done: Future[Hits] = Future()
    try:
        work.send(None)
    except StopIteration as end:
        done.set_result(end.value)
    except (SourceError, Failure) as error:
        done.set_exception(error)
    return done


def _terms(query: Query) -> list[object]:
    """Caches hold searches under these, in this order."""
    forms = (query.head_forms, query.preposition_forms, query.noun_forms)
    return [*query.lemmas, *forms, query.language]


def _store(hits: Hits) -> dict[str, Any]:
    pages = (hit.page() if callable(hit.page) else hit.page for hit in hits)
    return {
        "hits": [
            (hit.address, page and asdict(page)) for hit, page in zip(hits, pages, strict=True)
        ],
        "snippets": [hit.read_snippet() for hit in hits],
        "total": hits.total,
    }


def _restore(fields: dict[str, Any]) -> Hits:
    """The entries that version 0.1 stored have neither snippets nor a total."""
    hits = Hits(total=fields.get("total"))
    for (address, stored), snippet in zip_longest(fields["hits"], fields.get("snippets", ())):
        page = stored and Page(stored["address"], tuple(stored["paragraphs"]), stored["title"])
        hits.append(Hit(address, page, snippet or ""))
    return hits
