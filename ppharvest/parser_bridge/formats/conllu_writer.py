"""Writing any sentence as CoNLL-U: a full tree if its parser made one, else a partial one."""

import unicodedata
from itertools import pairwise

from ppharvest.parser_bridge.moves import moved_tree
from ppharvest.parser_bridge.schemes import UD_OF_RELATION
from ppharvest.parser_bridge.trees import (
    TreeSentence,
    find_cycle,
    inner_edges,
    label_under,
    written_forms,
)
from ppharvest.records import PP, Sentence

_FIRMNESS = {"nsubj": 0, "obj": 0, "amod": 0, "case": 2, "fixed": 2}
_NO_EDGE = "_\t_"


def write_conllu(sentence: Sentence, settled: bool) -> list[str]:
    """The text before and after the sentence's number."""
    edges = edges_of(sentence)
    # The DEPS and MISC columns, which most tokens leave empty.
    ends = ["_\t_"] * len(edges)
    glued = {
        token
        for token, (before, after) in enumerate(pairwise(sentence.spans))
        if before[1] == after[0]
    }
    text = _text_of_words(sentence, glued) if _is_finished(sentence) else sentence.text
    ranges = {}
    for first, last, form in sentence.contractions:
        misc = "SpaceAfter=No" if last in glued else "_"
        ranges[first] = f"{first + 1}-{last + 1}\t{form}\t_\t_\t_\t_\t_\t_\t_\t{misc}\n"
        glued.difference_update(range(first, last + 1))
    for token in glued:
        ends[token] = "_\tSpaceAfter=No"
    for token, (deps, misc) in marks_of(sentence, edges).items():
        ends[token] = f"{deps}\t{misc}{'|SpaceAfter=No' if token in glued else ''}"
    columns = zip(sentence.forms, sentence.lemmas, sentence.tags, edges, ends, strict=True)
    lines = [
        f"{number}\t{form}\t{lemma or '_'}\t{tag or '_'}\t_\t_\t{edge}\t{end}\n"
        for number, (form, lemma, tag, edge, end) in enumerate(columns, 1)
    ]
    for first, line in ranges.items():
        lines[first] = line + lines[first]
    return ["# sent_id = ", f"\n# text = {text}\n{''.join(lines)}\n"]


def edges_of(sentence: Sentence) -> list[str]:
    """The HEAD and DEPREL columns."""
    if not (isinstance(sentence, TreeSentence) and sentence.tree):
        return _partial_tree(sentence)
    return [
        f"{head + 1}\t{label or 'dep'}" if head >= 0 else f"0\t{label}" if label else _NO_EDGE
        for head, label in zip(*moved_tree(sentence), strict=True)
    ]


def marks_of(sentence: Sentence, edges: list[str]) -> dict[int, tuple[str, str]]:
    """The DEPS and MISC of each PP. A whole tree has no candidates in DEPS, where they are invalid.

    In a partial tree, a lone head that would close a cycle is listed too, so that it is not lost.
    """
    marks = {}
    for pp in sentence.pps:
        token, heads = pp.upper, sorted(one.head for one in pp.candidates if one.kept)
        deps, misc = "_", f"Reliability={'MF1' if pp.reliable else 'MF2'}{confidences(pp)}"
        if _is_finished(sentence):
            if len(heads) > 1:
                misc += f"|Candidates={','.join(str(head + 1) for head in heads)}"
        elif len(heads) > 1 or (heads and edges[token] == _NO_EDGE):
            deps = "|".join(f"{head + 1}:{pp_label(sentence, pp, head)}" for head in heads)
        marks[token] = deps, misc
    return marks


def pp_label(sentence: Sentence, pp: PP, head: int) -> str:
    is_adverb = pp.adverbial and pp.inner_noun is None
    return "advmod" if is_adverb else label_under(sentence.tags[head])


def confidences(pp: PP) -> str:
    """The MISC entry that gives the kept heads' confidences, in the order of the sentence."""
    kept = sorted(pp.kept, key=lambda candidate: candidate.head)
    figures = [f"{one.confidence:.3f}" for one in kept if one.confidence is not None]
    return f"|Confidence={','.join(figures)}" if kept and len(figures) == len(kept) else ""


def _is_finished(sentence: Sentence) -> bool:
    return isinstance(sentence, TreeSentence) and sentence.finished


def _text_of_words(sentence: Sentence, glued: set[int]) -> str:
    """The validator wants the text to be its words exactly, with single spaces between them."""
    words = list(enumerate(written_forms(sentence.forms, sentence.contractions)))
    # A loose accent would join the word before it.
    glued -= {token - 1 for token, word in words if word and unicodedata.combining(word[0])}
    spaced = (word if token - 1 in glued else f" {word}" for token, word in words if word)
    return "".join(spaced)[1:]


def _partial_tree(sentence: Sentence) -> list[str]:
    count = len(sentence.forms)
    tree, labels = [-1] * count, [""] * count
    for name, head, dependent in sentence.relations:
        tree[dependent], labels[dependent] = head, UD_OF_RELATION[name]
    # Backwards, so that a preposition shared by conjuncts goes to the first of them.
    for pp in reversed(sentence.pps):
        for token, head, label in inner_edges(pp, sentence.tags):
            tree[token], labels[token] = head, label
        upper, winner = pp.upper, pp.winner
        tree[upper] = winner.head if winner else -1
        labels[upper] = pp_label(sentence, pp, winner.head) if winner else ""
    # The rules find relations and attachments apart; where they clash, the relation yields.
    while cycle := find_cycle(tree):
        tree[min(cycle, key=lambda token: _FIRMNESS.get(labels[token], 1))] = -1
    return [
        f"{head + 1}\t{label}" if head >= 0 else _NO_EDGE
        for head, label in zip(tree, labels, strict=True)
    ]
