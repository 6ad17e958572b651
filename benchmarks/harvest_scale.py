"""A harvest at the paper's scale over loopback: as it is, with slow replies, and with faults.

The French corpus is served as HTML by 200 hosts, behind a stand-in for SearXNG that deals out ten
new pages to each search. The server runs on the same cores. Delays are the defaults.
"""

import argparse
import gzip
import html
import json
import lzma
import random
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, wait
from contextlib import closing, suppress
from itertools import cycle, islice
from multiprocessing import get_context
from pathlib import Path

import psutil

from ppharvest.evaluation.scoring import Gold
from ppharvest.harvester.options import HarvestOptions
from ppharvest.pipeline.harvest import harvest
from ppharvest.workspace.workspace import Settings, Workspace
from scripts.build_packs import DATA
from tests.harvester.scripted_server import FAULTS, Server, computed, reply
from tests.support import kept_parse

DOCUMENTS = DATA / "treebanks/fr/fr_sequoia-ud-dev.conllu"
HOSTS = 200
MENU = "".join(f'<li><a href="/rubrique/{n}">Rubrique {n}</a></li>' for n in range(40))


def as_html(record):
    body = "".join(f"<p>{html.escape(line)}</p>" for line in record["text"].splitlines())
    title = html.escape(record["title"])
    return (
        f'<!doctype html><html lang="fr"><head><title>{title}</title></head><body>'
        f"<nav><ul>{MENU}</ul></nav><main><h1>{title}</h1>{body}</main>"
        "<footer>Mentions légales</footer></body></html>"
    )


def load_pages(count):
    records = []
    for file in sorted((DATA / "web/fr").glob("*.jsonl.xz")):
        with lzma.open(file, "rt", encoding="utf-8") as lines:
            records += map(json.loads, lines)
    chosen = random.Random(0).sample(records, count)
    pages = (gzip.compress(as_html(record).encode(), 1) for record in chosen)
    return [reply(page, content_encoding="gzip") for page in pages]


def run_harvest(folder, source, pages):
    """Gives the summary, and the addresses that the lexicon holds."""
    paragraphs = Gold.read(DOCUMENTS).paragraphs()
    options = HarvestOptions([source], max_pages=pages, exhaustive=True, allow_private=True)
    settings = Settings("fr", folder / "lexicon", folder / "cache", method="mc")
    with Workspace(settings) as workspace:
        harvest(workspace, kept_parse(workspace, paragraphs), options)
        return workspace.summary, [page.address for page in workspace.lexicon().pages()]


def memory_of_children():
    total = 0
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += child.memory_info().rss
    return total


def measure(name, pages, latency=0.0, faulty=False):
    faults = cycle(FAULTS.items())
    bad = {number: next(faults) for number in range(0, len(pages), 5)} if faulty else {}
    with closing(Server(HOSTS)) as server, tempfile.TemporaryDirectory() as folder:
        hosts = random.Random(1).choices(range(1, HOSTS), k=len(pages))
        addresses = [server.url(f"/{number}", host) for number, host in enumerate(hosts)]
        undealt = ({"url": address} for address in addresses)
        server.routes = {f"/{n}": bad[n][1] if n in bad else page for n, page in enumerate(pages)}
        server.routes["/search"] = computed(lambda _: reply({"results": [*islice(undealt, 10)]}))
        server.latency = lambda _: latency
        started, memory = time.perf_counter(), 0
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            run = process.submit(run_harvest, Path(folder), f"searxng:{server.url()}", len(pages))
            while wait([run], 0.5).not_done:
                memory = max(memory, memory_of_children())
            summary, counted = run.result()
        seconds = time.perf_counter() - started
    print(
        f"{name}: {seconds:.0f} s, {memory / 1e6:,.0f} MB, {summary.queries:,} queries, "
        f"{summary.pages:,} of {len(pages):,} pages, {summary.words_counted:,} words"
    )
    print(f"  skipped: {dict(summary.pages_skipped.most_common())}", flush=True)
    expected = Counter(reason for reason, _ in bad.values())
    assert {reason: summary.pages_skipped[reason] for reason in expected} == expected
    assert summary.pages + summary.pages_skipped.total() == len(pages)
    assert len(set(counted)) == len(counted) == summary.pages
    assert not {addresses[number] for number in bad} & set(counted)
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=17_000)
    parser.add_argument("--faulty-pages", type=int, default=2_000)
    arguments = parser.parse_args()
    pages = load_pages(max(arguments.pages, arguments.faulty_pages))
    if arguments.pages:
        plain = measure("no delay", pages[: arguments.pages])
        slow = measure("100 ms a reply", pages[: arguments.pages], latency=0.1)
        print(f"with delay against without: {slow / plain:.2f}x")
    if arguments.faulty_pages:
        measure("a fifth faulty", pages[: arguments.faulty_pages], faulty=True)


if __name__ == "__main__":
    main()
