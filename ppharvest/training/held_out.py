"""Parsed text, tagged again by models that never saw it, so that it has a real text's errors."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ppharvest.arrays import offsets, owners
from ppharvest.languages.pack import Pack
from ppharvest.parser.chunking import Chunks, find_chunks
from ppharvest.parser.tagged import Tagged
from ppharvest.parser.tagger import Tagger, Tagging
from ppharvest.parser.tokeniser import Tokens
from ppharvest.parser.vocabulary import Vocabulary
from ppharvest.parser_bridge.trees import GLUE_LABELS, base_label
from ppharvest.records import Flags, Floats, Ints, Paragraph
from ppharvest.training.parses import UNKNOWN, Parses

_LONGEST_CHAIN = 8


def folds_of(items: int, folds: int, runs: int = 5) -> Ints:
    """Neighbours share their words, so each fold is made of only a few unbroken runs."""
    return np.arange(items) * runs * folds // items % folds


@dataclass(frozen=True, slots=True)
class HeldOut:
    chunks: Chunks
    tokens: Tokens
    paragraphs: list[Paragraph]
    # For each token, the one that stands for its whole name or fixed expression.
    unit: Ints
    # For each chunk, the units that it may hang from, the likeliest first, and their chances.
    wanted: Ints
    wanted_chances: Floats
    # The PP chunks that have a wanted head, and those that the reference says are no PPs.
    judged: Flags
    # The PP chunks whose noun is the reference's, and not another word of its phrase.
    has_right_noun: Flags

    def prepositions(self) -> Counter[str]:
        """How many PPs each preposition opens."""
        names, links = self.chunks.tagged.vocabulary.links.listed, self.chunks.link
        return Counter(names[link] for link in links[links >= 0].tolist())

    def right(self, pps: Ints, heads: Ints) -> Flags:
        """Whether each of these tokens is the head of each of these chunks."""
        found: Flags = self.wanted[pps, 0] == self.unit[heads]
        return found

    def chance(self, pps: Ints, heads: Ints) -> Floats:
        """The same, as sure as the reference is."""
        matches = self.wanted[pps] == self.unit[heads, None]
        found: Floats = (self.wanted_chances[pps] * matches).sum(axis=1)
        return found


def tag_held_out(parses: Parses, taggers: Sequence[Tagger], tagger_of: Ints, pack: Pack) -> HeldOut:
    """`tagger_of` says which of the taggers, all of one kind, is to tag each sentence."""
    sample, vocabulary = parses.sample, Vocabulary(pack, taggers[0])
    types = np.array([vocabulary.tokeniser.types[form] for form in sample.forms()], np.int64)
    vocabulary.catch_up()
    if len(taggers) == 1:
        tagging = taggers[0].tag(vocabulary.inputs, types, sample.starts, margins=True)
    else:
        tagging = Tagging.blank(len(types))
        for number, tagger in enumerate(taggers):
            sentences = np.flatnonzero(tagger_of == number)
            own, starts = sample.tokens(sentences), offsets(np.diff(sample.starts)[sentences])
            found = tagger.tag(tagger.embed(vocabulary.forms), types[own], starts, margins=True)
            tagging.tags[own], tagging.cases[own] = found.tags, found.cases
            tagging.margins[own] = found.margins
    chunks = find_chunks(Tagged.of(vocabulary, taggers[0], types, sample.starts, tagging), pack)
    pieces = [[text] for text in sample.texts]
    tokens = Tokens(types, sample.starts, sample.starts, sample.spans, pieces, sample.starts)
    reference = _Reference(parses)
    return HeldOut(
        chunks, tokens, list(map(Paragraph, sample.texts)), reference.unit, *reference.judge(chunks)
    )


class _Reference:
    """The trees, with tokens numbered as the chunks number them."""

    def __init__(self, parses: Parses) -> None:
        starts = parses.sample.starts
        sentence = owners(np.diff(starts))
        heads = parses.heads + (starts[sentence] + sentence + 1)[:, None]
        self._heads = np.insert(heads, starts, 0, axis=0)
        self._chances = np.insert(parses.head_chances, starts, 0, axis=0)
        self._labels = np.insert(parses.labels, starts, UNKNOWN)
        self._names = [*map(base_label, parses.inventory.labels), ""]
        self._head, self._tokens = self._heads[:, 0], np.arange(len(self._labels))
        self.unit = self._climb(self._labelled(*GLUE_LABELS))

    def _labelled(self, *names: str) -> Flags:
        found: Flags = np.isin(self._names, names)[self._labels]
        return found

    def _climb(self, passed: Flags) -> Ints:
        """For each token, the first at or above it that is not to be passed."""
        found = self._tokens
        for _ in range(_LONGEST_CHAIN):
            found = np.where(passed[found], self._head[found], found)
        return found

    def _child(self, label: str) -> Ints:
        found, labelled = np.full(len(self._head), -1), self._labelled(label)
        found[self._head[labelled]] = self._tokens[labelled]
        return found

    def judge(self, chunks: Chunks) -> tuple[Ints, Floats, Flags, Flags]:
        """A conjunct has the head of the first one, and a predicate has its copula."""
        head, marker, noun = self._head, chunks.marker, chunks.noun
        is_case = self._labelled("case")[marker]
        phrase = np.where(is_case, head[marker], marker)
        # The first word of `lors de` is an adverb, and `auquel` holds its own noun.
        is_pp = (chunks.link >= 0) & (is_case | chunks.adverbial | (marker == noun))
        has_right_noun = chunks.adverbial | (phrase == noun) | (phrase == self.unit[noun])
        copula, is_conjunct = self._child("cop"), self._labelled("conj")
        is_phrase = (self._child("case") >= 0) | self._labelled("advmod")
        phrase = self._climb(is_conjunct & (copula < 0) & is_phrase[head])[phrase]
        is_predicate = copula[phrase] >= 0
        wanted = self.unit[
            np.where(is_predicate[:, None], copula[phrase, None], self._heads[phrase])
        ]
        has_head = is_predicate | ((head[phrase] != phrase) & ~is_conjunct[phrase])
        wanted[~(is_pp & has_head)] = -1
        judged = (chunks.link >= 0) & (self._labels[marker] != UNKNOWN) & (has_head | ~is_pp)
        return wanted, self._chances[phrase], judged, has_right_noun
