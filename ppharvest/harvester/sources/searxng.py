"""The general web, through a SearXNG or searx instance."""

from ppharvest.errors import SourceError
from ppharvest.harvester.queries import Query
from ppharvest.harvester.sources.base import Hit
from ppharvest.harvester.web.api import (
    NAMED_HOST_PACE,
    SEARCH_TIMEOUT,
    call,
    service_address,
    texts,
)
from ppharvest.harvester.web.client import Client, Errand

_MOST_WORDINGS = 3
# Engines give about ten results at a time.
_FULL_PAGE = 10
_REMEDY = "Check the address, and that its settings.yml lists json under search.formats."


class SearXNG:
    def __init__(self, address: str, client: Client) -> None:
        url = service_address(address, "searxng:http://localhost:8888")
        self._url = url.copy_with(path=url.path.rstrip("/").removesuffix("/search") + "/search")
        self._client = client
        self.cache_key = f"searxng:{self._url}"
        client.welcome(self._url, NAMED_HOST_PACE)

    async def search(self, query: Query, limit: int) -> list[Hit]:
        found: dict[str, None] = {}
        trouble = ""
        for frame, noun in query.wordings(_MOST_WORDINGS):
            # There is no NEAR: the noun may stand anywhere in the page.
            text = f'"{frame}" "{noun}"' if noun else f'"{frame}"'
            seen: set[str] = set()
            number = 1
            while len(found) < limit:
                addresses, silent = await self._results(text, query.language, number)
                trouble = trouble or silent
                found |= dict.fromkeys(addresses)
                if len(addresses) < _FULL_PAGE // 2 or seen.issuperset(addresses):
                    break
                seen.update(addresses)
                number += 1
        if trouble and not found:
            raise SourceError(f"no answer from its engines ({trouble})")
        return [Hit(address) for address in found][:limit]

    async def _results(self, text: str, language: str, number: int) -> tuple[list[str], str]:
        """One page of addresses, and the engines that did not answer."""
        url = self._url.copy_merge_params(
            {"q": text, "format": "json", "language": language, "pageno": number}
        )
        answer, _ = await call(self._client, url, Errand(SEARCH_TIMEOUT), _REMEDY)
        if answer.get("error"):
            raise SourceError(str(answer["error"]))
        silent = answer.get("unresponsive_engines") or ""
        if isinstance(silent, list):
            pairs = (engine if isinstance(engine, list) else [engine] for engine in silent)
            silent = ", ".join(sorted(": ".join(map(str, pair)) for pair in pairs))
        return texts(answer.get("results"), "url"), str(silent)
