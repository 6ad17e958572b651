"""Writing any sentence as CoNLL-U: a full tree if its parser made one, else a partial one."""

from itertools import pairwise

from ppharvest.parser_bridge.trees import TreeSentence, find_cycle, label_under, safe_moves
from ppharvest.records import PP, Sentence

_LABELS = {"SUBJ": "nsubj", "OBJ": "obj", "NADJ": "amod"}
_FIRMNESS = {"nsubj": 0, "obj": 0, "amod": 0, "case": 2, "fixed": 2}
_NO_EDGE = "_\t_"


def write_conllu(sentence: Sentence, settled: bool) -> list[str]:
    """The text before and after the sentence's number."""
    count = len(sentence.forms)
    edges = _full_tree(sentence) if isinstance(sentence, TreeSentence) else _partial_tree(sentence)
    # The DEPS and MISC columns, which most tokens leave empty.
    ends = ["_\t_"] * count
    glued = {
        token
        for token, (before, after) in enumerate(pairwise(sentence.spans))
        if before[1] == after[0]
    }
    ranges = {}
    for first, last, form in sentence.contractions:
        misc = "SpaceAfter=No" if last in glued else "_"
        ranges[first] = f"{first + 1}-{last + 1}\t{form}\t_\t_\t_\t_\t_\t_\t_\t{misc}\n"
        glued.difference_update(range(first, last + 1))
    for token in glued:
        ends[token] = "_\tSpaceAfter=No"
    for pp in sentence.pps:
        token = pp.marker.start if pp.adverbial else pp.noun
        spacing = "|SpaceAfter=No" if token in glued else ""
        ends[token] = _open_heads_and_marks(sentence, pp, edges[token]) + spacing
    columns = zip(sentence.forms, sentence.lemmas, sentence.tags, edges, ends, strict=True)
    lines = [
        f"{number}\t{form}\t{lemma or '_'}\t{tag or '_'}\t_\t_\t{edge}\t{end}\n"
        for number, (form, lemma, tag, edge, end) in enumerate(columns, 1)
    ]
    for first, line in ranges.items():
        lines[first] = line + lines[first]
    return ["# sent_id = ", f"\n# text = {sentence.text}\n{''.join(lines)}\n"]


def pp_label(sentence: Sentence, pp: PP, head: int) -> str:
    return "advmod" if pp.adverbial else label_under(sentence.tags[head])


def confidences(pp: PP) -> str:
    """The MISC entry that gives the kept heads' confidences, in the order of the sentence."""
    kept = sorted(pp.kept, key=lambda candidate: candidate.head)
    figures = [f"{one.confidence:.3f}" for one in kept if one.confidence is not None]
    return f"|Confidence={','.join(figures)}" if kept and len(figures) == len(kept) else ""


def _open_heads_and_marks(sentence: Sentence, pp: PP, edge: str) -> str:
    """A lone head that would close a cycle is listed too, so that it is not lost."""
    heads = sorted(candidate.head for candidate in pp.candidates if candidate.kept)
    deps = "_"
    if len(heads) > 1 or (heads and edge == _NO_EDGE):
        deps = "|".join(f"{head + 1}:{pp_label(sentence, pp, head)}" for head in heads)
    return f"{deps}\tReliability={'MF1' if pp.reliable else 'MF2'}{confidences(pp)}"


def _full_tree(sentence: TreeSentence) -> list[str]:
    """The HEAD and DEPREL columns."""
    edges = [
        f"{head + 1}\t{label or 'dep'}" if head >= 0 else f"0\t{label}" if label else _NO_EDGE
        for head, label in zip(sentence.tree, sentence.labels, strict=True)
    ]
    for noun, head in safe_moves(sentence).items():
        edges[noun] = f"{head + 1}\t{label_under(sentence.tags[head], sentence.labels[noun])}"
    return edges


def _partial_tree(sentence: Sentence) -> list[str]:
    count = len(sentence.forms)
    tree, labels = [-1] * count, [""] * count
    for name, head, dependent in sentence.relations:
        tree[dependent], labels[dependent] = head, _LABELS[name]
    # Backwards, so that a preposition shared by conjuncts goes to the first of them.
    for pp in reversed(sentence.pps):
        noun, first, winner = pp.noun, pp.marker.start, pp.winner
        for token in pp.marker[1:]:
            tree[token], labels[token] = first, "fixed"
        case, upper = (pp.marker[-1], first) if pp.adverbial else (first, noun)
        if pp.adverbial:
            tree[noun], labels[noun] = first, "obl"
        tree[case], labels[case] = noun, "case"
        tree[upper] = winner.head if winner else -1
        labels[upper] = pp_label(sentence, pp, winner.head) if winner else ""
    # The rules find relations and attachments apart; where they clash, the relation yields.
    while cycle := find_cycle(tree):
        tree[min(cycle, key=lambda token: _FIRMNESS.get(labels[token], 1))] = -1
    return [
        f"{head + 1}\t{label}" if head >= 0 else _NO_EDGE
        for head, label in zip(tree, labels, strict=True)
    ]
