"""Any MediaWiki, with or without CirrusSearch, and Wikipedia within Wikimedia's limits."""

import asyncio
import html
import re
from collections.abc import Callable
from itertools import accumulate, count
from typing import Any, NamedTuple
from urllib.parse import quote

from ppharvest.errors import SourceError
from ppharvest.harvester.failures import SourceDown
from ppharvest.harvester.queries import NEAR, Query
from ppharvest.harvester.sources import wikimedia
from ppharvest.harvester.sources.base import Cost, Hit, Hits
from ppharvest.harvester.sources.wording import quoted, spell
from ppharvest.harvester.web.addresses import host_of
from ppharvest.harvester.web.api import (
    NAMED_HOST_PACE,
    SEARCH_TIMEOUT,
    call,
    member,
    results,
    service_address,
)
from ppharvest.harvester.web.client import Client, Errand
from ppharvest.harvester.web.pacing import LONGEST_WAIT, Pace, retry_after

_ONE_AT_A_TIME = Pace(connections=1, delay=0.0)

_LEAST_WAIT = 5.0
_ATTEMPTS = 3
_MOST_WORDINGS = 3
_MOST_CONTINUATIONS = 20
_LARGEST_BATCH = 500
_LONGEST_SEARCH = 300
_OR = " OR "
_PASSING_ERRORS = ("maxlag", "ratelimited", "too-busy", "backend-error", "internal_api_error")
_PARTIAL = re.compile(r"timed?[ -]?out|partial", re.IGNORECASE)
_TAG = re.compile(r"<[^<>]*>")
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
        self._remedies = dict.fromkeys((401, 404), _REMEDY)
        self.cache_key = f"mediawiki:{self._api}"
        if wikimedia.is_wikimedia(host_of(self._api)):
            contact = client.options.contact
            self._site = _Site("/wiki/$1", has_cirrus=True)
            self._throttle = client.service("Wikimedia", wikimedia.search_pace(contact))
            self._advice = wikimedia.advice(contact)
            self._remedies |= dict.fromkeys((403, 429), wikimedia.refusal_remedy(contact))
            client.welcome(self._api, wikimedia.PAGE_PACE)
        else:
            self._throttle = client.service(self.cache_key, _ONE_AT_A_TIME)
            self._remedies[403] = f"{_REMEDY} If this is one, say who you are with --contact."
            client.welcome(self._api, NAMED_HOST_PACE)

    def cost(self) -> Cost:
        """Until a wiki has been asked, it is taken to have no CirrusSearch."""
        requests = 1 if self._site and self._site.has_cirrus else _MOST_WORDINGS
        host = self._client.host(self._api).pace
        seconds = max(self._throttle.pace.seconds_a_request(), host.delay)
        return Cost(requests * seconds, host.seconds_a_request(), requests, 1)

    async def search(self, query: Query, limit: int) -> Hits:
        # Finishing each search before the next one starts loses least when a run is stopped.
        async with self._one_search:
            if self._advice:
                self._warn(self._advice)
                self._advice = ""
            site = self._site = self._site or await self._describe_site()
            answers: list[Hits] = []
            hits: dict[str, Hit] = {}
            for text in _cirrus_searches(query) if site.has_cirrus else _plain_searches(query):
                if len(hits) < limit:
                    answers.append(await self._find(site, text, limit))
                    hits |= {hit.address: hit for hit in answers[-1] if hit.address not in hits}
        # Several wordings may match one page, so their totals cannot be added.
        totals = [max(one.total, len(hits)) for one in answers if one.total is not None]
        return Hits(list(hits.values())[:limit], max(totals, default=None))

    async def _describe_site(self) -> _Site:
        answer = await self._call(meta="siteinfo", siprop="general|extensions")
        path = member(answer, "query", "general", "articlepath")
        if not isinstance(path, str) or not path.startswith("/") or "$1" not in path:
            raise SourceDown(f"{self._api} does not answer as a MediaWiki does. {_REMEDY}")
        extensions = results(member(answer, "query", "extensions") or [], "name")
        return _Site(path, any(one["name"] == "CirrusSearch" for one in extensions))

    async def _find(self, site: _Site, text: str, limit: int) -> Hits:
        hits = Hits()
        request = {"list": "search", "srsearch": text, "srwhat": "text", "srinfo": "totalhits"}
        # MediaWiki's own search cuts its snippets from the wikitext, markup and all.
        request["srprop"] = "snippet" if site.has_cirrus else ""
        request["srlimit"] = str(min(limit, _LARGEST_BATCH))
        onward: dict[str, str] = {}
        for _ in range(_MOST_CONTINUATIONS):
            answer = await self._whole_answer(request | onward)
            for found in results(member(answer, "query", "search"), "title"):
                snippet = _plain_text(found.get("snippet")) if site.has_cirrus else ""
                hits.append(Hit(self._page_address(site, found["title"]), snippet=snippet))
            if isinstance(total := member(answer, "query", "searchinfo", "totalhits"), int):
                hits.total = total
            warning = str(member(answer, "warnings", "search") or "")
            if warning and not hits:
                raise SourceError(f"nothing found, with a warning: {warning}")
            if len(hits) >= limit or not isinstance(answer.get("continue"), dict):
                break
            onward = {name: str(value) for name, value in answer["continue"].items()}
        return hits

    async def _whole_answer(self, request: dict[str, str]) -> dict[str, Any]:
        """A search that timed out gives some of its hits, which must not pass for all of them."""
        for _ in range(2):
            answer = await self._call(**request)
            if not _PARTIAL.search(str(answer.get("warnings", ""))):
                return answer
            self._throttle.pause(_LEAST_WAIT)
        raise SourceError("it timed out on the server, and gave only part of its results")

    async def _call(self, /, **request: str) -> dict[str, Any]:
        """Errors mostly come inside HTTP 200. Those that pass are waited out."""
        common = {"action": "query", "format": "json", "formatversion": "2", "maxlag": "5"}
        url = self._api.copy_merge_params(request | common)
        for attempt in count(1):
            errand = Errand(SEARCH_TIMEOUT, throttle=self._throttle, back_off=_LEAST_WAIT)
            answer, headers = await call(self._client, url, errand, self._remedies)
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


def _cirrus_searches(query: Query) -> list[str]:
    """One search, of as many wordings as fit.

    Cirrus has no NEAR, only slop, and its stemmed phrases would drop the preposition. With no
    parentheses either, a wording must be a single phrase to be joined to the others.
    """
    phrases = [
        f'"{frame} {noun}"~{NEAR}' if noun else f'"{frame}"'
        for frame, noun in spell(query, joins_elisions=True)
    ]
    phrases = [phrase for phrase in phrases if len(phrase) <= _LONGEST_SEARCH]
    lengths = accumulate(len(phrase) + len(_OR) for phrase in phrases)
    fitting = sum(length - len(_OR) <= _LONGEST_SEARCH for length in lengths)
    return [_OR.join(phrases[:fitting])] if phrases else []


def _plain_searches(query: Query) -> list[str]:
    """MediaWiki's own search has no OR. Its databases split words at apostrophes."""
    texts = map(quoted, spell(query, joins_elisions=False)[:_MOST_WORDINGS])
    return [text for text in texts if len(text) <= _LONGEST_SEARCH]


def _plain_text(snippet: object) -> str:
    text = html.unescape(_TAG.sub("", snippet)) if isinstance(snippet, str) else ""
    return " ".join(text.split())
