"""The whole phrases around an attachment: `from New York`, where the lexicon has only `York`.

A noun phrase has its determiners, adjectives, numbers, coordinated nouns and the rest of its name.
It stops before a clause or a PP, which is an attachment of its own, unless that is part of a name.
"""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from ppharvest.parser_bridge.trees import NOMINAL, TreeSentence, base_label, written
from ppharvest.records import PP, Chunk, Sentence

# Universal Dependencies, then the labels of spaCy's English and German models.
_INSIDE = frozenset(
    "det amod nummod compound flat fixed goeswith clf nmod:poss "
    "poss predet quantmod nk pnc nmc".split()
)
_SUBJECTS, _OBJECTS = frozenset({"nsubj", "subj", "sb"}), frozenset({"obj", "dobj", "oa"})
_BEFORE_A_NOUN = frozenset({"DET", "ADJ", "NUM", "SYM"})
# The prepositions that join the parts of a name: Bank of England, Charles de Gaulle.
_IN_NAMES = frozenset({"of", "de", "von", "van", "di", "da"})
# The two words of `New York`, `President Macron`, `$2` or `5%`; and a number with its neighbour.
_TIED_TAGS = frozenset({("PROPN", "PROPN"), ("NOUN", "PROPN")}).union(
    *({("NUM", tag), (tag, "NUM")} for tag in ("NUM", "SYM", "NOUN", "PROPN"))
)
_DAY_AND_YEAR = re.compile(r"\d\d? , \d{4}")
_JOINERS = frozenset("-‐‑–/&")
_CLOSERS = {"«": "»", "“": "”", "„": "“", '"': '"', "(": ")", "[": "]"}


class Extent(NamedTuple):
    """Some text as it was written. `span` is its place in the document, if the input gives it."""

    text: str
    span: tuple[int, int] | None


