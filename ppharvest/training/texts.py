"""The treebank and the raw corpus as the parser's own tokeniser sees them."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from ppharvest.arrays import offsets
from ppharvest.documents.reader import find_documents, read_document
from ppharvest.errors import InputError
from ppharvest.parser.tokeniser import Tokeniser
from ppharvest.records import Ints
from ppharvest.summary import Progress
from ppharvest.training.tagging.text import Text
from ppharvest.training.tags import case_of, common_tags, tags_of
from ppharvest.training.treebank import Node, Tree

# More raw text than this adds little to the word vectors, and must fit in memory.
MOST_RAW_TOKENS = 40_000_000


@dataclass(frozen=True, slots=True)
class Annotated:
    """The treebank's text, a tree a paragraph, with the word of the tree under each token."""

    trees: list[Tree]
    nodes: list[Node]
    # All the words of the tree that each token covers.
    covered: list[list[Node]]
    text: Text
    tags: list[str]
    cases: list[str]


def annotate(trees: list[Tree], tokeniser: Tokeniser) -> Annotated:
    tokens = tokeniser.tokenise([tree.text for tree in trees], spans=True)
    assert tokens.spans is not None
    nodes: list[Node] = []
    covered, names = [], []
    for tree, spans in zip(
        trees, np.split(tokens.spans, tokens.paragraph_starts[1:-1]), strict=True
    ):
        tags, ends = tags_of(tree), [node.span[1] for node in tree.nodes]
        for start, end in spans.tolist():
            first, last = bisect_left(ends, start + 1), bisect_left(ends, end)
            under = [one for one in tree.nodes[first : last + 3] if one.span[0] < end]
            node = _representative(under, start)
            # The later pieces of one word are tied to its first.
            again = bool(nodes) and node is nodes[-1]
            names.append(f"{node.category}.flat" if again else tags[node.place])
            nodes.append(node)
            covered.append(under)
    shortened = common_tags(Counter(names))
    learnt, tag_numbers = np.unique([shortened[name] for name in names], return_inverse=True)
    cases = sorted({case_of(node) for node in nodes} - {""}) or [""]
    case_numbers = np.array([cases.index(c) if (c := case_of(node)) else -1 for node in nodes])
    starts = tokens.sentence_starts
    text = Text(tokens.types, starts[:-1], np.diff(starts), tag_numbers, case_numbers)
    return Annotated(trees, nodes, covered, text, learnt.tolist(), cases)


def _representative(under: list[Node], start: int) -> Node:
    """Of the words that one token covers, the one whose tag the token takes."""
    if under[0].span == under[-1].span:
        # `n't` is a token here, and the second word of `don't` in the treebank.
        return under[0] if start <= under[0].span[0] else under[-1]
    tops = [node for node in under if node.head not in under]
    return next((node for node in reversed(tops) if node.category != "PUNCT"), tops[0])


def read_raw(paths: Sequence[Path], tokeniser: Tokeniser, progress: Progress) -> Text:
    types: list[Ints] = [np.zeros(0, np.int64)]
    lengths: list[Ints] = [np.zeros(0, np.int64)]
    paragraphs = _distinct(_paragraphs(paths, progress))
    while sum(map(len, types)) < MOST_RAW_TOKENS and (batch := list(islice(paragraphs, 5000))):
        tokens = tokeniser.tokenise(batch)
        types.append(tokens.types)
        lengths.append(np.diff(tokens.sentence_starts))
    all_lengths = np.concatenate(lengths)
    return Text(np.concatenate(types, dtype=np.int32), offsets(all_lengths)[:-1], all_lengths)


def _paragraphs(paths: Sequence[Path], progress: Progress) -> Iterator[str]:
    for file in find_documents(paths):
        try:
            for paragraph in read_document(file, skip=lambda error: progress.warn(str(error))):
                yield paragraph.text
        except InputError as error:
            progress.warn(str(error))


def _distinct(texts: Iterable[str]) -> Iterator[str]:
    seen = set()
    for text in texts:
        if hash(text) not in seen:
            seen.add(hash(text))
            yield text
