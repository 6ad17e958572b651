"""Refuses, before any work is done, an output file that would destroy something or fail."""

import os
from collections.abc import Iterable
from pathlib import Path

from ppharvest.errors import PPHarvestError, UsageError
from ppharvest.workspace.workspace import Workspace


def check_output(
    output: Path | None, workspace: Workspace, inputs: Iterable[Path | str | None] = ()
) -> None:
    if output is None or str(output) == "-":
        return
    if output.is_dir():
        raise UsageError(f"{output} is a folder. Give -o the name of a file.")
    if output.exists() and not output.is_file():
        return
    options = workspace.settings.method_options
    taken = {
        "the lexicon": (workspace.lexicon_path, workspace.pack.starter),
        "an input": (*inputs, options.overrides, options.forest, *options.wordnet),
    }
    for role, paths in taken.items():
        if any(_would_replace(output, Path(path)) for path in paths if path):
            raise UsageError(f"{output} is also {role}, and would be lost. Give -o another name.")
    folder = Path(os.path.realpath(output)).parent
    if not output.exists() and not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise PPHarvestError(
            f"{output} cannot be written: its folder does not exist or is read-only. "
            "Give -o another name."
        )


def _would_replace(output: Path, used: Path) -> bool:
    """`used` may be a folder that is read, or a lexicon that is still to be made."""
    real_output, real_used = Path(os.path.realpath(output)), Path(os.path.realpath(used))
    try:
        return output.samefile(used) or real_used in real_output.parents
    except OSError:
        return real_output == real_used
