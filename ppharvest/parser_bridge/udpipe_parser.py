"""UDPipe 1 as the first-pass parser."""

from collections.abc import Sequence
from itertools import chain
from pathlib import Path

from ppharvest.errors import ParserError
from ppharvest.parser_bridge.alignment import PlainText, align, joined
from ppharvest.parser_bridge.formats.conllu import Conllu
from ppharvest.records import Paragraph, Sentence


class UDPipeParser:
    def __init__(self, file: str) -> None:
        try:
            from ufal import udpipe
        except ImportError as error:
            raise ParserError(
                "UDPipe is not installed: pip install 'ppharvest[udpipe]'."
            ) from error
        path = Path(file).expanduser()
        if not path.is_file():
            raise ParserError(f"{file}: no such UDPipe model. Check the name.")
        # The pipeline does not keep its model alive.
        self._model = udpipe.Model.load(str(path))
        if self._model is None:
            raise ParserError(f"{file} is not a UDPipe 1 model. Give a .udpipe file.")
        default = udpipe.Pipeline.DEFAULT
        self._pipeline = udpipe.Pipeline(self._model, "tokenize", default, default, "conllu")
        self._new_error = udpipe.ProcessingError
        self.name = f"udpipe:{path.name}"

    def parse(self, paragraphs: Sequence[Paragraph]) -> list[Sentence]:
        sentences: list[Sentence] = []
        # One paragraph at a time: the tokeniser looks across breaks, and batches must not matter.
        for plain in map(PlainText, paragraphs):
            error = self._new_error()
            answer = self._pipeline.process(joined([plain]).replace("\0", " "), error)
            if error.occurred():
                raise ParserError(f"{self.name} failed: {error.message}")
            blocks = chain.from_iterable(Conllu().blocks([answer], self.name))
            found = [block.sentence for block in blocks if block.sentence]
            align(found, [plain])
            sentences += found
        return sentences
