"""The user's inputs, raw or already parsed, as a stream of batches."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple, Self

from ppharvest.arrays import batches_of
from ppharvest.documents.decoding import TextStream
from ppharvest.documents.reader import find_documents, read_stream
from ppharvest.documents.streams import Unreadable
from ppharvest.errors import InputError, ParserError, PPHarvestError, UsageError
from ppharvest.files.input_file import TEXT, InputFile
from ppharvest.files.silence import Silence, Unused
from ppharvest.languages.detection import is_foreign
from ppharvest.languages.pack import Pack
from ppharvest.parser_bridge.formats.blocks import Block
from ppharvest.parser_bridge.formats.table import READERS
from ppharvest.parser_bridge.formats.xip_names import XipNames
from ppharvest.records import Paragraph
from ppharvest.workspace.workspace import Workspace

_MOST_WARNINGS = 50
# A parser that fails on so many batches before its first success will not do better.
_HOPELESS = 10
INPUT_FORMATS = (TEXT, *READERS)
# In characters. Outside parsers are slow, and a batch is what one of their crashes costs.
_BUILTIN_BATCH, _OUTSIDE_BATCH = 300_000, 60_000
_CHUNKS_A_BATCH = 6
_SAMPLE_FILES, _SAMPLE_CHARACTERS = 8, 4_000


class ReadingLog:
    """Counts what is read and what is skipped, and gives each warning once."""

    def __init__(self, workspace: Workspace, files: list[InputFile], stage: str) -> None:
        self._summary, self._progress, self._stage = workspace.summary, workspace.progress, stage
        self._silence = Silence(files, workspace.pack.code, workspace.settings.parser == "builtin")
        self._said: set[str] = set()
        self._failure: PPHarvestError | None = None
        # If no batch is ever parsed, the failure is an error and needs no warning first.
        self._unsaid: list[str] = []
        self._batches = self._sentences = 0
        self._progress.start(stage)

    def document_read(self) -> None:
        self._summary.documents += 1

    def document_skipped(self, error: Unreadable) -> None:
        self._summary.documents_skipped[error.reason] += 1
        self.warn(str(error))

    def sentence_unreadable(self, problem: str) -> None:
        self._summary.sentences_skipped["unreadable"] += 1
        self.warn(f"{problem}; this sentence is not analysed.")

    def parser_failed(self, error: ParserError, lost: Sequence[Paragraph]) -> None:
        first, last = lost[0], lost[-1]
        self._failure = error
        self._unsaid.append(
            f"{error}\nLeft out: from character {first.offset:,} of {first.source} "
            f"to character {last.locate(len(last.text)):,} of {last.source}."
        )
        self._summary.paragraphs_skipped["the parser failed on these documents"] += len(lost)
        if self._batches:
            self._tell_failures()
        elif len(self._unsaid) == _HOPELESS:
            raise error

    def batch_parsed(self, sentences: int, unused: Unused) -> None:
        self._batches += 1
        self._sentences += sentences
        self._silence.add(unused)
        self._tell_failures()
        self._progress.advance(self._stage, sentences)

    def close(self) -> None:
        if self._failure and not self._batches:
            raise self._failure
        if not self._sentences:
            raise InputError(self._silence.why_no_sentence())
        for message in self._silence.warnings():
            self.warn(message)

    def warn(self, message: str) -> None:
        if message in self._said or len(self._said) > _MOST_WARNINGS:
            return
        self._said.add(message)
        if len(self._said) > _MOST_WARNINGS:
            message = "There are more faults. They are counted in the summary, and not listed."
        self._progress.warn(message)

    def _tell_failures(self) -> None:
        while self._unsaid:
            self.warn(self._unsaid.pop(0))


class ParsedBatch(NamedTuple):
    """Consecutive blocks of one file. The stream knows their encoding."""

    blocks: list[Block]
    file: InputFile
    stream: TextStream


Batch = list[Paragraph] | ParsedBatch


class Inputs:
    """Files, folders and `-`. They can be read once."""

    def __init__(
        self,
        paths: Iterable[Path | str],
        input_format: str | None = None,
        encoding: str | None = None,
        xip_relations: str | None = None,
        text_column: str | None = None,
    ) -> None:
        if input_format not in (None, *INPUT_FORMATS):
            choices = ", ".join(INPUT_FORMATS)
            raise UsageError(f"There is no input format '{input_format}'. Choose among {choices}.")
        self.files = find_documents(paths)
        if not self.files:
            raise UsageError("Name a document or a folder, or `-` for standard input.")
        self._encoding, self._names = encoding, XipNames(xip_relations)
        self._column = text_column
        with ExitStack() as kept:
            self.each = [InputFile(one, input_format, encoding, kept) for one in self.files]
            self._kept = kept.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._kept.close()

    @property
    def formats(self) -> set[str]:
        return {file.format for file in self.each}

    def sample(self) -> str:
        """Some of the text, to tell its language. Raises if no input can be read."""
        return self._sample

    def batches(self, workspace: Workspace, log: ReadingLog) -> Iterator[Batch]:
        """Among several documents, a bad one is skipped. Small ones share a batch."""
        size = _BUILTIN_BATCH if workspace.settings.parser == "builtin" else _OUTSIDE_BATCH
        waiting: list[Paragraph] = []
        characters = failures = 0
        for file in self.each:
            try:
                if file.format == TEXT:
                    for paragraph in self._paragraphs(file, workspace.pack, log):
                        waiting.append(paragraph)
                        characters += len(paragraph.text) + 1
                        if characters >= size:
                            yield waiting
                            waiting, characters = [], 0
                else:
                    if waiting:
                        yield waiting
                        waiting, characters = [], 0
                    yield from self._parsed(file, workspace.pack, log)
                log.document_read()
            except Unreadable as error:
                failures += 1
                if failures == len(self.each):
                    raise
                log.document_skipped(error)
        if waiting:
            yield waiting

    def _paragraphs(self, file: InputFile, pack: Pack, log: ReadingLog) -> Iterator[Paragraph]:
        with file.open() as stream:
            paragraphs = read_stream(
                stream, pack.knows, self._encoding, log.document_skipped, self._column
            )
            if len(self.each) > 1:
                first = _first_paragraphs(paragraphs)
                if is_foreign("\n".join(one.text for one in first)[:_SAMPLE_CHARACTERS], pack):
                    raise Unreadable(file.name, "another language", "Give it in a run of its own.")
                yield from first
            yield from paragraphs

    def _parsed(self, file: InputFile, pack: Pack, log: ReadingLog) -> Iterator[ParsedBatch]:
        with file.open() as source:
            stream = TextStream(source, self._encoding, lossless=True)
            pieces = _joined(stream.chunks(), 1 if file.is_live else _CHUNKS_A_BATCH)
            empty = True
            for blocks in READERS[file.format](pack, self._names).blocks(pieces, file.name):
                for block in blocks:
                    if block.problem:
                        log.sentence_unreadable(block.problem)
                if blocks:
                    empty = False
                    yield ParsedBatch(blocks, file, stream)
            if empty:
                raise _empty(file)

    @cached_property
    def _sample(self) -> str:
        # Spread over the inputs, since a folder's first files may all be of one odd kind.
        step = max(len(self.each) // _SAMPLE_FILES, 1)
        spread = chain.from_iterable(self.each[first::step] for first in range(step))
        errors: list[Unreadable] = []
        texts = (self._sample_of(file, errors) for file in spread)
        found = list(islice((text for text in texts if text is not None), _SAMPLE_FILES))
        if len(errors) > 1 and not found:
            raise InputError(f"None of the {len(errors)} documents can be read. {errors[0]}")
        if not found:
            raise errors[0]
        return "\n".join(found)

    def _sample_of(self, file: InputFile, errors: list[Unreadable]) -> str | None:
        try:
            with file.open_start() as stream:
                if file.format == TEXT:
                    paragraphs = read_stream(
                        stream, encoding=self._encoding, skip=lambda _: None, column=self._column
                    )
                    text = "\n".join(one.text for one in _first_paragraphs(paragraphs))
                elif start := next(TextStream(stream, self._encoding).chunks(), ""):
                    # A file in the wrong format must get as far as the message that says so.
                    text = " ".join(READERS[file.format].WORDS.findall(start[:60_000])) or start
                else:
                    raise _empty(file)
        except Unreadable as error:
            errors.append(error)
            return None
        return text[:_SAMPLE_CHARACTERS]


def _first_paragraphs(paragraphs: Iterator[Paragraph]) -> list[Paragraph]:
    return next(batches_of(paragraphs, _SAMPLE_CHARACTERS, lambda one: len(one.text)), [])


def _joined(chunks: Iterator[str], count: int) -> Iterator[str]:
    while some := list(islice(chunks, count)):
        yield "".join(some)


def _empty(file: InputFile) -> Unreadable:
    return Unreadable(file.name, "empty", "Check the program that made it.")
