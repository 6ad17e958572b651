"""Turn a page as it was downloaded or stored into its running text."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from ppharvest.arrays import batches_of
from ppharvest.documents.decoding import decode
from ppharvest.documents.lines import Knows
from ppharvest.documents.plain import in_sequence, knows_nothing
from ppharvest.documents.reader import read_stream, recognise
from ppharvest.documents.streams import ByteStream, Unreadable
from ppharvest.records import Page
from ppharvest.workers import BatchTask, TimedOut, WorkerPool

Result = TypeVar("Result")

# A batch may take this long to clean, and as long again for each megabyte.
CLEANING_SECONDS = 20.0
_BATCH_WEIGHT = 600_000

WIKITEXT = "text/x-wiki"
_HTML_TYPES = ("text/html", "application/xhtml+xml")
_TEXT_TYPES = ("text/plain", "text/markdown", "application/octet-stream", "")


@dataclass(frozen=True, slots=True)
class RawPage:
    """A page's bytes, with the type and the charset that its server gave, if any."""

    address: str
    content: bytes
    media_type: str = ""
    charset: str | None = None


class Unusable(Exception):
    """A page with nothing to count."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


_Cleaning = BatchTask[Page | RawPage, list[Page | Unusable]]


def clean(raw: RawPage, knows: Knows = knows_nothing) -> Page:
    """Read HTML, text, PDF or DOCX. Servers mislabel pages, so the content has the last word."""
    try:
        title, paragraphs = _extract(raw, knows)
    except Unreadable as error:
        raise Unusable(error.reason) from error
    if not paragraphs:
        raise Unusable("no running text")
    return Page(raw.address, tuple(paragraphs), title)


def _extract(raw: RawPage, knows: Knows) -> tuple[str, list[str]]:
    media_type = raw.media_type.partition(";")[0].strip().lower()
    if media_type == WIKITEXT:
        from ppharvest.corpus.formats.wikitext import wikitext_paragraphs

        blocks = wikitext_paragraphs(raw.content.decode(errors="replace"))
        return "", [paragraph.text for paragraph in in_sequence(blocks, "")]
    # An address says little of the format, so the stream has no name.
    stream = ByteStream.of(raw.content, "")
    kind = recognise(stream)
    if kind in ("pdf", "docx"):
        return "", [paragraph.text for paragraph in read_stream(stream, knows)]
    if kind == "html" or media_type in _HTML_TYPES:
        from ppharvest.documents.html import decode_html, page_prose

        title, blocks = page_prose(decode_html(raw.content, "", None, raw.charset), "")
        return title, [paragraph.text for paragraph in in_sequence(blocks, "")]
    if media_type in _TEXT_TYPES and kind not in ("jsonl", "json", "warc", "xlsx"):
        if not (text := decode(raw.content, declared=raw.charset)).strip():
            return "", []
        stream = ByteStream.of(
            text.encode(errors="replace"), "page.md" if media_type == "text/markdown" else ""
        )
        return "", [paragraph.text for paragraph in read_stream(stream, knows)]
    raise Unusable("not HTML, text or PDF")


def clean_batch(pages: list[Page | RawPage], knows: Knows = knows_nothing) -> list[Page | Unusable]:
    """A worker's task. Pages that are clean already pass through."""
    cleaned: list[Page | Unusable] = []
    for page in pages:
        try:
            cleaned.append(page if isinstance(page, Page) else clean(page, knows))
        except Unusable as error:
            cleaned.append(Unusable(error.reason))
    return cleaned


def weight(page: Page | RawPage | Unusable) -> int:
    """A page's share of a batch, in characters. Even a small raw page takes time to clean."""
    if isinstance(page, Page):
        return sum(map(len, page.paragraphs)) + 100
    return len(page.content) + 5_000 if isinstance(page, RawPage) else 100


def time_limit(pages: list[Page | RawPage]) -> float:
    """Seconds after which the cleaner has surely hung."""
    return CLEANING_SECONDS * (1 + sum(map(weight, pages)) / 1e6)


def page_results(batch: BatchTask[Page | RawPage, list[Result]]) -> Iterator[Result | Unusable]:
    """Each page's result, or what it did to its worker."""
    for _, result in batch.results():
        if isinstance(result, TimedOut):
            yield Unusable("took too long to clean")
        elif isinstance(result, Exception):
            yield Unusable("crashed the cleaner")
        else:
            yield from result


def clean_all(
    pages: Iterable[Page | RawPage | Unusable], jobs: int = 1, knows: Knows = knows_nothing
) -> Iterator[Page | Unusable]:
    """One result for each page, in order. Only raw pages go to worker processes."""
    under_way: deque[tuple[list[Page | RawPage | Unusable], _Cleaning | None]] = deque()
    with WorkerPool(jobs) as pool:
        for group in batches_of(pages, _BATCH_WEIGHT, weight):
            raw: list[Page | RawPage] = [page for page in group if isinstance(page, RawPage)]
            task = partial(clean_batch, knows=knows)
            under_way.append((group, BatchTask(pool, task, raw, time_limit) if raw else None))
            if len(under_way) > 2 * jobs:
                yield from _merged(*under_way.popleft())
        for group, batch in under_way:
            yield from _merged(group, batch)


def _merged(
    group: list[Page | RawPage | Unusable], batch: _Cleaning | None
) -> Iterator[Page | Unusable]:
    cleaned = page_results(batch) if batch else iter(())
    return (next(cleaned) if isinstance(page, RawPage) else page for page in group)
