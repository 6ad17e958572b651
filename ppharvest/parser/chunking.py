"""Group tagged tokens into chunks, and mark the chunks that open a clause."""

from dataclasses import dataclass

import numpy as np

from ppharvest.arrays import ranges
from ppharvest.languages.pack import Pack
from ppharvest.languages.patterns import CHUNK_KINDS
from ppharvest.languages.rules import Rule
from ppharvest.parser.guidance import follow_arcs, stranded_prepositions
from ppharvest.parser.matching import Matcher
from ppharvest.parser.prepositions import name_prepositions
from ppharvest.parser.retagging import retag
from ppharvest.parser.tagged import ROLE, Tagged
from ppharvest.records import Flags, Ints

KIND = {name: number for number, name in enumerate(CHUNK_KINDS)}
LOOSE = len(CHUNK_KINDS)


@dataclass(slots=True)
class Chunks:
    """Every token is in one chunk. Edges and tokens that no rule takes are LOOSE chunks."""

    tagged: Tagged
    kind: Ints
    start: Ints
    end: Ints
    head: Ints
    # For PPs: the preposition's tokens and its place in the links. Elsewhere the link is -1.
    marker: Ints
    marker_end: Ints
    link: Ints
    adverbial: Flags
    opens_clause: Flags
    # The head again, except for a stranded preposition, whose noun stands in an earlier chunk.
    noun: Ints

    def is_kind(self, *names: str) -> Flags:
        found: Flags = np.isin([*CHUNK_KINDS, ""], names)[self.kind]
        return found

    def containing(self, tokens: Flags) -> Flags:
        found: Flags = np.logical_or.reduceat(tokens, self.start)
        return found

    def holds(self, condition: str) -> Flags:
        if condition in KIND:
            return self.is_kind(condition)
        if condition[0] == "<":
            links, name = self.tagged.vocabulary.links, condition[1:-1]
            spelt = (name, *(f"{name}+{case.lower()}" for case in self.tagged.case_names))
            wanted = np.zeros(len(links) + 1, dtype=bool)
            wanted[[links[one] for one in spelt if one in links]] = True
            return wanted[self.link]
        if condition[0] == "^":
            return self.containing(self.tagged.holds(condition[1:]))
        if condition == "CLAUSE":
            return self.opens_clause
        return self.tagged.holds(condition, self.head)

    def matcher(self) -> Matcher:
        return Matcher(self.tagged.is_edge[self.head], self.holds)


def find_chunks(tagged: Tagged, pack: Pack) -> Chunks:
    follow_arcs(tagged)
    sizes, adverbial, fused = retag(tagged, pack)
    _mark_fused_articles(tagged, pack, np.flatnonzero(tagged.has_role("case")))
    _find_articles(tagged, pack.rules.articles)
    kind, start, head = _spans(tagged, pack.rules.chunks)
    end = np.append(start[1:], len(tagged.types))
    cases = np.append(np.flatnonzero(tagged.has_role("case")), len(tagged.types))
    marker = np.minimum(cases[np.searchsorted(cases, start)], head)
    marker_end = np.minimum(marker + sizes[marker], head + fused[head])
    marked = (kind == KIND["PP"]) & (marker < marker_end)
    link = np.full(len(kind), -1)
    link[marked] = name_prepositions(tagged, pack, marker[marked], marker_end[marked])
    kind[(kind == KIND["PP"]) & (link < 0)] = KIND["NP"]
    _mark_fused_articles(tagged, pack, marker_end[link >= 0] - 1)
    opens = np.zeros(len(kind), dtype=bool)
    chunks = Chunks(
        tagged,
        kind,
        start,
        end,
        head,
        marker,
        marker_end,
        link,
        adverbial[marker],
        opens,
        head.copy(),
    )
    _add_stranded(chunks, pack)
    matcher = chunks.matcher()
    for rule in pack.rules.clauses:
        opens[matcher.match(rule.pattern)[1].anchor] = True
    return chunks


def _add_stranded(chunks: Chunks, pack: Pack) -> None:
    marker, noun = stranded_prepositions(chunks.tagged)
    link = name_prepositions(chunks.tagged, pack, marker, marker + 1)
    chunk = np.searchsorted(chunks.start, marker, "right") - 1
    alone = (chunks.kind[chunk] == LOOSE) & (link >= 0)
    chunk, marker = chunk[alone], marker[alone]
    chunks.kind[chunk], chunks.link[chunk], chunks.noun[chunk] = (
        KIND["PP"],
        link[alone],
        noun[alone],
    )
    chunks.marker[chunk], chunks.marker_end[chunk] = marker, marker + 1


def _mark_fused_articles(tagged: Tagged, pack: Pack, prepositions: Ints) -> None:
    """The article inside `du` or `im` has no token of its own, so that token takes its role too."""
    vocabulary = tagged.vocabulary
    fused = [vocabulary.plain.get(one, -1) for one in pack.rules.spelling.contractions]
    found = np.isin(vocabulary.lower_of[tagged.types[prepositions]], fused)
    tagged.roles[prepositions[found]] |= ROLE["det"]


def _find_articles(tagged: Tagged, rules: list[Rule]) -> None:
    """Overrule the tagger where only the verb tells that `du` is an article: `manger du pain`."""
    for rule in rules:
        found = Matcher(tagged.is_edge, tagged.holds).match(rule.pattern)[1].anchor
        tagged.set_category(found, "DET")
        tagged.roles[found] = ROLE["det"]


def _spans(tagged: Tagged, rules: list[Rule]) -> tuple[Ints, Ints, Ints]:
    """Each rule in turn takes the longest runs of free tokens around its anchors."""
    size = len(tagged.types)
    matcher, free = Matcher(tagged.is_edge, tagged.holds), ~tagged.is_edge
    kind, head, continues = np.full(size, LOOSE), np.arange(size), np.zeros(size, dtype=bool)
    for rule in rules:
        before, after = matcher.match(rule.pattern, free)
        taken_before = np.cumsum(~free)
        first, last = np.full(size, size), np.full(size, -1)
        usable = free[before.reach] & (taken_before[before.reach] == taken_before[before.anchor])
        np.minimum.at(first, before.anchor[usable], before.reach[usable])
        usable = taken_before[after.reach] == taken_before[after.anchor]
        np.maximum.at(last, after.anchor[usable], after.reach[usable])
        anchors = np.flatnonzero((first < size) & (last >= 0))
        # Of two matches that overlap, the one with the earlier anchor stays.
        reached = np.maximum.accumulate(np.append(-1, last[anchors]))[:-1]
        anchors = anchors[first[anchors] > reached]
        starts, lengths = first[anchors], last[anchors] + 1 - first[anchors]
        inside = ranges(starts, lengths)
        free[inside], continues[inside] = False, True
        kind[starts], head[starts], continues[starts] = KIND[rule.kind], anchors, False
    start = np.flatnonzero(~continues)
    return kind[start], start, head[start]
