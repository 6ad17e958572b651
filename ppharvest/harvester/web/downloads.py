"""Bringing pages into the cache, and telling a dead site from a dead network."""

import asyncio
import hashlib

import httpx

from ppharvest.cache.store import Cache
from ppharvest.corpus.cleaning import RawPage
from ppharvest.errors import SourceError
from ppharvest.harvester.failures import Failure, NotCached, Silent, Unreachable
from ppharvest.harvester.web.addresses import host_of
from ppharvest.harvester.web.client import Client, Errand, media_type
from ppharvest.harvester.web.robots import Robots

# When a server does not know the type, the cleaner looks at the bytes.
_READABLE = frozenset(
    {
        "text/html",
        "application/xhtml+xml",
        "text/plain",
        "text/markdown",
        "application/pdf",
        "application/x-pdf",
        "application/octet-stream",
        "",
    }
)
_WITNESSES = 3
# Sites answer so to a robot that does not say who runs it.
_UNWELCOME = "HTTP 403 (see --contact)"


class Downloader:
    """Failures are cached like pages, so that the same run again makes no request."""

    def __init__(self, client: Client, cache: Cache) -> None:
        self._client = client
        self._cache = cache
        self._robots = Robots(client, cache)
        # A failure holds only under the settings that it was met with.
        settings = f"{client.rules.describe()} {client.options.page_timeout:g}"
        self._settings = _digest(settings)
        self._contact = _digest(client.options.contact) if client.options.contact else ""
        # Pages that gave no reply at all, not cached until the network is known to work.
        self._in_doubt: list[tuple[httpx.URL, Failure]] = []
        self._reached_since = False
        # A page from each of the last few sites known to exist.
        self._witnesses: dict[str, httpx.URL] = {}

    def read(self, url: httpx.URL) -> RawPage | None:
        """The cached page, if today's rules allow the way by which it came."""
        entry = self._cache.get("page", str(url))
        if entry is None:
            return None
        for host, private in entry.fields["route"].items():
            self._client.rules.check_domain(host)
            if private:
                self._client.rules.check_private(host)
        return RawPage(str(url), entry.body, entry.fields["type"], entry.fields["charset"])

    async def download(self, url: httpx.URL) -> None:
        """Leave the page in the cache, or raise Failure."""
        if self.read(url) is None:
            self._recall_failure(url)
            try:
                await self._fetch(url)
            except Failure as failure:
                if isinstance(failure, Unreachable | Silent):
                    self._in_doubt.append((url, failure))
                    self._reached_since = False
                else:
                    self._remember(url, failure)
                if self._client.host(url).has_answered:
                    self.note_existing(url)
                raise
            self._reached_since = True
        self.note_existing(url)

    def note_existing(self, url: httpx.URL) -> None:
        # The dictionary is replaced whole because two threads call this.
        witnesses = {host_of(url): url} | self._witnesses
        self._witnesses = dict(list(witnesses.items())[:_WITNESSES])

    async def check_network(self) -> None:
        """Raise SourceError unless the pages that gave no reply are their own sites' fault."""
        missed, self._in_doubt = self._in_doubt, []
        if missed and not self._reached_since:
            answers = await asyncio.gather(*map(self._client.answers, self._witnesses.values()))
            if not any(answers):
                raise SourceError(
                    f"Cannot reach {host_of(missed[0][0])} or any other site: the network seems "
                    "to be down. Check it and any proxy, then run the same command again, or use "
                    "--offline."
                )
        for url, failure in missed:
            self._remember(url, failure)

    async def _fetch(self, url: httpx.URL) -> None:
        errand = Errand(self._client.options.page_timeout, _READABLE, self._permit)
        response, body = await self._client.get(url, errand)
        if response.status_code == httpx.codes.FORBIDDEN:
            raise Failure(_UNWELCOME)
        if response.status_code not in (httpx.codes.OK, httpx.codes.NON_AUTHORITATIVE_INFORMATION):
            raise Failure(f"HTTP {response.status_code}")
        fields = {"type": media_type(response), "charset": response.charset_encoding}
        self._cache.put("page", str(url), fields | {"route": errand.route}, body)

    async def _permit(self, url: httpx.URL) -> None:
        self._client.rules.check_domain(host_of(url))
        await self._robots.check(url)

    def _recall_failure(self, url: httpx.URL) -> None:
        options = self._client.options
        entry = None if options.refresh else self._cache.get("failure", str(url))
        if entry and (options.offline or self._still_holds(entry.fields)):
            raise Failure(entry.fields["reason"])
        if options.offline:
            raise NotCached

    def _still_holds(self, failure: dict[str, str]) -> bool:
        if "HTTP 403" in failure["reason"] and failure.get("contact", "") != self._contact:
            return False
        return failure["settings"] == self._settings

    def _remember(self, url: httpx.URL, failure: Failure) -> None:
        fields = {"reason": str(failure), "settings": self._settings, "contact": self._contact}
        self._cache.put("failure", str(url), fields)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
