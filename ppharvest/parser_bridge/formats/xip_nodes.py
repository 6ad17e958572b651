"""The nodes of XIP's tree, and what they tell: chunks, clauses, PPs and words of several parts."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ppharvest.records import Chunk, Sentence

MAX_DEPTH = 200
# Our kind of chunk for each of the French, English, Spanish and German grammars'.
_CHUNKS = {
    **{kind: kind for kind in ("NP", "PP", "AP", "AD", "FV", "IV", "PV")},
    **dict.fromkeys(("NFV", "GV", "VGER", "VPART"), "PV"),
    "VINF": "IV",
    "AVP": "AD",
}
_CLAUSES = ("SC", "MC")
_WORDS = ("NOUN", "VERB", "ADJ", "ADV")


@dataclass(slots=True)
class Node:
    """Tokens `start` up to `end`."""

    kind: str
    start: int
    end: int = 0
    children: list["Node"] = field(default_factory=list)

    def walk(self) -> Iterator["Node"]:
        """This node and those under it, each before its children."""
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(node.children)


class Phrase(NamedTuple):
    """A PP of the tree: its preposition, its noun phrase's last word, and all its tokens."""

    marker: range
    last: int
    tokens: range


def add_chunks(sentence: Sentence, root: Node) -> None:
    """The clauses and the outermost chunks. A chunk's head is its last verb, else its last word."""
    for node in root.walk():
        if node.kind in _CLAUSES and node.start and node.start not in sentence.clauses[-1:]:
            sentence.clauses.append(node.start)
        kind, covered = _CHUNKS.get(node.kind), sentence.chunks[-1].end if sentence.chunks else 0
        if kind and covered <= node.start < node.end:
            verbs = [one for one in range(node.start, node.end) if sentence.tags[one] == "VERB"]
            head = verbs[-1] if verbs and kind.endswith("V") else node.end - 1
            sentence.chunks.append(Chunk(kind, node.start, node.end, head))


def phrases(root: Node) -> list[Phrase]:
    """Every PP, nested ones included. Of coordinated nouns, the first is the PP's."""
    found = []
    for node in root.walk():
        inside = list(node.children)
        if node.kind != "PP" or node.end - node.start < 2 or (inside and inside[0].kind == "PP"):
            continue
        start = node.start
        if inside and inside[0].start == start and inside[0].kind in ("AD", "ADV", "AVP"):
            start = inside.pop(0).end
        noun = next((child for child in inside if child.kind == "NP"), None)
        if noun is None:
            own_node = inside and inside[0].start == start
            marker = range(start, inside[0].end if own_node else start + 1)
        else:
            marker = range(start, noun.start) or range(noun.end, node.end)
        last = (noun or node).end - 1
        if marker and marker.stop <= node.end and last not in marker:
            found.append(Phrase(marker, last, range(node.start, node.end)))
    return found


def long_words(root: Node) -> dict[int, range]:
    """For each token of a word such as `NOUN{Mayor Jones}`, the shortest such word around it."""
    found: dict[int, range] = {}
    for node in root.walk():
        if node.kind in _WORDS and node.end - node.start > 1:
            found |= dict.fromkeys(range(node.start, node.end), range(node.start, node.end))
    return found


def noun_heads(root: Node, named: Container[int]) -> dict[int, int]:
    """For each word of a noun phrase, its head: the last word that is `named`, else the last."""
    heads: dict[int, int] = {}
    for node in root.walk():
        if node.kind == "NP":
            own = set(range(node.start, node.end))
            for other in node.walk():
                if other is not node and other.kind in ("NP", "PP", "AP"):
                    own.difference_update(range(other.start, other.end))
            head = max(own, key=lambda token: (token in named, token), default=-1)
            heads |= dict.fromkeys(own, head)
    return heads
