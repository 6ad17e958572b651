"""The second pass over an outside parser's sentences, where a PP often has one head only."""

from collections.abc import Sequence

import numpy as np

from ppharvest.lexicon.evidence import CANDIDATE, Evidence
from ppharvest.lexicon.methods import Method
from ppharvest.parser_bridge.rivals import add_rivals
from ppharvest.pipeline.workspace import Workspace
from ppharvest.records import PP, Sentence

# How many times more readily than the parser's head a rival must take the preposition. Counts
# ignore distance, and on spaCy's output most moves that they suggest to a further head are wrong.
_MARGIN_IF_NEARER, _MARGIN_IF_FURTHER = 4.0, 20.0


def second_pass(workspace: Workspace, outside: bool, name: str | None = None) -> Method:
    """The chosen method. The ranker finds its own rivals; the others are given some."""
    method = workspace.method(name)
    settings = workspace.settings
    if not outside or (name or settings.method) == "ranker" or settings.method_options.prune_only:
        return method
    return _WithRivals(method, workspace.evidence())


class _WithRivals:
    """These methods have no notion of confidence, so a move needs the counts to bear them out."""

    def __init__(self, method: Method, evidence: Evidence) -> None:
        self._method, self._evidence = method, evidence

    def settle(self, sentences: Sequence[Sentence]) -> None:
        contested = [(sentence, pp) for sentence in sentences for pp in add_rivals(sentence)]
        self._method.settle(sentences)
        moves = []
        for sentence, pp in contested:
            if any(
                one.note.startswith("override") for one in pp.candidates if one.kept or one.rule
            ):
                continue
            if pp.winner is None:
                _restore(pp)
            elif pp.candidates[0].rule and not pp.winner.rule:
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
        candidate.kept = bool(candidate.rule)
