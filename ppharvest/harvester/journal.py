"""The plan of a harvest, written down step by step so that the same run takes the same steps.

Queries are chosen by what the lexicon lacks, and a harvest changes the lexicon. Each step is
therefore stored before any of its pages is counted, and a later run replays it.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

from ppharvest.cache.store import Cache
from ppharvest.harvester.queries import Query


@dataclass(frozen=True, slots=True)
class Step:
    """Queries to ask before looking at the lexicon again. None at all ends the harvest."""

    round: int
    queries: tuple[Query, ...]
    # A digest of the decisions as they stood when the round began.
    decisions: str
    # Queries that the lexicon settles, and open ones that this step leaves for later.
    settled: int
    waiting: int


def recall_or_plan(cache: Cache, key: str, plan: Callable[[], Step]) -> Step:
    """Two runs that plan the same step at once both follow the one that was stored first."""
    entry = cache.get("plan", key)
    fields = entry.fields if entry else cache.put_first("plan", key, asdict(plan()))
    return replace(Step(**fields), queries=tuple(map(_query, fields["queries"])))


def _query(fields: dict[str, Any]) -> Query:
    forms: dict[str, Any] = {name: tuple(fields[name]) for name in fields if "_forms" in name}
    return Query(**fields | forms)
