"""`ppharvest lexicon`: read, export and tend lexicons."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from ppharvest.atomic import atomic_write
from ppharvest.attachment.methods import MethodOptions
from ppharvest.cli import answers
from ppharvest.cli.console import print_json, print_view, say
from ppharvest.cli.groups import with_groups
from ppharvest.cli.options import AsJson, Lang, LexiconFile, Output, Reading, open_workspace
from ppharvest.files.destination import check_output
from ppharvest.languages.pack import load_pack
from ppharvest.lexicon.contrast import contrast
from ppharvest.lexicon.evidence import Evidence
from ppharvest.lexicon.exports import FORMATS, TABLES, ExportOptions, export, format_of
from ppharvest.lexicon.exports.xip import read_declarations
from ppharvest.lexicon.merging import merge
from ppharvest.lexicon.profile import find_entries, profile_words
from ppharvest.pipeline.concordance import concordance
from ppharvest.reports.concordance_view import draw_concordance
from ppharvest.reports.escaping import visible
from ppharvest.reports.profile_view import draw_contrast, draw_profiles
from ppharvest.workspace.language import default_beside, open_lexicons, open_to_change
from ppharvest.workspace.workspace import Settings

app = Typer(name="lexicon", help="Read, export and tend lexicons.", no_args_is_help=True)
app.command()(answers.answers)
app.command()(answers.forget)

Starter = Annotated[bool, Option(help="Also read the lexicon that ships with the language.")]


@app.command()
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
        evidence, pack = workspace.evidence(), workspace.pack
        profiles = profile_words(find_entries(word, evidence, pack), evidence, limit, pack)
    if as_json:
        print_json(profiles, output)
    else:
        print_view(draw_profiles(profiles), output)


@app.command("concordance")
@with_groups
def show_concordance(
    word: Annotated[str, Argument(metavar="WORD", help="The head: a lemma or an inflected form.")],
    preposition: Annotated[str, Argument(metavar="PREPOSITION")],
    settings: Reading,
    noun: Annotated[str | None, Argument(metavar="[NOUN]", help="Only PPs with it.")] = None,
    limit: Annotated[int, Option(metavar="N", min=1, help="Sentences.")] = 20,
    as_json: AsJson = False,
    output: Output = None,
) -> None:
    """Show the kept sentences of a frame or a triple, aligned on the match."""
    with open_workspace(settings, summarise=False) as workspace:
        check_output(output, workspace)
        lines = concordance(workspace, word, preposition, noun, limit)
    if as_json:
        print_json(lines, output)
    else:
        print_view(draw_concordance(lines), output)


@app.command()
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


@app.command()
def info(
    lexicon: LexiconFile = None,
    lang: Lang = None,
    starter: Starter = False,
    as_json: AsJson = False,
) -> None:
    """Check a lexicon, and say what it holds."""
    with open_lexicons(lang, lexicon, starter) as lexicons:
        for one in lexicons:
            one.verify()
            facts = asdict(one.info())
            if as_json:
                print_json(facts, None)
                continue
            for name, value in facts.items():
                text = ", ".join(value) if isinstance(value, list) else value
                print(visible(f"{name.replace('_', ' '):<19}{text:{',' * isinstance(text, int)}}"))


@app.command("export")
def export_frames(
    lexicon: LexiconFile = None,
    lang: Lang = None,
    starter: Starter = False,
    name: Annotated[
        str | None,
        Option(
            "--format",
            metavar="NAME",
            help=f"{', '.join(FORMATS)}. Default: from the name after -o, else paper.",
        ),
    ] = None,
    min_count: Annotated[int, Option(metavar="N", min=0, help="Leave out rarer rows.")] = 1,
    min_significance: Annotated[
        float | None,
        Option(metavar="G2", min=0, help="3.84 is p < 0.05. Default: 10.83 for xip, else 0."),
    ] = None,
    tag: Annotated[
        list[str] | None,
        Option(metavar="UPOS=NAME", help="Your grammar's name for a tag, as VERB=V (repeatable)."),
    ] = None,
    table: Annotated[
        str | None,
        Option(metavar="NAME", help=f"For tsv and jsonl: {', '.join(TABLES)}. Default: pairs."),
    ] = None,
    keywords: Annotated[
        str | None,
        Option(metavar="fr|en", help="Of the XIP grammar. Default: fr for French, else en."),
    ] = None,
    encoding: Annotated[
        str | None,
        Option(metavar="NAME", help="Of the XIP grammar. Default: latin-1 with fr, else utf-8."),
    ] = None,
    declared: Annotated[
        Path | None, Option(metavar="FILE", help="The XIP grammar's own declarations of features.")
    ] = None,
    output: Output = None,
) -> None:
    """Write the lexicon for a grammar, a spreadsheet, a database or a program."""
    tags = dict(one.partition("=")[::2] for one in tag or ())
    features = read_declarations(declared, output) if declared else None
    options = ExportOptions(min_count, min_significance, tags, table, keywords, encoding, features)
    with (
        open_lexicons(lang, lexicon, starter, output) as lexicons,
        atomic_write(output or "-") as out,
    ):
        pack = load_pack(lang) if lang else None
        rows = export(Evidence(lexicons), out, name or format_of(output), options, pack)
    say(f"Rows exported: {rows:,}")


@app.command("merge")
def merge_lexicons(
    lexicons: Annotated[list[Path], Argument(metavar="LEXICON...", help="They are only read.")],
    lexicon: Annotated[
        Path | None,
        Option(
            "--lexicon",
            "--output",
            "-o",
            metavar="FILE",
            help="The lexicon to create or add to. Default: your own for their language.",
        ),
    ] = None,
    allow_shared: Annotated[
        bool, Option("--allow-shared", help="Merge even if some pages would count twice.")
    ] = False,
) -> None:
    """Add lexicons together, counting no page twice."""
    into = lexicon or default_beside(lexicons[0])
    report = merge(lexicons, into, allow_shared=allow_shared)
    for line in (*report.notes, *(f"Warning: {one}" for one in report.warnings)):
        say(line)
    say(f"Lexicon: {into}")


@app.command()
def prune(
    lexicon: LexiconFile = None,
    lang: Lang = None,
    min_count: Annotated[
        int, Option(metavar="N", min=1, help="Keep what was seen this often.")
    ] = 2,
) -> None:
    """Drop rare words and triples for good, and compress the file."""
    with open_to_change(lang, lexicon) as opened:
        before = opened.info()
        opened.prune(min_count)
        after = opened.info()
    say(
        f"{after.path}: kept {after.triples:,} of {before.triples:,} triples, "
        f"in {after.bytes:,} bytes where it took {before.bytes:,}."
    )


@app.command()
def strip(
    lexicon: LexiconFile = None,
    lang: Lang = None,
    sources: Annotated[
        bool, Option("--sources", help="Also remove page addresses and paragraph digests.")
    ] = False,
) -> None:
    """Remove the example sentences for good, before sharing a lexicon."""
    with open_to_change(lang, lexicon) as opened:
        examples = opened.info().examples
        opened.strip_examples(sources=sources)
    say(f"{opened.path}: removed {examples:,} example sentences.")


@app.command()
def train_forest(
    treebank: Annotated[Path, Argument(help="A Universal Dependencies file.")],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="For --forest.")],
    lexicon: LexiconFile = None,
    lang: Lang = None,
    wordnet: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Turns on the wordnet features.")
    ] = None,
    folds: Annotated[int, Option(metavar="N", min=0, help="To cross-validate; 0 skips it.")] = 10,
) -> None:
    """Train the model of --method forest, on a lexicon made with `learn --collocations`."""
    from ppharvest.training.forest import Instances

    options = MethodOptions(wordnet=tuple(wordnet or ()))
    settings = Settings(lang=lang, lexicon=lexicon, method_options=options)
    with open_workspace(settings, summarise=False) as workspace:
        check_output(output, workspace, [treebank])
        instances = Instances.read(workspace, treebank)
        for name, figures in instances.cross_validate(folds).items() if folds else ():
            say(f"{name:<26}" + "  ".join(f"{key} {value:5.1f}" for key, value in figures.items()))
    with atomic_write(output) as out:
        instances.fit().save(out)
    say(f"Trained on {len(instances.is_edge):,} pairs of chunks: {output}")
