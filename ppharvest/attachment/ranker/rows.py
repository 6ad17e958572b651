"""The ranker's input: one row for each PP and possible head, through a batch of sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ppharvest.arrays import offsets, owners, run_starts
from ppharvest.lexicon.slots import Slots, slots_of
from ppharvest.lexicon.tables import number
from ppharvest.observations import RELATIONS
from ppharvest.records import PP, Flags, Floats, Ints, Sentence, Word


@dataclass(frozen=True)
class Phrases:
    """The PPs of a batch. Tokens are numbered through the whole batch."""

    pps: list[PP]
    sentence: Ints
    sentence_starts: Ints
    noun: Ints
    link: Ints
    links: list[str]
    # Each token's place in `words`.
    word: Ints
    words: list[Word]
    # Each token's governor in the first pass, or -1, and the link between them.
    governor: Ints
    governed_by: Ints
    slots: Slots

    @classmethod
    def gather(cls, sentences: Sequence[Sentence]) -> "Phrases":
        pps = [pp for sentence in sentences for pp in sentence.pps]
        owner = owners(np.array([len(sentence.pps) for sentence in sentences]))
        starts = offsets(np.array([len(sentence.words) for sentence in sentences]))
        words: dict[Word, int] = {}
        links = {name: place for place, name in enumerate(RELATIONS)}
        word = number((word for sentence in sentences for word in sentence.words), words)
        link = number((pp.preposition for pp in pps), links)
        noun = starts[owner] + np.array([pp.noun for pp in pps], dtype=np.int64)
        ties = [
            (start + dependent, start + head, links[name])
            for sentence, start in zip(sentences, starts.tolist(), strict=False)
            for name, head, dependent in (*sentence.relations, *_nearest_attachments(sentence))
        ]
        governors = np.full((2, len(word)), -1)
        dependents, *columns = np.array(ties, dtype=np.int64).reshape(-1, 3).T
        governors[:, dependents] = columns
        governor, governed_by = governors
        named = list(links), word, list(words)
        return cls(
            pps, owner, starts, noun, link, *named, governor, governed_by, slots_of(sentences)
        )


def _nearest_attachments(sentence: Sentence) -> Iterator[tuple[str, int, int]]:
    for pp in sentence.pps if sentence.whole else ():
        before = [one.head for one in pp.candidates if one.proposed and one.head < pp.noun]
        if before:
            yield pp.preposition, max(before), pp.noun


@dataclass(frozen=True)
class Rows:
    """A PP's rows follow each other, in the order of their heads."""

    phrases: Phrases
    pp: Ints
    head: Ints

    def where(self, kept: Flags) -> "Rows":
        return replace(self, pp=self.pp[kept], head=self.head[kept])

    def without_ties(self) -> "Rows":
        """The rows as they would be with no sentence around them."""
        unknown = np.full_like(self.phrases.governor, -1)
        slots = Slots(self.phrases.sentence_starts, unknown, unknown, unknown, unknown)
        return replace(self, phrases=replace(self.phrases, governor=unknown, slots=slots))

    @cached_property
    def starts(self) -> Ints:
        """The first row of each PP that has any."""
        return run_starts(self.pp)

    @cached_property
    def group(self) -> Ints:
        """For each row, its PP's place in `starts`."""
        return owners(np.diff(self.starts, append=len(self.pp)))

    def total(self, values: Floats) -> Floats:
        """For each row, the sum over its PP."""
        sums: Floats = np.add.reduceat(values, self.starts)[self.group]
        return sums

    def best(self, values: Floats) -> Floats:
        highest: Floats = np.maximum.reduceat(values, self.starts)[self.group]
        return highest

    def lead(self, values: Floats) -> Floats:
        """How far each row's value stands above that of its best rival."""
        best = self.best(values)
        is_best = values == best
        second = self.best(np.where(is_best, -np.inf, values))
        alone = is_best & (self.total(is_best.astype(np.float32)) == 1) & (second > -np.inf)
        leads: Floats = values - np.where(alone, second, best)
        return leads

    def shares(self, scores: Floats) -> Floats:
        """The softmax over each PP."""
        weights = np.exp(scores - self.best(scores))
        shares: Floats = weights / self.total(weights)
        return shares


def laid_out(sentences: Sequence[Sentence], phrases: Phrases) -> tuple[Rows, dict[str, Floats]]:
    """The rows that the parser laid out, with their structural features."""
    layouts = {at: one.layout for at, one in enumerate(sentences) if one.layout is not None}
    if not layouts:
        return Rows(phrases, *np.zeros((2, 0), np.int64)), {}
    parts = list(layouts.values())
    sentence = np.repeat(list(layouts), [len(one.pp) for one in parts])
    pp = np.concatenate([one.pp for one in parts]) + phrases.sentence.searchsorted(sentence)
    head = np.concatenate([one.head for one in parts]) + phrases.sentence_starts[sentence]
    columns = np.concatenate([one.features.T for one in parts], axis=1)
    return Rows(phrases, pp, head), dict(zip(parts[0].names, columns, strict=True))
