"""Complete the word that a suspended hyphen cuts short: `Ein-` in `Ein- und Ausfuhr`."""

import re
from collections.abc import Collection, Sequence

from ppharvest.languages.words import WordTable
from ppharvest.spelling import fold

_CUT_SHORT = re.compile(r"\W?(\w+(?:-\w+)*)-(,?)")
_WORD = re.compile(r"-?\w+(?:-\w+)*")
_SHORTEST_SHARED_PART = 3


def completed(
    pieces: Sequence[str], place: int, conjunctions: Collection[str], words: WordTable | None
) -> str | None:
    """The word that the piece at `place` stands for, or None if its hyphen is a mere dash."""
    if cut := _CUT_SHORT.fullmatch(fold(pieces[place])):
        last = _last_conjunct([fold(one) for one in pieces[place + 1 : place + 7]], conjunctions)
        return _with_ending_of(cut[1], last, words) if last else None
    # The shared part may also come first: `Textanalyse und -erzeugung`.
    word = _WORD.match(fold(pieces[place]))
    if word and place > 1 and pieces[place - 1] in conjunctions:
        return word[0][1:].capitalize() if pieces[place - 2][0].isupper() else word[0][1:]
    return None


def _last_conjunct(following: Sequence[str], conjunctions: Collection[str]) -> str | None:
    joined = False
    for piece in following:
        if piece in conjunctions:
            joined = True
        elif not _CUT_SHORT.fullmatch(piece):
            word = _WORD.match(piece)
            return word[0] if word and joined else None
    return None


def _with_ending_of(start: str, last: str, words: WordTable | None) -> str | None:
    if last.startswith("-"):
        return start + last[1:].lower()
    if "-" in last:
        return f"{start}-{last.partition('-')[2]}"
    are_nouns = start[0].isupper() and last[0].isupper()
    if words:
        endings = [last[cut:] for cut in range(2, len(last) - _SHORTEST_SHARED_PART + 1)]
        for ending in endings:
            if words.find(start + ending) >= 0:
                return start + ending
        for ending in endings if are_nouns else ():
            if words.count(ending.capitalize()) > 1:
                return start + ending
    return f"{start}-" if are_nouns else None
