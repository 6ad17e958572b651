"""Tell a text's language by its function words, and keep other languages out of the counts."""

import re
import tomllib
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ppharvest.languages.pack import SHIPPED, Pack
from ppharvest.spelling import fold

_WORD = re.compile(r"[^\W\d_]+(?:'(?=\w))?")
_SAMPLE_CHARACTERS = 20_000
# A paragraph is judged by its beginning, unless that looks foreign.
_GLANCE_CHARACTERS = 150
# Running text of this length always holds a common word.
_TELLING_CHARACTERS = 150


class _Profile(NamedTuple):
    words: frozenset[str]
    letters: frozenset[str]


@cache
def _profiles() -> dict[str, _Profile]:
    table = tomllib.loads(Path(__file__).with_name("function_words.toml").read_text("utf-8"))
    return {
        code: _Profile(frozenset(row["words"].split()), frozenset(row.get("letters", "")))
        for code, row in table.items()
    }


def detect_language(text: str) -> str | None:
    """The code of the likeliest language, or None if the text gives no sign of any.

    A few words fit many languages, so the shipped ones win all close calls, in their order.
    """
    words = _words(text)
    scores = {code: _score(words, profile) for code, profile in _profiles().items()}
    best = max(scores, key=scores.__getitem__)
    favourite = max(SHIPPED, key=scores.__getitem__)
    if not _clearly_above(scores[best], scores[favourite]):
        best = favourite
    return best if scores[best] > 0.05 * len(words) else None


def is_foreign(text: str, pack: Pack) -> bool:
    """True only of a text that is clearly not in the pack's language."""
    return LanguageFilter(pack.code, pack.common_words).is_foreign(text)


class LanguageFilter:
    """Knows one language, by its code and its pack's common words, from all others."""

    def __init__(self, code: str, common_words: Iterable[str]) -> None:
        common = frozenset(fold(word).lower() for word in common_words)
        # A pack may have any name, so its language is also recognised by its words.
        same = {
            other
            for other, profile in _profiles().items()
            if other == code or len(profile.words & common) > 0.7 * len(profile.words)
        }
        self._own = common.union(*(_profiles()[other].words for other in same))
        self._rivals = [one.words for other, one in _profiles().items() if other not in same]
        self._foreign = frozenset[str]().union(*self._rivals) - self._own

    def is_foreign(self, text: str) -> bool:
        words = _words(text)
        own = sum(word in self._own for word in words)
        rival = self._best_rival(words)
        if _clearly_above(rival, own) and rival > 0.1 * len(words):
            return True
        telling = len(words) >= 30 or sum(map(len, words)) >= _TELLING_CHARACTERS
        return telling and own < 0.03 * len(words)

    def keep(self, paragraphs: Sequence[str]) -> list[str]:
        """A page's paragraphs in the language. Those too short to tell follow the majority."""
        verdicts = list(map(self._verdict, paragraphs))
        balance = sum(
            verdict * len(text) for verdict, text in zip(verdicts, paragraphs, strict=True)
        )
        lowest = 0 if balance >= 0 else 1
        return [
            text for verdict, text in zip(verdicts, paragraphs, strict=True) if verdict >= lowest
        ]

    def _verdict(self, paragraph: str) -> int:
        """1 for the language, -1 for another, 0 for no telling."""
        glance = paragraph[:_GLANCE_CHARACTERS].lower().split()
        own, foreign = len(self._own.intersection(glance)), len(self._foreign.intersection(glance))
        if own > 2 * foreign or (not foreign and len(paragraph) < _TELLING_CHARACTERS):
            return 1 if own > 1 else 0
        words = _words(paragraph[: 10 * _GLANCE_CHARACTERS])
        own = sum(word in self._own for word in words)
        if not own and len(paragraph) >= _TELLING_CHARACTERS:
            return -1
        rival = self._best_rival(words) if foreign else 0
        if rival > own and rival > 1:
            return -1
        return 1 if own > rival + 1 else 0

    def _best_rival(self, words: Sequence[str]) -> int:
        return max(sum(map(known.__contains__, words)) for known in self._rivals)


def _words(text: str) -> list[str]:
    return _WORD.findall(fold(text[:_SAMPLE_CHARACTERS]).lower())


def _score(words: Sequence[str], profile: _Profile) -> float:
    accented = (word for word in words if not word.isascii())
    spelt_so = sum(not profile.letters.isdisjoint(word) for word in accented)
    return sum(map(profile.words.__contains__, words)) + 0.3 * spelt_so


def _clearly_above(score: float, other: float) -> bool:
    return score >= 1.15 * other + 2
