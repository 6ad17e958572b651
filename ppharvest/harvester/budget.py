"""What a harvest may spend, and what that costs in requests and time."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.sources.base import Cost
from ppharvest.harvester.sources.catalogue import Context, estimate_cost

# For remote sources and up to about fifteen pages of text. At Wikimedia's slower pace, of ten
# searches a minute, that takes under ten minutes.
_SEARCHES, _PAGES, _PPS = 70, 280, 1_500
_WORDS = 1_000_000
# A local search costs no request, so it is made for each word, and only the words counted matter.
_WORDS_JOINED, _LOCAL_PAGES = 3, 20_000
_LONG_PAGE_WORDS = 5_000
_WORDS_A_SECOND = 80_000


class Budget(NamedTuple):
    searches: int
    pages: int
    words: int


@dataclass(frozen=True, slots=True)
class Sources:
    """What is known of a run's sources before any is opened."""

    costs: list[Cost]
    are_remote: bool
    # A caller's own source may only know how to answer `(X Prep) NEAR N`.
    search_for_words: bool

    @classmethod
    def of(cls, context: Context) -> "Sources":
        every = context.options.sources
        choices = [one for place, one in enumerate(every) if one not in every[:place]]
        costs = [estimate_cost(choice, context) for choice in choices]
        own = [choice for choice in choices if not isinstance(choice, str | Path)]
        is_cached = any(getattr(source, "cache_key", None) for source in own)
        return cls(costs, is_cached or any(cost.search_requests for cost in costs), not own)

    @property
    def searched(self) -> list[Cost]:
        return [cost for cost in self.costs if cost.search_seconds or cost.search_requests]

    @property
    def words_joined(self) -> int:
        return _WORDS_JOINED if self.are_remote else 1

    def budget(self, pps: int, options: HarvestOptions) -> Budget:
        """It grows with the root of the documents' size, and to meet a larger limit of the user."""
        searches = _SEARCHES * _WORDS_JOINED // self.words_joined
        asked = max((options.max_pages or 0) / _PAGES, (options.max_queries or 0) / searches)
        scale = max(1, math.sqrt(pps / _PPS), asked)
        pages = round(_PAGES * scale) if self.are_remote else round(_LOCAL_PAGES * scale)
        searches = round(searches * scale)
        words = _WORDS * max(1, asked / math.sqrt(max(1, pps / _PPS)))
        return Budget(
            options.max_queries or searches,
            options.max_pages or pages,
            round(max(words, _LONG_PAGE_WORDS * (options.max_pages or 0))),
        )

    def price(self, spent: Budget, *, with_lists: bool = False) -> tuple[int, float]:
        """The requests and seconds that this takes when nothing is in the cache."""
        requests, seconds = 0.0, spent.words / _WORDS_A_SECOND
        for cost in self.costs:
            searches = spent.searches if cost in self.searched else 0
            pages = spent.pages / len(self.searched) if cost in self.searched else 0
            pages += cost.listed_pages * with_lists
            requests += searches * cost.search_requests + pages * cost.page_requests
            seconds += searches * cost.search_seconds + pages * cost.page_seconds
        return round(requests), seconds
