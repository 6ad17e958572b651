"""Tells real words and prepositions from the junk that older lexicons hold."""

from collections.abc import Sequence

import numpy as np

from ppharvest.languages.entries import is_real_lemma
from ppharvest.languages.pack import SHIPPED, Pack, load_pack
from ppharvest.lexicon.evidence import Evidence
from ppharvest.observations import RELATIONS
from ppharvest.records import Flags, Ints, Word


def shipped_pack(evidence: Evidence) -> Pack | None:
    """The pack of the lexicons' language, if it is built in."""
    language = evidence.lexicons[0].language if evidence.lexicons else ""
    return load_pack(language) if language in SHIPPED else None


class Entries:
    """With no pack for the language, any preposition made of letters is taken for real."""

    def __init__(self, evidence: Evidence, pack: Pack | None = None) -> None:
        self.pack = pack or shipped_pack(evidence)
        self._links = dict.fromkeys(RELATIONS, True)

    def is_word(self, word: Word) -> bool:
        return bool(word.lemma) and is_real_lemma(word.lemma)

    def is_link(self, name: str) -> bool:
        if name not in self._links:
            pack = self.pack
            self._links[name] = name[:1].isalpha() and (not pack or pack.is_preposition(name))
        return self._links[name]

    def are_words(self, words: Sequence[Word], places: Ints) -> Flags:
        found: Flags = np.array(list(map(self.is_word, words)), bool)[places]
        return found

    def are_links(self, links: Sequence[str], places: Ints) -> Flags:
        found: Flags = np.array(list(map(self.is_link, links)), bool)[places]
        return found
