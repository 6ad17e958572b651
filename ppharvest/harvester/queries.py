"""What a source is asked for: `(X Prep) NEAR N`, with the ways of writing each word."""

import re
from dataclasses import dataclass, replace
from itertools import product

# At most this many words stand between `X Prep` and N, in either order.
NEAR = 10

_WORD = re.compile(r"\w+(?:['-]\w+)*'?")


@dataclass(frozen=True, slots=True)
class Query:
    """Lemmas, and their written forms with the commonest first. With no noun it is `X Prep`."""

    head: str
    preposition: str
    noun: str
    head_forms: tuple[str, ...]
    preposition_forms: tuple[str, ...]
    noun_forms: tuple[str, ...]
    language: str

    def __str__(self) -> str:
        frame = f"{self.head} {self.preposition}"
        return f"({frame}) NEAR {self.noun}" if self.noun else frame

    def without_noun(self) -> "Query":
        """The fall-back for a query that finds nothing."""
        return replace(self, noun="", noun_forms=())

    def wordings(self, most: int) -> list[tuple[str, str]]:
        """The likeliest written (`X Prep`, N) pairs, for engines that take one at a time.

        They hold words alone, so nothing from a document can act as an engine's operator.
        """
        choices = product(
            enumerate(self.head_forms),
            enumerate(self.preposition_forms),
            enumerate(self.noun_forms or ("",)),
        )
        likeliest = sorted(choices, key=lambda choice: sum(rank for rank, _ in choice))
        written = (
            (_words(f"{head} {preposition}"), _words(noun))
            for (_, head), (_, preposition), (_, noun) in likeliest
        )
        return list(dict.fromkeys(written))[:most]


def _words(text: str) -> str:
    return " ".join(_WORD.findall(text))
