"""Split a piece of text with no space in it into words and punctuation."""

import re
from collections.abc import Iterable
from itertools import pairwise

from ppharvest.languages.rules import Spelling, respelling
from ppharvest.parser.marks import INNER_SPACE, without_marks
from ppharvest.spelling import fold

# Longer pieces are addresses or data. Leaving them whole keeps the time linear.
LONGEST_PIECE = 200

# A token's plain form, and its start and end in the piece.
Token = tuple[str, int, int]

_ADDRESS = re.compile(r"://|www\.|@\w+\.\w")
# Respellings are tried only on words with a sign, a capital or a neutral `x` inside them.
_UNUSUAL = re.compile(r"[^\w'’,;]\w|.[A-Z_@]|xs")
_LAST_WORD = re.compile(r"[^\W\d_]+\.$")
_SUSPENDED = re.compile(r"\w[-\u2010\u2011],?$|^-[^\W\d_A-Z]{3}")


def _any_of(words: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True))) or "(?!)"


def _is_listed(word: str, listed: frozenset[str]) -> bool:
    return word in listed or word.lower() in listed


def _plain(form: str) -> str:
    return fold(form).replace(INNER_SPACE, " ").strip() or form


class Splitter:
    def __init__(self, spelling: Spelling) -> None:
        self._whole = frozenset(spelling.unsplit)
        self._abbreviations = frozenset(spelling.abbreviations)
        self._short_forms = frozenset(spelling.ambiguous_abbreviations)
        self._respellings = [respelling(one) for one in spelling.respellings.values()]
        self._elision = re.compile(f"(?:{_any_of(spelling.elisions)})", re.IGNORECASE)
        self._clitic = re.compile(rf"(?<=\w)(?:{_any_of(spelling.clitics)})$", re.IGNORECASE)
        self._ordinal = re.compile(r"\d\d?\." if spelling.dotted_ordinals else "(?!)")
        self._token = re.compile(
            rf"""(?:https?://|www\.)\S*[\w/] | \w[\w.+-]*@\w[\w.-]*\w
            | (?:[^\W\d_]\.-?)+[^\W\d_]\. | [nN]° | °[CF]
            | \w+ (?: (?: [-'&{INNER_SPACE}] | (?<=\d)[.,:/](?=\d) | \.(?=[a-z]{{2}}) ) \w+ )*
            | \.{{2,}} | -{{2,}} | '' | [!?]+ | .""",
            re.VERBOSE | re.DOTALL,
        )

    def split(self, piece: str, *, bound: bool = False) -> list[Token]:
        """Together the tokens cover the piece. Marks belong to a token, but not to its form.

        With `bound`, a dot or a hyphen that `depends_on_context` is part of its word.
        """
        if len(piece) > LONGEST_PIECE:
            return [(_plain(piece), 0, len(piece))]
        word, sign = piece[:-1], piece[-1]
        is_simple = sign in ",;:)." and word.isalpha() and (word.isascii() or fold(word) == word)
        if is_simple and not (sign == "." and self._takes_dot(word, bound)):
            return [(self.respell(word), 0, len(word)), (sign, len(word), len(piece))]
        text, places = without_marks(piece, self._ends_in_abbreviation)
        is_respelt = self.respell(text) != text and not _ADDRESS.search(text)
        edges = [0, *self._written_ends(text, bound, is_respelt)]
        forms = [text[start:end] for start, end in pairwise(edges)]
        if not (text.isascii() and text.isprintable()):
            forms = list(map(_plain, forms))
        if is_respelt:
            forms = list(map(self.respell, forms))
        if places:
            edges = [0, *(places[edge] for edge in edges[1:-1]), len(piece)]
        return list(zip(forms, edges, edges[1:], strict=False))

    def depends_on_context(self, piece: str) -> bool:
        """Whether only the next pieces can tell if a dot or a hyphen is the word's own."""
        if piece[-1] != "." or piece[0] == "-":
            return _SUSPENDED.search(piece) is not None
        word = _LAST_WORD.search(piece[-12:])
        return word is not None and _is_listed(fold(word[0]), self._short_forms)

    def respell(self, form: str) -> str:
        """The plain form of an inclusive spelling: `candidats` for `candidat·e·s`."""
        if _UNUSUAL.search(form) and len(form) <= LONGEST_PIECE:
            for pattern, replacement in self._respellings:
                if pattern.search(form):
                    form = pattern.sub(replacement, form) or form
        return form

    def _ends_in_abbreviation(self, text: str) -> bool:
        word = _LAST_WORD.search(fold(text))
        return word is not None and self._takes_dot(word[0][:-1], bound=True)

    def _written_ends(self, piece: str, bound: bool, is_respelt: bool) -> list[int]:
        folded = fold(piece)
        masked = folded
        for pattern, _ in self._respellings if is_respelt else ():
            masked = pattern.sub(lambda found: re.sub(r"\W", "x", found[0]), masked)
        if bound:
            masked = re.sub(r"^-|-(?=,?$)", "x", masked)
        ends = self._ends(masked, bound) or [0]
        if len(folded) != len(piece):
            # The last place that folds to each length, so accents stay with their letters.
            place = {len(fold(piece[:end])): end for end in range(len(piece) + 1)}
            ends = sorted({place.get(end, len(piece)) for end in ends} | {len(piece)})
        return ends

    def _ends(self, piece: str, bound: bool) -> list[int]:
        ends: list[int] = []
        start = 0
        while found := self._token.match(piece, start):
            word, end = found[0], found.end()
            elided = self._elision.match(piece, start)
            if word.lower() in self._whole:
                ends.append(end)
            elif elided:
                ends.append(elided.end())
            elif piece[end : end + 1] == "." != (after := piece[end + 1 : end + 2]) and (
                self._takes_dot(word, bound or after.isalnum() or after in (",", ";"))
            ):
                ends.append(end + 1)
            elif word.isalpha() or len(word) == 1:
                ends.append(end)
            else:
                ends.extend(start + cut for cut in self._clitic_cuts(word))
            start = ends[-1]
        return ends

    def _takes_dot(self, word: str, bound: bool) -> bool:
        dotted = f"{word}."
        return (
            (len(word) == 1 and word.isupper())
            or _is_listed(dotted, self._abbreviations)
            or (bound and _is_listed(dotted, self._short_forms))
            or self._ordinal.fullmatch(dotted) is not None
        )

    def _clitic_cuts(self, word: str) -> list[int]:
        cuts = [len(word)]
        while clitic := self._clitic.search(word, 0, cuts[0]):
            cuts.insert(0, clitic.start())
        return cuts
