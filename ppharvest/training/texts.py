"""The raw corpus: as pages, and as the parser's own tokeniser sees it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from ppharvest.arrays import offsets
from ppharvest.corpus.cleaning import clean_all
from ppharvest.corpus.reading import Corpus, read_pages
from ppharvest.documents.plain import knows_nothing
from ppharvest.documents.streams import Unreadable
from ppharvest.parser.tokeniser import Tokeniser
from ppharvest.records import Ints, Page
from ppharvest.summary import Progress
from ppharvest.training.tagging.text import Text

# More raw text than this adds little to the word vectors, and must fit in memory.
MOST_RAW_TOKENS = 40_000_000


def corpus_pages(
    paths: Sequence[Path], progress: Progress | None = None
) -> Iterator[tuple[Page, int]]:
    """Each page that has text, with the bytes of its file. `progress` is told of bad files."""
    if not paths:
        return
    with Corpus(paths) as corpus:
        for file in corpus.files:
            try:
                with corpus.open(file) as stream:
                    pages = clean_all(read_pages(stream, knows_nothing, corpus.encoding))
                    size = file.stat().st_size if file.is_file() else 1
                    yield from (
                        (page, size) for page in pages if isinstance(page, Page) and page.paragraphs
                    )
            except Unreadable as error:
                (progress or Progress()).warn(str(error))


def read_raw(paths: Sequence[Path], tokeniser: Tokeniser, progress: Progress) -> Text:
    types: list[Ints] = [np.zeros(0, np.int64)]
    lengths: list[Ints] = [np.zeros(0, np.int64)]
    pages = corpus_pages(paths, progress)
    paragraphs = _distinct(text for page, _ in pages for text in page.paragraphs)
    while sum(map(len, types)) < MOST_RAW_TOKENS and (batch := list(islice(paragraphs, 5000))):
        tokens = tokeniser.tokenise(batch)
        types.append(tokens.types)
        lengths.append(np.diff(tokens.sentence_starts))
    all_lengths = np.concatenate(lengths)
    return Text(np.concatenate(types, dtype=np.int32), offsets(all_lengths)[:-1], all_lengths)


def _distinct(texts: Iterable[str]) -> Iterator[str]:
    seen = set()
    for text in texts:
        if hash(text) not in seen:
            seen.add(hash(text))
            yield text
