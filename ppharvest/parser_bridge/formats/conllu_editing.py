"""The rows of a CoNLL sentence that change when it is given back."""

import re

from ppharvest.parser_bridge.formats.conll_columns import (
    DEPREL,
    DEPS,
    FEATS,
    HEAD,
    LEMMA,
    MISC,
    UPOS,
)
from ppharvest.parser_bridge.formats.conllu_writer import (
    confidences,
    edges_of,
    marks_of,
    pp_label,
)
from ppharvest.parser_bridge.moves import moved_tree
from ppharvest.parser_bridge.schemes import preposition_label
from ppharvest.parser_bridge.trees import TreeSentence, base_label
from ppharvest.parser_bridge.ud.languages import suits_obl_and_nmod
from ppharvest.records import PP

OWN_MARK = "Reliability=MF"
_CONFIDENCE = re.compile(r"\|Confidence=[^|]*")

Row = list[str]
Edge = tuple[str, str]


def edges_in(deps: str) -> list[Edge]:
    if deps == "_":
        return []
    return [(head, label) for head, _, label in (edge.partition(":") for edge in deps.split("|"))]


def has_graph(rows: list[Row], pp: PP) -> bool:
    """Whether DEPS holds an enhanced graph, which gives every word a head, prepositions too."""
    return pp.noun not in pp.marker and rows[pp.marker[-1]][DEPS] != "_"


def parsed_rows(sentence: TreeSentence, rows: list[Row]) -> dict[int, Row]:
    """The rows of a sentence that came with no tree, with our own analysis filled in."""
    edges = edges_of(sentence)
    marks, new = marks_of(sentence, edges), {}
    for token, old in enumerate(rows):
        row = new[token] = list(old)
        if edges[token] != "_\t_":
            row[HEAD], row[DEPREL] = edges[token].split("\t")
        for column, values in ((LEMMA, sentence.lemmas), (UPOS, sentence.tags)):
            if row[column] == "_":
                row[column] = values[token] or "_"
        if sentence.finished and row[UPOS] != sentence.tags[token]:
            _retag(row, sentence.tags[token])
        if token in marks:
            row[DEPS], own = marks[token]
            others = [one for one in row[MISC].split("|") if not _is_ours(one)]
            row[MISC] = "|".join([own, *others])
    return new


def _retag(row: Row, tag: str) -> None:
    """Features go with the tag that they described."""
    row[UPOS], row[FEATS] = tag, "Typo=Yes" if "Typo=Yes" in row[FEATS] else "_"


def _is_ours(entry: str) -> bool:
    return entry == "_" or entry.startswith((OWN_MARK, "Confidence=", "Candidates="))


def moved_rows(
    sentence: TreeSentence, rows: list[Row], listed: dict[int, set[int]]
) -> dict[int, Row]:
    """`listed` has the heads that the file gave each noun, where DEPS holds candidates."""
    heads, labels = moved_tree(sentence)
    new: dict[int, Row] = {}
    if sentence.universal and not sentence.carriers:
        for token, row in enumerate(rows):
            edge = str(heads[token] + 1), labels[token]
            # A HEAD of `_` is no root.
            if edge != (row[HEAD], row[DEPREL]) and (heads[token] >= 0 or row[HEAD] != "_"):
                new[token] = _with_edge(row, *edge, token not in listed)
        for token in sentence.retagged:
            row = new.setdefault(token, list(rows[token]))
            row[LEMMA] = sentence.lemmas[token] or row[LEMMA]
            _retag(row, sentence.tags[token])
    for pp in sentence.pps:
        token, head = sentence.carriers.get(pp.noun, pp.noun), heads[pp.noun]
        if head != sentence.tree[pp.noun] and token not in new:
            label = _label(sentence, pp, rows, head) or labels[pp.noun]
            new[token] = _with_edge(rows[token], str(head + 1), label, pp.noun not in listed)
        if pp.noun in listed:
            row = new.setdefault(token, list(rows[token]))
            _prune(sentence, pp, row, listed[pp.noun], keep_winner=rows[token][HEAD] != "_")
        if token in new and OWN_MARK in new[token][MISC] and (figures := confidences(pp)):
            new[token][MISC] = _CONFIDENCE.sub("", new[token][MISC]) + figures
    return new


def _label(sentence: TreeSentence, pp: PP, rows: list[Row], head: int) -> str:
    """The label of a preposition that heads its noun, in the file's own scheme."""
    if pp.noun not in sentence.carriers:
        return ""
    label = rows[sentence.carriers[pp.noun]][DEPREL]
    if pp.adverbial:
        return pp_label(sentence, pp, head)
    old = sentence.tags[sentence.tree[pp.noun]]
    return preposition_label(label, rows[pp.noun][DEPREL], old, sentence.tags[head])


def _with_edge(old: Row, head: str, label: str, follow: bool) -> Row:
    """The enhanced copy of the basic edge moves with it, and keeps its case: `obl:sur`."""
    row = list(old)
    row[HEAD], row[DEPREL] = head, label
    old_base = base_label(old[DEPREL])
    edges = []
    for above, name in edges_in(old[DEPS]):
        if follow and above == old[HEAD] and base_label(name) == old_base:
            stem = old[DEPREL] if f"{name}:".startswith(f"{old[DEPREL]}:") else old_base
            case = name[len(stem) + 1 :]
            stays = base_label(label) == old_base or (
                {old_base, base_label(label)} == {"obl", "nmod"} and suits_obl_and_nmod(case)
            )
            above, name = head, f"{label}:{case}" if case and stays else label
        edges.append((above, name))
    _set_edges(row, list(dict.fromkeys(edges)))
    return row


def _prune(sentence: TreeSentence, pp: PP, row: Row, given: set[int], keep_winner: bool) -> None:
    """DEPS less the pruned candidates. With several heads still kept, it names them all."""
    kept = {candidate.head for candidate in pp.kept}
    if len(kept) == 1 and not keep_winner:
        kept = set()
    pruned = {str(head + 1) for head in given - kept}
    edges = [edge for edge in edges_in(row[DEPS]) if edge[0] not in pruned]
    if len(kept) > 1:
        edges += [(str(head + 1), pp_label(sentence, pp, head)) for head in kept - given]
    _set_edges(row, edges)


def _set_edges(row: Row, edges: list[Edge]) -> None:
    if edges != edges_in(row[DEPS]):
        edges.sort(key=lambda edge: ([part.zfill(6) for part in edge[0].split(".")], edge[1]))
        row[DEPS] = "|".join(":".join(edge) for edge in edges) or "_"
