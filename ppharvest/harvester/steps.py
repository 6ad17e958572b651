"""The steps of a harvest, written down so that the same run takes the same steps.

Queries are chosen by what the lexicon lacks, and a harvest changes the lexicon. Each step is
therefore stored before any of its pages is counted, and a later run replays it.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

from ppharvest.cache.store import Cache
from ppharvest.harvester.queries import Query


class Aim(StrEnum):
    # The pages that are richest in the documents' keywords.
    DOMAIN = "domain"
    # Snippets with the heads that the lexicon has seldom seen.
    HEADS = "heads"
    # A few pages for each `(X Prep) NEAR N`.
    DECISIONS = "decisions"


class Ending(StrEnum):
    """Why a harvest stopped, as the summary says it."""

    KNOWN = "after a pilot: its pages added little to what the lexicon knows of this text"
    NOTHING_FOUND = "after a pilot: the sources have nothing new on this text's words"
    STABLE = "when new pages no longer changed decisions or confidences"
    ALL_ASKED = "with nothing left to ask"
    LAST_ROUND = "after the last round"
    BUDGET = "at its default budget; a larger --max-pages or --max-queries raises that"
    MAX_QUERIES = "at --max-queries"
    MAX_PAGES = "at --max-pages"
    MAX_TIME = "at --max-time; the same command goes on from here"


@dataclass(frozen=True, slots=True)
class Step:
    """What to ask before looking at the lexicon again. Version 0.1 stored the first five fields."""

    round: int
    queries: tuple[Query, ...]
    # A digest of the decisions as they stood when the round began.
    decisions: str
    # Attachments that the lexicon settles, and open ones that this step leaves for later.
    settled: int
    waiting: int
    # Set on the last step, which asks nothing.
    ending: Ending | None = None
    aim: Aim = Aim.DECISIONS
    # Its place in the planner's schedule.
    place: int = 0
    # None stands for the user's option, or for no limit.
    pages_per_query: int | None = None
    pages: int | None = None
    words: int | None = None
    # Whether a query that finds nothing is asked again without its noun.
    fall_back: bool = True
    # On the first step: the keywords' weights, by written form.
    keywords: dict[str, float] = field(default_factory=dict)
    # How things stood before it: the packed Decisions, the pages taken, the lexicon's tokens,
    # and how many steps in a row had changed next to nothing.
    decided_before: str = ""
    pages_before: int = 0
    tokens_before: int = 0
    idle_before: int = 0


def recall_or_plan(cache: Cache, key: str, plan: Callable[[], Step]) -> Step:
    """Two runs that plan the same step at once both follow the one that was stored first."""
    entry = cache.get("plan", key)
    fields = dict(entry.fields if entry else cache.put_first("plan", key, asdict(plan())))
    fields["queries"] = tuple(map(_restored, fields["queries"]))
    fields["aim"] = Aim(fields.get("aim", Aim.DECISIONS))
    fields["ending"] = Ending(fields["ending"]) if fields.get("ending") else None
    return Step(**fields)


def _restored(fields: dict[str, Any]) -> Query:
    forms: dict[str, Any] = {name: tuple(fields[name]) for name in fields if "_forms" in name}
    return Query(**fields | forms)
