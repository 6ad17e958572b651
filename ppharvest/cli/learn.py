"""The `learn` command."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ppharvest.cli.document_options import TextColumn
from ppharvest.cli.groups import with_groups
from ppharvest.cli.options import Encoding, Jobs, NoExamples, Parsing, open_workspace
from ppharvest.pipeline.teach import Material

app = typer.Typer()


@app.command()
@with_groups
def learn(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="CORPUS",
            help="Documents, wiki dumps, Parquet, archives, treebanks or a corrections file; - is "
            "standard input.",
        ),
    ],
    *,
    settings: Parsing,
    encoding: Encoding = None,
    text_column: TextColumn = None,
    jobs: Jobs = None,
    no_examples: NoExamples = False,
    collocations: Annotated[
        bool, typer.Option("--collocations", help="Also count pairs of chunks, for the forest.")
    ] = False,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Count on this Dask cluster.")
    ] = None,
) -> None:
    """Count a whole corpus into the lexicon, or teach it your corrections."""
    settings = replace(settings, jobs=jobs, examples=not no_examples, collocations=collocations)
    with Material(paths, encoding, text_column) as material:
        # A corpus may mix languages, so its sample never overrules the user.
        sample = None if settings.tells_language else material.sample
        with open_workspace(settings, sample, grows=True) as workspace:
            material.learn_into(workspace, scheduler)
