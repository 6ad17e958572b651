"""Any MediaWiki, with or without CirrusSearch, and Wikipedia within Wikimedia's limits."""

import asyncio
from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple
from urllib.parse import quote

from ppharvest.errors import SourceError
from ppharvest.harvester.failures import SourceDown
from ppharvest.harvester.queries import NEAR, Query
from ppharvest.harvester.sources.base import Hit
from ppharvest.harvester.web.addresses import host_of, within
from ppharvest.harvester.web.api import (
    NAMED_HOST_PACE,
    SEARCH_TIMEOUT,
    call,
    member,
    service_address,
    texts,
)
from ppharvest.harvester.web.client import Client, Errand
from ppharvest.harvester.web.pacing import LONGEST_WAIT, Pace, retry_after

_WIKIMEDIA = (
    *("wikipedia.org", "wiktionary.org", "wikisource.org", "wikibooks.org", "wikinews.org"),
    *("wikiquote.org", "wikiversity.org", "wikivoyage.org", "wikimedia.org", "mediawiki.org"),
)
# 10 calls a minute, or 200 with a contact, across all of Wikimedia's wikis.
_UNIDENTIFIED = Pace(connections=1, delay=6.0, after_slow_reply=5.0)
_IDENTIFIED = Pace(connections=1, delay=0.3, after_slow_reply=5.0)
_WIKIMEDIA_PAGES = Pace(connections=2, delay=0.2)
_ONE_AT_A_TIME = Pace(connections=1, delay=0.0)

_LEAST_WAIT = 5.0
_ATTEMPTS = 3
_MOST_WORDINGS = 3
_MOST_CONTINUATIONS = 20
_LARGEST_BATCH = 500
_LONGEST_SEARCH = 300
_PASSING_ERRORS = ("maxlag", "ratelimited", "too-busy", "backend-error", "internal_api_error")
_REMEDY = "Give the address of the api.php of a wiki that can be read without logging in."


class _Site(NamedTuple):
    article_path: str
    has_cirrus: bool


class MediaWiki:
    def __init__(self, address: str, client: Client, warn: Callable[[str], None]) -> None:
        self._api = service_address(address, "mediawiki:https://wiki.example.org/w/api.php")
        self._client = client
        self._warn = warn
        self._one_search = asyncio.Lock()
        self._site: _Site | None = None
        self._advice = ""
        self.cache_key = f"mediawiki:{self._api}"
        if within(host_of(self._api), _WIKIMEDIA):
            self._site = _Site("/wiki/$1", has_cirrus=True)
            pace = _IDENTIFIED if client.options.contact else _UNIDENTIFIED
            self._throttle = client.service("Wikimedia", pace)
            client.welcome(self._api, _WIKIMEDIA_PAGES)
            if not client.options.contact:
                self._advice = (
                    "Wikimedia allows 10 searches a minute to those it cannot identify. Give your "
                    "e-mail or web address with --contact to raise that to 200."
                )
        else:
            self._throttle = client.service(self.cache_key, _ONE_AT_A_TIME)
            client.welcome(self._api, NAMED_HOST_PACE)

    async def search(self, query: Query, limit: int) -> list[Hit]:
        # Finishing each search before the next one starts loses least when a run is stopped.
        async with self._one_search:
            if self._advice:
                self._warn(self._advice)
                self._advice = ""
            site = self._site = self._site or await self._describe_site()
            titles: dict[str, None] = {}
            for frame, noun in query.wordings(_MOST_WORDINGS):
                text = _search_text(frame, noun, site.has_cirrus)
                if len(titles) < limit and len(text) <= _LONGEST_SEARCH:
                    titles |= dict.fromkeys(await self._titles(text, limit))
        return [Hit(self._page_address(site, title)) for title in titles][:limit]

    async def _describe_site(self) -> _Site:
        answer = await self._call(meta="siteinfo", siprop="general|extensions")
        path = member(answer, "query", "general", "articlepath")
        if not isinstance(path, str) or not path.startswith("/") or "$1" not in path:
            raise SourceDown(f"{self._api} does not answer as a MediaWiki does. {_REMEDY}")
        extensions = texts(member(answer, "query", "extensions") or [], "name")
        return _Site(path, "CirrusSearch" in extensions)

    async def _titles(self, text: str, limit: int) -> list[str]:
        titles: list[str] = []
        request = {"list": "search", "srsearch": text, "srwhat": "text", "srprop": ""}
        request["srlimit"] = str(min(limit, _LARGEST_BATCH))
        onward: dict[str, str] = {}
        for _ in range(_MOST_CONTINUATIONS):
            answer = await self._call(**request | onward)
            titles += texts(member(answer, "query", "search"), "title")
            warning = str(member(answer, "warnings", "search") or "")
            if warning and not titles:
                raise SourceError(f"nothing found, with a warning: {warning}")
            if len(titles) >= limit or not isinstance(answer.get("continue"), dict):
                break
            onward = {name: str(value) for name, value in answer["continue"].items()}
        return titles

    async def _call(self, /, **request: str) -> dict[str, Any]:
        """Errors mostly come inside HTTP 200. Those that pass are waited out."""
        common = {"action": "query", "format": "json", "formatversion": "2", "maxlag": "5"}
        url = self._api.copy_merge_params(request | common)
        for attempt in count(1):
            errand = Errand(SEARCH_TIMEOUT, throttle=self._throttle, back_off=_LEAST_WAIT)
            answer, headers = await call(self._client, url, errand, _REMEDY)
            if "error" not in answer:
                break
            code = str(member(answer, "error", "code"))
            if code == "readapidenied":
                raise SourceDown(f"{self._api} is a private wiki. {_REMEDY}")
            wait = max(retry_after(headers.get("retry-after")) or 0, _LEAST_WAIT * attempt)
            passing = any(name in code for name in _PASSING_ERRORS)
            if passing:
                self._throttle.pause(min(wait, LONGEST_WAIT))
            if not passing or attempt == _ATTEMPTS or wait > LONGEST_WAIT:
                raise SourceError(f"{code} ({member(answer, 'error', 'info')})")
        return answer

    def _page_address(self, site: _Site, title: str) -> str:
        """MediaWiki's own spelling of the address, which is the one that its caches hold."""
        name = quote(title.replace(" ", "_"), safe=";@$!*(),/~:", errors="replace")
        origin = f"{self._api.scheme}://{self._api.netloc.decode()}"
        return origin + site.article_path.replace("$1", name)


def _search_text(frame: str, noun: str, has_cirrus: bool) -> str:
    """Cirrus has no NEAR, only slop; its stemmed phrases would drop the preposition."""
    if not noun:
        return f'"{frame}"'
    return f'"{frame}" "{frame} {noun}"~{NEAR}' if has_cirrus else f'"{frame}" "{noun}"'
