"""Give sentences the encoder's tree, over their words rather than the tagger's tokens."""

from itertools import pairwise

import numpy as np

from ppharvest.arrays import offsets
from ppharvest.parser.tagged import Tagged
from ppharvest.records import Ints, Sentence, Syntax


def add_syntax(sentences: list[Sentence], tagged: Tagged, owner: Ints, place: Ints) -> None:
    """`owner` and `place` locate each token; a contraction is located at its first word."""
    arcs = tagged.arcs
    if arcs is None:
        return
    starts = offsets(np.array([len(sentence.forms) for sentence in sentences]))
    tokens = np.flatnonzero(~tagged.is_edge)
    words, above = starts[owner[tokens]] + place[tokens], arcs.best(tokens)
    head, label = np.full((2, starts[-1]), -1)
    head[words], label[words] = np.where(above == tokens, -1, place[above]), arcs.label[tokens]
    names = [*arcs.label_names, ""]
    heads, labels = head.tolist(), list(map(names.__getitem__, label.tolist()))
    for sentence, (start, end) in zip(sentences, pairwise(starts.tolist()), strict=True):
        sentence.syntax = syntax = Syntax(heads[start:end], labels[start:end])
        for first, last, _ in sentence.contractions:
            if not syntax.labels[last]:
                _share_out(syntax, sentence.tags, first, last)


def _share_out(syntax: Syntax, tags: list[str], first: int, last: int) -> None:
    heads, labels = syntax.heads, syntax.labels
    for word in range(first + 1, last + 1):
        if tags[first] in ("VERB", "AUX"):
            heads[word], labels[word] = first, "obj" if word == last else "iobj"
        elif tags[word] == "PRON":
            # In `auquel`, the arc is the pronoun's.
            heads[word], labels[word] = heads[first], labels[first]
            heads[first], labels[first] = word, "case"
        else:
            heads[word], labels[word] = heads[first], "det"
