"""`parse` and `attach`: the passes over the inputs, written out as they go."""

from collections import deque
from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from itertools import chain, islice
from pathlib import Path

from ppharvest.atomic import atomic_write
from ppharvest.documents.streams import STDIN
from ppharvest.errors import ParserError, UsageError
from ppharvest.files.destination import check_output
from ppharvest.files.input_file import TEXT
from ppharvest.files.inputs import Inputs, ReadingLog
from ppharvest.files.output import Output, render
from ppharvest.files.silence import Unused, unused_prepositions
from ppharvest.parser_bridge.formats.table import SUFFIXES, WRITERS
from ppharvest.pipeline.passes import Heads, Parsed, Passes
from ppharvest.records import Paragraph
from ppharvest.summary import Summary
from ppharvest.workers import fewer_collections
from ppharvest.workspace.workspace import Settings, Workspace

OUTPUT_FORMATS = (*WRITERS, "html")
_BY_SUFFIX = {
    **SUFFIXES,
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".html": "html",
    ".htm": "html",
    ".csv": "csv",
    ".tsv": "tsv",
    ".tab": "tsv",
}
_WORKBOOKS = (".xlsx", ".xls", ".ods")
# Less raw text than this is done before workers would have started.
_BYTES_WORTH_WORKERS = 1_000_000


def choose_format(
    inputs: Inputs, output: Path | None, named: str | None, whole_trees: bool = False
) -> str:
    """The one named, else the one of the output's name, else the parsed input's own, else xip."""
    if output and not named and output.suffix.lower() in _WORKBOOKS:
        table = output.with_suffix(".csv")
        raise UsageError(f"Cannot write a workbook. Write {table}, which any spreadsheet opens.")
    own = min(inputs.formats) if len(inputs.formats) == 1 and TEXT not in inputs.formats else None
    chosen = named or (output and _BY_SUFFIX.get(output.suffix.lower())) or own
    if whole_trees and chosen not in (None, "conllu"):
        raise UsageError("--whole-trees is for CoNLL-U output. Add --format conllu.")
    chosen = chosen or ("conllu" if whole_trees else "xip")
    if chosen not in (*OUTPUT_FORMATS, own):
        choices = ", ".join(OUTPUT_FORMATS)
        raise UsageError(f"Cannot write '{chosen}' from this input. Choose among {choices}.")
    if chosen == "xip-xml" and len(inputs.files) > 1:
        raise UsageError("XML files cannot be joined. Give one at a time, or another --format.")
    return chosen


def attach(
    workspace: Workspace,
    inputs: Inputs,
    output: Path | None,
    output_format: str | None = None,
    *,
    settle: bool = True,
    corrections: Path | None = None,
) -> None:
    """No output is standard output. Without `settle` this is the first pass alone."""
    check_output(output, workspace, [*inputs.files, corrections])
    chosen = choose_format(inputs, output, output_format, workspace.settings.whole_trees)
    passes = Passes(workspace, settle, corrections, reasons=chosen == "html")
    stage = "Attaching" if settle else "Parsing"
    if chosen != "html" and corrections is None and _is_worth_workers(workspace, inputs):
        with atomic_write(output or STDIN) as file, fewer_collections():
            out = Output(file, chosen, inputs.each)
            for rendered in _in_workers(workspace, inputs, stage, chosen, settle):
                out.write(rendered)
    else:
        results = passes.decide(passes.parse(inputs, stage))
        write_results(workspace, inputs, results, output, chosen, settled=settle)


def write_results(
    workspace: Workspace,
    inputs: Inputs,
    results: Iterable[Parsed],
    output: Path | None,
    chosen: str,
    *,
    settled: bool = True,
    before: Heads | None = None,
) -> None:
    """`before` holds the decisions from before a harvest, which the report shows."""
    with atomic_write(output or STDIN) as file, fewer_collections():
        if chosen == "html":
            from ppharvest.reports.html import write_report

            every = chain.from_iterable(parsed.sentences for parsed in results)
            write_report(
                file, every, workspace.evidence(), workspace.summary, before, workspace.pack
            )
            return
        out = Output(file, chosen, inputs.each)
        for sentences, _, given in results:
            if given and given.file.format == chosen:
                out.give_back(given)
            else:
                out.write(render(sentences, chosen, settled))


def _is_worth_workers(workspace: Workspace, inputs: Inputs) -> bool:
    parser = workspace.settings.parser
    if workspace.jobs == 1 or inputs.formats != {TEXT} or not isinstance(parser, str):
        return False
    size = sum(path.stat().st_size for path in inputs.files if path.is_file())
    return size > (_BYTES_WORTH_WORKERS if parser == "builtin" else _BYTES_WORTH_WORKERS / 5)


def _in_workers(
    workspace: Workspace, inputs: Inputs, stage: str, chosen: str, settle: bool
) -> Iterator[list[list[str]]]:
    from ppharvest.workers import WorkerLost, WorkerPool

    # Here and now, so that a bad parser or lexicon is reported once, and the lexicon is named.
    _ = workspace.parser, settle and workspace.evidence()
    task = partial(_do_batch, workspace.portable_settings(), chosen, settle)
    log = ReadingLog(workspace, inputs.each, stage)
    batches = (batch for batch in inputs.batches(workspace, log) if isinstance(batch, list))
    with WorkerPool(workspace.jobs) as pool:
        started = ((batch, pool.submit(partial(task, batch), None)) for batch in batches)
        under_way = deque(islice(started, workspace.jobs + 1))
        while under_way:
            batch, pending = under_way.popleft()
            try:
                try:
                    rendered, totals, unused = pending.result()
                except WorkerLost:
                    rendered, totals, unused = _do_batch(workspace, chosen, settle, batch)
                workspace.summary.add(totals)
                log.batch_parsed(totals.sentences, unused)
                yield rendered
            except ParserError as error:
                log.parser_failed(error, batch)
            under_way.extend(islice(started, 1))
    log.close()
    if settle:
        workspace.warn_of_idle_overrides()


def _do_batch(
    where: Workspace | Settings, chosen: str, settle: bool, batch: list[Paragraph]
) -> tuple[list[list[str]], Summary, Unused]:
    passes = Passes(where, settle) if isinstance(where, Workspace) else _worker(where, settle)
    totals = Summary()
    with fewer_collections():
        sentences = passes.both(batch, totals).sentences
        unused = unused_prepositions(sentences, passes.pack)
        return render(sentences, chosen, settle), totals, unused


@lru_cache(maxsize=1)
def _worker(settings: Settings, settle: bool) -> Passes:
    return Passes(Workspace(settings), settle)
