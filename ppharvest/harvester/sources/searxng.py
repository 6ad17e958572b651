"""The general web, through a SearXNG or searx instance."""

import asyncio
from typing import Any

from ppharvest.errors import SourceError
from ppharvest.harvester.queries import Query
from ppharvest.harvester.sources.base import Cost, Hit, Hits
from ppharvest.harvester.sources.wording import quoted, spell
from ppharvest.harvester.web.api import (
    NAMED_HOST_PACE,
    SEARCH_TIMEOUT,
    call,
    results,
    service_address,
)
from ppharvest.harvester.web.client import Client, Errand
from ppharvest.harvester.web.pacing import Pace

# Each search goes on to every engine behind the instance, and these suspend a fast caller.
_SECONDS_BETWEEN_SEARCHES = 2.0
_MOST_WORDINGS = 3
# Engines give about ten results at a time.
_FULL_PAGE = 10
_REMEDIES = {
    **dict.fromkeys(
        (401, 403, 404),
        "Check the address, and that its settings.yml lists json under search.formats.",
    ),
    429: "Its limiter allows 4 searches an hour: set server.limiter to false in its settings.yml.",
}


class SearXNG:
    hits_at_once = _FULL_PAGE

    def __init__(self, address: str, client: Client) -> None:
        url = service_address(address, "searxng:http://localhost:8888")
        self._url = url.copy_with(path=url.path.rstrip("/").removesuffix("/search") + "/search")
        self._client = client
        self._one_search = asyncio.Lock()
        # The engines that have given results in this run, and those that the instance lists.
        self._proven: set[str] = set()
        self._configured: set[str] | None = None
        self.cache_key = f"searxng:{self._url}"
        delay = client.options.delay
        pace = Pace(connections=1, delay=_SECONDS_BETWEEN_SEARCHES if delay is None else delay)
        self._throttle = client.service(self.cache_key, pace)
        client.welcome(self._url, NAMED_HOST_PACE)

    def cost(self) -> Cost:
        seconds = _MOST_WORDINGS * self._throttle.pace.seconds_a_request()
        # Nearly every page is on a site of its own, whose robots.txt is read first. Sites are
        # visited side by side, so a page takes little of the run's time.
        return Cost(seconds, 0.05, _MOST_WORDINGS, 2)

    async def search(self, query: Query, limit: int) -> Hits:
        found: dict[str, Hit] = {}
        async with self._one_search:
            # Wordings are not joined: engines differ in whether and how they read OR.
            for wording in spell(query, joins_elisions=False)[:_MOST_WORDINGS]:
                seen: set[str] = set()
                number = 1
                while len(found) < limit:
                    hits = await self._page_of_hits(quoted(wording), query.language, number)
                    found |= {hit.address: hit for hit in hits if hit.address not in found}
                    addresses = {hit.address for hit in hits}
                    if len(hits) < _FULL_PAGE // 2 or addresses <= seen:
                        break
                    seen |= addresses
                    number += 1
        return Hits(list(found.values())[:limit])

    async def _page_of_hits(self, text: str, language: str, number: int) -> list[Hit]:
        url = self._url.copy_merge_params(
            {"q": text, "format": "json", "language": language, "pageno": number}
        )
        errand = Errand(SEARCH_TIMEOUT, throttle=self._throttle)
        answer, _ = await call(self._client, url, errand, _REMEDIES)
        if answer.get("error"):
            raise SourceError(str(answer["error"]))
        found = results(answer.get("results"), "url")
        self._proven.update(engine for result in found for engine in _engines(result))
        silent = _unresponsive(answer)
        if silent and not found and not await self._others_answered(silent):
            causes = ", ".join(f"{engine}: {cause}" for engine, cause in sorted(silent.items()))
            raise SourceError(f"no answer from its engines ({causes})")
        return [Hit(result["url"], snippet=_snippet(result)) for result in found]

    async def _others_answered(self, silent: dict[str, str]) -> bool:
        """Whether an empty reply means that nothing was found, though these engines are silent."""
        if not self._proven and self._configured is None:
            self._configured = await self._web_engines()
        if engines := self._proven or self._configured:
            return not engines <= silent.keys()
        # A suspended engine is listed in every reply, so it says nothing of this search.
        return all("suspend" in cause.lower() for cause in silent.values())

    async def _web_engines(self) -> set[str]:
        """The engines that search the web. Dictionaries and calculators have no second page."""
        try:
            errand = Errand(SEARCH_TIMEOUT, throttle=self._throttle)
            answer, _ = await call(self._client, self._url.join("config"), errand, {})
            engines = results(answer.get("engines"), "name")
        except SourceError:
            return set()
        return {
            engine["name"]
            for engine in engines
            if engine.get("enabled") and engine.get("paging", True)
            if "general" in str(engine.get("categories"))
        }


def _engines(result: dict[str, Any]) -> list[str]:
    engines = result.get("engines")
    return list(map(str, engines if isinstance(engines, list) else [result.get("engine", "")]))


def _unresponsive(answer: dict[str, Any]) -> dict[str, str]:
    """Each engine that did not answer, with the cause."""
    listed = answer.get("unresponsive_engines")
    entries = listed if isinstance(listed, list) else []
    pairs = (entry if isinstance(entry, list) else [entry] for entry in entries if entry)
    return {str(engine): " ".join(map(str, cause)) for engine, *cause in pairs}


def _snippet(result: dict[str, Any]) -> str:
    content = result.get("content")
    return " ".join(content.split()) if isinstance(content, str) else ""
