"""The one-method interface of everything that can be searched for pages."""

from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from ppharvest.harvester.queries import Query
from ppharvest.records import Page


@dataclass(frozen=True, slots=True)
class Hit:
    """A page that answers a query. Without `page`, it is downloaded from `address`."""

    # One page, one address: a hit whose address was seen earlier in the run is dropped.
    address: str
    # A function is called only if the page is wanted, in the thread that runs the harvest.
    page: Page | Callable[[], Page] | None = None
    # Plain text from around the match. It may be cut mid-sentence, or miss the match.
    snippet: str | Callable[[], str] = field(default="", compare=False)

    def read_snippet(self) -> str:
        return self.snippet() if callable(self.snippet) else self.snippet


class Hits(list[Hit]):
    """A search's hits, best first, and what else is known of the search."""

    def __init__(
        self, hits: Iterable[Hit] = (), total: int | None = None, *, fell_back: bool = False
    ) -> None:
        super().__init__(hits)
        # How many pages match in all, if the engine says.
        self.total = total
        # The query found nothing, and these hits answer `X Prep` alone.
        self.fell_back = fell_back


class Cost(NamedTuple):
    """What a source is expected to take, at its pace, when nothing is in the cache."""

    search_seconds: float
    page_seconds: float
    # Requests over the network.
    search_requests: float = 0
    page_requests: float = 0
    # The pages of a URL list, which are read whatever the queries are.
    listed_pages: int = 0


class Source(Protocol):
    """A search engine. One that has a `cache_key` string has its answers cached under it."""

    def search(self, query: Query, limit: int) -> Iterable[Hit] | Awaitable[Iterable[Hit]]:
        """Give at most `limit` hits, best first, or raise `SourceError`.

        A plain method is called in the thread that runs the harvest. An `async` one runs on the
        harvest's own event loop, several queries at a time.
        """
