"""The `attach` command."""

from dataclasses import replace

import typer

from ppharvest.cli.document_options import (
    Corrections,
    Documents,
    InputFormat,
    OutputFormat,
    RepairPPs,
    TextColumn,
    WholeTrees,
)
from ppharvest.cli.groups import with_groups
from ppharvest.cli.options import Deciding, Encoding, Jobs, Output, open_workspace
from ppharvest.files.inputs import Inputs
from ppharvest.pipeline import attach as job

app = typer.Typer()


@app.command()
@with_groups
def attach(
    documents: Documents,
    *,
    output: Output = None,
    output_format: OutputFormat = None,
    input_format: InputFormat = None,
    encoding: Encoding = None,
    text_column: TextColumn = None,
    corrections: Corrections = None,
    whole_trees: WholeTrees = False,
    repair_pps: RepairPPs = False,
    settings: Deciding,
    jobs: Jobs = None,
) -> None:
    """Run both passes with the lexicon as it is, never using the network."""
    settings = replace(settings, whole_trees=whole_trees, repair_pps=repair_pps)
    with (
        Inputs(documents, input_format, encoding, settings.xip_relations, text_column) as inputs,
        open_workspace(replace(settings, jobs=jobs), inputs.sample) as workspace,
    ):
        job.attach(workspace, inputs, output, output_format, corrections=corrections)
