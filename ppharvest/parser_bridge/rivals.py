"""Rival heads for a PP to which an outside parser gave only one."""

from ppharvest.parser_bridge.trees import dominates
from ppharvest.records import PP, Candidate, Sentence

_HEADS = frozenset({"NOUN", "PROPN", "VERB", "ADJ"})
_MOST_RIVALS = 4
_REACH = 40


def add_rivals(sentence: Sentence) -> list[PP]:
    """Add candidates, with no rule, to the unsure PPs that have one at most. Returns those PPs."""
    if not sentence.whole:
        return []
    chunk_heads = {chunk.head for chunk in sentence.chunks}
    contested = []
    for pp in sentence.pps:
        if pp.reliable or len(pp.candidates) > 1:
            continue
        given = {candidate.head for candidate in pp.candidates}
        rivals = [head for head in _within_reach(sentence, pp, chunk_heads) if head not in given]
        if rivals:
            pp.candidates += [Candidate(head) for head in rivals[:_MOST_RIVALS]]
            contested.append(pp)
    return contested


def _within_reach(sentence: Sentence, pp: PP, chunk_heads: set[int]) -> list[int]:
    """The heads on the left, as far as the first verb, that no other edge hides."""
    tree = sentence.tree or [-1] * len(sentence.forms)
    start = min(pp.marker.start, pp.noun)
    clause = max((first for first in sentence.clauses if first <= start), default=0)
    found = []
    nearest_visible = start
    for token in range(start - 1, max(clause, start - _REACH) - 1, -1):
        if token > nearest_visible or dominates(tree, pp.noun, token):
            continue
        head = tree[token]
        if 0 <= head < token:
            nearest_visible = head
        premodifier = token < head < start
        in_chunk = bool(chunk_heads) and token not in chunk_heads
        if sentence.tags[token] in _HEADS and not premodifier and not in_chunk:
            found.append(token)
            if sentence.tags[token] == "VERB":
                break
    return found
