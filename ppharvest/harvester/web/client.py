"""One polite GET: guarded redirects, turns at each host, retries and a total deadline."""

import asyncio
from collections.abc import Awaitable, Callable, Collection
from contextlib import nullcontext
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import NamedTuple

import httpx

from ppharvest.harvester.failures import Broken, Failure, Silent, Unreachable
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.web.addresses import AddressRules, host_of, is_private, parse_address
from ppharvest.harvester.web.bodies import read_body
from ppharvest.harvester.web.connections import CONNECT_TIMEOUT, Connections
from ppharvest.harvester.web.pacing import LONGEST_WAIT, Pace, Throttle, now, retry_after

PRODUCT = "ppharvest"
LARGEST_BODY = 10_000_000

_SITE_PACE = Pace(connections=2, delay=0.5)
_MOST_CONNECTIONS = 64
_MOST_REDIRECTS = 5
_ATTEMPTS = 3
_REDIRECTS = (301, 302, 303, 307, 308)
_SLOW_DOWN = (429, 503)
_PASSING = (*_SLOW_DOWN, 408, 500, 502, 504)


@dataclass(slots=True)
class Errand:
    """What is wanted of a request, and what it has spent and met so far."""

    # Time spent waiting for a turn is not taken from this.
    seconds_left: float
    # Any other declared type is refused before it is downloaded.
    media_types: Collection[str] | None = None
    # Called before each hop; raises Failure to forbid it.
    permit: Callable[[httpx.URL], Awaitable[None]] | None = None
    # Read this many bytes and ignore the rest.
    cut_at: int | None = None
    # A search service's limit, beside the host's. Such a request goes before the waiting pages.
    throttle: Throttle | None = None
    # Seconds before the first retry. Each later one waits twice as long.
    back_off: float = 1.0
    # Each host visited, and whether it is private.
    route: dict[str, bool] = field(default_factory=dict)


class Reply(NamedTuple):
    response: httpx.Response
    # Empty unless the status is one of success.
    body: bytes


class Client:
    def __init__(self, options: HarvestOptions, connections: Connections | None = None) -> None:
        self.options = options
        self.rules = AddressRules(
            options.include_domains, options.exclude_domains, options.allow_private
        )
        self.connections = connections or Connections()
        contact = f" ({options.contact})" if options.contact else ""
        self._headers = {
            "User-Agent": f"{PRODUCT}/{version(PRODUCT)}{contact} httpx/{httpx.__version__}",
            "Accept": "*/*",
            "Accept-Encoding": "gzip, deflate",
        }
        self._slots = asyncio.Semaphore(_MOST_CONNECTIONS)
        self._hosts: dict[str, Throttle] = {}
        self._services: dict[str, Throttle] = {}
        self._resolved: dict[str, asyncio.Task[list[str]]] = {}

    def welcome(self, url: httpx.URL, pace: Pace) -> None:
        """Note the host of a source that the user named."""
        self.rules.named.add(host_of(url))
        self.host(url, pace)

    def host(self, url: httpx.URL, pace: Pace = _SITE_PACE) -> Throttle:
        if host_of(url) not in self._hosts:
            if self.options.delay is not None:
                pace = pace._replace(delay=self.options.delay)
            self._hosts[host_of(url)] = Throttle(pace, self._slots)
        return self._hosts[host_of(url)]

    def service(self, name: str, pace: Pace) -> Throttle:
        """A limit that belongs to an API, whichever hosts serve it. --delay does not lift it."""
        return self._services.setdefault(name, Throttle(pace, asyncio.Semaphore(pace.connections)))

    async def get(self, url: httpx.URL, errand: Errand) -> Reply:
        """The last reply, whatever its status. Raises Failure if there is none to give."""
        for _ in range(_MOST_REDIRECTS + 1):
            if errand.permit:
                await errand.permit(url)
            reply = await self._persist(url, await self._locate(url, errand), errand)
            location = reply.response.headers.get("location")
            if reply.response.status_code not in _REDIRECTS or not location:
                return reply
            url = parse_address(location, url)
        raise Failure("too many redirects")

    async def answers(self, url: httpx.URL) -> bool:
        """Whether this site can be reached right now. It does not queue, as queues may be stuck."""
        robots, errand = url.join("/robots.txt"), Errand(CONNECT_TIMEOUT, cut_at=0)
        try:
            await self._exchange(robots, await self._locate(robots, errand), errand)
        except Failure:
            return False
        return True

    async def _locate(self, url: httpx.URL, errand: Errand) -> list[str]:
        host = host_of(url)
        if host not in self._resolved:
            self._resolved[host] = asyncio.create_task(self.connections.resolve(host))
        addresses = await asyncio.shield(self._resolved[host])
        errand.route[host] = is_private(host, addresses)
        if errand.route[host]:
            self.rules.check_private(host)
        return addresses

    async def _persist(self, url: httpx.URL, addresses: list[str], errand: Errand) -> Reply:
        host = self.host(url)
        for attempt in range(_ATTEMPTS):
            back_off = errand.back_off * 2**attempt
            last = attempt == _ATTEMPTS - 1
            try:
                async with (
                    errand.throttle.turn() if errand.throttle else nullcontext(),
                    host.turn(urgent=errand.throttle is not None),
                ):
                    reply = await self._exchange(url, addresses, errand)
                    host.has_answered = True
                    wait = _time_to_retry(reply.response, host, back_off)
            except Unreachable as failure:
                host.strike(failure)
                # Not trying again is what lets a run say at once that the network is down.
                if last or not host.has_answered:
                    raise
                wait = back_off
            except Broken:
                if last:
                    raise
                wait = back_off
            if wait is None or last:
                break
            await asyncio.sleep(wait)
        return reply

    async def _exchange(self, url: httpx.URL, addresses: list[str], errand: Errand) -> Reply:
        started = now()
        response = None
        try:
            async with (
                asyncio.timeout(errand.seconds_left),
                self.connections.get(url, addresses, self._headers) as response,
            ):
                if not response.is_success:
                    return Reply(response, b"")
                if errand.media_types and media_type(response) not in errand.media_types:
                    raise Failure("not HTML, text or PDF")
                cut = errand.cut_at is not None
                limit = LARGEST_BODY if errand.cut_at is None else errand.cut_at
                return Reply(response, await read_body(response, limit, cut=cut))
        except TimeoutError:
            raise Silent if response is None else Failure("too slow") from None
        finally:
            errand.seconds_left -= now() - started
            if errand.throttle:
                errand.throttle.note_reply(now() - started)


def media_type(response: httpx.Response) -> str:
    declared: str = response.headers.get("content-type", "")
    return declared.partition(";")[0].strip().lower()


def _time_to_retry(response: httpx.Response, host: Throttle, back_off: float) -> float | None:
    """None if there is no use in trying again. A plea to slow down holds for the whole host."""
    status = response.status_code
    if status not in _PASSING:
        host.forgive()
        return None
    asked = retry_after(response.headers.get("retry-after"))
    if asked is not None and asked > LONGEST_WAIT:
        host.strike(Failure(f"HTTP {status}"))
        host.pause(back_off)
        return None
    wait = max(asked or 0.0, back_off)
    if asked is not None or status in _SLOW_DOWN:
        host.pause(wait)
    return wait
