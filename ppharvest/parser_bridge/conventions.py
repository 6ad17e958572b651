"""Heads as other parsers name them, and as the second pass does.

The second pass follows Universal Dependencies, where a predicate or a main verb heads its clause.
XIP and most older schemes hang a clause's PPs from the copula or the auxiliary. Both ways name the
same attachment, so neither is a reason to move a PP.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ppharvest.languages.pack import Pack
from ppharvest.parser_bridge.moves import redirect
from ppharvest.parser_bridge.trees import GIVEN, NOMINAL, OutsideSentence, TreeSentence
from ppharvest.parser_bridge.ud.languages import guidelines
from ppharvest.records import PP, Candidate, Sentence

_PREDICATE_TAGS = NOMINAL | {"ADJ", "VERB"}


@contextmanager
def in_our_terms(sentences: Sequence[Sentence], pack: Pack) -> Iterator[None]:
    """Inside the block, the parser's heads bear the second pass's names; after it, its own."""
    foreign = [
        (one, _predicates(one, pack))
        for one in sentences
        if isinstance(one, OutsideSentence)
        and one.tree
        and one.pps
        and not (isinstance(one, TreeSentence) and one.universal)
    ]
    of = pack.rules.frames.of
    renamed = [one for sentence, pairs in foreign for one in _rename(sentence, pairs, of)]
    try:
        yield
    finally:
        for pp, candidate, head in renamed:
            _name_again(pp, candidate, head)
    for sentence, predicates in foreign:
        copulas = {one: verb for verb, one in predicates.items() if sentence.tags[one] != "VERB"}
        for pp in sentence.pps:
            winner = pp.winner
            is_new = winner and not (winner.proposed or winner.overruled_by)
            if winner and is_new and winner.head in copulas:
                completes_it = pp.marker.start == winner.head + 1 or _is_of(pp, winner.head, of)
                if not completes_it:
                    redirect(pp, winner, copulas[winner.head])


def _is_of(pp: PP, predicate: int, of: str) -> bool:
    """`of` after a predicate belongs to that word, in every scheme: `un verre de vin`."""
    return pp.preposition == of and predicate < pp.marker.start


def _rename(
    sentence: OutsideSentence, predicates: dict[int, int], of: str
) -> Iterator[tuple[PP, Candidate, int]]:
    layout = sentence.layout
    for number, pp in enumerate(sentence.pps):
        weighed: list[int] = layout.head[layout.pp == number].tolist() if layout else []
        for candidate in [one for one in pp.candidates if one.rule == GIVEN]:
            head = candidate.head
            predicate = predicates.get(head, pp.noun)
            if predicate != pp.noun and not _is_of(pp, predicate, of):
                others = [predicate] if predicate in weighed or not weighed else []
            else:
                # The parser and our own chunks may take different words of a name for its head.
                name = sentence.stand_ins.get(head)
                others = [one for one in weighed if sentence.stand_ins.get(one, -1) == name]
            listed = {one.head for one in pp.candidates}
            if others := [one for one in others if one not in listed]:
                candidate.head = others[-1]
                yield pp, candidate, head


def _name_again(pp: PP, candidate: Candidate, head: int) -> None:
    for other in [one for one in pp.candidates if one.head == head]:
        if other.kept and not candidate.kept:
            redirect(pp, other, candidate.head)
        else:
            pp.candidates.remove(other)
    candidate.head = head


def _predicates(sentence: OutsideSentence, pack: Pack) -> dict[int, int]:
    """For each copula its predicate, and for each auxiliary its main verb."""
    rules, tags = guidelines(pack.code), sentence.tags
    subjects = {one.dependent for one in sentence.relations if one.name == "SUBJ"}
    pp_nouns = {pp.noun for pp in sentence.pps}
    found = {}
    for verb, lemma in enumerate(map(str.lower, sentence.lemmas)):
        is_copula = lemma in rules.copulas if rules.copulas else tags[verb] == "AUX"
        if tags[verb] in ("VERB", "AUX") and (is_copula or lemma in rules.auxiliaries):
            wanted = _PREDICATE_TAGS if is_copula else {"VERB"}
            dependents = [
                one
                for one in _dependents(sentence, verb)
                if tags[one] in wanted and one not in subjects
            ]
            if dependents:
                found[verb] = min(dependents, key=lambda one: (one in pp_nouns, one < verb))
    return found


def _dependents(sentence: OutsideSentence, verb: int) -> list[int]:
    """In a tree of chunks: the phrases up to the next verb, else the one just before."""
    if not sentence.chunks:
        return [token for token, head in enumerate(sentence.tree) if head == verb]
    found = []
    for chunk in sentence.chunks:
        if chunk.start > verb:
            if chunk.kind in ("FV", "IV") or any(
                verb < at <= chunk.start for at in sentence.clauses
            ):
                break
            found.append(chunk.head)
    return found or [chunk.head for chunk in sentence.chunks if chunk.end == verb]