class Extents:
    """One sentence's phrases, found with its tree where it has one, and else with its chunks."""

    def __init__(self, sentence: Sentence) -> None:
        self._sentence = sentence
        self._heads, self._labels = _tree_of(sentence)
        self._pps = {pp.noun: pp for pp in sentence.pps}
        self._markers = {token for pp in sentence.pps for token in pp.marker} - self._pps.keys()
        self._phrases: dict[int, range] = {}

    def of(self, tokens: range) -> Extent:
        sentence = self._sentence
        first, last = sentence.locate(tokens.start), sentence.locate(tokens[-1])
        if first is None or last is None:
            return Extent(written(sentence, tokens), None)
        start, end = sentence.spans[tokens.start][0], sentence.spans[tokens[-1]][1]
        return Extent(sentence.paragraph.text[start:end], (first[0], last[1]))

    def phrase(self, pp: PP) -> Extent:
        """A preposition that is stranded away from its noun phrase is left out."""
        noun, marker = self._noun_phrase(pp.noun), pp.marker
        if marker.start > noun.stop:
            return self.of(noun)
        return self.of(range(min(marker.start, noun.start), max(marker.stop, noun.stop)))

    def head(self, pp: PP, token: int) -> Extent:
        """A noun with its phrase, short of the PP itself, or a verb with the particle after it."""
        sentence = self._sentence
        if sentence.tags[token] in NOMINAL:
            return self.of(self._apart_from(pp, token))
        parts = sentence.words[token].lemma.lower().split()[1:] if sentence.words else []
        following = [form.lower() for form in sentence.forms[token + 1 : token + 1 + len(parts)]]
        return self.of(range(token, token + 1 + len(parts) * (parts == following)))

    def subject(self, pp: PP, head: int) -> Extent | None:
        token = self._dependent(head, "SUBJ", _SUBJECTS)
        # In `she came and paid`, the first verb holds the subject of both.
        if token is None and self._heads and base_label(self._labels[head]) == "conj":
            token = self._dependent(self._heads[head], "SUBJ", _SUBJECTS)
        return None if token is None else self.of(self._apart_from(pp, token))

    def object(self, pp: PP, head: int) -> Extent | None:
        token = self._dependent(head, "OBJ", _OBJECTS)
        return None if token is None else self.of(self._apart_from(pp, token))

    def _dependent(self, head: int, name: str, labels: frozenset[str]) -> int | None:
        if head < 0 or self._sentence.tags[head] in NOMINAL:
            return None
        if self._heads:
            names = ((one, self._labels[one]) for one in self._children[head])
            found = [
                one for one, label in names if base_label(label).removesuffix("pass") in labels
            ]
        else:
            found = [one.dependent for one in self._sentence.relations if one[:2] == (name, head)]
        return min(found, key=lambda token: abs(token - head), default=None)

    def _apart_from(self, pp: PP, token: int) -> range:
        tokens = self._noun_phrase(token)
        if token < pp.marker.start < tokens.stop:
            return range(tokens.start, pp.marker.start)
        return tokens

    def _noun_phrase(self, noun: int) -> range:
        if not self._sentence.whole:
            return range(noun, noun + 1)
        if noun not in self._phrases:
            tokens = self._simple_phrase(noun)
            end = tokens.stop
            while further := self._rest_of_name(end) or self._conjuncts(noun, end):
                end = further
            self._phrases[noun] = range(tokens.start, self._closed(tokens.start, end))
        return self._phrases[noun]

    def _simple_phrase(self, noun: int) -> range:
        """With no conjunct, and no preposition of its own."""
        chunk = self._chunk_at.get(noun)
        start, end = (chunk.start, chunk.end) if chunk else (noun, noun + 1)
        if self._heads:
            first, last = self._by_tree(noun)
            start, end = min(start, first), max(end, last + 1)
        elif not chunk:
            start = self._modifiers_before(noun)
        end = self._adjectives(noun, end)
        if (pp := self._pps.get(noun)) and pp.marker.stop <= noun:
            start = pp.marker.stop
        start = max((one + 1 for one in range(start, noun) if one in self._markers), default=start)
        end = next((one for one in range(noun + 1, end) if one in self._markers), end)
        while start > 0 and self._are_tied(start - 1):
            start -= 1
        while end < len(self._sentence.forms) and self._are_tied(end - 1):
            end += 1
        if _DAY_AND_YEAR.fullmatch(" ".join(self._sentence.forms[end - 1 : end + 2])):
            end += 2
        return range(start, end)

    def _by_tree(self, noun: int) -> tuple[int, int]:
        """The first and last of the noun's close dependents, short of any other word between."""
        inside, waiting = {noun}, [noun]
        while waiting:
            head = waiting.pop()
            for child in self._children[head]:
                label = self._labels[child]
                close = label in _INSIDE or base_label(label) in _INSIDE
                # A date's year or a figure's number: a bare noun beside its head.
                bare = label.startswith("nmod") and child not in self._pps and abs(child - head) < 3
                nested = head != noun and base_label(label) in ("advmod", "case", "cc", "conj")
                if (close or bare or nested) and child not in inside and child not in self._pps:
                    inside.add(child)
                    waiting.append(child)

        def furthest(tokens: range) -> int:
            reached = noun
            for token in tokens:
                if token in inside:
                    reached = token
                elif self._sentence.tags[token] != "PUNCT":
                    break
            return reached

        return furthest(range(noun, -1, -1)), furthest(range(noun, len(self._heads)))

    def _modifiers_before(self, start: int) -> int:
        while start > 0 and self._sentence.tags[start - 1] in _BEFORE_A_NOUN:
            start -= 1
            if self._sentence.tags[start] == "DET":
                break
        return start

    def _adjectives(self, noun: int, end: int) -> int:
        """Past those that follow the noun, as in `un vin blanc et très sec`."""
        tags, relations = self._sentence.tags, self._sentence.relations
        own = {one.dependent for one in relations if one[:2] == ("NADJ", noun)}
        for token in range(end, len(tags)):
            coordinated = tags[end - 1] == "ADJ" and tags[end] == "CCONJ"
            if tags[token] == "ADJ" and (token in own or coordinated):
                end = token + 1
            elif tags[token] not in ("ADV", "CCONJ") and self._sentence.forms[token] != ",":
                break
        return end

    def _are_tied(self, left: int) -> bool:
        """Whether a token and the next are parts of one name, amount or hyphenated word."""
        sentence, right = self._sentence, left + 1
        tags, forms, spans = sentence.tags, sentence.forms, sentence.spans
        if left in self._markers or right in self._markers:
            return False
        if forms[left] in _JOINERS or forms[right] in _JOINERS:
            return bool(spans) and spans[left][1] == spans[right][0]
        # `In Paris John met her` and `in 1990 300 people came` hold two phrases each.
        one, other = (self._head_of_chunk(token) for token in (left, right))
        if one != other and other in self._arguments and one in self._arguments | self._pps.keys():
            return False
        return (tags[left], tags[right]) in _TIED_TAGS

    def _head_of_chunk(self, token: int) -> int:
        return self._chunk_at[token].head if token in self._chunk_at else token

    def _rest_of_name(self, end: int) -> int | None:
        """The end of a PP that goes on with the name before it."""
        sentence, last = self._sentence, end - 1
        pp = next((one for one in sentence.pps if one.marker.start == end <= one.noun), None)
        if pp is None or pp.preposition.partition("+")[0] not in _IN_NAMES:
            return None
        # German capitalises every noun, so only the tag can tell a name there.
        titled = last > 0 and sentence.forms[last].istitle() and pp.preposition[:3] != "von"
        named = (sentence.tags[last] == "PROPN" or titled) and sentence.forms[pp.noun][:1].isupper()
        if named and any(sentence.tags[one.head] in NOMINAL for one in pp.kept):
            return self._simple_phrase(pp.noun).stop
        return None

    def _conjuncts(self, noun: int, end: int) -> int | None:
        """The end of `, pepper and oil`."""
        sentence = self._sentence
        while end + 1 < len(sentence.forms):
            start = end + (sentence.forms[end] == ",")
            closes = sentence.tags[start] == "CCONJ"
            start += closes
            other = self._coordinated(noun, start) if end < start < len(sentence.forms) else None
            if other is None:
                break
            end = self._simple_phrase(other).stop
            if closes:
                return end
        return None

    def _coordinated(self, noun: int, start: int) -> int | None:
        """The head of the noun phrase that starts here, if it may be coordinated with `noun`."""
        sentence = self._sentence
        if self._heads:
            others = (
                one
                for one in self._children[noun]
                if self._labels[one] == "conj" and sentence.tags[one] in NOMINAL
            )
            return next((one for one in others if self._simple_phrase(one).start == start), None)
        chunk = self._chunk_at.get(start)
        if not chunk or chunk.kind != "NP" or {start - 1, start} & set(sentence.clauses):
            return None
        # In `a box of apples and a pear`, the determiner shows that the box has the conjunct.
        determined = sentence.tags[self._simple_phrase(noun).start] == "DET"
        alike = sentence.tags[chunk.head] == sentence.tags[noun] and (
            determined or sentence.tags[start] != "DET"
        )
        return chunk.head if alike and chunk.head not in self._arguments else None

    def _closed(self, start: int, end: int) -> int:
        """Past the quotation mark or bracket that closes one of the phrase's own."""
        forms = self._sentence.forms
        awaited: list[str] = []
        for form in forms[start:end]:
            if awaited and form == awaited[-1]:
                awaited.pop()
            elif form in _CLOSERS:
                awaited.append(_CLOSERS[form])
        while awaited and end < len(forms) and forms[end] == awaited.pop():
            end += 1
        return end

    @cached_property
    def _chunk_at(self) -> dict[int, Chunk]:
        """The smallest nominal chunk around each token."""
        nominal = (one for one in self._sentence.chunks if one.kind in ("NP", "PP"))
        largest_first = sorted(nominal, key=lambda one: one.start - one.end)
        return {token: one for one in largest_first for token in range(one.start, one.end)}

    @cached_property
    def _arguments(self) -> set[int]:
        return {one.dependent for one in self._sentence.relations if one.name in ("SUBJ", "OBJ")}

    @cached_property
    def _children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self._heads]
        for token, head in enumerate(self._heads):
            if head >= 0:
                children[head].append(token)
        return children


def _tree_of(sentence: Sentence) -> tuple[Sequence[int], Sequence[str]]:
    """Each token's head and label: an outside parser's, else the predicted ones, else none."""
    if isinstance(sentence, TreeSentence) and sentence.labels and all(sentence.labels):
        return sentence.tree, sentence.labels
    return (sentence.syntax.heads, sentence.syntax.labels) if sentence.syntax else ((), ())
