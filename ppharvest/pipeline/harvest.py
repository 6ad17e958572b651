"""The harvest loop: find what is unsure, gather text on it, count that, and look again."""

import hashlib
import math
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from ppharvest.attachment.methods import create_method
from ppharvest.corpus.cleaning import RawPage
from ppharvest.corpus.learner import Learner
from ppharvest.errors import InputError, LexiconError, UsageError
from ppharvest.files.inputs import Inputs
from ppharvest.harvester.budget import Sources
from ppharvest.harvester.failures import OutOfTime
from ppharvest.harvester.gathering import Gatherer
from ppharvest.harvester.keywords import Vocabulary
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.planning import Planner, Situation
from ppharvest.harvester.queries import Query
from ppharvest.harvester.sources.catalogue import FORMS, Context
from ppharvest.harvester.steps import Aim, Ending, Step, recall_or_plan
from ppharvest.harvester.uncertainty import Decisions, Survey, survey
from ppharvest.lexicon.evidence import Evidence
from ppharvest.pipeline.passes import Heads, KeptParse, Parsed, Passes
from ppharvest.records import Page
from ppharvest.summary import Summary
from ppharvest.workers import fewer_collections
from ppharvest.workspace.workspace import Workspace

# Why the queries that were still open were not asked, if it was the user's limit.
_LIMITS = {
    Ending.MAX_PAGES: "past --max-pages",
    Ending.MAX_QUERIES: "past --max-queries",
    Ending.MAX_TIME: "past --max-time",
    Ending.LAST_ROUND: "open after the last round",
}


def parse_once(workspace: Workspace, inputs: Inputs) -> KeptParse:
    with fewer_collections():
        return KeptParse(Passes(workspace).parse(inputs, "Parsing"))


def check_sources(options: HarvestOptions) -> None:
    """Catch a forgotten or mistyped source before a first pass that may take long."""
    if not options.sources:
        raise UsageError(f"A harvest needs a --source: {FORMS}.")
    for source in options.sources:
        is_local = isinstance(source, str | Path) and ":" not in str(source)
        if is_local and source != "wikipedia" and not Path(str(source)).exists():
            raise InputError(f"{source}: no such file or folder. A source is {FORMS}.")


def harvest(workspace: Workspace, parse: Iterable[Parsed], options: HarvestOptions) -> Heads:
    """Grow the lexicon for a first pass. Gives the decisions as they stood before."""
    check_sources(options)
    summary, documents = workspace.summary, _Documents(workspace, parse, options)
    with Gatherer(documents.context) as gatherer:
        workspace.writable_lexicon()
        before = documents.survey()
        summary.rounds, taken = 1, list[Step]()
        with Learner(workspace) as learner:
            try:
                ending = _follow_plan(workspace, documents, gatherer, learner, taken)
            except OutOfTime:
                ending = Ending.MAX_TIME
    after = documents.survey().decisions
    summary.changed_by_harvest = after.changed(before.decisions)
    summary.doubts_of_harvest = before.decisions.doubtful(), after.doubtful()
    if ending:
        summary.stopped = ending
    if ending and taken:
        _account_for_unasked(taken[-1], ending, summary)
    if gatherer.missed_offline:
        workspace.progress.warn(
            "Some searches or pages are not in the cache. Run without --offline."
        )
    return before.heads


def plan_queries(
    workspace: Workspace, parse: Iterable[Parsed], options: HarvestOptions
) -> list[Query]:
    """The queries as they look now, in order. A harvest chooses the later ones as it learns."""
    documents = _Documents(workspace, parse, options)
    planner, summary = documents.planner, workspace.summary
    steps = planner.foresee(Situation(documents.survey(), workspace.evidence(), 0, 0))
    _account_for_unasked(steps[-1], steps[-1].ending, summary)
    most = planner.most_spent(steps)
    summary.estimate = [f"{most.searches:,} {'query' if most.searches == 1 else 'queries'}"]
    if options.sources:
        requests, seconds = planner.sources.price(most, with_lists=True)
        time = _in_words(min(seconds, options.max_time or math.inf))
        cost = f"up to about {requests:,} requests" if requests else "no request"
        summary.estimate.append(f"{cost} and {time}; less if the harvest stops early")
    else:
        summary.estimate.append("give --source for an estimate of the requests and the time")
    return [query for step in steps for query in step.queries]


