"""A treebank as training needs it: whole trees, and where each word stands in the raw text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from ppharvest.documents.decoding import open_text
from ppharvest.errors import InputError
from ppharvest.languages.patterns import CATEGORIES
from ppharvest.parser_bridge.trees import GLUE_LABELS
from ppharvest.spelling import fold

# A word, the range of a contraction, or an empty node.
_ID = re.compile(r"\d+(?:[-.]\d+)?")


@dataclass(eq=False, slots=True)
class Node:
    place: int
    form: str
    lemma: str
    category: str
    features: dict[str, str]
    # The relation with its subtype, such as `acl:relcl`.
    label: str
    # The written word, which the parts of a contraction share.
    written: str
    span: tuple[int, int]
    head: "Node | None" = None
    children: list["Node"] = field(default_factory=list)

    @property
    def relation(self) -> str:
        return self.label.partition(":")[0]

    def child(self, *relations: str) -> "Node | None":
        return next((one for one in self.children if one.relation in relations), None)

    @property
    def marker(self) -> "Node | None":
        """The preposition, if this is the noun of a PP."""
        found = self.child("case")
        return found if found and found.place < self.place else None

    @property
    def expression(self) -> list["Node"]:
        return [self, *(one for one in self.children if one.relation == "fixed")]

    @property
    def unit(self) -> "Node":
        """The word that stands for a whole name or fixed expression."""
        node = self
        while node.head and node.relation in GLUE_LABELS:
            node = node.head
        return node


@dataclass(frozen=True, slots=True)
class Tree:
    text: str
    nodes: list[Node]


def read_trees(path: Path) -> list[Tree]:
    trees = [_tree(rows, path) for rows in _blocks(path)]
    if not trees:
        raise InputError(f"{path}: there is no sentence in it. Name a treebank in CoNLL-U.")
    return trees


def _blocks(path: Path) -> Iterator[list[tuple[int, list[str]]]]:
    rows: list[tuple[int, list[str]]] = []
    with open_text(path) as lines:
        for number, line in enumerate(chain(lines, [""]), 1):
            if not line.strip() and rows:
                yield rows
                rows = []
            elif line.strip() and not line.startswith("#"):
                rows.append((number, line.rstrip("\r\n").split("\t")))


def _tree(rows: list[tuple[int, list[str]]], path: Path) -> Tree:
    def mistake(line: int, problem: str) -> InputError:
        return InputError(f"{path}, line {line}: {problem}. Training needs whole UD trees.")

    text, written, span, covered = "", "", (0, 0), 0
    nodes: list[Node] = []
    heads = []
    for line, row in rows:
        first, _, last = row[0].partition("-")
        if len(row) != 10 or not _ID.fullmatch(row[0]):
            raise mistake(line, "this is no CoNLL-U line, with a number and 10 columns")
        if "." in row[0]:
            continue
        if int(first) > covered:
            written, covered = fold(row[1]).strip() or "_", int(last or first)
            span = (len(text), len(text) + len(written))
            text += written if "SpaceAfter=No" in row[9] else f"{written} "
        if not last:
            if row[3] not in CATEGORIES or not row[6].isdecimal():
                raise mistake(line, "this word has no universal tag or no head")
            features = dict(one.partition("=")[::2] for one in row[5].split("|"))
            lemma = fold(row[2] if row[2] != "_" else row[1])
            nodes.append(
                Node(len(nodes), fold(row[1]), lemma, row[3], features, row[7], written, span)
            )
            heads.append((line, int(row[6])))
    for node, (line, head) in zip(nodes, heads, strict=True):
        if head > len(nodes):
            raise mistake(line, f"the sentence has no word {head}")
        above = node.head = nodes[head - 1] if head else None
        while above and above is not node:
            above = above.head
        if above:
            raise mistake(line, "this word is its own ancestor")
        if node.head:
            node.head.children.append(node)
    return Tree(text.rstrip(), nodes)
