"""`ppharvest evaluate`"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from ppharvest.attachment.methods import METHODS
from ppharvest.cli.console import print_json, print_view
from ppharvest.cli.groups import with_groups
from ppharvest.cli.options import (
    AsJson,
    Encoding,
    Output,
    ParserName,
    Reading,
    Tuning,
    open_workspace,
)
from ppharvest.evaluation.files import GoldFile
from ppharvest.evaluation.tables import draw_evaluation
from ppharvest.files.destination import check_output

app = Typer()


@app.command()
@with_groups
def evaluate(
    gold: Annotated[
        Path, Argument(metavar="GOLD", help="A UD treebank, or quadruples with their answers.")
    ],
    settings: Reading,
    tuning: Tuning,
    method: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help=f"Repeat it, or use commas, to compare: all, {', '.join(METHODS)}. "
            "Default: ranker.",
        ),
    ] = None,
    parser: ParserName = "builtin",
    details: Annotated[
        bool,
        Option("--errors", "--details", help="List every error; with --json, every table too."),
    ] = False,
    as_json: AsJson = False,
    encoding: Encoding = None,
    output: Output = None,
) -> None:
    """Measure attachments against a treebank or quadruples."""
    file = GoldFile(gold, encoding)
    methods = [name.strip() for names in method or [settings.method] for name in names.split(",")]
    settings = replace(settings, method_options=tuning, parser=parser)
    with open_workspace(settings, file.sample) as workspace:
        check_output(output, workspace, [gold])
        evaluation = file.evaluate(workspace, methods)
        if as_json:
            print_json(evaluation.details() if details else evaluation.scores(), output)
        else:
            print_view(draw_evaluation(evaluation.details(), every_error=details), output)
