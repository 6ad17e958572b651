"""Rival heads for a PP to which an outside parser gave only one."""

from collections.abc import Sequence

import numpy as np

from ppharvest.attachment.interface import Method
from ppharvest.languages.pack import Pack
from ppharvest.lexicon.evidence import CANDIDATE, Evidence
from ppharvest.parser_bridge.conventions import in_our_terms
from ppharvest.parser_bridge.trees import dominates
from ppharvest.records import PP, Candidate, Sentence

_HEADS = frozenset({"NOUN", "PROPN", "VERB", "ADJ"})
_MOST_RIVALS = 4
_REACH = 40
# How many times more readily than the parser's head a rival must take the preposition. Counts
# ignore distance, and on spaCy's output most moves that they suggest to a further head are wrong.
_MARGIN_IF_NEARER, _MARGIN_IF_FURTHER = 4.0, 20.0


def add_rivals(sentence: Sentence) -> list[PP]:
    """Add candidates to the unsure PPs that have one at most. Returns those PPs."""
    if not sentence.whole:
        return []
    # A word in no chunk, such as a verb of XIP's German grammar, is a head like any other.
    inside = {
        token
        for chunk in sentence.chunks
        for token in range(chunk.start, chunk.end)
        if token != chunk.head
    }
    contested = []
    for pp in sentence.pps:
        if pp.reliable or len(pp.candidates) > 1:
            continue
        given = {candidate.head for candidate in pp.candidates}
        rivals = [head for head in _within_reach(sentence, pp, inside) if head not in given]
        if rivals:
            pp.candidates += [Candidate(head) for head in rivals[:_MOST_RIVALS]]
            contested.append(pp)
    return contested


def _within_reach(sentence: Sentence, pp: PP, inside: set[int]) -> list[int]:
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
        if sentence.tags[token] in _HEADS and not premodifier and token not in inside:
            found.append(token)
            if sentence.tags[token] == "VERB":
                break
    return found


class WithConventions:
    """No PP moves between two words that are one head under different conventions."""

    def __init__(self, method: Method, pack: Pack) -> None:
        self._method, self._pack = method, pack

    def settle(self, sentences: Sequence[Sentence]) -> None:
        with in_our_terms(sentences, self._pack):
            self._method.settle(sentences)


class WithRivals:
    """These methods have no notion of confidence, so a move needs the counts to bear them out."""

    def __init__(self, method: Method, evidence: Evidence) -> None:
        self._method, self._evidence = method, evidence

    def settle(self, sentences: Sequence[Sentence]) -> None:
        contested = [(sentence, pp) for sentence in sentences for pp in add_rivals(sentence)]
        self._method.settle(sentences)
        moves = []
        for sentence, pp in contested:
            if any(one.overruled_by for one in pp.candidates if one.kept or one.proposed):
                continue
            if pp.winner is None:
                _restore(pp)
            elif pp.candidates[0].proposed and not pp.winner.proposed:
                moves.append((sentence, pp, pp.winner.head))
        for (_, pp, _), clear in zip(moves, self._are_clear(moves), strict=True):
            if not clear:
                _restore(pp)

    def _are_clear(self, moves: Sequence[tuple[Sentence, PP, int]]) -> list[bool]:
        """Both rates are bent against the move, the more so the rarer the words."""
        if not moves:
            return []
        heads = [
            sentence.words[head]
            for sentence, pp, rival in moves
            for head in (pp.candidates[0].head, rival)
        ]
        links = [pp.preposition for _, pp, _ in moves]
        rows = np.arange(len(heads))
        seen = self._evidence.word_counts(heads)
        together = self._evidence.pair_counts(heads, links, rows, rows // 2)[:, CANDIDATE]
        given = (together[::2] + 2) / (seen[::2] + 2)
        rival = (together[1::2] - 1) / (seen[1::2] + 2)
        nearer = [pp.candidates[0].head < head for _, pp, head in moves]
        return list(rival > np.where(nearer, _MARGIN_IF_NEARER, _MARGIN_IF_FURTHER) * given)


def _restore(pp: PP) -> None:
    for candidate in pp.candidates:
        candidate.kept = candidate.proposed
