"""The second pass over an outside parser's sentences, where a PP often has one head only."""

from collections.abc import Sequence

from ppharvest.lexicon.methods import Method
from ppharvest.parser_bridge.rivals import add_rivals
from ppharvest.pipeline.workspace import Workspace
from ppharvest.records import PP, Sentence

# How many times the parser's head a rival must score.
_MARGIN = 10.0


def second_pass(workspace: Workspace, outside: bool, name: str | None = None) -> Method:
    """The chosen method. The ranker finds its own rivals; the others are given some."""
    method = workspace.method(name)
    settings = workspace.settings
    if not outside or (name or settings.method) == "ranker" or settings.method_options.prune_only:
        return method
    return _WithRivals(method)


class _WithRivals:
    """These methods have no notion of confidence, so a move needs a lone and clear winner."""

    def __init__(self, method: Method) -> None:
        self._method = method

    def settle(self, sentences: Sequence[Sentence]) -> None:
        contested = [pp for sentence in sentences for pp in add_rivals(sentence)]
        self._method.settle(sentences)
        for pp in contested:
            if not _is_clear(pp):
                for candidate in pp.candidates:
                    candidate.kept = bool(candidate.rule)


def _is_clear(pp: PP) -> bool:
    if any(one.note.startswith("override") for one in pp.candidates if one.kept or one.rule):
        return True
    winner = pp.winner
    given = [candidate.score or 0.0 for candidate in pp.candidates if candidate.rule]
    if winner is None or not given:
        return winner is not None
    return winner.score is not None and winner.score > _MARGIN * max(given[0], 0.0)
