"""The options of the commands that harvest."""

from dataclasses import replace
from typing import Annotated

from typer import Option

from ppharvest.cli.groups import Group
from ppharvest.cli.options import CacheFolder, Deciding, Jobs, NoExamples
from ppharvest.harvester.options import HarvestOptions, seconds_in
from ppharvest.workspace.workspace import Settings

_DEFAULT = HarvestOptions()


def _growing(
    deciding: Deciding,
    cache: CacheFolder = None,
    jobs: Jobs = None,
    no_examples: NoExamples = False,
) -> Settings:
    return replace(deciding, cache=cache, jobs=jobs, examples=not no_examples)


Growing = Annotated[Settings, Group(_growing)]


def _harvesting(
    source: Annotated[
        list[str] | None,
        Option(
            metavar="SRC",
            help="A file or folder, wikipedia, mediawiki:API_URL, searxng:URL or urls:FILE "
            "(repeatable).",
        ),
    ] = None,
    pages_per_query: Annotated[
        int | None,
        Option(metavar="N", help="From each source. Default: 3, and 20 with --exhaustive."),
    ] = None,
    max_pages: Annotated[int | None, Option(metavar="N", help="Stop after N pages.")] = None,
    max_queries: Annotated[int | None, Option(metavar="N", help="Stop after N queries.")] = None,
    max_time: Annotated[
        str | None, Option(metavar="TIME", help="Stop after this long: 90s, 5m or 1h.")
    ] = None,
    exhaustive: Annotated[
        bool, Option("--exhaustive", help="Ask every query, as the paper does.")
    ] = False,
    rounds: Annotated[
        int, Option(metavar="N", help="Repeat the loop at most N times, while decisions change.")
    ] = _DEFAULT.rounds,
    offline: Annotated[
        bool, Option("--offline", help="Make no request: replay from the cache.")
    ] = False,
    refresh: Annotated[
        bool, Option("--refresh", help="Search again, and retry the pages that failed.")
    ] = False,
    allow_private: Annotated[
        bool, Option("--allow-private", help="Permit pages on private and loopback addresses.")
    ] = False,
    contact: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Your e-mail or web address, for the User-Agent."),
    ] = None,
    include_domain: Annotated[
        list[str] | None, Option(metavar="DOMAIN", help="Download only from here (repeatable).")
    ] = None,
    exclude_domain: Annotated[
        list[str] | None, Option(metavar="DOMAIN", help="Never download from here (repeatable).")
    ] = None,
    max_pages_per_site: Annotated[
        int | None, Option(metavar="N", help="Default: 500, and no limit for a site that you name.")
    ] = None,
    delay: Annotated[
        float | None, Option(metavar="SECONDS", help="The pause between two requests to a host.")
    ] = None,
    page_timeout: Annotated[
        float, Option(metavar="SECONDS", help="The time that one download may take in all.")
    ] = _DEFAULT.page_timeout,
) -> HarvestOptions:
    return HarvestOptions(
        sources=tuple(source or ()),
        pages_per_query=pages_per_query,
        max_pages=max_pages,
        max_queries=max_queries,
        exhaustive=exhaustive,
        rounds=rounds,
        offline=offline,
        refresh=refresh,
        allow_private=allow_private,
        contact=contact,
        include_domains=tuple(include_domain or ()),
        exclude_domains=tuple(exclude_domain or ()),
        max_pages_per_site=max_pages_per_site,
        delay=delay,
        page_timeout=page_timeout,
        max_time=None if max_time is None else seconds_in(max_time),
    )


Harvesting = Annotated[HarvestOptions, Group(_harvesting)]
