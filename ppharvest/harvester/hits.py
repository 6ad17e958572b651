"""Making the most of a search for words: its richest pages, and snippets in place of pages."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, zip_longest
from typing import TypeVar

from ppharvest.harvester.keywords import richness, terms_of
from ppharvest.harvester.queries import Query
from ppharvest.harvester.sources.base import Hit, Hits
from ppharvest.records import Page

Item = TypeVar("Item")

# The constant of reciprocal rank fusion: the larger, the less a search's first hits stand out.
_RANK_OFFSET = 20
_GAP = re.compile(r"\s*(?:…|\.{3,}| · )\s*")
_FEWEST_WORDS = 5


def text_of(hit: Hit) -> Page | None:
    """The page, if it needs no download."""
    return hit.page() if callable(hit.page) else hit.page


def in_turn(lists: Iterable[Iterable[Item]]) -> Iterator[Item]:
    """The first of each list, then the second of each, and so on."""
    return (item for item in chain.from_iterable(zip_longest(*lists)) if item is not None)


class HitRanking:
    """Hits, by how rich their pages seem in the documents' keywords."""

    def __init__(self, weights: Mapping[str, float]) -> None:
        self._weights = weights
        self._hits: dict[str, Hit] = {}
        self._scores: dict[str, float] = defaultdict(float)

    def add(self, hits: Hits) -> None:
        """A page at hand is read. Any other is judged by its ranks and snippets in all searches."""
        # The fewer pages a search matches, the more it says of each.
        rarity = 1 / math.log(math.e + (hits.total or len(hits)))
        for rank, hit in enumerate(hits):
            if hit.page is None:
                clue = 1 + richness(hit.read_snippet(), self._weights)
                self._scores[hit.address] += rarity * clue / (_RANK_OFFSET + rank)
            elif hit.address not in self._hits and (page := text_of(hit)):
                self._scores[hit.address] = richness(" ".join(page.paragraphs), self._weights)
            self._hits.setdefault(hit.address, hit)

    def best_first(self, hits: Iterable[Hit] | None = None) -> list[Hit]:
        """The two kinds of score cannot be compared, so the two kinds of page take turns."""
        every = self._hits.values() if hits is None else hits
        ranked = sorted(every, key=lambda hit: -self._scores[hit.address])
        kinds = ([hit for hit in ranked if bool(hit.page) is at_hand] for at_hand in (True, False))
        return list(in_turn(kinds))


def snippets(query: Query, hits: Iterable[Hit]) -> Iterator[tuple[Hit, str]]:
    """Text with the query's words, each form taking its turn so that a common one hides no other.

    It was chosen by the word alone, so it shows each preposition as often as ordinary text does.
    """
    by_form: dict[str, list[tuple[Hit, str]]] = {form: [] for form in query.head_forms}
    for hit in hits:
        page, wanted = text_of(hit), list(by_form)
        # Whole paragraphs, where the page is at hand, will be known again if it is ever counted.
        for text in page.paragraphs if page else _GAP.split(hit.read_snippet()):
            lowered = text.lower()
            if not any(form in lowered for form in wanted):
                continue
            terms = terms_of(text)
            if len(terms) >= _FEWEST_WORDS and (
                form := next(filter(terms.__contains__, wanted), "")
            ):
                by_form[form].append((hit, text))
                wanted.remove(form)
    return in_turn(by_form.values())
