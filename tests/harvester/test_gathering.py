"""From queries to pages over real sockets: order, budgets, faults and the cache."""

import gzip
import random
import shutil
import ssl
import subprocess
import zlib
from collections import Counter
from contextlib import closing
from dataclasses import replace

import pytest

from ppharvest.errors import SourceError
from ppharvest.harvester.gathering import Gatherer
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.sources.base import Hit
from ppharvest.harvester.sources.catalogue import Context
from ppharvest.harvester.web.connections import Connections
from ppharvest.records import Page
from ppharvest.summary import Summary
from tests.harvester.fake_network import QUERY, asking
from tests.harvester.scripted_server import FAULTS, Server, computed, in_turn, reply
from tests.support import require

QUERIES = [replace(QUERY, noun=str(n), noun_forms=(str(n),)) for n in range(8)]


@pytest.fixture
def gather(tmp_path):
    def run(*sources, queries=QUERIES, cache="cache", counted=(), **options):
        options = HarvestOptions(sources, **{"delay": 0, "pages_per_query": 4} | options)
        summary = Summary()
        with Gatherer(Context(options, "fr", tmp_path / cache, summary)) as gatherer:
            pages = list(gatherer.listed_pages(counted.__contains__))
            if gatherer.searchers:
                pages += gatherer.follow(asking(queries), counted.__contains__)
        return pages, summary

    return run


@pytest.fixture
def listed(tmp_path):
    def write(*addresses):
        (tmp_path / "list.txt").write_text("\n".join(addresses))
        return f"urls:{tmp_path / 'list.txt'}"

    return write


@pytest.fixture
def engine(server):
    """Query n finds pages 3n to 3n + 3, on three hosts."""

    def search(request):
        first = 3 * int(request.parameters["q"].split('"')[3])
        found = [{"url": server.url(f"/{n}#top", n % 3)} for n in range(first, first + 4)]
        return reply({"results": found})

    server.routes |= {"/search": computed(search), "/robots.txt": reply(status=404)}
    server.otherwise = computed(lambda request: reply(request.path[1:]))
    return f"searxng:{server.url()}"


def numbers(pages):
    return [int(page.content) for page in pages]


@pytest.mark.parametrize("seed", range(3))
def test_pages_come_once_and_in_order_however_replies_arrive(server, engine, gather, seed):
    delays = random.Random(seed)
    server.latency = lambda _: delays.uniform(0, 0.03)
    pages, summary = gather(engine, allow_private=True, max_pages=14)
    assert numbers(pages) == list(range(14))
    assert (summary.queries, summary.queries_skipped) == (5, {"past --max-pages": 3})
    assert len(server.requests("/search")) == 5
    assert server.most_at_once > 1


def test_only_the_named_host_may_be_private(server, engine, gather):
    pages, summary = gather(engine)
    assert numbers(pages) == list(range(0, 25, 3))
    assert summary.pages_skipped == {"private address (see --allow-private)": 16}
    assert {request.host for request in server.log} == {"127.0.0.1"}


def test_domains_and_the_cap_on_a_site(engine, gather):
    hosts = {"include_domains": ["127.0.0.1", "127.0.0.2"], "exclude_domains": ["127.0.0.1"]}
    pages, summary = gather(engine, allow_private=True, max_pages_per_site=3, **hosts)
    assert numbers(pages) == [1, 4, 7]
    assert summary.pages_skipped == {"domain excluded": 17, "past --max-pages-per-site": 5}


def test_counted_pages_are_not_fetched_but_use_the_budget(server, engine, gather):
    pages, _ = gather(engine, allow_private=True, max_pages=3, counted={server.url("/1", 1)})
    assert numbers(pages) == [0, 2]
    assert not server.requests("/1")


def test_a_repeat_and_offline_make_no_request_and_refresh_only_searches(server, engine, gather):
    first, _ = gather(engine, allow_private=True)
    server.log.clear()
    assert gather(engine, allow_private=True)[0] == first
    assert gather(engine, allow_private=True, offline=True)[0] == first
    pages, summary = gather(engine, offline=True, cache="empty")
    assert (pages, summary.queries_skipped) == ([], {"not in the cache": 8})
    assert not server.log
    assert gather(engine, allow_private=True, refresh=True)[0] == first
    assert [request.path for request in server.log] == ["/search"] * 8


def test_a_failed_search_is_tried_again_by_the_next_run(server, engine, gather):
    server.routes["/search"] = in_turn(reply({"error": "busy"}), server.routes["/search"])
    assert gather(engine, allow_private=True)[1].queries_skipped == {"search failed": 1}
    assert numbers(gather(engine, allow_private=True)[0]) == list(range(25))
    assert len(server.requests("/search")) == 9


