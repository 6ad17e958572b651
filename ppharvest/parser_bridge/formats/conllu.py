"""Reading CoNLL-U and its kin, and giving a file back with only its PP attachments changed."""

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
from ppharvest.parser_bridge.formats.conll_columns import (
    CONLLU,
    CONLLX,
    DECLARATION,
    DEPS,
    FORM,
    ID,
    MISC,
    Columns,
    declared,
    undeclared,
)
from ppharvest.parser_bridge.formats.conllu_editing import (
    OWN_MARK,
    edges_in,
    has_graph,
    moved_rows,
    parsed_rows,
)
from ppharvest.parser_bridge.formats.treebank_tags import universal_tags
from ppharvest.parser_bridge.trees import (
    GIVEN,
    PP_LABELS,
    TreeSentence,
    base_label,
    find_cycle,
    find_pps,
    hang_from_noun,
    written,
)
from ppharvest.parser_bridge.ud.validity import TAGS
from ppharvest.records import PP, Candidate, Contraction, Paragraph

_IDS = tuple(str(number) for number in range(1, MAX_TOKENS + 1))
_TOKEN_OF_ID = {"0": -1, "_": -1} | {name: token for token, name in enumerate(_IDS)}
_RANGE = re.compile(r"([1-9][0-9]{0,5})-([1-9][0-9]{0,5})")
_EMPTY_NODE = re.compile(r"[0-9]+\.[0-9]+")
_TEXT = re.compile(r"#(?<![^\r\n]#) ?text ?= ?([^\r\n]*)")
_CELL = r"\t[^\t\r\n]*+"
# With any width but ten, a table could be taken for a parse: two rows must show their heads.
_OTHER_WIDTHS = (
    rf"(?:{_CELL}){{4,5}}\t[0-9]++\t[A-Za-z-][^\t\r\n ]*+",
    rf"(?:{_CELL}){{7}}\t(?:[0-9]++\t(?:[0-9]++|_)|_\t[0-9]++)(?:\t[^\t\r\n ]++){{2,}}+",
)


@dataclass(slots=True)
class ConlluBlock(Block):
    """`rows` holds each word in CoNLL-U's ten columns: no multiword token, no empty node."""

    rows: list[list[str]] = field(default_factory=list)
    columns: Columns = CONLLU
    # The heads that the file gave each noun, where DEPS holds candidates and not a second graph.
    listed: dict[int, set[int]] = field(default_factory=dict)
    has_tree: bool = True

    def rewritten(self) -> str:
        sentence, columns = self.sentence, self.columns
        assert isinstance(sentence, TreeSentence)
        if self.has_tree:
            rows = moved_rows(sentence, self.rows, self.listed)
        else:
            rows = parsed_rows(sentence, self.rows) if sentence.words else {}
        if not rows and not columns.added:
            return self.text
        changed = {row[ID]: row for row in rows.values()}
        newline = newline_of(self.text)
        return newline.join([self._line(line, changed) for line in self.text.split(newline)])

    def _line(self, line: str, changed: dict[str, list[str]]) -> str:
        columns, content = self.columns, line.rstrip("\r")
        if _is_row(content):
            cells = content.split("\t")
            row = columns.standard(cells)
            if row[ID] in changed or columns.added:
                cells = columns.updated(cells, changed.get(row[ID], row))
                return "\t".join(cells) + line[len(content) :]
        elif DECLARATION.match(content):
            return " ".join([content, *columns.added]) + line[len(content) :]
        return line


