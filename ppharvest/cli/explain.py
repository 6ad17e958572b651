"""`ppharvest explain`"""

from typing import Annotated

from typer import Argument, Typer

from ppharvest.cli.console import print_json, print_view
from ppharvest.cli.groups import with_groups
from ppharvest.cli.options import AsJson, Deciding, Output, open_workspace
from ppharvest.files.destination import check_output
from ppharvest.pipeline.explain import explain_text, read_sentence
from ppharvest.reports.explanation_view import draw_explanations

app = Typer()


@app.command()
@with_groups
def explain(
    sentence: Annotated[
        list[str], Argument(metavar="SENTENCE", help="The text itself, or - for standard input.")
    ],
    settings: Deciding,
    as_json: AsJson = False,
    output: Output = None,
) -> None:
    """Show the evidence behind each decision in a sentence."""
    text = read_sentence(sentence)
    with open_workspace(settings, lambda: text, summarise=False) as workspace:
        check_output(output, workspace)
        explanations = explain_text(workspace, text)
    if as_json:
        print_json(explanations, output)
    else:
        print_view(draw_explanations(explanations), output)
