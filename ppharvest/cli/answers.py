"""`ppharvest lexicon answers` and `ppharvest lexicon forget`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ppharvest.cli.console import print_json, say
from ppharvest.cli.options import AsJson, Lang, LexiconFile
from ppharvest.lexicon.answers import listing, read_answers
from ppharvest.reports.escaping import visible
from ppharvest.workspace.language import open_lexicons, open_to_change


def answers(lexicon: LexiconFile = None, lang: Lang = None, as_json: AsJson = False) -> None:
    """List the attachments that you corrected or confirmed."""
    with open_lexicons(lang, lexicon, starter=False) as lexicons:
        found = sorted(read_answers(lexicons), key=str)
    if as_json:
        print_json([listing(one) for one in found], None)
        return
    for one in found:
        print(visible(str(one)), visible(" ".join(one.sentence.split())), sep="\t")
    say(f"Answers: {len(found):,}")


def forget(
    files: Annotated[
        list[Path] | None, Argument(metavar="CORRECTIONS", help="Files that `learn` was given.")
    ] = None,
    word: Annotated[
        str | None, Option(metavar="LEMMA", help="The answers with this head or noun.")
    ] = None,
    everything: Annotated[bool, Option("--all", help="Every answer.")] = False,
    lexicon: LexiconFile = None,
    lang: Lang = None,
) -> None:
    """Remove some of your answers from the lexicon. Its counts are untouched."""
    from ppharvest.pipeline import teach

    with open_to_change(lang, lexicon) as opened:
        removed = teach.forget(opened, files or (), word, everything)
    say(f"{opened.path}: answers forgotten: {removed:,}")
