"""The options that several commands share, and the workspace that they open."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from ppharvest.attachment.methods import METHODS, MethodOptions
from ppharvest.cli.console import say
from ppharvest.cli.groups import Group
from ppharvest.cli.progress import show_progress
from ppharvest.parser_bridge.interface import DEFAULT_TIMEOUT
from ppharvest.summary import describe
from ppharvest.workspace.workspace import Settings, Workspace

Lang = Annotated[
    str | None,
    Option(
        "--lang",
        metavar="LANG",
        help="fr, en, es, de or a pack's folder. Default: the lexicon's, else detected.",
    ),
]
LexiconFile = Annotated[
    Path | None,
    Option("--lexicon", metavar="FILE", help="Default: one a language, in your data folder."),
]
CacheFolder = Annotated[
    Path | None,
    Option("--cache", metavar="DIR", help="Where downloads are kept. Default: your cache folder."),
]
NoStarter = Annotated[
    bool, Option("--no-starter", help="Leave out the lexicon that ships with the language.")
]
MethodName = Annotated[
    str, Option("--method", metavar="NAME", help=f"The second pass: {', '.join(METHODS)}.")
]
ParserName = Annotated[
    str,
    Option("--parser", metavar="PARSER", help='builtin, spacy:MODEL, udpipe:FILE, command:"ARGV".'),
]
Jobs = Annotated[
    int | None, Option("--jobs", metavar="N", min=1, help="Worker processes. Default: all cores.")
]
NoExamples = Annotated[
    bool, Option("--no-examples", help="Keep no example sentences in the lexicon.")
]
Output = Annotated[
    Path | None, Option("--output", "-o", metavar="FILE", help="Default: standard output.")
]
Encoding = Annotated[
    str | None,
    Option("--encoding", metavar="NAME", help="The input's encoding. Default: recognised."),
]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]


def _method_options(
    min_confidence: Annotated[
        float, Option(metavar="P", min=0, max=1, help="Leave less certain PPs open.")
    ] = 0.0,
    prune_only: Annotated[
        bool, Option("--prune-only", help="Never add an attachment that the parser did not give.")
    ] = False,
    wordnet: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="An Open Multilingual Wordnet file (repeatable)."),
    ] = None,
    overrides: Annotated[
        Path | None, Option(metavar="FILE", help="Frames to pin or forbid.")
    ] = None,
    forest: Annotated[
        Path | None,
        Option(metavar="FILE", help="The model of --method forest, from `lexicon train-forest`."),
    ] = None,
) -> MethodOptions:
    return MethodOptions(
        min_confidence=min_confidence,
        prune_only=prune_only,
        wordnet=tuple(wordnet or ()),
        overrides=overrides,
        forest=forest,
    )


Tuning = Annotated[MethodOptions, Group(_method_options)]


def _reading(
    lang: Lang = None, lexicon: LexiconFile = None, no_starter: NoStarter = False
) -> Settings:
    return Settings(lang=lang, lexicon=lexicon, starter=not no_starter)


# For a command that only reads counts.
Reading = Annotated[Settings, Group(_reading)]


def _parsing(
    lang: Lang = None,
    lexicon: LexiconFile = None,
    parser: ParserName = "builtin",
    parser_timeout: Annotated[
        float, Option(metavar="SECONDS", help="The time that a command may take on one batch.")
    ] = DEFAULT_TIMEOUT,
    xip_relations: Annotated[
        str | None,
        Option(metavar="NAMES", help="Your XIP grammar's names, as in verb=VMOD,noun=NMOD."),
    ] = None,
) -> Settings:
    return Settings(
        lang=lang,
        lexicon=lexicon,
        parser=parser,
        parser_timeout=parser_timeout,
        xip_relations=xip_relations,
    )


# For a command that runs the first pass only.
Parsing = Annotated[Settings, Group(_parsing)]


def _deciding(
    parsing: Parsing,
    *,
    no_starter: NoStarter = False,
    method: MethodName = "ranker",
    tuning: Tuning,
) -> Settings:
    return replace(parsing, starter=not no_starter, method=method, method_options=tuning)


# For a command that runs both passes.
Deciding = Annotated[Settings, Group(_deciding)]


@contextmanager
def open_workspace(
    settings: Settings,
    sample: Callable[[], str] | None = None,
    *,
    grows: bool = False,
    summarise: bool = True,
) -> Iterator[Workspace]:
    """Unless the command `grows` the lexicon, one that is named must exist."""
    if not grows:
        settings.require_lexicon()
    with show_progress() as progress, Workspace(settings, sample, progress) as workspace:
        yield workspace
    if summarise:
        say(describe(workspace.summary))
