"""The whole loop: first pass, harvest, second pass."""

from functools import partial
from pathlib import Path

from ppharvest.attachment.corrections import read_corrections
from ppharvest.files.destination import check_output
from ppharvest.files.inputs import Inputs
from ppharvest.harvester.options import HarvestOptions
from ppharvest.pipeline.attach import choose_format, write_results
from ppharvest.pipeline.harvest import check_sources, harvest
from ppharvest.pipeline.passes import first_pass_sentences, kept_heads
from ppharvest.workspace.workspace import Workspace


def run_loop(
    workspace: Workspace,
    inputs: Inputs,
    options: HarvestOptions,
    output: Path | None,
    output_format: str | None,
    corrections: Path | None,
) -> None:
    # A harvest can take hours, so whatever would stop the writing is found out first.
    check_sources(options)
    output_format = choose_format(inputs, output, output_format)
    named = [source for source in options.sources if isinstance(source, str | Path)]
    sources = [str(source).removeprefix("urls:") for source in named]
    check_output(output, workspace, [*inputs.files, *sources, corrections])
    if corrections:
        read_corrections(corrections)
    before = kept_heads(workspace, inputs)
    harvest(workspace, partial(first_pass_sentences, workspace, inputs), options)
    write_results(workspace, inputs, output, output_format, corrections=corrections, before=before)
