"""The `parse` command."""

from dataclasses import replace

import typer

from ppharvest.cli.document_options import (
    Documents,
    InputFormat,
    OutputFormat,
    TextColumn,
    WholeTrees,
)
from ppharvest.cli.groups import with_groups
from ppharvest.cli.options import Encoding, Jobs, Output, Parsing, open_workspace
from ppharvest.files.inputs import Inputs
from ppharvest.pipeline import attach as job

app = typer.Typer()


@app.command()
@with_groups
def parse(
    documents: Documents,
    *,
    output: Output = None,
    output_format: OutputFormat = None,
    input_format: InputFormat = None,
    encoding: Encoding = None,
    text_column: TextColumn = None,
    whole_trees: WholeTrees = False,
    settings: Parsing,
    jobs: Jobs = None,
) -> None:
    """Run the first pass only, keeping every candidate."""
    settings = replace(settings, whole_trees=whole_trees)
    with (
        Inputs(documents, input_format, encoding, settings.xip_relations, text_column) as inputs,
        open_workspace(replace(settings, jobs=jobs), inputs.sample) as workspace,
    ):
        job.attach(workspace, inputs, output, output_format, settle=False)
