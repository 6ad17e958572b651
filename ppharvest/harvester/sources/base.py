"""The one-method interface of everything that can be searched for pages."""

from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass
from typing import Protocol

from ppharvest.harvester.queries import Query
from ppharvest.records import Page


@dataclass(frozen=True, slots=True)
class Hit:
    """A page that answers a query. Without `page`, it is downloaded from `address`."""

    # One page, one address: a hit whose address was seen earlier in the run is dropped.
    address: str
    # A function is called only if the page is wanted, in the thread that runs the harvest.
    page: Page | Callable[[], Page] | None = None


class Source(Protocol):
    """A search engine. One that has a `cache_key` string has its answers cached under it."""

    def search(self, query: Query, limit: int) -> Iterable[Hit] | Awaitable[Iterable[Hit]]:
        """Give at most `limit` hits, best first, or raise `SourceError`.

        A plain method is called in the thread that runs the harvest. An `async` one runs on the
        harvest's own event loop, several queries at a time.
        """
