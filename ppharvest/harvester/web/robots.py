"""robots.txt by RFC 9309, with Crawl-delay."""

import asyncio
import time
from typing import NamedTuple

import httpx
from protego import Protego

from ppharvest.cache.store import Cache
from ppharvest.harvester.failures import Failure, Unreachable
from ppharvest.harvester.web.client import PRODUCT, Client, Errand
from ppharvest.harvester.web.pacing import Pace

_LIFETIME = 24 * 3600
_LARGEST = 512 * 1024
_LONGEST_DELAY = 30.0


class _Reading(NamedTuple):
    rules: Protego | Failure
    expires: float


class Robots:
    def __init__(self, client: Client, cache: Cache) -> None:
        self._client = client
        self._cache = cache
        self._readings: dict[httpx.URL, asyncio.Task[_Reading]] = {}

    async def check(self, url: httpx.URL) -> None:
        """Raise Failure unless the site lets us have this page."""
        address = url.join("/robots.txt")
        task = self._readings.get(address)
        if task is None or (task.done() and task.result().expires < time.time()):
            task = self._readings[address] = asyncio.create_task(self._read(address))
        rules = (await asyncio.shield(task)).rules
        if isinstance(rules, Failure):
            raise rules.with_traceback(None)
        # The whole User-Agent would also match a group meant for httpx.
        if not rules.can_fetch(str(url), PRODUCT):
            raise Failure("forbidden by robots.txt")
        if (delay := rules.crawl_delay(PRODUCT) or 0) > _LONGEST_DELAY:
            raise Failure("Crawl-delay too long")
        if delay > 0:
            host = self._client.host(url)
            host.pace = Pace(connections=1, delay=max(delay, host.pace.delay))

    async def _read(self, address: httpx.URL) -> _Reading:
        entry = self._cache.get("robots", str(address))
        if entry and entry.stored_at + _LIFETIME > time.time():
            body, read_at = entry.body, entry.stored_at
        else:
            read_at = time.time()
            try:
                body = await self._download(address)
            except Failure as failure:
                return _Reading(failure, read_at + _LIFETIME)
            self._cache.put("robots", str(address), {}, body)
        # A byte-order mark would hide the first group from the parser.
        return _Reading(Protego.parse(body.decode("utf-8-sig", "replace")), read_at + _LIFETIME)

    async def _download(self, address: httpx.URL) -> bytes:
        """A file that is missing allows everything; one that cannot be had forbids everything."""
        errand = Errand(self._client.options.page_timeout, cut_at=_LARGEST)
        try:
            response, body = await self._client.get(address, errand)
        except Failure as failure:
            if isinstance(failure, Unreachable) or not self._client.host(address).has_answered:
                raise
            raise Failure("robots.txt unavailable") from failure
        if response.is_server_error or response.status_code == httpx.codes.TOO_MANY_REQUESTS:
            raise Failure("robots.txt unavailable")
        return body
