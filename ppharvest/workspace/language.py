"""Chooses a job's language and lexicons, and refuses when they disagree with the documents."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ppharvest.errors import LanguageError, LexiconError, UsageError
from ppharvest.languages.detection import detect_language, is_foreign
from ppharvest.languages.pack import SHIPPED, Pack, is_language_code, load_pack
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.workspace.folders import default_lexicon, default_lexicons

_CHOICES = f"--lang {', '.join(SHIPPED)}, or the folder of a pack made by `ppharvest train`"


def choose_pack(
    lang: str | Path | None, lexicon: Path | None, sample: Callable[[], str] | None
) -> Pack:
    """The language that the user named, else the lexicon's, else the documents'."""
    stored = stored_language(lexicon)
    if lang is not None:
        pack, reason = load_pack(lang), f"--lang {lang}"
        if stored not in (None, pack.code):
            raise LexiconError(
                f"{lexicon} is a lexicon of '{stored}', but --lang asks for '{pack.code}'. "
                "Name another file with --lexicon, or leave --lang out."
            )
    elif stored is not None:
        pack, reason = _shipped_pack(stored, lexicon), f"the language of {lexicon}"
    elif sample is not None:
        return _detected_pack(sample())
    else:
        return _pack_of_only_lexicon()
    if sample is not None:
        check_language(sample(), pack, reason)
    return pack


def stored_language(path: Path | None) -> str | None:
    """None if there is no lexicon yet: no file, or an empty one, as a killed first run leaves."""
    if path is None or _is_vacant(path):
        return None
    try:
        with Lexicon.open(path) as lexicon:
            return lexicon.language
    except LexiconError:
        # Opening it undoes a commit that was cut short, which may have been the first.
        if _is_vacant(path):
            return None
        raise


def _is_vacant(path: Path) -> bool:
    return not path.exists() or (path.is_file() and path.stat().st_size == 0)


def _shipped_pack(code: str, lexicon: Path | None) -> Pack:
    # Never load_pack(code) alone: a stranger's lexicon must not name a folder to load.
    if code not in SHIPPED:
        raise LanguageError(
            f"{lexicon} is a lexicon of '{code}', which is not built in. "
            "Give the folder of its pack with --lang."
        )
    return load_pack(code)


def _detected_pack(text: str) -> Pack:
    code = detect_language(text)
    if code is None:
        raise LanguageError(f"The language of the input was not recognised. Give {_CHOICES}.")
    if code not in SHIPPED:
        raise LanguageError(f"The input seems to be in '{code}'. {_remedy(code)}")
    return load_pack(code)


def _pack_of_only_lexicon() -> Pack:
    lexicons = default_lexicons()
    code = stored_language(lexicons[0]) if len(lexicons) == 1 else None
    if code is None:
        raise UsageError(f"Nothing tells the language. Give --lexicon FILE, or {_CHOICES}.")
    return _shipped_pack(code, lexicons[0])


def check_language(text: str, pack: Pack, reason: str) -> None:
    """Refuse a text that is clearly in another language. `reason` says why this pack was chosen."""
    if not is_foreign(text, pack):
        return
    found = detect_language(text)
    if found in (None, pack.code):
        raise LanguageError(
            f"The input does not read as '{pack.code}' ({reason}). Check the files, or give "
            f"{_CHOICES}."
        )
    raise LanguageError(
        f"The input seems to be in '{found}', not '{pack.code}' ({reason}). {_remedy(found)}"
    )


def _remedy(code: str) -> str:
    if code in SHIPPED:
        return f"Use --lang {code}, with a lexicon of that language."
    return (
        "That language is not built in: make a pack with `ppharvest train`, and give it to --lang."
    )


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
    elif not named and not paths[0].exists() and choose_pack(lang, named, None).starter:
        raise LexiconError(
            f"You have no lexicon at {paths[0]} yet. Give --starter to read the one that ships "
            "with the language, or make your own with `learn` or `harvest`."
        )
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
