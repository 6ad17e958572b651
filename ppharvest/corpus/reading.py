"""Read a corpus file as pages: documents, JSON Lines, and WARC or WET archives."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, nullcontext
from itertools import islice
from pathlib import Path
from typing import Self

from ppharvest.corpus.cleaning import RawPage, Unusable, clean_all
from ppharvest.documents.decoding import TextStream
from ppharvest.documents.json_lines import read_records
from ppharvest.documents.lines import Knows
from ppharvest.documents.plain import knows_nothing, plain_paragraphs
from ppharvest.documents.reader import find_documents, is_conllu, read_stream, recognise
from ppharvest.documents.streams import STDIN, ByteStream, Unreadable, open_bytes
from ppharvest.errors import InputError
from ppharvest.records import Page

# A long text is cut into pages of about 4,000 words: the unit of search, repeats and resuming.
PAGE_CHARACTERS = 25_000

_SAMPLED_FILES = 8
_SAMPLED_PIPE_BYTES = 20_000_000
_SAMPLE_CHARACTERS = 20_000
_RAW_TYPES = {"html": "text/html", "pdf": "application/pdf", "docx": ""}


class Corpus:
    """Files to be read as pages. Pipes stay open, so that a sample takes nothing from them."""

    def __init__(self, paths: Iterable[Path | str], encoding: str | None = None) -> None:
        self._paths = list(paths)
        self.files = find_documents(self._paths)
        self.encoding = encoding
        self._opened = ExitStack()
        self._pipes: dict[Path, ByteStream] = {}

    def __str__(self) -> str:
        return ", ".join(map(str, self._paths[:3])) + "…" * (len(self._paths) > 3)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._opened.close()

    def open(self, file: Path) -> AbstractContextManager[ByteStream]:
        if file.is_file() and str(file) != STDIN:
            return open_bytes(file)
        if file not in self._pipes:
            self._pipes[file] = self._opened.enter_context(open_bytes(file))
        return nullcontext(self._pipes[file])

    def sample(self) -> str:
        """Text from the beginnings of files spread through the corpus, to detect its language."""
        texts: list[str] = []
        reasons: dict[str, None] = {}
        faults: list[Unreadable] = []
        stride = max(1, len(self.files) // _SAMPLED_FILES)
        # Later rounds look at the files in between, while none has given any text.
        for start in range(stride):
            files = self.files[start::stride]
            for page in clean_all(page for file in files for page in self._first(file, faults)):
                if isinstance(page, Page):
                    texts.append(" ".join(page.paragraphs))
                else:
                    reasons[page.reason] = None
            if texts:
                return "\n".join(text[: _SAMPLE_CHARACTERS // len(texts)] for text in texts)
        if faults:
            raise faults[0]
        found = "; ".join(reasons) or "no pages"
        raise InputError(f"{self}: nothing to count ({found}). Give files of running text.")

    def _first(self, file: Path, faults: list[Unreadable]) -> Iterator[Page | RawPage | Unusable]:
        try:
            with self.open(file) as stream:
                if file in self._pipes:
                    stream = ByteStream.of(stream.peek(_SAMPLED_PIPE_BYTES), stream.name)
                if is_conllu(stream):
                    rows = islice(TextStream(stream, self.encoding), 2_000)
                    forms = (row.split("\t")[1] for row in rows if row.count("\t") > 2)
                    yield Page(stream.name, (" ".join(forms),))
                else:
                    yield from islice(read_pages(stream, knows_nothing, self.encoding), 20)
        except Unreadable as fault:
            faults.append(fault)


def read_pages(
    stream: ByteStream, knows: Knows, encoding: str | None = None
) -> Iterator[Page | RawPage | Unusable]:
    """What could hang or crash a cleaner is left raw. Raises Unreadable if the file fails."""
    kind = recognise(stream)
    if kind == "warc":
        from ppharvest.corpus.archives import read_archive

        yield from read_archive(stream)
    elif kind == "jsonl":
        yield from _read_json_lines(stream, knows, encoding)
    elif kind in _RAW_TYPES:
        yield RawPage(stream.name, stream.read_whole(), _RAW_TYPES[kind], encoding)
    elif is_conllu(stream):
        raise Unreadable(stream.name, "CoNLL-U, not text", "Give it to `learn`.")
    else:
        paragraphs = read_stream(stream, knows, encoding)
        yield from paginate(stream.name, (paragraph.text for paragraph in paragraphs))


def paginate(address: str, paragraphs: Iterable[str], title: str = "") -> Iterator[Page]:
    """Pages after the first have `#2`, `#3`… added to their address."""
    held: list[str] = []
    size, number = 0, 1
    for paragraph in paragraphs:
        if size >= PAGE_CHARACTERS:
            yield Page(_numbered(address, number), tuple(held), title)
            held, size, number = [], 0, number + 1
        held.append(paragraph)
        size += len(paragraph)
    if held:
        yield Page(_numbered(address, number), tuple(held), title)


def _numbered(address: str, number: int) -> str:
    return f"{address}#{number}" if number > 1 else address


def _read_json_lines(
    stream: ByteStream, knows: Knows, encoding: str | None
) -> Iterator[Page | Unusable]:
    first_fault: Unreadable | None = None
    any_record = False
    for record in read_records(TextStream(stream, encoding), stream.name):
        if isinstance(record, Unreadable):
            first_fault = first_fault or record
            yield Unusable(record.reason)
            continue
        any_record = True
        if paragraphs := plain_paragraphs(record.text, knows):
            yield from paginate(
                record.url or f"{stream.name}:{record.line}", paragraphs, record.title
            )
        else:
            yield Unusable("no running text")
    if not any_record:
        raise first_fault or Unreadable(stream.name, "empty", "Give a file that holds some text.")
