"""Choosing the next queries, so that downloads go where the decisions are least sure.

Queries are chosen by what the lexicon lacks, and a harvest changes the lexicon. Each step is
therefore stored before any of its pages is counted, and a later run replays it.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from ppharvest.cache.store import Cache
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.queries import Query
from ppharvest.harvester.uncertainty import Survey, Triple
from ppharvest.languages.pack import Pack
from ppharvest.records import Word
from ppharvest.spelling import fold

# Below this worth, the lexicon already settles a query.
_SETTLED = 0.02
_FIRST_STEP = 100
_MOST_FORMS = 12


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
    return replace(Step(**fields), queries=tuple(map(_restored, fields["queries"])))


def _restored(fields: dict[str, Any]) -> Query:
    forms: dict[str, Any] = {name: tuple(fields[name]) for name in fields if "_forms" in name}
    return Query(**fields | forms)


def open_queries(found: Survey, pack: Pack, exhaustive: bool) -> tuple[list[Query], list[Query]]:
    """The queries to ask, the most useful first, and those that the lexicon settles."""
    queries: dict[tuple[str, str, str], tuple[Query, float]] = {}
    for attachment, worth in sorted(found.worth.items(), key=lambda item: -item[1]):
        if query := _query(attachment, found, pack):
            queries.setdefault(_terms(query), (query, worth))
    least = 0.0 if exhaustive else _SETTLED
    return (
        [query for query, worth in queries.values() if worth >= least],
        [query for query, worth in queries.values() if worth < least],
    )


def next_step(found: Survey, taken: Sequence[Step], pack: Pack, options: HarvestOptions) -> Step:
    """A round goes through the open queries in steps that double in size.

    The pages of each step settle many of the queries that were waiting. When none is left, those
    that the round has unsettled make the next round, provided that it changed a decision.
    """
    asked = {_terms(query) for step in taken for query in step.queries}
    waiting, settled = (
        [query for query in queries if _terms(query) not in asked]
        for queries in open_queries(found, pack, options.exhaustive)
    )
    size = len(waiting) if options.exhaustive else max(_FIRST_STEP, len(asked))
    if options.max_queries is not None:
        size = min(size, options.max_queries - len(asked))
    number, decisions = (taken[-1].round, taken[-1].decisions) if taken else (1, found.decisions)
    if taken and not taken[-1].waiting:
        if number == options.rounds or decisions == found.decisions:
            size = 0
        number, decisions = number + 1, found.decisions
    chosen = tuple(waiting[:size])
    return Step(number, chosen, decisions, len(settled), len(waiting) - len(chosen))


def _terms(query: Query) -> tuple[str, str, str]:
    return query.head, query.preposition, query.noun


def _query(attachment: Triple, found: Survey, pack: Pack) -> Query | None:
    head, preposition, noun = attachment
    head_forms, noun_forms = (_forms(word, found.written[word], pack) for word in (head, noun))
    spellings = tuple(pack.spellings(preposition))
    if not head_forms or not spellings:
        return None
    lemma = noun.lemma if noun_forms else ""
    return Query(head.lemma, preposition, lemma, head_forms, spellings, noun_forms, pack.code)


def _forms(word: Word, written: str, pack: Pack) -> tuple[str, ...]:
    """None for a pooled number or a sign, which no engine could search for."""
    if word.category == "NUM":
        return ()
    forms = pack.inflections(word)[:_MOST_FORMS]
    if fold(written).lower() not in map(str.lower, forms):
        forms = [*forms, fold(written)]
    return tuple(form for form in forms if any(map(str.isalpha, form)))
