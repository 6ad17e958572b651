"""What a user can set about a harvest."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ppharvest.errors import UsageError
from ppharvest.harvester.sources.base import Source

_PAPERS_PAGES_PER_QUERY = 20
_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600}


@dataclass(frozen=True, slots=True)
class HarvestOptions:
    """Each field is the command-line flag of the same name, which is singular for a list."""

    # A file or folder, `wikipedia`, `mediawiki:API_URL`, `searxng:URL`, `urls:FILE` or an object.
    sources: Sequence[str | Path | Source] = ()
    # Pages taken from each source for each query. By default 3, and 20 if `exhaustive`.
    pages_per_query: int | None = None
    # Stop after this many pages or queries.
    max_pages: int | None = None
    max_queries: int | None = None
    # Ask every query, as the paper does, even those that the lexicon already settles.
    exhaustive: bool = False
    # Repeat the loop at most this often, while it still changes decisions.
    rounds: int = 2
    # Make no request: replay from the cache.
    offline: bool = False
    # Search again, and try again the pages that failed.
    refresh: bool = False
    # Permit pages on private, loopback and link-local addresses.
    allow_private: bool = False
    # The operator's e-mail or web address, for the User-Agent.
    contact: str | None = None
    # Download only from, or never from, these domains and their subdomains.
    include_domains: Sequence[str] = ()
    exclude_domains: Sequence[str] = ()
    # By default 500, and no limit for the sites that `sources` names.
    max_pages_per_site: int | None = None
    # Seconds between two requests to a host. By default 0.5, and less for a named wiki or engine.
    delay: float | None = None
    # Seconds that the download of one page may take in all.
    page_timeout: float = 30.0
    # Stop after this many seconds.
    max_time: float | None = None

    @property
    def most_pages_per_query(self) -> int:
        return self.pages_per_query or _PAPERS_PAGES_PER_QUERY

    def __post_init__(self) -> None:
        for name in ("pages_per_query", "max_pages", "max_queries", "rounds", "max_pages_per_site"):
            value = getattr(self, name)
            if value is not None and value < 1:
                raise UsageError(f"--{name.replace('_', '-')} must be at least 1, not {value}.")
        if self.delay is not None and not 0 <= self.delay < math.inf:
            raise UsageError(f"--delay must be 0 seconds or more, not {self.delay}.")
        if not 0 < self.page_timeout < math.inf:
            raise UsageError(f"--page-timeout must be above 0 seconds, not {self.page_timeout}.")
        if self.max_time is not None and not 0 < self.max_time < math.inf:
            raise UsageError(f"--max-time must be above 0 seconds, not {self.max_time}.")
        if self.offline and self.refresh:
            raise UsageError("--refresh searches again, which --offline forbids. Give only one.")
        if self.contact and not (self.contact.isascii() and self.contact.isprintable()):
            raise UsageError("--contact must be an e-mail or web address in ASCII, on one line.")
        for name in ("sources", "include_domains", "exclude_domains"):
            if isinstance(getattr(self, name), str | Path):
                raise UsageError(f"{name} must be a list, even of one item.")


def seconds_in(duration: str) -> float:
    found = re.fullmatch(r"(\d+(?:\.\d*)?) ?(s|m|min|h|)", duration.strip().lower())
    if not found:
        raise UsageError(f"'{duration}' is not a time. Give --max-time as 90, 90s, 5m or 1.5h.")
    return float(found[1]) * _SECONDS[found[2]]
