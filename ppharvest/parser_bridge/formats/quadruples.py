"""Reading and answering quadruples: `[id] verb noun1 preposition noun2 [V|N]`, one a line."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ppharvest.parser_bridge.formats.blocks import Block, Format, Malformed, Place
from ppharvest.parser_bridge.trees import GIVEN
from ppharvest.records import PP, Candidate, Paragraph, Sentence

_OPEN = "?"
_ANSWERS = ("V", "N", _OPEN)
_LINE_END = re.compile(r"\n|\r(?=[^\n])")
_ANSWERED = r"(?:[^\s0-9]*+[0-9]\S*+[ \t]++)?(?:\S++[ \t]++){4}[VN][ \t]*+(?![^\r\n])\s*+"
_FIELD = re.compile(r"[^ \t\r\n]+")


@dataclass(slots=True)
class Quadruple(Block):
    """`answer` is the file's own V or N, if any. The sentence knows nothing of it."""

    answer: str = ""
    # Where the answer stands in the text, or would stand.
    slot: tuple[int, int] = (0, 0)

    def rewritten(self) -> str:
        assert self.sentence is not None
        winner = self.sentence.pps[0].winner
        answer = _ANSWERS[winner.head] if winner and winner.head < 2 else _OPEN
        start, end = self.slot
        if start == end:
            answer = ("\t" if "\t" in self.text else " ") + answer
        return self.text[:start] + answer + self.text[end:]


class Quadruples(Format):
    # Only answers tell quadruples from short lines of prose: the first two lines must have one.
    SIGN = re.compile(rf"\A\s*+(?:#[^\r\n]*+\s++)*+{_ANSWERED}(?:\Z|{_ANSWERED})")
    WORDS = re.compile(r"[^\W\d]{2,}|à")

    def ends(self, text: str) -> Iterable[int]:
        return (found.end() for found in _LINE_END.finditer(text))

    def read(self, text: str, place: Place) -> Block:
        if text.startswith("#"):
            return Block(text)
        fields = list(_FIELD.finditer(text))
        answer, slot = "", (fields[-1].end(), fields[-1].end())
        if len(fields) > 4 and fields[-1][0].upper() in _ANSWERS:
            answer, slot = fields[-1][0].upper().strip(_OPEN), fields.pop().span()
        elif len(fields) == 5 and not any(map(str.isdigit, fields[0][0])):
            raise Malformed("five fields, with neither a numbered id first nor V or N last")
        if len(fields) not in (4, 5):
            raise Malformed("not a quadruple: write [id] verb noun1 preposition noun2 V|N")
        forms = [found[0] for found in fields[-4:]]
        pp = PP(forms[2], range(2, 3), 3, [Candidate(0, GIVEN), Candidate(1, GIVEN)])
        sentence = Sentence(
            forms,
            [""] * 4,
            ["VERB", "NOUN", "ADP", "NOUN"],
            [pp],
            spans=[found.span() for found in fields[-4:]],
            paragraph=Paragraph(text.rstrip("\r\n"), place.source, place.offset),
            whole=False,
        )
        return Quadruple(text, sentence, answer=answer, slot=slot)
