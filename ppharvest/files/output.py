"""Putting results into the output file: fresh text, or a parsed input given back."""

import re
from collections.abc import Sequence
from typing import BinaryIO

from ppharvest.files.input_file import InputFile
from ppharvest.files.inputs import ParsedBatch
from ppharvest.parser_bridge.formats.table import WRITERS
from ppharvest.records import Sentence

# Control characters from a document must not reach a terminal, or break a line in two.
_CONTROLS = bytes([*range(9), *range(11, 32), 127])
_HARMLESS = bytes.maketrans(_CONTROLS, b"?" * len(_CONTROLS))
_HIGH_CONTROLS = re.compile(rb"\xc2[\x80-\x9f]")
_LINE_END = re.compile(r"\r\n?|\n")


def render(sentences: Sequence[Sentence], chosen: str, settled: bool) -> list[list[str]]:
    """For each sentence, the text around its number."""
    write = WRITERS[chosen].write
    return [write(sentence, settled) for sentence in sentences]


class Output:
    """Inputs that are given back keep their encoding if they share one. All else is UTF-8."""

    def __init__(self, file: BinaryIO, chosen: str, inputs: Sequence[InputFile]) -> None:
        self._file, self._chosen = file, chosen
        self._number = WRITERS[chosen].first_number if chosen in WRITERS else 0
        encodings = {one.encoding for one in inputs} - {None}
        narrow = not any("utf-16" in name or "utf-32" in name for name in map(str, encodings))
        self._own_encoding = all(one.format == chosen for one in inputs) and (
            len({one.encoding for one in inputs}) == 1 or (len(encodings) == 1 and narrow)
        )
        self._last: ParsedBatch | None = None
        self._header = WRITERS[chosen].header if chosen in WRITERS else ""

    def write(self, rendered: list[list[str]]) -> None:
        self._end_input()
        numbered = enumerate(rendered, self._number)
        texts = [self._header, *(str(number).join(parts) for number, parts in numbered)]
        data, self._header = "".join(texts).encode(errors="replace"), ""
        self._number += len(rendered)
        self._file.write(_HIGH_CONTROLS.sub(b"?", data.translate(_HARMLESS)))
        self._file.flush()

    def give_back(self, batch: ParsedBatch) -> None:
        if self._last is None and self._own_encoding:
            self._file.write(batch.stream.bom)
        elif self._last and self._last.file is not batch.file:
            self._end_input()
        self._last = batch._replace(blocks=batch.blocks[-2:])
        self._put("".join([block.rewritten() for block in batch.blocks]), batch)
        self._file.flush()

    def _end_input(self) -> None:
        """The last sentence of one file must not run into the first of the next."""
        if self._last:
            text = "".join(block.text for block in self._last.blocks)
            present = _LINE_END.findall(text[len(text.rstrip()) :])
            newline = next(iter(_LINE_END.findall(text)), "\n")
            needed = 1 if self._chosen == "quadruples" else 2
            self._put(newline * (needed - len(present)), self._last)
            self._last = None

    def _put(self, text: str, batch: ParsedBatch) -> None:
        own = self._own_encoding
        self._file.write(batch.stream.encode(text) if own else text.encode(errors="replace"))
