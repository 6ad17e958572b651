"""Choosing a harvest's next step, so that it spends by expected gain and knows when to stop."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ppharvest.harvester.budget import Budget, Sources
from ppharvest.harvester.keywords import Vocabulary
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.queries import Query
from ppharvest.harvester.selection import little_known_heads, open_queries, word_queries
from ppharvest.harvester.steps import Aim, Ending, Step
from ppharvest.harvester.uncertainty import Decisions, Survey
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.records import Word


class _Share(NamedTuple):
    """How much of the searches, and of the pages and words, may be spent by the end of a step."""

    aim: Aim
    searches: float
    text: float


_SCHEDULE = (
    _Share(Aim.DOMAIN, 0.08, 0.1),
    _Share(Aim.DOMAIN, 0.16, 0.3),
    _Share(Aim.DOMAIN, 0.24, 0.6),
    _Share(Aim.HEADS, 0.45, 0.75),
    _Share(Aim.HEADS, 0.75, 0.92),
    _Share(Aim.DECISIONS, 0.88, 0.96),
    _Share(Aim.DECISIONS, 1, 1),
)
_WITHOUT_WORD_SEARCH = tuple(_Share(Aim.DECISIONS, share, share) for share in (0.15, 0.4, 0.7, 1))
_PAGES_PER_QUERY = 3
# A step is idle if it moves decisions and confidences by less than this share of what the whole
# lexicon moves them. Being a ratio, it suits methods that heed counts more or less.
_IDLE_BELOW = 0.1
_IDLE_STEPS = 2


class Situation(NamedTuple):
    """How things stand before a step."""

    found: Survey
    evidence: Evidence
    pages_taken: int
    # Those of the user's own lexicon.
    tokens: int
    has_snippets: bool = True


class Planner:
    """`without_lexicon` gives the decisions that the method makes with no counts at all."""

    def __init__(
        self,
        options: HarvestOptions,
        sources: Sources,
        pack: Pack,
        vocabulary: Vocabulary,
        pps: int,
        without_lexicon: Callable[[], Decisions],
    ) -> None:
        self.sources, self.budget = sources, sources.budget(pps, options)
        self._options, self._pack, self._vocabulary = options, pack, vocabulary
        self._without_lexicon = without_lexicon
        self._schedule = _SCHEDULE if sources.search_for_words else _WITHOUT_WORD_SEARCH

    def next_step(self, taken: Sequence[Step], now: Situation) -> Step:
        idle = taken[-1].idle_before + 1 if taken and self._was_idle(taken[-1], now) else 0
        return self._plan(taken, now, idle)

    def foresee(self, now: Situation) -> list[Step]:
        """The steps as they look now, if each uses its whole allowance and none is idle."""
        steps: list[Step] = []
        while not (steps and steps[-1].ending):
            steps.append(step := self._plan(steps, now, idle=0))
            pages, tokens = now.pages_taken + (step.pages or 0), now.tokens + (step.words or 0)
            now = now._replace(pages_taken=pages, tokens=tokens)
        return steps

    def most_left(self, taken: Sequence[Step]) -> Budget:
        """What the harvest may still spend when the last of these steps begins."""
        first, last = taken[0], taken[-1]
        if self._options.exhaustive:
            return self.most_spent([last])
        return Budget(
            self.budget.searches - _searches(taken[:-1]),
            self.budget.pages - (last.pages_before - first.pages_before),
            max(0, self.budget.words - (last.tokens_before - first.tokens_before)),
        )

    def most_spent(self, steps: Sequence[Step]) -> Budget:
        if not self._options.exhaustive:
            pages, words = (
                sum(one.pages or 0 for one in steps),
                sum(one.words or 0 for one in steps),
            )
            return Budget(_searches(steps), pages, words)
        hits = self._options.most_pages_per_query * max(1, len(self.sources.searched))
        pages = _searches(steps) * hits
        return Budget(_searches(steps), min(pages, self._options.max_pages or pages), 0)

    def _was_idle(self, last: Step, now: Situation) -> bool:
        if self._options.exhaustive:
            return False
        decisions = now.found.decisions
        moved = decisions.distance(Decisions.unpack(last.decided_before))
        whole = decisions.distance(self._without_lexicon()) if moved else 0
        return moved <= _IDLE_BELOW * whole

    def _plan(self, taken: Sequence[Step], now: Situation, idle: int) -> Step:
        options, decisions = self._options, now.found.decisions
        keywords = self._vocabulary.keywords(now.evidence, set(self._pack.common_words))
        asked = {query.lemmas for step in taken for query in step.queries}
        waiting, settled = (
            [query for query in queries if query.lemmas not in asked]
            for queries in open_queries(
                now.found, self._pack, options.exhaustive, () if options.exhaustive else keywords
            )
        )
        step = Step(
            round=taken[-1].round if taken else 1,
            queries=(),
            decisions=taken[-1].decisions if taken else decisions.digest(),
            settled=len(settled),
            waiting=len(waiting),
            keywords={} if taken else self._vocabulary.weights(keywords),
            decided_before=decisions.pack(),
            pages_before=now.pages_taken,
            tokens_before=now.tokens,
            idle_before=idle,
        )
        if _searches(taken) == options.max_queries:
            return replace(step, ending=Ending.MAX_QUERIES)
        if idle >= _IDLE_STEPS:
            return replace(step, ending=_idle_ending(taken, now))
        if not waiting:
            return replace(step, ending=Ending.ALL_ASKED)
        if options.exhaustive:
            return self._ask_everything(step, taken, waiting, decisions)
        for place in range(taken[-1].place + 1 if taken else 0, len(self._schedule)):
            aim = self._schedule[place].aim
            if aim is not Aim.DECISIONS and idle and aim is taken[-1].aim:
                continue
            if aim is Aim.DECISIONS:
                queries = waiting
            elif aim is Aim.DOMAIN:
                queries = self._word_queries(list(keywords), aim, taken)
            elif now.has_snippets:
                heads = little_known_heads(now.found, now.evidence)
                queries = self._word_queries(heads, aim, taken)
            else:
                continue
            if filled := self._fill(replace(step, place=place), taken, queries, now):
                return filled
        last = replace(step, place=len(self._schedule) - 1)
        if filled := self._fill(last, taken, waiting, now):
            return self._next_round(filled, decisions)
        return replace(step, ending=self._budget_ending(now))

    def _word_queries(self, words: list[Word], aim: Aim, taken: Sequence[Step]) -> list[Query]:
        asked = (query for step in taken if step.aim is aim for query in step.queries)
        return word_queries(words, self._vocabulary, asked, self.sources.words_joined, self._pack)

    def _fill(
        self, step: Step, taken: Sequence[Step], queries: list[Query], now: Situation
    ) -> Step | None:
        """Give a step its share of the budget, and the queries that fit. None if it has no use."""
        aim, searches_share, text_share = self._schedule[step.place]
        budget, first, used = self.budget, taken[0] if taken else step, _searches(taken)
        searches = round(searches_share * budget.searches) - used
        if step.idle_before:
            # After an idle step the next is only a probe, so it inherits no skipped step's share.
            own_share = searches_share - self._schedule[step.place - 1].searches
            searches = min(searches, round(own_share * budget.searches))
        searches = min(max(1, searches), budget.searches - used)
        pages = max(1, round(text_share * budget.pages)) - (now.pages_taken - first.pages_before)
        words = round(text_share * budget.words) - (now.tokens - first.tokens_before)
        # The length of a page that is still to be downloaded can only be guessed.
        pages = min(pages, words // _page_tokens([*taken, step]))
        sources, each = max(1, len(self.sources.searched)), self._options.pages_per_query
        if aim is Aim.DECISIONS:
            each = each or _PAGES_PER_QUERY
            searches = min(searches, -(-pages // (each * sources)))
        chosen = tuple(queries[: max(0, searches)])
        if aim is Aim.HEADS:
            pages, has_use = 0, bool(chosen) and words > 0
        elif aim is Aim.DOMAIN:
            # Earlier searches have found more pages than were taken.
            earlier = [one for one in taken if one.aim is aim]
            if each:
                allowed = each * sources * (len(chosen) + _searches(earlier))
                pages = min(pages, allowed - (now.pages_taken - first.pages_before))
            has_use = bool(chosen or earlier) and pages > 0
        else:
            pages, has_use = min(pages, len(chosen) * (each or 0) * sources), bool(chosen)
        if not has_use:
            return None
        return replace(
            step,
            aim=aim,
            queries=chosen,
            waiting=step.waiting - len(chosen) * (aim is Aim.DECISIONS),
            pages_per_query=each,
            pages=pages,
            words=words,
            # Pages that were chosen for a frame inflate it. Snippets of the bare head do not.
            fall_back=not (self.sources.search_for_words and now.has_snippets),
        )

    def _ask_everything(
        self, step: Step, taken: Sequence[Step], waiting: list[Query], decisions: Decisions
    ) -> Step:
        most = self._options.max_queries
        chosen = tuple(waiting[: most - _searches(taken)] if most else waiting)
        step = replace(step, queries=chosen, waiting=len(waiting) - len(chosen))
        return self._next_round(step, decisions) if taken else step

    def _next_round(self, step: Step, decisions: Decisions) -> Step:
        """A round that changed a decision is followed by one on what it left unsure."""
        is_stable = step.decisions == decisions.digest()
        if step.round < self._options.rounds and not is_stable:
            return replace(step, round=step.round + 1, decisions=decisions.digest())
        ending = Ending.STABLE if is_stable else Ending.LAST_ROUND
        waiting = step.waiting + len(step.queries)
        return replace(step, queries=(), pages=0, words=0, waiting=waiting, ending=ending)

    def _budget_ending(self, now: Situation) -> Ending:
        most = self._options.max_pages
        return Ending.MAX_PAGES if most and now.pages_taken >= most else Ending.BUDGET


def _searches(steps: Sequence[Step]) -> int:
    return sum(len(step.queries) for step in steps)


def _page_tokens(steps: Sequence[Step]) -> int:
    """The mean length of the pages that these steps took, or 1 before the first."""
    pairs = [(one, later) for one, later in pairwise(steps) if one.aim is not Aim.HEADS]
    tokens = sum(later.tokens_before - one.tokens_before for one, later in pairs)
    return max(
        1, tokens // max(1, sum(later.pages_before - one.pages_before for one, later in pairs))
    )


def _idle_ending(taken: Sequence[Step], now: Situation) -> Ending:
    if len(taken) > _IDLE_STEPS:
        return Ending.STABLE
    return Ending.KNOWN if now.tokens > taken[0].tokens_before else Ending.NOTHING_FOUND
