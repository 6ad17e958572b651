"""Read a corpus file as pages: documents, the bulk formats, and archives of either."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, nullcontext
from itertools import islice
from pathlib import Path
from typing import Self

from ppharvest.arrays import batches_of
from ppharvest.corpus.cleaning import RawPage, Unusable, clean_all
from ppharvest.corpus.formats import (
    archives,
    cirrus_dump,
    leipzig,
    parquet,
    wiki_dump,
    wikiextractor,
)
from ppharvest.corpus.formats.recognition import bulk_format
from ppharvest.documents.decoding import TextStream
from ppharvest.documents.lines import Knows
from ppharvest.documents.plain import in_sequence, knows_nothing, plain_paragraphs
from ppharvest.documents.reader import (
    RECORD_FORMATS,
    find_documents,
    is_conllu,
    read_records,
    read_stream,
    recognise,
)
from ppharvest.documents.streams import DAMAGED, STDIN, ByteStream, Unreadable, open_bytes
from ppharvest.documents.texts import Record
from ppharvest.errors import InputError
from ppharvest.records import Page

# A long text is cut into pages of about 4,000 words: the unit of search, repeats and resuming.
PAGE_CHARACTERS = 25_000
MAX_ARCHIVE_DEPTH = 3

_SAMPLED_FILES = 8
_SAMPLED_PAGES = 20
# A dump may open with thousands of redirects and other pages that are no articles.
_MOST_PASSED_OVER = 10_000
_SAMPLED_PIPE_BYTES = 20_000_000
_SAMPLE_CHARACTERS = 20_000
_RAW_TYPES = {"html": "text/html", "pdf": "application/pdf", "docx": ""}
_ARTICLE_READERS = {
    "cirrus dump": cirrus_dump.read_cirrus_dump,
    "extractor text": wikiextractor.read_extractor_text,
    "extractor json": wikiextractor.read_extractor_json,
}

Pages = Iterator[Page | RawPage | Unusable]


class BadMember(Unusable):
    """A file in an archive that could not be read. The others still are."""

    def __init__(self, fault: Unreadable) -> None:
        super().__init__(fault.reason)
        self.fault = fault


class Corpus:
    """Files to be read as pages. Pipes stay open, so that a sample takes nothing from them."""

    def __init__(
        self, paths: Iterable[Path | str], encoding: str | None = None, column: str | None = None
    ) -> None:
        self._paths = list(paths)
        self.files = find_documents(self._paths)
        self.encoding, self.column = encoding, column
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

    def _first(self, file: Path, faults: list[Unreadable]) -> Pages:
        is_cut = False
        try:
            with self.open(file) as stream:
                if file in self._pipes:
                    start = stream.peek(_SAMPLED_PIPE_BYTES)
                    stream, is_cut = (
                        ByteStream.of(start, stream.name),
                        len(start) == _SAMPLED_PIPE_BYTES,
                    )
                if is_treebank(stream):
                    rows = islice(TextStream(stream, self.encoding), 2_000)
                    forms = (row.split("\t")[1] for row in rows if row.count("\t") > 2)
                    yield Page(stream.name, (" ".join(forms),))
                else:
                    yield from _first_pages(
                        read_pages(stream, knows_nothing, self.encoding, self.column), faults
                    )
        except Unreadable as fault:
            # A ZIP or Parquet file cannot be read without its end.
            needs_end = is_cut and fault.reason == DAMAGED
            unknown = Unreadable(fault.name, "its start shows no language", "Give --lang.")
            faults.append(unknown if needs_end else fault)


def _first_pages(pages: Pages, faults: list[Unreadable]) -> Pages:
    usable = 0
    for page in islice(pages, _MOST_PASSED_OVER):
        yield page
        if isinstance(page, BadMember):
            faults.append(page.fault)
        usable += not isinstance(page, Unusable)
        if usable == _SAMPLED_PAGES:
            return


def is_treebank(stream: ByteStream) -> bool:
    return bulk_format(stream) is None and is_conllu(stream)


def read_pages(
    stream: ByteStream,
    knows: Knows,
    encoding: str | None = None,
    column: str | None = None,
    depth: int = 0,
) -> Pages:
    """What could hang or crash a cleaner is left raw. Raises Unreadable if the file fails.

    `column` names the text of a table or of JSON. `depth` counts the archives around the file.
    """
    match bulk_format(stream):
        case "tar":
            yield from _read_members(
                archives.tar_members(stream), stream, knows, encoding, column, depth
            )
        case "zip":
            yield from _read_zip(stream, knows, encoding, column, depth)
        case "parquet":
            yield from _read_records(parquet.read_parquet(stream, column), stream.name, knows)
        case "wiki dump":
            yield from wiki_dump.read_wiki_dump(stream)
        case "leipzig":
            sentences = leipzig.read_leipzig_sentences(TextStream(stream, encoding))
            yield from paginate(stream.name, (one.text for one in in_sequence(sentences, "")))
        case "leipzig table":
            yield Unusable("a Leipzig table, not sentences")
        case str(kind):
            for page in _ARTICLE_READERS[kind](TextStream(stream, encoding), stream.name):
                yield from [page] if isinstance(page, Unusable) else _pages_of(page)
        case None:
            yield from _read_document(stream, knows, encoding, column)


def _read_zip(
    stream: ByteStream, knows: Knows, encoding: str | None, column: str | None, depth: int
) -> Pages:
    with stream.random_access() as file:
        if archives.is_office_file(file):
            yield from _read_document(stream.part(file, stream.name), knows, encoding, column)
        else:
            members = archives.zip_members(file, stream)
            yield from _read_members(members, stream, knows, encoding, column, depth)


def _read_members(
    members: Iterator[ByteStream | Unreadable],
    archive: ByteStream,
    knows: Knows,
    encoding: str | None,
    column: str | None,
    depth: int,
) -> Pages:
    if depth >= MAX_ARCHIVE_DEPTH:
        raise Unreadable(archive.name, "archives nested too deep", "Unpack the outer one.")
    any_member = False
    for member in members:
        any_member = True
        if isinstance(member, Unreadable):
            yield BadMember(member)
            continue
        try:
            # Once for the archive's own compression, if it is left to us, and once for the file's.
            content = member.decompressed().decompressed()
            yield from read_pages(content, knows, encoding, column, depth + 1)
        except Unreadable as fault:
            # Damage to the archive itself, or a bomb, shows while a member is being read.
            if not fault.name.startswith(member.name):
                raise
            yield BadMember(fault)
    if not any_member:
        raise Unreadable(archive.name, "an archive with no documents", "Give one that holds text.")


def _read_document(
    stream: ByteStream, knows: Knows, encoding: str | None, column: str | None
) -> Pages:
    kind = recognise(stream, column)
    if kind == "warc":
        from ppharvest.corpus.formats.warc import read_warc

        yield from read_warc(stream)
    elif kind in RECORD_FORMATS:
        records = read_records(stream, kind, encoding, column)
        yield from _read_records(records, stream.name, knows)
    elif kind in _RAW_TYPES:
        yield RawPage(stream.name, stream.read_whole(), _RAW_TYPES[kind], encoding)
    elif is_conllu(stream):
        remedy = "Give it to `learn`, outside any archive."
        raise Unreadable(stream.name, "CoNLL-U, not text", remedy)
    else:
        paragraphs = read_stream(stream, knows, encoding)
        yield from paginate(stream.name, (paragraph.text for paragraph in paragraphs))


def paginate(address: str, paragraphs: Iterable[str], title: str = "") -> Iterator[Page]:
    """Pages after the first have `#2`, `#3`… added to their address."""
    for number, held in enumerate(batches_of(paragraphs, PAGE_CHARACTERS, len), 1):
        yield Page(f"{address}#{number}" if number > 1 else address, tuple(held), title)


def _pages_of(article: Page) -> Pages:
    if not article.paragraphs:
        yield Unusable("no running text")
    paragraphs = (paragraph.text for paragraph in in_sequence(article.paragraphs, ""))
    yield from paginate(article.address, paragraphs, article.title)


def _read_records(records: Iterable[Record | Unreadable], name: str, knows: Knows) -> Pages:
    first_fault: Unreadable | None = None
    any_record = False
    for record in records:
        if isinstance(record, Unreadable):
            first_fault = first_fault or record
            yield Unusable(record.reason)
            continue
        any_record = True
        if paragraphs := plain_paragraphs(record.text, knows):
            yield from paginate(record.url or record.source(name), paragraphs, record.title)
        else:
            yield Unusable("no running text")
    if not any_record:
        raise first_fault or Unreadable(name, "empty", "Give a file that holds some text.")
