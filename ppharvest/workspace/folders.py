"""Where lexicons and downloads go when the user names no place."""

import os
from pathlib import Path

import platformdirs

_HOME_VARIABLE = "PPHARVEST_HOME"
_SUFFIX = ".lexicon"


def default_lexicon(language: str) -> Path:
    """Each language has a lexicon of its own, so the default never disagrees with a document."""
    return _data_folder() / f"{language}{_SUFFIX}"


def default_lexicons() -> list[Path]:
    """Those that exist."""
    return sorted(_data_folder().glob(f"*{_SUFFIX}"))


def default_cache() -> Path:
    if os.environ.get(_HOME_VARIABLE):
        return _data_folder() / "cache"
    return platformdirs.user_cache_path("ppharvest", appauthor=False)


def _data_folder() -> Path:
    if home := os.environ.get(_HOME_VARIABLE):
        return Path(home).expanduser()
    return platformdirs.user_data_path("ppharvest", appauthor=False)
