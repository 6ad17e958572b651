"""Chooses a job's language, and refuses when documents, lexicon and pack disagree."""

from collections.abc import Callable
from pathlib import Path

from ppharvest.errors import LanguageError, LexiconError, UsageError
from ppharvest.languages.detection import detect_language, is_foreign
from ppharvest.languages.pack import SHIPPED, Pack, load_pack
from ppharvest.lexicon.storage.lexicon import Lexicon
from ppharvest.workspace.folders import default_lexicons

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
