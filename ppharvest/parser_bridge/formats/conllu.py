"""Reading CoNLL-U from any parser, and giving it back with only its PP attachments changed."""

import re
from dataclasses import dataclass, field

from ppharvest.parser_bridge.alignment import exact_spans
from ppharvest.parser_bridge.formats.blocks import (
    MAX_TOKENS,
    Block,
    Format,
    Malformed,
    Place,
    check_length,
    newline_of,
    quoted,
)
from ppharvest.parser_bridge.formats.conllu_writer import confidences, pp_label
from ppharvest.parser_bridge.trees import (
    GIVEN,
    PP_LABELS,
    TreeSentence,
    base_label,
    find_cycle,
    find_pps,
    hang_from_noun,
    label_under,
    safe_moves,
    written,
)
from ppharvest.records import PP, Candidate, Contraction, Paragraph

ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(10)

_IDS = tuple(str(number) for number in range(1, MAX_TOKENS + 1))
_TOKEN_OF_ID = {"0": -1, "_": -1} | {name: token for token, name in enumerate(_IDS)}
_RANGE = re.compile(r"([1-9][0-9]{0,5})-([1-9][0-9]{0,5})")
_EMPTY_NODE = re.compile(r"[0-9]+\.[0-9]+")
_TEXT = re.compile(r"#(?<![^\r\n]#) ?text ?= ?([^\r\n]*)")
_CONFIDENCE = re.compile(r"\|Confidence=[^|\r]*")
_OWN_MARK = "Reliability=MF"


@dataclass(slots=True)
class ConlluBlock(Block):
    """`rows` holds the ten columns of each word: no multiword token, no empty node."""

    rows: list[list[str]] = field(default_factory=list)
    # The heads that the file gave each noun, where DEPS holds candidates and not a second graph.
    listed: dict[int, set[int]] = field(default_factory=dict)

    def rewritten(self) -> str:
        sentence = self.sentence
        assert isinstance(sentence, TreeSentence)
        moves = safe_moves(sentence)
        changed = {}
        for pp in sentence.pps:
            if pp.noun in moves or pp.noun in self.listed or len(pp.kept) > 1:
                row = self._new_row(sentence, pp, moves.get(pp.noun))
                changed[row[ID]] = "\t".join(row)
        if not changed:
            return self.text
        newline = newline_of(self.text)
        lines = self.text.split(newline)
        return newline.join([changed.get(line.partition("\t")[0], line) for line in lines])

    def _new_row(self, sentence: TreeSentence, pp: PP, new_head: int | None) -> list[str]:
        row = list(self.rows[sentence.carriers.get(pp.noun, pp.noun)])
        old_head, old_label = row[HEAD], row[DEPREL]
        if new_head is not None:
            row[HEAD] = _IDS[new_head]
            if pp.adverbial:
                row[DEPREL] = "advmod"
            elif pp.noun not in sentence.carriers:
                row[DEPREL] = label_under(sentence.tags[new_head], old_label)
        edges = _edges(row[DEPS])
        if pp.noun in self.listed or (row[DEPS] == "_" and not _has_graph(self.rows, pp)):
            edges = self._open_edges(sentence, pp, edges, keep_winner=old_head != "_")
        elif new_head is not None:
            edges = _follow_move(edges, old_head, old_label, row)
        if edges != _edges(row[DEPS]):
            edges.sort(key=lambda edge: [part.zfill(6) for part in edge[0].split(".")])
            row[DEPS] = "|".join(":".join(edge) for edge in edges) or "_"
        if _OWN_MARK in row[MISC] and (figures := confidences(pp)):
            misc, cr, _ = _CONFIDENCE.sub("", row[MISC]).partition("\r")
            row[MISC] = misc + figures + cr
        return row

    def _open_edges(
        self, sentence: TreeSentence, pp: PP, edges: list[tuple[str, str]], keep_winner: bool
    ) -> list[tuple[str, str]]:
        """DEPS less the pruned candidates. With several heads still kept, it names them all."""
        kept = {candidate.head for candidate in pp.kept}
        if len(kept) == 1 and not keep_winner:
            kept = set()
        pruned = {_IDS[head] for head in self.listed.get(pp.noun, set()) - kept}
        edges = [edge for edge in edges if edge[0] not in pruned]
        if len(kept) > 1:
            missing = kept - self.listed.get(pp.noun, set())
            edges += [(_IDS[head], pp_label(sentence, pp, head)) for head in missing]
        return edges


class Conllu(Format):
    SIGN = re.compile(
        r"(?<![^\r\n])(?:[0-9]+(?:-[0-9]+)?(?:\t[^\t\r\n]*){9}(?![^\r\n])|# (?:sent_id|text) = )"
    )
    WORDS = re.compile(r"(?<![^\r\n])[0-9]+\t([^\t\r\n]+)")

    def read(self, text: str, place: Place) -> Block:
        lines = text.split(newline_of(text))
        rows = [line.split("\t") for line in lines if line and line[0] != "#" and line != "\r"]
        contractions: list[Contraction] = []
        if set(map(len, rows)) != {10} or rows[-1][ID] != str(len(rows)):
            rows = _words(lines, contractions)
        if not rows:
            return Block(text)
        check_length(len(rows))
        ids, forms, lemmas, tags, _, _, heads, labels, _, _ = zip(*rows, strict=True)
        if ids != _IDS[: len(rows)] or "" in forms:
            _words(lines, contractions)
            raise Malformed("the words are not numbered 1, 2, 3…")
        sentence = TreeSentence(
            list(forms),
            _values(lemmas),
            _values(tags),
            contractions=contractions,
            tree=_tree(heads, rows, lines),
            labels=_values(labels),
            paragraph=Paragraph("", place.source),
        )
        block = ConlluBlock(text, sentence, rows=rows)
        find_pps(sentence)
        if _OWN_MARK in text:
            _read_own_marks(sentence, rows)
        for pp in sentence.pps:
            deps = rows[sentence.carriers.get(pp.noun, pp.noun)][DEPS]
            if deps != "_":
                _read_candidates(block, sentence, pp, deps)
        sentence.pps = [pp for pp in sentence.pps if pp.candidates]
        if found := _TEXT.search(text):
            sentence.paragraph = Paragraph(found[1], place.source, place.offset + found.start(1))
            sentence.spans = exact_spans(sentence, found[1])
        return block


