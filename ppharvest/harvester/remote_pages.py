"""The pages that must be downloaded: which ones are let in, and handing them over in order."""

from collections import Counter
from concurrent.futures import Future
from typing import NamedTuple

import httpx

from ppharvest.cache.store import Cache
from ppharvest.corpus.cleaning import RawPage
from ppharvest.harvester.background import Background
from ppharvest.harvester.failures import Failure, Silent, Unreachable
from ppharvest.harvester.web.addresses import host_of, parse_address, site_of
from ppharvest.harvester.web.client import Client
from ppharvest.harvester.web.downloads import Downloader

PAGES_PER_SITE = 500

# With this many sites unreachable or pages silent one after another, the network is suspect.
_SUSPECT = 10


class Download(NamedTuple):
    url: httpx.URL
    # The page waits on disk, so many may be ready behind a slow one at no cost in memory.
    cached: Future[None]


class RemotePages:
    def __init__(self, client: Client, cache: Cache, background: Background) -> None:
        self._client = client
        self._background = background
        self._downloader = Downloader(client, cache)
        self._by_site: Counter[str] = Counter()
        self._unreachable: set[str] = set()

    @staticmethod
    def normalise(address: str) -> str:
        try:
            return str(parse_address(address))
        except Failure:
            return address

    def is_allowed(self, address: str) -> bool:
        """Whether the user's choice of domains lets this page in."""
        try:
            self._client.rules.check_domain(host_of(parse_address(address)))
        except Failure:
            return False
        return True

    def admit(self, address: str) -> httpx.URL:
        """Count a page against its site's share, or raise Failure."""
        url = parse_address(address)
        self._client.rules.check_domain(host_of(url))
        most = self._client.options.max_pages_per_site
        if most is None and host_of(url) not in self._client.rules.named:
            most = PAGES_PER_SITE
        if most is not None and self._by_site[site_of(url)] >= most:
            raise Failure("past --max-pages-per-site")
        self._by_site[site_of(url)] += 1
        return url

    def pass_over(self, url: httpx.URL) -> None:
        """The page is in the lexicon already, which shows that its site once answered."""
        self._downloader.note_existing(url)

    def start(self, url: httpx.URL) -> Download:
        return Download(url, self._background.submit(self._downloader.download(url)))

    def finish(self, download: Download) -> RawPage:
        """Wait for a page. Raises Failure, or SourceError if the network is down."""
        try:
            download.cached.result()
            page = self._downloader.read(download.url)
            if page is None:
                # Another run pruned the cache, or found it damaged, since the download.
                self.start(download.url).cached.result()
                page = self._downloader.read(download.url)
        except (Unreachable, Silent) as failure:
            is_silent = isinstance(failure, Silent)
            self._unreachable.add(str(download.url) if is_silent else host_of(download.url))
            if len(self._unreachable) >= _SUSPECT:
                self.check_network()
            raise
        self._unreachable.clear()
        if page is None:
            raise Failure("lost from the cache")
        return page

    def check_network(self) -> None:
        self._unreachable.clear()
        self._background.submit(self._downloader.check_network()).result()