class Conllu(Format):
    SIGN = re.compile(
        rf"(?<![^\r\n])(?:[0-9]+(?:-[0-9]+)?(?:{_CELL}){{9}}(?![^\r\n])"
        r"|# (?:sent_id|text|global\.columns) = "
        + "".join(rf"|1{row}[\r\n]++2{row}(?![^\r\n])" for row in _OTHER_WIDTHS)
        + ")"
    )
    WORDS = re.compile(r"(?<![^\r\n])[0-9]+\t([^\t\r\n]+)")
    NO_PP = (
        "Its tags or labels are probably of a scheme that is not read. The known ones are "
        "Universal Dependencies, Penn, French Treebank and STTS. With `_` in the HEAD and DEPREL "
        "columns, the file is parsed afresh."
    )
    _declared: Columns | None = None

    def read(self, text: str, place: Place) -> Block:
        lines = text.split(newline_of(text))
        if "\r" in text:
            lines = [line.rstrip("\r") for line in lines]
        if "global.columns" in text and (found := DECLARATION.search(text)):
            self._declared = declared(found[1].split())
        cells = [line.split("\t") for line in lines if _is_row(line)]
        if not cells:
            return Block(text)
        columns = self._declared or undeclared(cells)
        rows = list(map(columns.standard, cells))
        contractions: list[Contraction] = []
        if set(map(len, cells)) != {columns.width} or rows[-1][ID] != str(len(rows)):
            rows = _words(lines, columns, contractions)
        if not rows:
            return Block(text)
        check_length(len(rows))
        ids, forms, lemmas, tags, fine_tags, _, heads, labels, deps, misc = zip(*rows, strict=True)
        if ids != _IDS[: len(rows)] or "" in forms:
            _words(lines, columns, contractions)
            raise Malformed("the words are not numbered 1, 2, 3…")
        if columns is CONLLU and {*deps, *misc} == {"_"} and (TAGS | {"_"}).isdisjoint(tags):
            columns = CONLLX
        has_tree = not {*heads, *labels, *deps} <= {"_", "0"}
        sentence = TreeSentence(
            list(forms),
            _values(lemmas),
            universal_tags(tags, fine_tags),
            contractions=contractions,
            tree=_tree(heads, lines, columns) if has_tree else [],
            labels=_values(labels),
            paragraph=Paragraph("", place.source),
        )
        block = ConlluBlock(text, sentence, rows=rows, columns=columns, has_tree=has_tree)
        if has_tree:
            _read_pps(block, sentence)
        if found := _TEXT.search(text):
            sentence.paragraph = Paragraph(found[1], place.source, place.offset + found.start(1))
            sentence.spans = exact_spans(sentence, found[1])
        return block


def _is_row(line: str) -> bool:
    return bool(line) and line[0] != "#" and not line.isspace()


def _values(column: tuple[str, ...]) -> list[str]:
    return ["" if value == "_" else value for value in column] if "_" in column else list(column)


def _words(lines: list[str], columns: Columns, contractions: list[Contraction]) -> list[list[str]]:
    """The careful reading, for sentences with multiword tokens, empty nodes or faults."""
    rows: list[list[str]] = []
    covered = covered_at = 0
    for number, line in enumerate(lines):
        if not _is_row(line):
            continue
        cells = line.split("\t")
        if len(cells) != columns.width:
            cause = f"{len(cells)} tab-separated columns in place of {columns.width}"
            raise Malformed(cause, number)
        row = columns.standard(cells)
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


def _tree(heads: tuple[str, ...], lines: list[str], columns: Columns) -> list[int]:
    def line_of(token: int) -> int:
        ids = (_is_row(line) and columns.standard(line.split("\t"))[ID] for line in lines)
        return list(ids).index(_IDS[token])

    count = len(heads)
    tree = [_TOKEN_OF_ID.get(head, count) for head in heads]
    if max(tree) >= count:
        token = tree.index(max(tree))
        cause = f"the HEAD {quoted(heads[token])} is no word of this sentence"
        raise Malformed(cause, line_of(token))
    if cycle := find_cycle(tree):
        raise Malformed("the heads form a cycle", line_of(min(cycle)))
    return tree


def _read_pps(block: ConlluBlock, sentence: TreeSentence) -> None:
    find_pps(sentence)
    if OWN_MARK in block.text:
        _read_own_marks(sentence, block.rows)
    for pp in sentence.pps:
        deps = block.rows[sentence.carriers.get(pp.noun, pp.noun)][DEPS]
        if deps != "_":
            _read_candidates(block, sentence, pp, deps)
    sentence.pps = [pp for pp in sentence.pps if pp.candidates]


def _read_own_marks(sentence: TreeSentence, rows: list[list[str]]) -> None:
    """In our own output, the mark of a PP such as `lors de` is on the adverb that heads it."""
    nouns = {pp.noun for pp in sentence.pps}
    for pp in sentence.pps:
        marked, adverb = pp.noun, sentence.tree[pp.noun]
        before = 0 <= adverb < pp.marker.start and adverb not in nouns
        if before and sentence.labels[adverb] in ("advmod", "") and OWN_MARK in rows[adverb][MISC]:
            hang_from_noun(sentence, adverb, pp.noun)
            marked, head = adverb, sentence.tree[pp.noun]
            pp.adverbial, pp.marker = True, range(adverb, pp.marker.stop)
            pp.preposition = written(sentence, pp.marker)
            pp.candidates = [Candidate(head, GIVEN)] if head >= 0 else []
        pp.reliable = f"{OWN_MARK}1" in rows[marked][MISC]


def _read_candidates(block: ConlluBlock, sentence: TreeSentence, pp: PP, deps: str) -> None:
    basic = sentence.tree[pp.noun]
    if basic >= 0 and has_graph(block.rows, pp):
        return
    heads = {basic} - {-1}
    for name, label in edges_in(deps):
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
