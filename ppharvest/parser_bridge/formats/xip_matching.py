"""Finding the words of XIP's dependencies in its tree, where a word may stand many times."""

import re
from collections.abc import Sequence
from functools import cached_property
from os.path import commonprefix

from ppharvest.languages.pack import Pack
from ppharvest.parser_bridge.formats.blocks import Malformed
from ppharvest.parser_bridge.formats.xip_arguments import Argument, Dependency
from ppharvest.parser_bridge.formats.xip_links import RELATIONS, Link
from ppharvest.parser_bridge.formats.xip_names import XipNames
from ppharvest.parser_bridge.formats.xip_tree import split_words
from ppharvest.records import Relation, Sentence
from ppharvest.spelling import fold

_MOST_PAIRS = 300_000


class NotInTree(Exception):
    """An attachment names a word that the tree does not hold."""


class Matcher:
    """Matches one sentence. `spellings` gathers how the dependencies write each token."""

    def __init__(self, sentence: Sentence, pack: Pack | None, names: XipNames) -> None:
        self.spellings: dict[int, Argument] = {}
        self._sentence, self._pack, self._names = sentence, pack, names
        self._keys = [fold(form).lower() for form in sentence.forms]
        self._places: dict[str, list[int]] = {}
        for token, key in enumerate(self._keys):
            self._places.setdefault(key, []).append(token)
        self._chunk_of = {
            token: chunk for chunk in sentence.chunks for token in range(chunk.start, chunk.end)
        }
        # XIP's number and our token, for words that stand once. XIP counts `Lors de` as one.
        self._anchors: dict[int, int] = {}
        self._pairs_weighed = 0

    def is_known(self, text: str) -> bool:
        return bool(self._spelt(text))

    def links(self, dependencies: Sequence[Dependency]) -> list[Link]:
        """The attachments. SUBJ, OBJ and NADJ go into the sentence."""
        for argument in {one for dependency in dependencies for one in dependency.arguments}:
            if argument.number is not None and len(found := self._spelt(argument.form)) == 1:
                self._anchors[argument.number] = found[0].start
        markers: dict[int, range] = {}
        groups: dict[tuple[Argument, ...], list[Dependency]] = {}
        for one in dependencies:
            if one.name in RELATIONS:
                self._add_relation(one)
            elif self._names.is_object(one.name):
                phrases = self._phrases(one.arguments[1], one.arguments[0])
                if unused := [noun for noun in phrases if noun not in markers]:
                    markers[unused[0]] = phrases[unused[0]]
            else:
                groups.setdefault(tuple(one.arguments[1:]), []).append(one)
        links: list[Link] = []
        for (*preposition, noun), group in groups.items():
            if preposition:
                phrases = self._phrases(preposition[0], noun, by_lemma=True)
                if not phrases:
                    raise NotInTree
                close = [token for token in phrases if self._in_one_chunk(token, phrases[token])]
                links += self._share_out(group, close or list(phrases)[:1], phrases)
            elif markers.keys() & (nouns := self._tokens(noun)):
                links += self._share_out(group, nouns, markers)
        return sorted(links, key=lambda link: link.place)

    def number_of(self, token: int) -> int:
        """XIP's number for a token, going by the nearest one whose number is known."""
        number, anchor = min(self._anchors.items(), key=lambda a: abs(a[1] - token), default=(0, 0))
        return max(number + token - anchor, 0)

    def _add_relation(self, dependency: Dependency) -> None:
        head, dependent = dependency.arguments
        pairs = self._pairs(self._tokens(head), self._tokens(dependent))
        if pairs:
            pair = min(pairs, key=lambda pair: abs(pair[0] - pair[1]))
            self._sentence.relations.append(Relation(dependency.name, *pair))
            self._note(pair[0], head)
            self._note(pair[1], dependent)

    def _share_out(
        self, group: list[Dependency], nouns: list[int], markers: dict[int, range]
    ) -> list[Link]:
        """Give each dependency its closest pair of words, so that no PP is left with none."""
        options: dict[int, list[tuple[int, int]]] = {}
        chosen: dict[int, tuple[int, int]] = {}
        sure: set[int] = set()
        for one in sorted(group, key=lambda one: "MF1" not in one.features):
            heads = self._tokens(one.arguments[0], by_lemma=len(one.arguments) == 3)
            pairs = options[one.line] = sorted(self._pairs(heads, nouns), key=_distance)
            if not pairs:
                raise NotInTree
            taken = set(chosen.values())
            free = (pair for pair in pairs if pair not in taken and pair[1] not in sure)
            chosen[one.line] = next(free, pairs[0])
            if "MF1" in one.features:
                sure.add(chosen[one.line][1])
        for noun in nouns:
            served = [pair[1] for pair in chosen.values()]
            spare = [line for line, pair in chosen.items() if served.count(pair[1]) > 1]
            if noun in markers and noun not in served and spare:
                # The outermost head is the one that can reach over the other PP.
                line = min(spare, key=lambda line: chosen[line][0])
                chosen[line] = next((p for p in options[line] if p[1] == noun), chosen[line])
        links = []
        for one in group:
            head, noun = chosen[one.line]
            if noun in markers:
                links.append(Link(one.name, one.features, head, markers[noun], noun, one.line))
                self._note(head, one.arguments[0])
                self._note(noun, one.arguments[-1])
        return links

    def _note(self, token: int, argument: Argument) -> None:
        self.spellings[token] = argument
        if " " not in argument.form:
            self._sentence.lemmas[token] = argument.lemma or self._sentence.lemmas[token]

    def _pairs(self, heads: Sequence[int], nouns: Sequence[int]) -> list[tuple[int, int]]:
        self._spend(len(heads) * len(nouns) + len(nouns) ** 2)
        return [(head, noun) for noun in nouns for head in heads if head != noun]

    def _spend(self, pairs: int) -> None:
        self._pairs_weighed += pairs
        if self._pairs_weighed > _MOST_PAIRS:
            raise Malformed("words repeated too often to tell which one each dependency means")

    def _phrases(
        self, preposition: Argument, noun: Argument, by_lemma: bool = False
    ) -> dict[int, range]:
        """Each place of the noun with the preposition closest to it; the tightest come first."""
        markers = self._spelt(preposition.form)
        if self._pack and (by_lemma or not markers):
            spellings = self._pack.spellings(self._pack.preposition(preposition.form))
            markers += [marker for spelling in spellings for marker in self._spelt(spelling)]
        markers = self._numbered(markers, preposition)
        nouns = self._tokens(noun, by_lemma)
        self._spend(len(markers) * len(nouns))
        pairs = [(marker, token) for token in nouns for marker in markers if token not in marker]
        phrases: dict[int, range] = {}
        for marker, token in sorted(pairs, key=lambda pair: _distance((pair[0][-1], pair[1]))):
            phrases.setdefault(token, marker)
        return phrases

    def _in_one_chunk(self, noun: int, marker: range) -> bool:
        chunk = self._chunk_of.get(noun)
        return chunk is not None and chunk.head == noun and chunk.start <= marker.start < noun

    def _tokens(self, argument: Argument, by_lemma: bool = False) -> list[int]:
        """The head word of each place where the argument may stand."""
        found = self._spelt(argument.form)
        if not found or (by_lemma and not argument.lemma):
            key = fold(argument.lemma or argument.form).lower()
            tokens = self._places_of_lemmas.get(key) or ([] if found else self._of_same_stem(key))
            found += [range(token, token + 1) for token in tokens]
        return sorted({self._head_of(words) for words in self._numbered(found, argument)})

    def _spelt(self, text: str) -> list[range]:
        keys = split_words(fold(text).lower())
        starts = self._places.get(keys[0], ()) if keys else ()
        self._spend(len(starts))
        places = (range(start, start + len(keys)) for start in starts)
        return [place for place in places if self._keys[place.start : place.stop] == keys]

    def _numbered(self, places: list[range], argument: Argument) -> list[range]:
        number = argument.number
        if number is None or len(places) < 2:
            return places
        self._spend(len(places) * len(self._anchors))
        return [min(places, key=lambda place: abs(self.number_of(place.start) - number))]

    def _head_of(self, words: range) -> int:
        """`pomme` in `pomme de terre`, but `millions` in `2,5 millions`."""
        return words[-1] if re.match(r"[0-9]|\w'$", self._keys[words.start]) else words.start

    @cached_property
    def _places_of_lemmas(self) -> dict[str, list[int]]:
        places: dict[str, list[int]] = {}
        for token, form in enumerate(self._sentence.forms):
            for word in self._pack.lemmas(form) if self._pack else ():
                places.setdefault(word.lemma.lower(), []).append(token)
        return places

    def _of_same_stem(self, lemma: str) -> list[int]:
        """For inflected words that the language pack does not know."""
        self._spend(len(self._keys))
        shared = [len(commonprefix([lemma, key])) for key in self._keys]  # noqa: RUF071
        enough = max([4, len(lemma) - 3, *shared])
        return [token for token, length in enumerate(shared) if length == enough]


def _distance(pair: tuple[int, int]) -> int:
    """Heads and prepositions nearly always come before the noun."""
    first, noun = pair
    return noun - first if first < noun else 1000 + first - noun
