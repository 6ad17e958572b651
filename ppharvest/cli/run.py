"""The `run` command."""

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
from ppharvest.cli.harvest_options import Growing, Harvesting
from ppharvest.cli.options import Encoding, Output, open_workspace
from ppharvest.files.inputs import Inputs
from ppharvest.pipeline import run as job

app = typer.Typer()


@app.command()
@with_groups
def run(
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
    options: Harvesting,
    settings: Growing,
) -> None:
    """Parse, harvest pages on what is unsure, and settle the attachments."""
    settings = replace(settings, whole_trees=whole_trees, repair_pps=repair_pps)
    with (
        Inputs(documents, input_format, encoding, settings.xip_relations, text_column) as inputs,
        open_workspace(settings, inputs.sample, grows=True) as workspace,
    ):
        job.run(workspace, inputs, options, output, output_format, corrections)