def _follow_plan(
    workspace: Workspace,
    documents: "_Documents",
    gatherer: Gatherer,
    learner: Learner,
    taken: list[Step],
) -> Ending | None:
    """Adds each step to `taken`. With only lists of addresses there is no plan, and no ending."""
    lexicon, planner = workspace.writable_lexicon(), documents.planner
    run = f"{documents.digest} {lexicon.identity}"
    gatherer.resume(run)

    def plan() -> Step:
        tokens = Evidence([lexicon]).totals.tokens
        spent = (gatherer.pages_taken, tokens, gatherer.has_snippets)
        return planner.next_step(taken, Situation(documents.survey(), workspace.evidence(), *spent))

    _count(gatherer.listed_pages(lexicon.has_address), learner)
    if not gatherer.searchers:
        return None
    while gatherer.pages_left:
        gatherer.check_time()
        # What was planned with pages missing must not bind a later run that has them.
        key = f"{run} {len(taken)} {gatherer.missed_offline}"
        taken.append(step := recall_or_plan(gatherer.cache, key, plan))
        if step.ending:
            _count(gatherer.postponed_pages(lexicon.has_address), learner)
            return step.ending
        workspace.summary.rounds = step.round
        _, seconds = planner.sources.price(planner.most_left(taken))
        workspace.progress.expect(min(seconds, gatherer.seconds_left()))
        with workspace.summary.counting_snippets() if step.aim is Aim.HEADS else nullcontext():
            _count(gatherer.follow(step, lexicon.has_address), learner)
    return Ending.MAX_PAGES


def _count(pages: Iterable[Page | RawPage], learner: Learner) -> None:
    try:
        for page in pages:
            learner.add(page)
    except OutOfTime:
        learner.flush()
        raise
    learner.flush()


class _Documents:
    """The first pass that a harvest is for, and what the second pass makes of it."""

    def __init__(self, workspace: Workspace, parse: Iterable[Parsed], options: HarvestOptions):
        self._workspace, self._parse = workspace, parse
        self._latest: tuple[int, Survey] | None = None
        pack, folder, jobs = workspace.pack, workspace.cache_folder, workspace.jobs
        self.context = Context(
            options, pack.code, folder, workspace.summary, workspace.progress, jobs, pack.knows
        )
        vocabulary, digest, pps = Vocabulary(), hashlib.sha256(self._choices().encode()), 0
        for parsed in parse:
            vocabulary.add(parsed.sentences)
            for sentence in parsed.sentences:
                first = [(pp.noun, pp.reliable, [c.head for c in pp.kept]) for pp in sentence.pps]
                digest.update(ascii((sentence.forms, first)).encode())
                pps += len(first)
        # Of all that a plan depends on, apart from the lexicon.
        self.digest = digest.hexdigest()
        sources, unaided = Sources.of(self.context), cache(self._without_lexicon)
        self.planner = Planner(options, sources, pack, vocabulary, pps, unaided)

    def survey(self) -> Survey:
        """The second pass runs again only if something was counted since it last did."""
        evidence = self._workspace.evidence()
        if self._latest is None or self._latest[0] != evidence.totals.tokens:
            passes = Passes(self._workspace)
            decided = (passes.second(parsed, Summary()).sentences for parsed in self._parse)
            with fewer_collections():
                self._latest = evidence.totals.tokens, survey(decided, evidence)
        return self._latest[1]

    def _without_lexicon(self) -> Decisions:
        settings, pack = self._workspace.settings, self._workspace.pack

        def decide(name: str) -> Decisions:
            create = partial(create_method, name, Evidence([]), pack, settings.method_options)
            method, parts = cache(lambda outside: create(outside=outside)), []
            for sentences, outside, _ in self._parse:
                method(outside).settle(sentences)
                parts.append(Decisions.of(pp for one in sentences for pp in one.pps))
            return Decisions.join(parts)

        try:
            return decide(settings.method)
        except LexiconError:
            # Some methods refuse to run without their kind of counts.
            return decide("first-pass")

    def _choices(self) -> str:
        options, settings = self.context.options, self._workspace.settings
        sources = [
            str(source)
            if isinstance(source, str | Path)
            else getattr(source, "cache_key", type(source).__qualname__)
            for source in options.sources
        ]
        # How and for how long pages are fetched does not change which ones are wanted.
        wanted = replace(options, sources=sources, offline=False, refresh=False)
        wanted = replace(wanted, contact=None, delay=None, max_time=None)
        deciding = (settings.starter, settings.method, settings.method_options)
        return ascii((wanted, self.context.language, deciding))


def _account_for_unasked(last: Step, ending: Ending | None, summary: Summary) -> None:
    reason = _LIMITS.get(ending or Ending.STABLE, "too little to gain")
    summary.queries_skipped[reason] += last.waiting
    summary.queries_skipped["settled by the lexicon"] += last.settled


def _in_words(seconds: float) -> str:
    if seconds < 90:
        return f"{max(5, round(seconds / 5) * 5)} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:.1f} hours"
