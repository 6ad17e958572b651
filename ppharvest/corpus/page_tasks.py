"""The two tasks that workers run on pages: prepare them for the repeat filter, then count them."""

import threading
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ppharvest.arrays import batches_of
from ppharvest.corpus.cleaning import RawPage, Unusable, clean_batch
from ppharvest.corpus.repeats import Admitted, Fingerprint, fingerprint
from ppharvest.languages.detection import LanguageFilter
from ppharvest.languages.pack import Pack, load_pack
from ppharvest.lexicon.counting import Tally, count
from ppharvest.observations import observe
from ppharvest.records import Page, Paragraph
from ppharvest.workspace.workspace import Settings, Workspace

# The built-in parser is fastest on about 100,000 words at a time.
BATCH_CHARACTERS = 600_000

_per_thread = threading.local()


class Prepared(NamedTuple):
    """A page's paragraphs in the language, and how many others it had."""

    page: Page
    marks: Fingerprint
    foreign: int


def worker_workspace(settings: Settings) -> Workspace:
    """A worker's own workspace, kept from task to task so that its parser is loaded once."""
    if getattr(_per_thread, "settings", None) != settings:
        _per_thread.workspace = Workspace(settings)
        _per_thread.settings = settings
    workspace: Workspace = _per_thread.workspace
    return workspace


def prepare_pages(lang: str | Path, pages: list[Page | RawPage]) -> list[Prepared | Unusable]:
    prepared: list[Prepared | Unusable] = []
    pack = load_pack(lang)
    for page in clean_batch(pages, pack.knows):
        if isinstance(page, Unusable):
            prepared.append(page)
        elif not (paragraphs := [text for text in page.paragraphs if text and not text.isspace()]):
            prepared.append(Unusable("no running text"))
        elif kept := _language_filter(pack).keep(paragraphs):
            foreign = len(paragraphs) - len(kept)
            prepared.append(Prepared(Page(page.address, tuple(kept)), fingerprint(kept), foreign))
        else:
            prepared.append(Unusable("another language"))
    return prepared


def count_pages(where: Workspace | Settings, pages: list[Admitted]) -> Tally:
    workspace = where if isinstance(where, Workspace) else worker_workspace(where)
    settings = workspace.settings
    tallies = []
    every = (Paragraph(text, record.address) for record, texts in pages for text in texts)
    # Nearly always one batch; a whole book in one PDF must not fill the memory.
    for paragraphs in batches_of(every, 2 * BATCH_CHARACTERS + 1, lambda one: len(one.text)):
        if settings.parser == "builtin" and not settings.collocations:
            tallies.append(count(workspace.builtin.observe(paragraphs), examples=settings.examples))
            continue
        sentences = workspace.first_pass(paragraphs, layout=False)
        tallies.append(count(observe(sentences), examples=settings.examples))
        if settings.collocations:
            from ppharvest.lexicon.collocations import count_collocations

            tallies.append(count_collocations(sentences, workspace.pack))
    return tallies[0] if len(tallies) == 1 else Tally.sum(tallies)


@lru_cache(maxsize=1)
def _language_filter(pack: Pack) -> LanguageFilter:
    return LanguageFilter(pack.code, pack.common_words)
