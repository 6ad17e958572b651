"""Writing any sentence as a VISL CG-3 stream, in which a preposition heads its noun."""

from ppharvest.parser_bridge.moves import safe_moves
from ppharvest.parser_bridge.trees import TreeSentence, find_cycle
from ppharvest.records import Sentence


def write_cg3(sentence: Sentence, settled: bool) -> list[str]:
    tags = [tag or "X" for tag in sentence.tags]
    for pp in sentence.pps:
        tags[pp.marker.start] = "ADP"
    lines = []
    for token, (form, dependency) in enumerate(
        zip(sentence.forms, dependency_tags(sentence), strict=True)
    ):
        lemma = _escaped(sentence.lemmas[token] or form)
        lines.append(f'"<{_escaped(form)}>"\n\t"{lemma}" {tags[token]}{dependency}\n')
    return ["".join(lines) + "\n"]


def dependency_tags(sentence: Sentence) -> list[str]:
    """A token with no known head is its own parent. An open PP lists its heads as `<head:N>`."""
    count = len(sentence.forms)
    marks = [""] * count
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
        tree[pp.noun] = first
        tree[first] = head
        for token in set(pp.marker[1:]) - {pp.noun}:
            tree[token], marks[token] = first, " @fixed"
        marks[first] = "".join(f" <head:{one.head + 1}>" for one in kept if len(kept) > 1)
        marks[first] += " <MF1>" if pp.reliable else ""
    prepositions = {pp.marker.start for pp in sentence.pps}
    while cycle := find_cycle(tree):
        tree[min(cycle, key=lambda token: token in prepositions)] = -1
    labels = sentence.labels if isinstance(sentence, TreeSentence) else [""] * count
    parents = (
        head + 1 or (0 if label.lower() == "root" else number)
        for number, (head, label) in enumerate(zip(tree, labels, strict=True), 1)
    )
    return [f"{marks[token]} #{token + 1}->{parent}" for token, parent in enumerate(parents)]


def _escaped(word: str) -> str:
    return word.replace("\\", "\\\\").replace('"', '\\"')
