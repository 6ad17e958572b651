"""The kinds of source, by the names that `--source` takes.

Modules are imported on use, so that a local harvest does not load the HTTP libraries.
"""

import re
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, cast

from ppharvest.documents.lines import Knows
from ppharvest.documents.plain import knows_nothing
from ppharvest.errors import InputError, UsageError
from ppharvest.harvester.maintenance import INDEXES
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.sources.base import Cost, Source
from ppharvest.summary import Progress, Summary

if TYPE_CHECKING:
    from ppharvest.harvester.sources.mediawiki import MediaWiki
    from ppharvest.harvester.sources.searxng import SearXNG
    from ppharvest.harvester.web.client import Client

FORMS = "a file or folder, wikipedia, mediawiki:API_URL, searxng:URL or urls:FILE"

_LOCAL_COST = Cost(search_seconds=0.02, page_seconds=0.001)


@dataclass
class Context:
    """What the sources of one run share."""

    options: HarvestOptions
    language: str
    cache_folder: Path
    summary: Summary = field(default_factory=Summary)
    progress: Progress = field(default_factory=Progress)
    # For indexing local files.
    jobs: int = 1
    knows: Knows = knows_nothing
    # Closed when the run ends.
    opened: ExitStack = field(default_factory=ExitStack)

    @cached_property
    def client(self) -> "Client":
        from ppharvest.harvester.web.client import Client

        return Client(self.options)


def open_source(choice: str | Path | Source, context: Context) -> Source | list[str]:
    """Something to search, or the addresses of a list."""
    if isinstance(choice, Path):
        return _local(choice, context)
    if not isinstance(choice, str):
        if not callable(getattr(choice, "search", None)):
            raise UsageError(f"{choice!r} is not a source: it has no `search` method.")
        return choice
    kind, colon, argument = choice.partition(":")
    if kind + colon in _KINDS:
        return _KINDS[kind + colon](argument, context)
    # One letter before a colon is a Windows drive.
    if not choice or (re.match(r"\w\w+:", choice) and not Path(choice).exists()):
        raise UsageError(f"'{choice}' is not a source. Give {FORMS}.")
    return _local(Path(choice), context)


def estimate_cost(choice: str | Path | Source, context: Context) -> Cost:
    """What a source's searches and pages will take. Nothing is asked, indexed or created.

    Nothing is known of a user's own source, so it is taken to be as quick as a local one.
    """
    if not isinstance(choice, str) or "".join(choice.partition(":")[:2]) not in _KINDS:
        return _LOCAL_COST
    source = open_source(choice, context)
    if isinstance(source, list):
        from ppharvest.harvester.sources.url_list import list_cost

        return list_cost(source, context.client)
    return cast("MediaWiki | SearXNG", source).cost()


def _local(path: Path, context: Context) -> Source:
    from ppharvest.harvester.sources.local import LocalSource

    if not path.exists():
        raise InputError(f"{path}: no such file or folder. A source is {FORMS}.")
    source = LocalSource(
        [path],
        context.cache_folder / INDEXES,
        jobs=context.jobs,
        knows=context.knows,
        summary=context.summary,
        progress=context.progress,
    )
    return context.opened.enter_context(closing(source))


def _wikipedia(_: str, context: Context) -> Source:
    if not re.fullmatch("[a-z]{2,3}", context.language):
        raise UsageError(f"No Wikipedia is known for '{context.language}'. Use mediawiki:API_URL.")
    return _mediawiki(f"https://{context.language}.wikipedia.org/w/api.php", context)


def _mediawiki(address: str, context: Context) -> Source:
    from ppharvest.harvester.sources.mediawiki import MediaWiki

    return MediaWiki(address, context.client, context.progress.warn)


def _searxng(address: str, context: Context) -> Source:
    from ppharvest.harvester.sources.searxng import SearXNG

    return SearXNG(address, context.client)


def _urls(file: str, context: Context) -> list[str]:
    from ppharvest.harvester.sources.url_list import read_url_list
    from ppharvest.harvester.web.addresses import host_of

    if not file:
        raise UsageError("The source urls: needs a file. Write it as urls:pages.txt")
    urls = read_url_list(Path(file).expanduser(), context.progress.warn)
    context.client.rules.named.update(map(host_of, urls))
    return list(map(str, urls))


_KINDS: dict[str, Callable[[str, Context], Source | list[str]]] = {
    "wikipedia": _wikipedia,
    "mediawiki:": _mediawiki,
    "searxng:": _searxng,
    "urls:": _urls,
}
