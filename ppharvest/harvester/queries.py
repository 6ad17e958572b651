"""What a source is asked for: `(X Prep) NEAR N`, with the ways of writing each word."""

from dataclasses import dataclass, replace

from ppharvest.harvester.sources.wording import spell

# At most this many words stand between `X Prep` and N, in either order.
NEAR = 10


@dataclass(frozen=True, slots=True)
class Query:
    """Lemmas, and their written forms with the document's own first.

    With no noun it is `X Prep`. With no preposition either, it asks for any of `head_forms`; only
    the built-in sources are given such a query.
    """

    head: str
    preposition: str
    noun: str
    head_forms: tuple[str, ...]
    preposition_forms: tuple[str, ...]
    noun_forms: tuple[str, ...]
    language: str

    def __str__(self) -> str:
        if not self.preposition:
            return " OR ".join(self.head_forms)
        frame = f"{self.head} {self.preposition}"
        return f"({frame}) NEAR {self.noun}" if self.noun else frame

    @property
    def lemmas(self) -> tuple[str, str, str]:
        return self.head, self.preposition, self.noun

    def without_noun(self) -> "Query":
        """The fall-back for a query that finds nothing."""
        return replace(self, noun="", noun_forms=())

    def wordings(self, most: int) -> list[tuple[str, str]]:
        """The likeliest written (`X Prep`, N) pairs, for engines that take one at a time.

        They hold words alone, so nothing from a document can act as an engine's operator. An
        elided preposition comes with the word that it joins, as in `cuve d'acier`.
        """
        return [(frame, noun) for frame, noun in spell(self, joins_elisions=False)[:most]]
