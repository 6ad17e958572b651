"""The entry point: finds the command, and turns every failure into a message and an exit code."""

import errno
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from ppharvest import __version__
from ppharvest.cli.console import say
from ppharvest.errors import PPHarvestError, UsageError

# Each is a module of this package whose `app` is a Typer. Only the one called is imported.
COMMANDS = (
    "run",
    "parse",
    "harvest",
    "attach",
    "learn",
    "explain",
    "evaluate",
    "train",
    "lexicon",
    "cache",
)
_INTERRUPTED = 130


def main() -> None:
    # A polite kill cleans up as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        # A service or a scheduled job may be started with these closed.
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open(mode, encoding="utf-8"))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Files and pipes get UTF-8 everywhere; a terminal gets what it can show.
        encoding = sys.stdout.encoding if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="replace")
    code = execute()
    if code and sys.__stdout__:
        _drop_unwritable_output(sys.__stdout__)
    # All files are closed by now, and a last search for cycles would only delay the exit.
    gc.freeze()
    sys.exit(code)


def execute(arguments: Sequence[str] | None = None) -> int:
    """Carry out one call, by default this process's, and return its exit code."""
    try:
        code = _dispatch(arguments)
        if code == 0:
            sys.stdout.flush()
    except KeyboardInterrupt:
        code = _INTERRUPTED
    except BrokenPipeError:
        return 1
    except PPHarvestError as error:
        say(f"Error: {error}")
        return 2 if isinstance(error, UsageError) else 1
    except OSError as error:
        say(f"Error: {_describe(error)}")
        return 1
    except MemoryError:
        say("Error: out of memory. Use fewer --jobs, or split the input.")
        return 1
    if code == _INTERRUPTED:
        say("Interrupted. What was counted is kept: the same command goes on from there.")
    return code


def _dispatch(arguments: Sequence[str] | None) -> int:
    called = list(sys.argv[1:2] if arguments is None else arguments[:1])
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_introduce)
    for name in [name for name in COMMANDS if [name] == called] or COMMANDS:
        app.add_typer(import_module(f"ppharvest.cli.{name}").app)
    try:
        typer.main.get_command(app).main(arguments, prog_name="ppharvest")
    except SystemExit as end:
        return int(end.code or 0)
    return 0


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"ppharvest {__version__}")
        raise typer.Exit


def _introduce(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Fix a parser's prepositional-phrase attachments with evidence from unannotated text."""


def _describe(error: OSError) -> str:
    place = f"{error.filename}: " if error.filename else ""
    if error.errno == errno.ENOSPC:
        return f"{place}the disk is full. Free some space and run the same command again."
    return f"{place}{error.strerror or error}"


def _drop_unwritable_output(stream: io.TextIOWrapper) -> None:
    """Python flushes once more as it exits, and would report a closed pipe a second time."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
