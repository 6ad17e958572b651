"""Writing any sentence as CoNLL-U: a full tree if its parser made one, else a partial one."""

from itertools import pairwise

from ppharvest.parser_bridge.trees import TreeSentence, find_cycle, label_under, safe_moves
from ppharvest.records import PP, Sentence

_LABELS = {"SUBJ": "nsubj", "OBJ": "obj", "NADJ": "amod"}
_NO_EDGE = "_\t_"


def write_conllu(sentence: Sentence, settled: bool) -> list[str]:
    """The text before and after the sentence's number."""
    count = len(sentence.forms)
    edges = _full_tree(sentence) if isinstance(sentence, TreeSentence) else _edges(sentence)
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
        ends[token] = _open_heads_and_marks(sentence, pp) + spacing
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


def _open_heads_and_marks(sentence: Sentence, pp: PP) -> str:
    heads = sorted(candidate.head for candidate in pp.candidates if candidate.kept)
    deps = "_"
    if len(heads) > 1:
        deps = "|".join(f"{head + 1}:{pp_label(sentence, pp, head)}" for head in heads)
    return f"{deps}\tReliability={'MF1' if pp.reliable else 'MF2'}{confidences(pp)}"


def _full_tree(sentence: TreeSentence) -> list[str]:
    edges = [
        f"{head + 1}\t{label or 'dep'}" if head >= 0 else f"0\t{label}" if label else _NO_EDGE
        for head, label in zip(sentence.tree, sentence.labels, strict=True)
    ]
    for noun, head in safe_moves(sentence).items():
        edges[noun] = f"{head + 1}\t{label_under(sentence.tags[head], sentence.labels[noun])}"
    return edges


def _edges(sentence: Sentence) -> list[str]:
    """The HEAD and DEPREL columns of a partial tree."""
    edges = [_NO_EDGE] * len(sentence.forms)
    tree = [-1] * len(sentence.forms)
    for name, head, dependent in sentence.relations:
        tree[dependent], edges[dependent] = head, f"{head + 1}\t{_LABELS[name]}"
    # Backwards, so that a preposition shared by conjuncts goes to the first of them.
    for pp in reversed(sentence.pps):
        noun, first, winner = pp.noun, pp.marker.start, pp.winner
        tree[noun] = winner.head if winner else -1
        edge = f"{winner.head + 1}\t{pp_label(sentence, pp, winner.head)}" if winner else _NO_EDGE
        for token in pp.marker[1:]:
            edges[token] = f"{first + 1}\tfixed"
        if pp.adverbial:
            edges[first], edges[noun] = edge, f"{first + 1}\tobl"
            edges[pp.marker[-1]] = f"{noun + 1}\tcase"
        else:
            edges[first], edges[noun] = f"{noun + 1}\tcase", edge
    # The rules find relations and attachments apart; where they clash, the relation yields.
    while sentence.relations and (cycle := find_cycle(tree)):
        nouns = {pp.noun for pp in sentence.pps}
        token = min(cycle, key=nouns.__contains__)
        tree[token] = -1
        edges[token] = edges[token] if token in nouns else _NO_EDGE
    return edges
