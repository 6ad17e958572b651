"""The whole loop: first pass, harvest, second pass. The documents are parsed once."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ppharvest.files.destination import check_output
from ppharvest.files.inputs import Inputs
from ppharvest.harvester.options import HarvestOptions
from ppharvest.pipeline.attach import choose_format, write_results
from ppharvest.pipeline.harvest import check_sources, harvest, parse_once
from ppharvest.pipeline.passes import Heads, Parsed, Passes
from ppharvest.workspace.workspace import Workspace


def run(
    workspace: Workspace,
    inputs: Inputs,
    options: HarvestOptions,
    output: Path | None,
    output_format: str | None,
    corrections: Path | None,
) -> None:
    # A harvest can take long, so whatever would stop the writing is found out first.
    chosen = choose_format(inputs, output, output_format, workspace.settings.whole_trees)
    named = [source for source in options.sources if isinstance(source, str | Path)]
    sources = [str(source).removeprefix("urls:") for source in named]
    check_output(output, workspace, [*inputs.files, *sources, corrections])
    with harvested(workspace, inputs, options, corrections, chosen == "html") as (results, before):
        write_results(workspace, inputs, results, output, chosen, before=before)


@contextmanager
def harvested(
    workspace: Workspace,
    inputs: Inputs,
    options: HarvestOptions,
    corrections: Path | None = None,
    reasons: bool = False,
) -> Iterator[tuple[Iterator[Parsed], Heads]]:
    """The batches as they are decided after the harvest, and the decisions from before it."""
    check_sources(options)
    passes = Passes(workspace, corrections=corrections, reasons=reasons)
    with closing(parse_once(workspace, inputs)) as parse:
        before = harvest(workspace, parse, options)
        yield passes.decide(parse), before
