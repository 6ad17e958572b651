"""Where an argument of an XIP dependency may stand in the tree: by form, lemma or number."""

import re
from collections.abc import Iterable
from functools import cached_property, lru_cache
from os.path import commonprefix

from ppharvest.languages.pack import Pack
from ppharvest.parser_bridge.formats.blocks import Malformed
from ppharvest.parser_bridge.formats.xip_arguments import Argument
from ppharvest.parser_bridge.formats.xip_nodes import Node, Phrase, phrases
from ppharvest.parser_bridge.formats.xip_tree import split_words
from ppharvest.parser_bridge.trees import OutsideSentence
from ppharvest.spelling import fold

_MOST_STEPS = 1_000_000
_REMEMBERED = 50_000


class TreeWords:
    """With no language pack, only forms that are written alike are found."""

    def __init__(
        self, sentence: OutsideSentence, root: Node, pack: Pack | None, head_last: bool
    ) -> None:
        self.sentence, self.root, self._pack, self._head_last = sentence, root, pack, head_last
        self.phrases = phrases(root)
        self._keys = tuple(map(_key, sentence.forms))
        self._places: dict[str, list[int]] = {}
        for token, key in enumerate(self._keys):
            self._places.setdefault(key, []).append(token)
        # XIP's number and our token, for words that stand once. XIP counts `Lors de` as one.
        self._anchors: dict[int, int] = {}
        self._steps = 0

    def holds(self, text: str) -> bool:
        return bool(self._spelt(_keys(text)))

    def learn_numbers(self, arguments: Iterable[Argument]) -> None:
        for one in arguments:
            if one.number is not None and len(found := self._spelt(_keys(one.form))) == 1:
                self._anchors[one.number] = found[0].start

    def number_of(self, token: int) -> int:
        """XIP's number for a token, going by the nearest one whose number is known."""
        number, anchor = min(self._anchors.items(), key=lambda a: abs(a[1] - token), default=(0, 0))
        return max(number + token - anchor, 0)

    def tokens(self, argument: Argument, by_lemma: bool = False) -> list[int]:
        """The head word of each place. `by_lemma`: the argument may be a lemma, even if found."""
        found = self._spelt(_keys(argument.form))
        if not found or (by_lemma and not argument.lemma):
            key = _key(argument.lemma or argument.form)
            tokens = self._places_of_lemmas.get(key) or ([] if found else self._of_same_stem(key))
            # In `FV{a eu}`, `avoir` is the second word.
            tokens = [token for token in tokens if token in self._chunk_heads] or tokens
            found += [range(token, token + 1) for token in tokens]
        return sorted({self._head_of(words) for words in self._numbered(found, argument)})

    def phrases_ending(self, noun: Argument) -> dict[int, Phrase]:
        """The tree's PPs whose noun phrase ends with this argument, by its head word."""
        found = self._numbered(self._spelt(_keys(noun.form)), noun)
        places = {words[-1]: self._head_of(words) for words in found}
        places = places or {token: token for token in self.tokens(noun)}
        self.spend(len(self.phrases))
        return {places[one.last]: one for one in self.phrases if one.last in places}

    def parts_of(self, phrase: str) -> tuple[str, str] | None:
        """The preposition and the noun of the tree's PP that is written so."""
        starts, forms = {words.start for words in self._spelt(_keys(phrase))}, self.sentence.forms
        self.spend(len(self.phrases))
        for marker, last, tokens in self.phrases:
            if tokens.start in starts:
                return " ".join(forms[marker.start : marker.stop]), forms[last]
        return None

    def markers(self, preposition: Argument, by_lemma: bool) -> list[range]:
        """The places of a preposition. As a lemma, `de` stands for `d'` and `du` too."""
        keys = _keys(preposition.form)
        found = self._spelt(keys)
        if self._pack and keys and (by_lemma or not found):
            for last in _spellings(self._pack, keys[-1]):
                found += self._spelt((*keys[:-1], last))
        return self._numbered(found, preposition)

    def spend(self, steps: int) -> None:
        """Matching is quadratic in the repeats of a word, so each sentence has a budget."""
        self._steps += steps
        if self._steps > _MOST_STEPS:
            raise Malformed("words repeated too often to tell which one each dependency means")

    def _spelt(self, keys: tuple[str, ...]) -> list[range]:
        starts = self._places.get(keys[0], ()) if keys else ()
        self.spend(len(starts))
        size = len(keys)
        return [range(at, at + size) for at in starts if self._keys[at : at + size] == keys]

    def _numbered(self, places: list[range], argument: Argument) -> list[range]:
        number = argument.number
        if number is None or len(places) < 2:
            return places
        self.spend(len(places) * len(self._anchors))
        return [min(places, key=lambda place: abs(self.number_of(place.start) - number))]

    def _head_of(self, words: range) -> int:
        """`pomme` in `pomme de terre`, but the last word in `2,5 millions` and `barbed wire`."""
        if len(words) > 1 and (self._head_last or re.match(r"[0-9]|\w'$", self._keys[words.start])):
            return words[-1]
        return words.start

    @cached_property
    def _chunk_heads(self) -> set[int]:
        return {chunk.head for chunk in self.sentence.chunks}

    @cached_property
    def _places_of_lemmas(self) -> dict[str, list[int]]:
        places: dict[str, list[int]] = {}
        for token, form in enumerate(self.sentence.forms):
            for lemma in _lemmas(self._pack, form) if self._pack else ():
                places.setdefault(lemma, []).append(token)
        return places

    def _of_same_stem(self, lemma: str) -> list[int]:
        """For inflected words that the language pack does not know."""
        self.spend(len(self._keys))
        shared = [len(commonprefix([lemma, key])) for key in self._keys]  # noqa: RUF071
        enough = max([3 if len(lemma) == 3 else 4, len(lemma) - 3, *shared])
        return [token for token, length in enumerate(shared) if length == enough]


@lru_cache(_REMEMBERED)
def _key(word: str) -> str:
    return fold(word).lower()


@lru_cache(_REMEMBERED)
def _keys(text: str) -> tuple[str, ...]:
    return tuple(split_words(_key(text)))


@lru_cache(_REMEMBERED)
def _lemmas(pack: Pack, form: str) -> set[str]:
    return {word.lemma.lower() for word in pack.lemmas(form)}


@lru_cache(_REMEMBERED)
def _spellings(pack: Pack, preposition: str) -> list[str]:
    return pack.spellings(pack.preposition(preposition))
