"""Writing any sentence as a VISL CG-3 stream, in which a preposition heads its noun."""

from ppharvest.parser_bridge.trees import TreeSentence, find_cycle, safe_moves
from ppharvest.records import Sentence


def write_cg3(sentence: Sentence, settled: bool) -> list[str]:
    """A token with no known head is its own parent. An open PP lists its heads as `<head:N>`."""
    count = len(sentence.forms)
    tags = [tag or "X" for tag in sentence.tags]
    tree = list(sentence.tree) or [-1] * count
    if not sentence.tree:
        for _, head, dependent in sentence.relations:
            tree[dependent] = head
    moves = safe_moves(sentence)
    for pp in reversed(sentence.pps):
        first, kept = pp.marker.start, pp.kept
        if sentence.tree:
            head = moves.get(pp.noun, sentence.tree[pp.noun])
        else:
            head = kept[0].head if len(kept) == 1 else -1
        tree[first], tree[pp.noun], tags[first] = head, first, "ADP"
        for token in pp.marker[1:]:
            tree[token] = first
            tags[token] += " @fixed"
        if len(kept) > 1:
            tags[first] += "".join(f" <head:{candidate.head + 1}>" for candidate in kept)
        tags[first] += " <MF1>" if pp.reliable else ""
    while cycle := find_cycle(tree):
        tree[min(cycle, key=lambda token: tags[token].startswith("ADP"))] = -1
    labels = sentence.labels if isinstance(sentence, TreeSentence) else [""] * count
    lines = []
    for token, form in enumerate(sentence.forms):
        parent = tree[token] + 1 or (0 if labels[token].lower() == "root" else token + 1)
        lemma = _escaped(sentence.lemmas[token] or form)
        lines.append(f'"<{_escaped(form)}>"\n\t"{lemma}" {tags[token]} #{token + 1}->{parent}\n')
    return ["".join(lines) + "\n"]


def _escaped(word: str) -> str:
    return word.replace("\\", "\\\\").replace('"', '\\"')
