"""Finds a frame's words in one of its example sentences, which are stored as plain text."""

import re
from functools import lru_cache
from typing import TypedDict

from ppharvest.languages.pack import Pack
from ppharvest.lexicon.entries import shipped_pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.records import Word
from ppharvest.spelling import fold

Span = tuple[int, int]

_WORD = re.compile(r"\w+(?:-\w+)*")
# A preposition before its head is rarer, so the same gap counts for more.
_BACKWARDS = 3


class Example(TypedDict):
    text: str
    source: str
    # The start and end of the head and of the preposition, in characters and in the order of
    # the text. Empty if they cannot be found.
    match: list[list[int]]


def examples_of(evidence: Evidence, head: Word, preposition: str) -> list[Example]:
    found = evidence.examples(head, preposition)
    pack = shipped_pack(evidence) if found else None
    return [
        Example(
            text=text,
            source=source,
            match=[list(span) for span in sorted(locate(text, head, preposition, pack))],
        )
        for text, source in found
    ]


def locate(text: str, head: Word, preposition: str, pack: Pack | None) -> list[Span]:
    """The head and then the preposition: of all their forms in the text, the nearest two."""
    words = list(_WORD.finditer(text))
    heads = [one.span() for one in words if _may_be(one[0], head, pack)]
    heads = heads or [one.span() for one in words if resembles(one[0], head)]
    markers = [one.span() for one in _spellings(preposition, pack).finditer(text)]

    def gap(pair: list[Span]) -> int:
        (start, end), (first, last) = pair
        return first - end if first >= end else _BACKWARDS * (start - last + 1)

    apart = ([one, two] for one in heads for two in markers if one[1] <= two[0] or two[1] <= one[0])
    return min(apart, key=gap, default=[])


def stem(word: Word) -> str:
    """What most of a word's forms start with."""
    first = word.lemma.lower().partition(" ")[0]
    return first[: max(3, len(first) - 3)]


def resembles(form: str, word: Word) -> bool:
    """For forms that the pack does not know, and for the verb of `nimmt … teil`."""
    form, lemma = form.lower(), word.lemma.lower()
    return form.startswith(stem(word)) or (len(form) > 3 and form[:-1] in lemma)


def _may_be(form: str, word: Word, pack: Pack | None) -> bool:
    lemma = word.lemma.partition(" ")[0]
    return form.lower() == lemma.lower() or (
        pack is not None and _lemma(form, word.category, pack) == lemma
    )


@lru_cache(maxsize=200_000)
def _lemma(form: str, category: str, pack: Pack) -> str:
    return pack.word(pack.lemma(fold(form) or "_", category), category).lemma


@lru_cache(maxsize=1024)
def _spellings(preposition: str, pack: Pack | None) -> re.Pattern[str]:
    spelt = pack.spellings(preposition) if pack else [preposition.partition("+")[0]]
    choices = (
        re.escape(one).replace("'", "['’]") + r"(?![\w-])" * one[-1:].isalpha()
        for one in sorted(spelt, key=len, reverse=True)
    )
    return re.compile(rf"(?<![\w-])(?:{'|'.join(choices)})", re.IGNORECASE)
