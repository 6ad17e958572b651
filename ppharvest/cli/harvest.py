"""The `harvest` command."""

from contextlib import closing
from typing import Annotated

import typer

from ppharvest.cli.document_options import Documents, InputFormat, TextColumn
from ppharvest.cli.groups import with_groups
from ppharvest.cli.harvest_options import Growing, Harvesting
from ppharvest.cli.options import Encoding, open_workspace
from ppharvest.files.inputs import Inputs
from ppharvest.pipeline import harvest as job
from ppharvest.reports.escaping import visible

app = typer.Typer()


@app.command()
@with_groups
def harvest(
    documents: Documents,
    *,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="List the queries and their cost; send nothing.")
    ] = False,
    input_format: InputFormat = None,
    encoding: Encoding = None,
    text_column: TextColumn = None,
    options: Harvesting,
    settings: Growing,
) -> None:
    """Grow the lexicon with pages on what is unsure in the documents."""
    with (
        Inputs(documents, input_format, encoding, settings.xip_relations, text_column) as inputs,
        open_workspace(settings, inputs.sample, grows=True) as workspace,
    ):
        if not dry_run:
            job.check_sources(options)
        with closing(job.parse_once(workspace, inputs)) as parse:
            if dry_run:
                for query in job.plan_queries(workspace, parse, options):
                    print(visible(str(query)))
            else:
                job.harvest(workspace, parse, options)
