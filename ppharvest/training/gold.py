"""A treebank's tags and trees, carried over to the parser's own tokens."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from ppharvest.parser.tokeniser import Tokeniser
from ppharvest.records import Ints
from ppharvest.training.parses import Inventory, Parses
from ppharvest.training.samples import Sample
from ppharvest.training.tags import case_of, common_tags, tags_of
from ppharvest.training.treebank import Node, Tree


def gold_parses(trees: Sequence[Tree], tokeniser: Tokeniser) -> Parses:
    """One sentence for each tree, wherever the tokeniser itself would cut."""
    tokens = tokeniser.tokenise([tree.text for tree in trees], spans=True)
    assert tokens.spans is not None
    sample = Sample([tree.text for tree in trees], tokens.spans, tokens.paragraph_starts)
    rows = (
        row for tree, (_, spans) in zip(trees, sample, strict=True) for row in _rows(tree, spans)
    )
    tags, heads, labels, cases = zip(*rows, strict=True)
    shortened = common_tags(Counter(tags))
    tag_names, tag_numbers = np.unique([shortened[tag] for tag in tags], return_inverse=True)
    label_names, label_numbers = np.unique(labels, return_inverse=True)
    case_names = sorted(set(cases) - {""}) or [""]
    certain = np.ones((len(tags), 1), np.float32)
    return Parses(
        sample,
        Inventory(tag_names.tolist(), label_names.tolist(), case_names),
        tag_numbers[:, None],
        certain,
        np.array(heads)[:, None],
        certain,
        label_numbers,
        np.array([case_names.index(case) if case else -1 for case in cases]),
    )


def _rows(tree: Tree, spans: Ints) -> Iterator[tuple[str, int, str, str]]:
    """Each token's tag, head, label and case."""
    tags, ends = tags_of(tree), [node.span[1] for node in tree.nodes]
    nodes: list[Node] = []
    token_of: dict[Node, int] = {}
    for token, (start, end) in enumerate(spans.tolist()):
        first, last = bisect_left(ends, start + 1), bisect_left(ends, end)
        under = [one for one in tree.nodes[first : last + 3] if one.span[0] < end]
        nodes.append(_representative(under, start))
        if nodes[-1] not in nodes[-2:-1]:
            token_of[nodes[-1]] = token
        token_of = dict.fromkeys(under, token) | token_of
    for token, node in enumerate(nodes):
        if token_of[node] != token:
            # The later pieces of one word are tied to its first.
            yield f"{node.category}.flat", token_of[node], "flat", case_of(node)
            continue
        top = node
        while top.head and token_of.get(top.head, token) == token:
            top = top.head
        yield tags[node.place], token_of[top.head] if top.head else token, top.label, case_of(node)


def _representative(under: list[Node], start: int) -> Node:
    """Of the words that one token covers, the one whose tag the token takes."""
    if under[0].span == under[-1].span:
        # `n't` is a token here, and the second word of `don't` in the treebank.
        return under[0] if start <= under[0].span[0] else under[-1]
    tops = [node for node in under if node.head not in under]
    return next((node for node in reversed(tops) if node.category != "PUNCT"), tops[0])
