"""The harvest loop: find what is unsure, gather pages on it, count them, and look again."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ppharvest.attachment.rivals import add_rivals
from ppharvest.corpus.cleaning import RawPage
from ppharvest.corpus.learner import Learner
from ppharvest.errors import InputError, UsageError
from ppharvest.files.inputs import Inputs
from ppharvest.harvester.gathering import SEARCHING, Gatherer
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.planning import Step, next_step, open_queries, recall_or_plan
from ppharvest.harvester.queries import Query
from ppharvest.harvester.sources.catalogue import FORMS, Context
from ppharvest.harvester.uncertainty import Survey, survey
from ppharvest.pipeline.passes import KeptParse, Parsed, Passes
from ppharvest.records import Page, Sentence
from ppharvest.summary import Summary
from ppharvest.workspace.workspace import Workspace


def parse_once(workspace: Workspace, inputs: Inputs) -> KeptParse:
    return KeptParse(Passes(workspace).parse(inputs, "Parsing"))


def plan_queries(
    workspace: Workspace, parse: Iterable[Parsed], options: HarvestOptions
) -> list[Query]:
    """The queries that are open now, in order. A harvest drops those that its pages settle."""
    found = _survey(workspace, parse)
    waiting, settled = open_queries(found, workspace.pack, options.exhaustive)
    chosen = waiting[: options.max_queries]
    workspace.summary.queries_skipped["settled by the lexicon"] += len(settled)
    workspace.summary.queries_skipped["past --max-queries"] += len(waiting) - len(chosen)
    return chosen


def check_sources(options: HarvestOptions) -> None:
    """Catch a forgotten or mistyped source before a first pass that may take long."""
    if not options.sources:
        raise UsageError(f"A harvest needs a --source: {FORMS}.")
    for source in options.sources:
        is_local = isinstance(source, str | Path) and ":" not in str(source)
        if is_local and source != "wikipedia" and not Path(str(source)).exists():
            raise InputError(f"{source}: no such file or folder. A source is {FORMS}.")


def harvest(workspace: Workspace, parse: Iterable[Parsed], options: HarvestOptions) -> None:
    """Grow the workspace's lexicon with pages on what is unsure in a first pass."""
    summary, progress = workspace.summary, workspace.progress
    check_sources(options)
    run = _describe_run(workspace, parse, options)
    pack, cache = workspace.pack, workspace.cache_folder
    context = Context(options, pack.code, cache, summary, progress, workspace.jobs, pack.knows)
    with Gatherer(context) as gatherer:
        lexicon = workspace.writable_lexicon()
        gatherer.resume(f"{run} {lexicon.identity}")
        summary.rounds = 1
        taken: list[Step] = []

        def plan() -> Step:
            return next_step(_survey(workspace, parse), taken, pack, options)

        with Learner(workspace) as learner:
            _count(gatherer.listed_pages(lexicon.has_address), learner)
            while gatherer.searchers and gatherer.pages_left and (not taken or taken[-1].queries):
                # What was planned with pages missing must not bind a later run that has them.
                key = f"{run} {lexicon.identity} {len(taken)} {gatherer.missed_offline}"
                taken.append(step := recall_or_plan(gatherer.cache, key, plan))
                if step.queries:
                    summary.rounds = step.round
                    progress.start(SEARCHING, len(step.queries))
                    _count(gatherer.pages_for(step.queries, lexicon.has_address), learner)
            _count(gatherer.postponed_pages(lexicon.has_address), learner)
        if taken:
            _account_for_unasked(taken, options, summary)
        if gatherer.missed_offline:
            progress.warn("Some searches or pages are not in the cache. Run without --offline.")


def _count(pages: Iterable[Page | RawPage], learner: Learner) -> None:
    for page in pages:
        learner.add(page)
    learner.flush()


def _sentences(workspace: Workspace, parse: Iterable[Parsed]) -> Iterator[Sentence]:
    """What queries are made from: a PP with one given head comes with its rivals."""
    for sentences, outside, _ in parse:
        for sentence in sentences:
            if outside and not workspace.settings.method_options.prune_only:
                add_rivals(sentence)
            yield sentence


def _survey(workspace: Workspace, parse: Iterable[Parsed]) -> Survey:
    return survey(_sentences(workspace, parse), workspace.method(), workspace.evidence())


def _describe_run(workspace: Workspace, parse: Iterable[Parsed], options: HarvestOptions) -> str:
    """A digest of all that a plan depends on, apart from the lexicon."""
    sources = [
        str(source)
        if isinstance(source, str | Path)
        else getattr(source, "cache_key", type(source).__qualname__)
        for source in options.sources
    ]
    # How pages are fetched does not change which ones are wanted.
    wanted = replace(
        options, sources=sources, offline=False, refresh=False, contact=None, delay=None
    )
    settings = workspace.settings
    deciding = (workspace.pack.code, settings.starter, settings.method, settings.method_options)
    digest = hashlib.sha256(ascii((wanted, deciding)).encode())
    for sentence in _sentences(workspace, parse):
        pps = [(pp.noun, pp.reliable, [one.head for one in pp.kept]) for pp in sentence.pps]
        digest.update(ascii((sentence.forms, pps)).encode())
    return digest.hexdigest()


def _account_for_unasked(taken: list[Step], options: HarvestOptions, summary: Summary) -> None:
    last = taken[-1]
    if last.queries:
        reason = "past --max-pages"
    elif sum(len(step.queries) for step in taken) == options.max_queries:
        reason = "past --max-queries"
    else:
        reason = "open after the last round"
    summary.queries_skipped[reason] += last.waiting
    summary.queries_skipped["settled by the lexicon"] += last.settled
