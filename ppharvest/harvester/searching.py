"""Putting queries to one source: the cache, the fall-back, and what a failed search costs."""

import asyncio
import inspect
import json
from collections.abc import Awaitable, Callable, Coroutine, Iterable
from concurrent.futures import Future
from dataclasses import asdict, astuple
from itertools import islice
from typing import Any

from ppharvest.cache.store import Cache
from ppharvest.errors import SourceError
from ppharvest.harvester.background import Background
from ppharvest.harvester.failures import Failure, NotCached, SourceDown
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.queries import Query
from ppharvest.harvester.sources.base import Hit, Source
from ppharvest.records import Page

_MOST_FAILURES_IN_A_ROW = 10


class Searcher:
    def __init__(
        self, source: Source, cache: Cache, background: Background, options: HarvestOptions
    ) -> None:
        self._source = source
        self._cache = cache
        self._background = background
        self._options = options
        self._key: str | None = getattr(source, "cache_key", None)
        self.name = self._key or type(source).__name__
        self._is_async = inspect.iscoroutinefunction(source.search)
        # Many queries share one fall-back.
        self._fall_backs: dict[Query, asyncio.Task[list[Hit]]] = {}
        self._has_answered = False
        self._failures: list[str] = []

    def start(self, query: Query) -> Future[list[Hit]]:
        if self._is_async:
            return self._background.submit(self._find(query))
        return _run_here(self._find(query))

    def finish(self, search: Future[list[Hit]], warn: Callable[[str], None]) -> list[Hit]:
        """Wait for the hits. Raises Failure, or SourceError if the source is of no more use."""
        try:
            hits = search.result()
        except SourceDown:
            raise
        except SourceError as error:
            cause = str(error)[:200]
            if cause not in self._failures:
                warn(f"A search of {self.name} failed: {cause}. The next run will try it again.")
            self._failures.append(cause)
            if len(self._failures) >= _MOST_FAILURES_IN_A_ROW:
                raise self._give_up() from error
            raise Failure("search failed") from error
        self._has_answered, self._failures = True, []
        return hits

    def check_answered(self) -> None:
        if self._failures and not self._has_answered:
            raise self._give_up()

    def _give_up(self) -> SourceError:
        return SourceError(
            f"The searches of {self.name} keep failing: {self._failures[-1]}. Check the source, "
            "then run the same command again: it will go on from here."
        )

    async def _find(self, query: Query) -> list[Hit]:
        # Also topping up a short answer would cost more pages for no better decisions.
        hits = await self._ask(query) if query.noun else []
        return hits or await self._fall_back(query.without_noun())

    def _fall_back(self, query: Query) -> Awaitable[list[Hit]]:
        if not self._is_async:
            return self._ask(query)
        if query not in self._fall_backs:
            self._fall_backs[query] = asyncio.create_task(self._ask(query))
        return self._fall_backs[query]

    async def _ask(self, query: Query) -> list[Hit]:
        if self._key is None:
            return await self._search(query)
        key = json.dumps([self._key, self._options.pages_per_query, astuple(query)])
        if not self._options.refresh and (entry := self._cache.get("search", key)):
            return [_restore(*hit) for hit in entry.fields["hits"]]
        if self._options.offline:
            raise NotCached
        stored = [_store(hit) for hit in await self._search(query)]
        self._cache.put("search", key, {"hits": stored})
        return [_restore(*hit) for hit in stored]

    async def _search(self, query: Query) -> list[Hit]:
        limit = self._options.pages_per_query
        found = self._source.search(query, limit)
        if not isinstance(found, Iterable):
            # A plain method may hand back an awaitable, which needs the loop all the same.
            waiting = asyncio.wait_for(found, None)
            found = await waiting if self._is_async else self._background.submit(waiting).result()
        return list(islice(found, limit))


def _run_here(work: Coroutine[Any, Any, list[Hit]]) -> Future[list[Hit]]:
    """With a plain source `work` never suspends, so it runs to its end without a loop."""
    done: Future[list[Hit]] = Future()
    try:
        work.send(None)
    except StopIteration as end:
        done.set_result(end.value)
    except (SourceError, Failure) as error:
        done.set_exception(error)
    return done


def _store(hit: Hit) -> tuple[str, dict[str, Any] | None]:
    page = hit.page() if callable(hit.page) else hit.page
    return hit.address, asdict(page) if page else None


def _restore(address: str, page: dict[str, Any] | None) -> Hit:
    if page is None:
        return Hit(address)
    return Hit(address, Page(page["address"], tuple(page["paragraphs"]), page["title"]))
