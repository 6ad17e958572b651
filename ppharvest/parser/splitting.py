"""Split a piece of text with no space in it into words and punctuation."""

import re
from collections.abc import Iterable

from ppharvest.languages.rules import Spelling
from ppharvest.spelling import fold

# Stands for the space in `10 000` while text is split at spaces.
DIGIT_SPACE = "\x01"
# Longer pieces are addresses or data. Leaving them whole keeps the time linear.
LONGEST_PIECE = 200


def _any_of(words: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True))) or "(?!)"


class Splitter:
    def __init__(self, spelling: Spelling) -> None:
        self._whole = frozenset(spelling.unsplit)
        self._abbreviations = frozenset(spelling.abbreviations)
        self._elision = re.compile(f"(?:{_any_of(spelling.elisions)})", re.IGNORECASE)
        self._clitic = re.compile(rf"(?<=\w)(?:{_any_of(spelling.clitics)})$", re.IGNORECASE)
        self._ordinal = re.compile(r"\d\d?\." if spelling.dotted_ordinals else "(?!)")
        self._token = re.compile(
            rf"""(?:https?://|www\.)\S*[\w/] | \w[\w.+-]*@\w[\w.-]*\w
            | (?:[^\W\d_]\.-?)+[^\W\d_]\. | [nN]° | °[CF]
            | \w+ (?: (?: [-'&{DIGIT_SPACE}] | (?<=\d)[.,:/](?=\d) | \.(?=[a-z]{{2}}) ) \w+ )*
            | \.{{2,}} | -{{2,}} | '' | [!?]+ | .""",
            re.VERBOSE | re.DOTALL,
        )

    def split(self, piece: str) -> list[tuple[int, int]]:
        """The start and end of each token. Together they cover the piece."""
        if piece.isalpha() or len(piece) > LONGEST_PIECE:
            return [(0, len(piece))]
        if piece[-1] in ",;:)" and piece[:-1].isalpha():
            return [(0, len(piece) - 1), (len(piece) - 1, len(piece))]
        folded = fold(piece)
        ends = self._ends(folded) or [0]
        if len(folded) != len(piece):
            # The last place that folds to each length, so accents stay with their letters.
            place = {len(fold(piece[:end])): end for end in range(len(piece) + 1)}
            ends = sorted({place.get(end, len(piece)) for end in ends} | {len(piece)})
        return list(zip([0, *ends], ends, strict=False))

    def _ends(self, piece: str) -> list[int]:
        ends: list[int] = []
        start = 0
        while found := self._token.match(piece, start):
            word, end = found[0], found.end()
            elided = self._elision.match(piece, start)
            if word.lower() in self._whole:
                ends.append(end)
            elif elided:
                ends.append(elided.end())
            elif piece[end : end + 1] == "." != piece[end + 1 : end + 2] and self._takes_dot(word):
                ends.append(end + 1)
            else:
                ends.extend(start + cut for cut in self._clitic_cuts(word))
            start = ends[-1]
        return ends

    def _takes_dot(self, word: str) -> bool:
        dotted = f"{word}."
        return (
            (len(word) == 1 and word.isupper())
            or dotted in self._abbreviations
            or dotted.lower() in self._abbreviations
            or self._ordinal.fullmatch(dotted) is not None
        )

    def _clitic_cuts(self, word: str) -> list[int]:
        cuts = [len(word)]
        while clitic := self._clitic.search(word, 0, cuts[0]):
            cuts.insert(0, clitic.start())
        return cuts
