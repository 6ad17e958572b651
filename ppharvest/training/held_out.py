"""The treebank's text, tagged by taggers that never saw it, so that it has a real text's errors."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ppharvest.arrays import owners, ranges
from ppharvest.languages.pack import Pack
from ppharvest.parser.chunking import Chunks, find_chunks
from ppharvest.parser.tagged import Tagged
from ppharvest.parser.tagger import Tagger, Tagging
from ppharvest.parser.tokeniser import Tokens
from ppharvest.parser.vocabulary import Vocabulary
from ppharvest.records import Flags, Ints, Paragraph
from ppharvest.training.texts import Annotated
from ppharvest.training.treebank import Node


def folds_of(items: int, folds: int, runs: int = 5) -> Ints:
    """Neighbours share their words, so each fold is made of only a few unbroken runs."""
    return np.arange(items) * runs * folds // items % folds


@dataclass(frozen=True, slots=True)
class HeldOut:
    chunks: Chunks
    tokens: Tokens
    paragraphs: list[Paragraph]
    # The treebank's words under each token; none under an edge.
    covered: list[list[Node]]
    # For each chunk that is a PP in the treebank too, the head that it should get.
    wanted: dict[int, Node]
    # The PP chunks that have a wanted head, and those that the treebank says are no PPs.
    judged: Flags
    # The PP chunks whose head is the treebank's noun, and not another word of its phrase.
    has_right_noun: Flags

    def prepositions(self) -> Counter[str]:
        """How many PPs each preposition opens."""
        names, links = self.chunks.tagged.vocabulary.links.listed, self.chunks.link
        return Counter(names[link] for link in links[links >= 0].tolist())

    def right(self, pps: Ints, heads: Ints) -> Flags:
        """Whether each of these tokens is the head of each of these chunks."""
        pairs = zip(map(self.wanted.get, pps.tolist()), heads.tolist(), strict=True)
        found = [any(one.unit is wanted for one in self.covered[head]) for wanted, head in pairs]
        return np.array(found, dtype=bool)


def tag_held_out(treebank: Annotated, taggers: Sequence[Tagger], pack: Pack) -> HeldOut:
    """`taggers[n]` was trained without fold `n`."""
    vocabulary = Vocabulary(pack, taggers[0])
    tokens = vocabulary.tokeniser.tokenise([tree.text for tree in treebank.trees], spans=True)
    vocabulary.catch_up()
    starts, lengths = tokens.sentence_starts, np.diff(tokens.sentence_starts)
    size, folds = len(tokens.types), folds_of(len(lengths), len(taggers))
    tagging = Tagging.blank(size)
    for fold, tagger in enumerate(taggers):
        own = ranges(starts[:-1][folds == fold], lengths[folds == fold])
        own_starts = np.append(0, np.cumsum(lengths[folds == fold]))
        found = tagger.tag(
            tagger.embed(vocabulary.forms), tokens.types[own], own_starts, margins=True
        )
        tagging.tags[own], tagging.cases[own] = found.tags, found.cases
        tagging.margins[own] = found.margins
    chunks = find_chunks(Tagged.of(vocabulary, taggers[0], tokens.types, starts, tagging), pack)
    covered: list[list[Node]] = [[] for _ in chunks.tagged.types]
    for token, under in zip(np.arange(size) + owners(lengths) + 1, treebank.covered, strict=True):
        covered[token] = under
    wanted, (judged, has_right_noun) = {}, np.zeros((2, len(chunks.kind)), dtype=bool)
    for pp in np.flatnonzero(chunks.link >= 0).tolist():
        marker = covered[chunks.marker[pp]][0]
        phrase = marker.head if marker.relation == "case" else marker
        is_pp = marker.relation == "case" or chunks.adverbial[pp]
        if phrase and is_pp and (head := _wanted_head(phrase)):
            wanted[pp] = head
        judged[pp] = pp in wanted or not is_pp
        nouns = (one for node in covered[chunks.head[pp]] for one in (node, node.unit))
        has_right_noun[pp] = chunks.adverbial[pp] or phrase in nouns
    paragraphs = [Paragraph(tree.text) for tree in treebank.trees]
    return HeldOut(chunks, tokens, paragraphs, covered, wanted, judged, has_right_noun)


def _wanted_head(phrase: Node) -> Node | None:
    """A conjunct has the head of the first one, and a predicate has its copula."""
    while phrase.relation == "conj" and phrase.head and not phrase.child("cop"):
        if not phrase.head.marker and phrase.head.relation != "advmod":
            return phrase.head.unit if phrase.head.category == "VERB" else None
        phrase = phrase.head
    head = phrase.child("cop") or phrase.head
    return head.unit if head else None
