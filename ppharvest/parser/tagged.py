"""A batch of tagged tokens, with an edge token before and after every sentence."""

from dataclasses import dataclass

import numpy as np

from ppharvest.languages.patterns import CATEGORIES, ROLES
from ppharvest.parser.arcs import Arcs
from ppharvest.parser.tagger import Tagger, Tagging
from ppharvest.parser.vocabulary import Vocabulary
from ppharvest.records import Flags, Floats, Ints

CATEGORY = {name: number for number, name in enumerate(CATEGORIES)}
ROLE = {name: 1 << number for number, name in enumerate(ROLES)}


@dataclass(slots=True)
class Tagged:
    vocabulary: Vocabulary
    # The edge tokens. Sentence `n` lies between `edges[n]` and `edges[n + 1]`.
    edges: Ints
    is_edge: Flags
    types: Ints
    category: Ints
    roles: Ints
    case: Ints
    case_names: list[str]
    margin: Floats
    lemma: Ints
    word: Ints
    arcs: Arcs | None

    @classmethod
    def of(
        cls,
        vocabulary: Vocabulary,
        tagger: Tagger,
        types: Ints,
        starts: Ints,
        tagging: Tagging,
    ) -> "Tagged":
        parts = [tag.split(".") for tag in tagger.tags]
        category = np.array([CATEGORY[one[0]] for one in parts])[tagging.tags]
        roles = np.array([sum(ROLE[role] for role in one[1:]) for one in parts])[tagging.tags]
        lemma, word = vocabulary.read(types, category)
        return cls(
            vocabulary,
            edges=starts + np.arange(len(starts)),
            is_edge=np.insert(np.zeros(len(types), dtype=bool), starts, True),
            types=np.insert(types, starts, 0),
            category=np.insert(category, starts, CATEGORY["PUNCT"]),
            roles=np.insert(roles, starts, 0),
            case=np.insert(tagging.cases, starts, 0),
            case_names=tagger.cases,
            margin=np.insert(tagging.margins, starts, 0),
            lemma=np.insert(lemma, starts, -2),
            word=np.insert(word, starts, 0),
            arcs=tagging.arcs and tagging.arcs.with_edges(starts),
        )

    def set_category(self, tokens: Ints, name: str) -> None:
        if not len(tokens):
            return
        self.category[tokens] = CATEGORY[name]
        readings = self.vocabulary.read(self.types[tokens], self.category[tokens])
        self.lemma[tokens], self.word[tokens] = readings

    def lower(self) -> Ints:
        """Each token's place in the vocabulary's plain forms; -2 for an edge."""
        return np.where(self.is_edge, -2, self.vocabulary.lower_of[self.types])

    def has_role(self, *names: str) -> Flags:
        return self.roles & sum(ROLE[name] for name in names) > 0

    def is_category(self, *names: str) -> Flags:
        return np.array([name in names for name in CATEGORIES]).take(self.category)

    def holds(self, condition: str, tokens: Ints | slice = slice(None)) -> Flags:
        """Whether a pattern's category, role or lemma is that of each of these tokens."""
        found: Flags
        if condition[0] == ".":
            found = self.roles[tokens] & ROLE[condition[1:]] > 0
        elif condition[0] == '"':
            found = self.lemma[tokens] == self.vocabulary.lemmas.get(condition[1:-1], -1)
        else:
            found = self.category[tokens] == CATEGORY.get(condition, -1)
        return found