def test_a_source_whose_every_search_fails_ends_the_run(server, engine, gather):
    server.routes["/search"] = reply({"results": [], "unresponsive_engines": [["toy", "timeout"]]})
    with pytest.raises(SourceError, match=r"keep failing.*toy: timeout"):
        gather(engine)


def test_a_closed_port_is_reported_as_the_network_being_down(server, engine, listed, gather):
    server.close()
    for source in (engine, listed(*(server.url("/", host) for host in range(12)))):
        with pytest.raises(SourceError, match=r"network.*down"):
            gather(source)


def test_each_fault_costs_its_page_and_is_not_met_again(server, listed, gather):
    server.routes = {f"/bad{n}": fault for n, fault in enumerate(FAULTS.values())}
    server.routes |= {f"/{n}": reply(str(n)) for n in range(8)}
    server.routes["/0"] = in_turn(FAULTS["truncated"], reply(status=503), reply("0"))
    source = listed(*(server.url(f"/{kind}{n}", n) for n in range(8) for kind in ("bad", "")))
    for _ in range(2):
        server.log.clear()
        pages, summary = gather(source, page_timeout=3)
        assert numbers(pages) == list(range(8))
        assert summary.pages_skipped == Counter(FAULTS.keys())
    assert not server.log


TEXT = "Un été très chaud. ".encode("latin-1") * 100


@pytest.mark.parametrize(
    ("encoding", "body"),
    [
        ("gzip", gzip.compress(TEXT)),
        ("gzip", gzip.compress(TEXT[:1500]) + gzip.compress(TEXT[1500:])),
        ("deflate", zlib.compress(TEXT)),
        ("deflate", zlib.compress(TEXT, wbits=-15)),
        ("identity", TEXT),
    ],
    ids=["gzip", "members", "zlib", "raw", "none"],
)
def test_a_page_keeps_its_bytes_type_and_charset(server, listed, gather, encoding, body):
    kind = "Text/Plain; charset=ISO-8859-1"
    server.routes["/"] = reply(body, content_type=kind, content_encoding=encoding)
    [page], _ = gather(listed(server.url()))
    assert (page.content, page.media_type, page.charset) == (TEXT, "text/plain", "iso-8859-1")


def test_the_environments_proxy_is_used_unless_no_proxy_says(server, listed, gather, monkeypatch):
    monkeypatch.setenv("HTTP_PROXY", server.url(host=5))
    monkeypatch.setenv("NO_PROXY", "127.0.0.2")
    server.routes["/1"] = reply("1")
    pages, _ = gather(listed(server.url("/1", 0), server.url("/1", 1)))
    assert numbers(pages) == [1, 1]
    reached = {(request.host, request.target) for request in server.requests("/1")}
    assert reached == {("127.0.0.6", server.url("/1", 0)), ("127.0.0.2", "/1")}


def test_a_certificate_is_checked_against_the_name(tmp_path, listed, gather, monkeypatch):
    require(shutil.which("openssl"), "needs openssl")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes"
    names = ("-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost")
    files = ("-keyout", key, "-out", certificate)
    subprocess.run([*command.split(), *names, *files], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))

    async def resolve(*_):
        return ["127.0.0.1"]

    monkeypatch.setattr(Connections, "resolve", resolve)
    with closing(Server(tls=tls)) as server:
        server.routes["/1"] = reply("1")
        address = server.url("/1")
        pages, summary = gather(listed(address, address.replace("127.0.0.1", "localhost")))
    assert [page.address.split(":")[1] for page in pages] == ["//localhost"]
    assert summary.pages_skipped == {"bad certificate": 1}


class Shelf:
    def __init__(self):
        self.asked = []

    def search(self, query, limit):
        self.asked.append(str(query))
        names = {"0": ["near"], "1": [], "": ["near", "a", "b", "c"]}[query.noun]
        return [Hit(name, Page(name, ("Du texte.",))) for name in names]


class AsyncShelf(Shelf):
    async def search(self, query, limit):
        return super().search(query, limit)


class DeferringShelf(Shelf):
    def search(self, query, limit):
        return AsyncShelf().search(query, limit)


@pytest.mark.parametrize("shelf", [Shelf, AsyncShelf, DeferringShelf])
def test_a_query_that_finds_nothing_falls_back(gather, shelf):
    pages, _ = gather(shelf(), queries=QUERIES[:2], pages_per_query=3)
    assert [page.address for page in pages] == ["near", "a", "b"]


def test_a_users_source_is_cached_if_it_has_a_key(gather):
    shelf = Shelf()
    shelf.cache_key = "shelf"
    assert gather(shelf, queries=QUERIES[:2])[0] == gather(shelf, queries=QUERIES[:2])[0]
    assert shelf.asked == ["(impact sur) NEAR 0", "(impact sur) NEAR 1", "impact sur"]