def _values(column: tuple[str, ...]) -> list[str]:
    return ["" if value == "_" else value for value in column] if "_" in column else list(column)


def _words(lines: list[str], contractions: list[Contraction]) -> list[list[str]]:
    """The careful reading, for sentences with multiword tokens, empty nodes or faults."""
    rows: list[list[str]] = []
    covered = covered_at = 0
    for number, line in enumerate(lines):
        if not line or line[0] == "#" or line.isspace():
            continue
        row = line.split("\t")
        if len(row) != 10:
            raise Malformed(f"{len(row)} tab-separated columns in place of 10", number)
        if not row[FORM]:
            raise Malformed("an empty FORM", number)
        expected = len(rows) + 1
        if row[ID] == str(expected):
            rows.append(row)
        elif (span := _RANGE.fullmatch(row[ID])) and covered < expected == int(span[1]):
            covered, covered_at = int(span[2]), number
            if covered < expected:
                raise Malformed(f"the range {row[ID]} runs backwards", number)
            contractions.append(Contraction(expected - 1, covered - 1, row[FORM]))
        elif not _EMPTY_NODE.fullmatch(row[ID]):
            raise Malformed(f"the ID {quoted(row[ID])} where {expected} was expected", number)
    if covered > len(rows):
        raise Malformed("a multiword token with words missing", covered_at)
    return rows


def _tree(heads: tuple[str, ...], rows: list[list[str]], lines: list[str]) -> list[int]:
    count = len(rows)
    tree = [_TOKEN_OF_ID.get(head, count) for head in heads]
    if max(tree) >= count:
        row = rows[tree.index(max(tree))]
        cause = f"the HEAD {quoted(row[HEAD])} is no word of this sentence"
        raise Malformed(cause, lines.index("\t".join(row)))
    if cycle := find_cycle(tree):
        raise Malformed("the heads form a cycle", lines.index("\t".join(rows[min(cycle)])))
    return tree


def _edges(deps: str) -> list[tuple[str, str]]:
    if deps == "_":
        return []
    return [(head, label) for head, _, label in (edge.partition(":") for edge in deps.split("|"))]


def _has_graph(rows: list[list[str]], pp: PP) -> bool:
    """Whether DEPS holds an enhanced graph, which gives every word a head, prepositions too."""
    return rows[pp.marker[-1]][DEPS] != "_"


def _read_own_marks(sentence: TreeSentence, rows: list[list[str]]) -> None:
    """In our own output, the mark of a PP such as `lors de` is on the adverb that heads it."""
    nouns = {pp.noun for pp in sentence.pps}
    for pp in sentence.pps:
        marked, adverb = pp.noun, sentence.tree[pp.noun]
        before = 0 <= adverb < pp.marker.start and adverb not in nouns
        if before and sentence.labels[adverb] in ("advmod", "") and _OWN_MARK in rows[adverb][MISC]:
            hang_from_noun(sentence, adverb, pp.noun)
            marked, head = adverb, sentence.tree[pp.noun]
            pp.adverbial, pp.marker = True, range(adverb, pp.marker.stop)
            pp.preposition = written(sentence, pp.marker)
            pp.candidates = [Candidate(head, GIVEN)] if head >= 0 else []
        pp.reliable = f"{_OWN_MARK}1" in rows[marked][MISC]


def _read_candidates(block: ConlluBlock, sentence: TreeSentence, pp: PP, deps: str) -> None:
    basic = sentence.tree[pp.noun]
    if basic >= 0 and _has_graph(block.rows, pp):
        return
    heads = {basic} - {-1}
    for name, label in _edges(deps):
        head = _TOKEN_OF_ID.get(name, -1)
        attaches = pp.adverbial or base_label(label) in PP_LABELS
        if attaches and 0 <= head < len(block.rows) and head != pp.noun:
            # A PP that conjuncts share has both as heads: they are not rivals.
            shared = sentence.labels[head] == "conj" and sentence.tree[head] == basic
            if not shared:
                heads.add(head)
    if len(heads) > 1 or basic < 0:
        pp.candidates = [Candidate(head, GIVEN) for head in sorted(heads)]
        block.listed[pp.noun] = heads


def _follow_move(
    edges: list[tuple[str, str]], old_head: str, old_label: str, row: list[str]
) -> list[tuple[str, str]]:
    """The enhanced copy of the basic edge moves with it, and keeps its case: `obl:sur`."""
    moved = []
    for head, label in edges:
        if head == old_head and base_label(label) == base_label(old_label):
            stem = old_label if f"{label}:".startswith(f"{old_label}:") else base_label(label)
            head, label = row[HEAD], row[DEPREL] + label[len(stem) :]
        moved.append((head, label))
    return list(dict.fromkeys(moved))
