"""`parse` and `attach`: the passes over the inputs, written out as they go."""

import gc
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache, partial
from itertools import chain, islice
from pathlib import Path

from ppharvest.atomic import atomic_write
from ppharvest.documents.streams import STDIN
from ppharvest.errors import ParserError, UsageError
from ppharvest.files.input_file import TEXT
from ppharvest.files.inputs import Inputs, ParsedBatch
from ppharvest.files.output import Output, render
from ppharvest.files.reading_log import Decisions, ReadingLog
from ppharvest.parser_bridge.formats.table import SUFFIXES, WRITERS
from ppharvest.pipeline.passes import Passes
from ppharvest.records import Paragraph
from ppharvest.workspace.workspace import Settings, Workspace

OUTPUT_FORMATS = (*WRITERS, "html")
_BY_SUFFIX = SUFFIXES | {".jsonl": "jsonl", ".ndjson": "jsonl", ".html": "html", ".htm": "html"}
# Less raw text than this is done before workers would have started.
_BYTES_WORTH_WORKERS = 1_000_000

Heads = Sequence[tuple[int, ...]]


def choose_format(inputs: Inputs, output: Path | None, named: str | None) -> str:
    """The one named, else the one of the output's name, else the parsed input's own, else xip."""
    own = min(inputs.formats) if len(inputs.formats) == 1 and TEXT not in inputs.formats else None
    chosen = named or (output and _BY_SUFFIX.get(output.suffix.lower())) or own or "xip"
    if chosen not in (*OUTPUT_FORMATS, own):
        choices = ", ".join(OUTPUT_FORMATS)
        raise UsageError(f"Cannot write '{chosen}' from this input. Choose among {choices}.")
    if chosen == "xip-xml" and len(inputs.files) > 1:
        raise UsageError("XML files cannot be joined. Give one at a time, or another --format.")
    return chosen


def write_results(
    workspace: Workspace,
    inputs: Inputs,
    output: Path | None,
    output_format: str | None = None,
    *,
    settle: bool = True,
    corrections: Path | None = None,
    before: Heads | None = None,
) -> None:
    """No output is standard output. `before` is what `kept_heads` gave before a harvest."""
    chosen = choose_format(inputs, output, output_format)
    passes = Passes(workspace, settle, corrections)
    log = inputs.open_log(workspace, "Attaching" if settle else "Parsing")
    with atomic_write(output or STDIN) as file, _fewer_collections():
        if chosen == "html":
            from ppharvest.reports.html import write_report

            batches = (sentences for _, sentences in passes.over(inputs, log, before))
            every = chain.from_iterable(batches)
            write_report(file, every, workspace.evidence(), workspace.summary, before)
            return
        out = Output(file, chosen, inputs.each)
        if corrections is None and _is_worth_workers(workspace, inputs):
            for rendered, decisions in _in_workers(workspace, inputs, log, chosen, settle):
                log.add(decisions, before)
                out.write(rendered)
            log.close()
            return
        for batch, sentences in passes.over(inputs, log, before):
            if isinstance(batch, ParsedBatch) and batch.file.format == chosen:
                out.give_back(batch)
            else:
                out.write(render(sentences, chosen, settle))


@contextmanager
def _fewer_collections() -> Iterator[None]:
    """A batch is a million small objects with no cycles, which Python would scan many times."""
    usual = gc.get_threshold()
    gc.set_threshold(2_000_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _is_worth_workers(workspace: Workspace, inputs: Inputs) -> bool:
    parser = workspace.settings.parser
    if workspace.jobs == 1 or inputs.formats != {TEXT} or not isinstance(parser, str):
        return False
    size = sum(path.stat().st_size for path in inputs.files if path.is_file())
    return size > (_BYTES_WORTH_WORKERS if parser == "builtin" else _BYTES_WORTH_WORKERS / 5)


def _in_workers(
    workspace: Workspace, inputs: Inputs, log: ReadingLog, chosen: str, settle: bool
) -> Iterator[tuple[list[list[str]], Decisions]]:
    from ppharvest.workers import WorkerLost, WorkerPool

    # Here and now, so that a bad parser or lexicon is reported once, and the lexicon is named.
    _ = workspace.parser, settle and workspace.evidence()
    task = partial(_do_batch, workspace.portable_settings(), chosen, settle)
    batches = (batch for batch in inputs.batches(workspace, log) if isinstance(batch, list))
    with WorkerPool(workspace.jobs) as pool:
        started = ((batch, pool.submit(partial(task, batch), None)) for batch in batches)
        under_way = deque(islice(started, workspace.jobs + 1))
        while under_way:
            batch, pending = under_way.popleft()
            try:
                try:
                    yield pending.result()
                except WorkerLost:
                    sentences, decisions = Passes(workspace, settle).run(batch)
                    yield render(sentences, chosen, settle), decisions
            except ParserError as error:
                log.parser_failed(error, batch)
            under_way.extend(islice(started, 1))


def _do_batch(
    settings: Settings, chosen: str, settle: bool, batch: list[Paragraph]
) -> tuple[list[list[str]], Decisions]:
    with _fewer_collections():
        sentences, decisions = _worker_passes(settings, settle).run(batch)
        return render(sentences, chosen, settle), decisions


@lru_cache(maxsize=1)
def _worker_passes(settings: Settings, settle: bool) -> Passes:
    return Passes(Workspace(settings), settle)
