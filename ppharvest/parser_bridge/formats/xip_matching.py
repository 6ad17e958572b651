"""Tying XIP's dependencies to the words of its tree, where a word may stand many times."""

from collections.abc import Sequence

from ppharvest.parser_bridge.formats.xip_arguments import Argument, Dependency
from ppharvest.parser_bridge.formats.xip_links import RELATIONS, Link
from ppharvest.parser_bridge.formats.xip_names import XipNames
from ppharvest.parser_bridge.formats.xip_words import TreeWords
from ppharvest.records import Relation

# Stands for every relation of a noun to its determiner.
DETERMINER = "DET"


class NotInTree(Exception):
    """An attachment names a word that the tree does not hold."""


class Matcher:
    """Matches one sentence. `spellings` gathers how the dependencies write each token."""

    def __init__(self, words: TreeWords, names: XipNames) -> None:
        self.spellings: dict[int, Argument] = {}
        self._words, self._sentence, self._names = words, words.sentence, names
        self._phrase_starts = {one.last: one.marker.start for one in words.phrases}
        self._extents = {one.marker.start: one.tokens for one in words.phrases}
        # The nouns that a determiner's dependency names.
        self.determined: set[int] = set()

    def links(self, dependencies: Sequence[Dependency]) -> list[Link]:
        """The attachments. SUBJ, OBJ and NADJ go into the sentence."""
        self._words.learn_numbers(one for each in dependencies for one in each.arguments)
        markers: dict[int, range] = {}
        groups: dict[tuple[Argument, ...], list[Dependency]] = {}
        for one in dependencies:
            if one.name in RELATIONS:
                self._add_relation(one)
            elif one.name == DETERMINER:
                for token in self._words.tokens(one.arguments[0]):
                    self.determined.add(token)
                    self.spellings.setdefault(token, one.arguments[0])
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
                starts = self._phrase_starts
                close = sorted(one for one in phrases if starts.get(one) == phrases[one].start)
                links += self._share_ternary(group, close or list(phrases)[:1], phrases)
            else:
                # Some grammars name the preposition only in the tree.
                in_tree = self._words.phrases_ending(noun)
                known = {token: one.marker for token, one in in_tree.items()} | markers
                if known.keys() & (nouns := self._words.tokens(noun)):
                    links += self._share_out(group, nouns, known)
        # `Ludden` and `Jennifer Ludden` are one noun if they have one preposition.
        first_named: dict[tuple[range, int], int] = {}
        for place, link in enumerate(links):
            extent = self._extents.get(link.marker.start, range(0))
            key = link.marker, -1 if link.noun in extent else link.noun
            links[place] = link._replace(noun=first_named.setdefault(key, link.noun))
        return sorted(links, key=lambda link: link.place)

    def _add_relation(self, dependency: Dependency) -> None:
        head, dependent = dependency.arguments
        pairs = self._pairs(self._words.tokens(head), self._words.tokens(dependent))
        if pairs:
            pair = min(pairs, key=lambda pair: abs(pair[0] - pair[1]))
            self._sentence.relations.append(Relation(dependency.name, *pair))
            self._note(pair[0], head)
            self._note(pair[1], dependent)

    def _share_ternary(
        self, group: list[Dependency], nouns: list[int], markers: dict[int, range]
    ) -> list[Link]:
        """Where twin PPs each have their candidates listed together, the order tells them apart."""
        runs = _runs(group)
        if len(runs) == len(nouns) > 1 and all(
            any(head < noun for head in self._words.tokens(one.arguments[0], by_lemma=True))
            for run, noun in zip(runs, nouns, strict=True)
            for one in run
        ):
            pairs = zip(runs, nouns, strict=True)
            return [link for run, noun in pairs for link in self._share_out(run, [noun], markers)]
        return self._share_out(group, nouns, markers)

    def _share_out(
        self, group: list[Dependency], nouns: list[int], markers: dict[int, range]
    ) -> list[Link]:
        """Give each dependency its closest pair of words, so that no PP is left with none."""
        options: dict[int, list[tuple[int, int]]] = {}
        chosen: dict[int, tuple[int, int]] = {}
        sure: set[int] = set()
        for one in sorted(group, key=lambda one: "MF1" not in one.features):
            heads = self._words.tokens(one.arguments[0], by_lemma=len(one.arguments) == 3)
            pairs = options[one.line] = sorted(self._pairs(heads, nouns), key=_distance)
            if not pairs:
                raise NotInTree
            if "PRE" in one.features:
                # The dependent comes first, so a later PP with the same noun is not meant.
                pairs.sort(key=lambda pair: _distance((pair[1], pair[0])))
            # The parts of a name are linked like a PP and its head: `NMOD(Paul,Durand)`.
            if len(one.arguments) == 2 and self._is_inside(*pairs[0], markers):
                if "POSIT" not in "".join(one.features) and one.arguments[0].form[:1].isupper():
                    continue
                pairs[:] = [pair for pair in pairs if not self._is_inside(*pair, markers)]
                if not pairs:
                    continue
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
            head, noun = chosen.get(one.line, (-1, -1))
            if noun in markers:
                links.append(Link(one.name, one.features, head, markers[noun], noun, one.line))
                self._note(head, one.arguments[0])
                self._note(noun, one.arguments[-1])
        return links

    def _is_inside(self, head: int, noun: int, markers: dict[int, range]) -> bool:
        if noun not in markers:
            return False
        start = markers[noun].start
        return start <= head < noun or head in self._extents.get(start, ())

    def _note(self, token: int, argument: Argument) -> None:
        self.spellings[token] = argument
        if " " not in argument.form:
            self._sentence.lemmas[token] = argument.lemma or self._sentence.lemmas[token]

    def _pairs(self, heads: Sequence[int], nouns: Sequence[int]) -> list[tuple[int, int]]:
        self._words.spend(len(heads) * len(nouns) + len(nouns) ** 2)
        return [(head, noun) for noun in nouns for head in heads if head != noun]

    def _phrases(
        self, preposition: Argument, noun: Argument, by_lemma: bool = False
    ) -> dict[int, range]:
        """Each place of the noun with the preposition closest to it; the tightest come first."""
        markers = self._words.markers(preposition, by_lemma)
        nouns = self._words.tokens(noun, by_lemma)
        self._words.spend(len(markers) * len(nouns))
        pairs = [(marker, token) for token in nouns for marker in markers if token not in marker]
        phrases: dict[int, range] = {}
        for marker, token in sorted(pairs, key=lambda pair: _distance((pair[0][-1], pair[1]))):
            phrases.setdefault(token, marker)
        return phrases


def _runs(group: Sequence[Dependency]) -> list[list[Dependency]]:
    """Dependencies on lines that follow each other."""
    runs: list[list[Dependency]] = []
    for one in group:
        if runs and runs[-1][-1].line + 1 == one.line:
            runs[-1].append(one)
        else:
            runs.append([one])
    return runs


def _distance(pair: tuple[int, int]) -> int:
    """Heads and prepositions nearly always come before the noun."""
    first, noun = pair
    return noun - first if first < noun else 1000 + first - noun
