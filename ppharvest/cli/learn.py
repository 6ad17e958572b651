"""The `learn` command."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ppharvest.cli.document_options import TextColumn
from ppharvest.cli.groups import with_groups
from ppharvest.cli.options import Encoding, Jobs, NoExamples, Parsing, open_workspace
from ppharvest.corpus.reading import Corpus
from ppharvest.pipeline.learn import learn as count_corpus

app = typer.Typer()


@app.command()
@with_groups
def learn(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="CORPUS",
            help="Documents, wiki dumps, Parquet, archives or treebanks; - is standard input.",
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
    """Count a whole corpus into the lexicon, with no queries."""
    settings = replace(settings, jobs=jobs, examples=not no_examples, collocations=collocations)
    with Corpus(paths, encoding, text_column) as corpus:
        # A corpus may mix languages, so its sample never overrules the user.
        sample = None if settings.tells_language else corpus.sample
        with open_workspace(settings, sample, grows=True) as workspace:
            count_corpus(workspace, corpus, scheduler)
