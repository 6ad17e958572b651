"""`ppharvest lexicon show` and `ppharvest lexicon diff`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ppharvest.cli.groups import with_groups
from ppharvest.cli.options import AsJson, Output, Reading, open_workspace
from ppharvest.cli.views import print_json, print_view
from ppharvest.files.destination import check_output
from ppharvest.lexicon.contrast import contrast
from ppharvest.lexicon.profile import find_entries, profile_words
from ppharvest.reports.profile_view import draw_contrast, draw_profiles
from ppharvest.workspace.lexicon_files import open_lexicons


@with_groups
def show(
    word: Annotated[str, Argument(metavar="WORD", help="A lemma or an inflected form.")],
    settings: Reading,
    limit: Annotated[int, Option(metavar="N", min=1, help="Prepositions and frames.")] = 10,
    as_json: AsJson = False,
    output: Output = None,
) -> None:
    """Show a word's prepositions, typical nouns, whole frames, similar words and examples."""
    with open_workspace(settings, summarise=False) as workspace:
        check_output(output, workspace)
        evidence = workspace.evidence()
        profiles = profile_words(find_entries(word, evidence, workspace.pack), evidence, limit)
    if as_json:
        print_json(profiles, output)
    else:
        print_view(draw_profiles(profiles), output)


def diff(
    first: Annotated[Path, Argument(metavar="A", help="A lexicon.")],
    second: Annotated[Path, Argument(metavar="B", help="Another, of the same language.")],
    limit: Annotated[int, Option(metavar="N", min=1, help="Frames for each lexicon.")] = 20,
    as_json: AsJson = False,
    output: Output = None,
) -> None:
    """List the frames that set each of two lexicons apart from the other."""
    with (
        open_lexicons(None, first, starter=False, output=output) as (one,),
        open_lexicons(None, second, starter=False, output=output) as (other,),
    ):
        domains = contrast(one, other, limit)
    if as_json:
        print_json(domains, output)
    else:
        print_view(draw_contrast(domains), output)
