"""Finds and opens the lexicon of a command that needs no language pack, only the file."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ppharvest.errors import LexiconError, UsageError
from ppharvest.languages.pack import is_language_code
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.workspace.folders import default_lexicon
from ppharvest.workspace.language import choose_pack


@contextmanager
def open_lexicons(
    lang: str | None, named: Path | None, starter: bool, output: Path | None = None
) -> Iterator[list[Lexicon]]:
    """The user's lexicon and, if asked, the starter. `output` must be neither."""
    paths = [_own_path(lang, named)]
    if starter:
        shipped = choose_pack(lang, named, None).starter
        if shipped is None:
            raise LexiconError("This language has no starter lexicon. Leave out --starter.")
        paths = [*paths, shipped] if named or paths[0].exists() else [shipped]
    with ExitStack() as stack:
        lexicons = [stack.enter_context(Lexicon.open(path)) for path in paths]
        if output and output.exists() and any(map(output.samefile, paths)):
            raise UsageError(
                f"{output} is also the lexicon, and would be lost. Give -o another name."
            )
        yield lexicons


def open_to_change(lang: str | None, named: Path | None) -> Lexicon:
    """An existing lexicon, for writing."""
    with Lexicon.open(_own_path(lang, named)) as found:
        path, language = found.path, found.language
    return Lexicon.open_for_writing(path, language, "")


def default_beside(other: Path) -> Path:
    """The user's own lexicon for the language of another."""
    with Lexicon.open(other) as found:
        # A stranger's file must not choose where we write.
        if not is_language_code(found.language):
            raise LexiconError(f"{other} names no language. Say where to merge with --lexicon.")
        return default_lexicon(found.language)


def _own_path(lang: str | None, named: Path | None) -> Path:
    if named and lang is None:
        return named
    pack = choose_pack(lang, named, None)
    return named or default_lexicon(pack.code)
