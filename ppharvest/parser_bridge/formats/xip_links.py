"""What XIP's text and XML have in common: dependencies that attach PPs, and changes to them."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ppharvest.parser_bridge.formats.xip_names import XipNames
from ppharvest.parser_bridge.formats.xip_nodes import Node, noun_heads
from ppharvest.parser_bridge.moves import safe_moves
from ppharvest.parser_bridge.trees import GIVEN, OutsideSentence, find_cycle, written
from ppharvest.records import PP, Candidate, Sentence

RELATIONS = frozenset({"SUBJ", "OBJ", "NADJ"})
_POSITION = re.compile(r"POSIT[1-9]")


class Link(NamedTuple):
    """One dependency that attaches a PP. `place` tells the reader where it was written."""

    name: str
    features: Sequence[str]
    head: int
    marker: range
    noun: int
    place: int


class Changes(NamedTuple):
    """The places of the links to delete, and for some places the links to write before them."""

    pruned: set[int]
    added: dict[int, list[Link]]


def add_pps(sentence: Sentence, links: Sequence[Link], names: XipNames) -> None:
    """Gather links into PPs, and tag the words whose category they give away."""
    pps: dict[int, PP] = {}
    for link in links:
        if link.noun not in pps:
            preposition = written(sentence, link.marker)
            pps[link.noun] = PP(preposition, link.marker, link.noun, [], reliable=True)
        pp = pps[link.noun]
        if all(candidate.head != link.head for candidate in pp.candidates):
            pp.candidates.append(Candidate(link.head, GIVEN))
        pp.reliable &= "MF1" in link.features and len(pp.candidates) == 1
        tags, tag = sentence.tags, names.head_tag(link.name)
        tags[link.marker.start] = tags[link.marker.start] or "ADP"
        # XIP's nouns include names and numbers, which the tagger tells apart better.
        if tag != "NOUN" or sentence.forms[link.head].islower():
            tags[link.head] = tags[link.head] or tag
    sentence.pps = [pps[noun] for noun in sorted(pps)]
    sentence.tree = [-1] * len(sentence.forms)
    for pp in sentence.pps:
        pp.candidates.sort(key=lambda candidate: candidate.head)
        if len(pp.candidates) == 1:
            sentence.tree[pp.noun] = pp.candidates[0].head
    # PPs that hang from each other are beyond mending, and stay as they were written.
    while cycle := find_cycle(sentence.tree):
        sentence.pps = [pp for pp in sentence.pps if pp.noun not in cycle]
        for noun in cycle:
            sentence.tree[noun] = -1


def add_stand_ins(
    sentence: OutsideSentence, root: Node, links: Sequence[Link], determined: Iterable[int] = ()
) -> None:
    """Of the words of a noun phrase, only the one that XIP's dependencies name can take a PP."""
    named = {token for link in links for token in (link.head, link.noun)}
    named.update(determined, (one.dependent for one in sentence.relations if one.name != "NADJ"))
    sentence.stand_ins = noun_heads(root, named)


def changes(sentence: Sentence, links: Sequence[Link], names: XipNames) -> Changes:
    safe_moves(sentence)
    by_noun: dict[int, list[Link]] = {}
    for link in links:
        by_noun.setdefault(link.noun, []).append(link)
    found = Changes(set(), {})
    for pp in sentence.pps:
        given, kept = by_noun[pp.noun], {candidate.head for candidate in pp.kept}
        found.pruned.update(link.place for link in given if link.head not in kept)
        if new_heads := sorted(kept - {link.head for link in given}):
            model = given[0]
            found.added[model.place] = [_moved(sentence, model, to, names) for to in new_heads]
    return found


def _moved(sentence: Sentence, link: Link, head: int, names: XipNames) -> Link:
    """POSIT1, 2 and 3 count the heads of one category, outwards from the PP."""
    tag = sentence.tags[head]
    heads = {chunk.head for chunk in sentence.chunks}
    nearer = sum(sentence.tags[token] == tag for token in heads if head < token < link.marker.start)
    position = f"POSIT{min(nearer + 1, 3)}"
    features = [
        position if _POSITION.fullmatch(one) else "MF2" if one == "MF1" else one
        for one in link.features
    ]
    name = names.under(tag, link.name)
    features = names.with_side(name, features, follows_head=head < link.noun)
    return link._replace(name=name, features=features, head=head)
