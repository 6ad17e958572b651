"""`ppharvest train`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from ppharvest.cli.console import say
from ppharvest.cli.options import Jobs
from ppharvest.cli.progress import show_progress

app = Typer()


@app.command()
def train(
    lang: Annotated[str, Option(metavar="CODE", help="The language's code, such as pl.")],
    treebank: Annotated[
        list[Path], Option(metavar="FILE…", help="Universal Dependencies files, in CoNLL-U.")
    ],
    output: Annotated[Path, Option("-o", "--output", metavar="DIR", help="The pack's folder.")],
    further: Annotated[list[Path] | None, Argument(metavar="", hidden=True)] = None,
    dictionary: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Form, category and lemma, or form and lemma, with tabs."),
    ] = None,
    corpus: Annotated[
        list[Path] | None,
        Option(metavar="PATH", help="Raw text, for the tagger and the starter. Repeatable."),
    ] = None,
    rules: Annotated[
        Path | None,
        Option(metavar="FILE", help="Rules to keep. Default: rules.toml in DIR, if it exists."),
    ] = None,
    jobs: Jobs = None,
    teacher: Annotated[
        str | None,
        Option(
            metavar="MODEL",
            help="Add an encoder, taught by this pretrained transformer. Needs the train extra.",
        ),
    ] = None,
    silver_tokens: Annotated[
        int, Option(metavar="N", min=1000, help="How much of the corpus the teacher parses.")
    ] = 450_000,
    work: Annotated[
        Path | None,
        Option(metavar="DIR", help="Keep the teacher's parses and the encoder here, to reuse."),
    ] = None,
) -> None:
    """Build a language pack from a treebank."""
    from ppharvest.training.building import Recipe, train_pack

    treebanks = [*treebank, *(further or [])]
    recipe = Recipe(
        lang, treebanks, dictionary or [], corpus or [], rules, jobs, teacher, silver_tokens, work
    )
    with show_progress() as progress:
        quality = train_pack(recipe, output, progress)
    print(quality)
    say(f"The pack is in {output}. Use it with --lang, and measure it with `ppharvest evaluate`.")
