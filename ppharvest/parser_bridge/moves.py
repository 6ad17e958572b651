"""Moving PPs in an outside parser's tree, which stays a tree, and a valid one if it was."""

from typing import NamedTuple

from ppharvest.parser_bridge.trees import (
    GIVEN,
    OutsideSentence,
    TreeSentence,
    base_label,
    find_cycle,
    label_under,
)
from ppharvest.parser_bridge.ud.punctuation import hang_punctuation, stranded_punctuation
from ppharvest.parser_bridge.ud.validity import Fault, faults, label_faults
from ppharvest.records import PP, Candidate, Sentence

# Each trial reads the whole sentence, so one with hundreds of PPs keeps its surest moves only.
_MOST_TRIALS = 40


class Tree(NamedTuple):
    heads: list[int]
    labels: list[str]


def safe_moves(sentence: Sentence) -> dict[int, int]:
    """The new head of each noun that moves. A move that would spoil the tree is taken back."""
    if not sentence.tree or (isinstance(sentence, TreeSentence) and sentence.finished):
        return {}
    moves = {}
    for pp in sentence.pps:
        old = sentence.tree[pp.noun]
        chosen = _chosen(pp, old)
        if chosen and chosen.head != old and isinstance(sentence, OutsideSentence):
            chosen = _with_governor(sentence, pp, chosen)
        if chosen and chosen.head != old:
            moves[pp.noun] = chosen.head
    allowed = _without_cycles(sentence.tree, moves)
    if allowed and isinstance(sentence, TreeSentence) and sentence.universal:
        allowed = _valid(sentence, allowed)
    for pp in sentence.pps:
        if pp.noun in moves and pp.noun not in allowed:
            _take_back(pp, moves[pp.noun], sentence.tree[pp.noun])
    return allowed


def moved_tree(sentence: TreeSentence) -> Tree:
    """The tree with the attachments that are now kept."""
    tree = _after(sentence, safe_moves(sentence))
    if sentence.mendable:
        hang_punctuation(sentence.forms, *tree, stranded_punctuation(*tree))
    return tree


def count_moved(sentence: Sentence) -> int:
    """The PPs of an outside parser that have a new head, or that were revised."""
    if isinstance(sentence, TreeSentence) and not sentence.tree:
        return 0
    revised = sentence.revised if isinstance(sentence, TreeSentence) else ()
    return sum(pp.noun in revised or not one.proposed for pp in sentence.pps if (one := pp.winner))


def _chosen(pp: PP, old: int) -> Candidate | None:
    kept = pp.kept
    if len(kept) == 1 or (kept and old >= 0 and all(one.head != old for one in kept)):
        return max(kept, key=lambda one: one.confidence or 0.0)
    return None


def _with_governor(sentence: OutsideSentence, pp: PP, chosen: Candidate) -> Candidate | None:
    """The candidate that the parser would have named: no copula, and no part of a name."""
    governor = sentence.governor(chosen.head)
    if governor == pp.noun or governor in pp.marker:
        _take_back(pp, chosen.head, sentence.tree[pp.noun])
        return None
    if chosen.rule == GIVEN:
        return chosen
    given = (one.head for one in pp.candidates if one.rule == GIVEN)
    head = next((one for one in given if sentence.governor(one) == governor), governor)
    return redirect(pp, chosen, head)


def redirect(pp: PP, chosen: Candidate, head: int) -> Candidate:
    """Hand a candidate's win to another word that stands for the same attachment."""
    other = next((one for one in pp.candidates if one.head == head), chosen)
    if other is not chosen:
        pp.candidates = [one for one in pp.candidates if one is not chosen]
        other.kept, other.score = chosen.kept, chosen.score
        other.note, other.overruled_by = chosen.note, chosen.overruled_by
        if chosen.confidence is not None:
            other.confidence = min(round(chosen.confidence + (other.confidence or 0.0), 4), 1.0)
    other.head = head
    return other


def _without_cycles(tree: list[int], wanted: dict[int, int]) -> dict[int, int]:
    moves = dict(wanted)
    while moves:
        moved = [moves.get(token, head) for token, head in enumerate(tree)]
        culprits = moves.keys() & find_cycle(moved)
        if not culprits:
            break
        del moves[max(culprits)]
    return moves


def _valid(sentence: TreeSentence, moves: dict[int, int]) -> dict[int, int]:
    """All the moves if they add no fault; else as many as can be made, the surest first."""

    def faults_after(some: dict[int, int]) -> set[Fault]:
        check = label_faults if sentence.mendable else faults
        return set(check(sentence.tags, *_after(sentence, some)))

    spoilt = faults_after(moves)
    if not spoilt or spoilt <= (known := faults_after({})):
        return moves
    sureness = {pp.noun: one.confidence or 0.0 for pp in sentence.pps for one in pp.kept}
    made: dict[int, int] = {}
    waiting = sorted(moves, key=sureness.__getitem__, reverse=True)[:_MOST_TRIALS]
    # One move may clear the way for another, so those refused get a second turn.
    for noun in waiting * 2:
        trial = made | {noun: moves[noun]}
        is_tree = noun not in made and _without_cycles(sentence.tree, trial) == trial
        if is_tree and faults_after(trial) <= known:
            made = trial
    return made


def _after(sentence: TreeSentence, moves: dict[int, int]) -> Tree:
    heads, labels = list(sentence.tree), list(sentence.labels)
    for noun, head in moves.items():
        heads[noun] = head
        labels[noun] = label_of(sentence, noun, head)
    return Tree(heads, labels)


def label_of(sentence: TreeSentence, noun: int, head: int) -> str:
    """A PP before a predicate noun modifies the clause, as it would before a verb."""
    is_predicate = noun < head and any(
        above == head and base_label(label) == "cop"
        for above, label in zip(sentence.tree, sentence.labels, strict=True)
    )
    return label_under("VERB" if is_predicate else sentence.tags[head], sentence.labels[noun])


def _take_back(pp: PP, refused: int, old: int) -> None:
    if old >= 0 and all(candidate.head != old for candidate in pp.candidates):
        pp.candidates.append(Candidate(old, GIVEN))
    for candidate in pp.candidates:
        if old >= 0:
            candidate.kept = candidate.head == old
        else:
            candidate.kept = candidate.proposed and candidate.head != refused
