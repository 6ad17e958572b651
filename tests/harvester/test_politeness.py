"""robots.txt, pacing, retries and the address guard, on a made-up network and clock."""

import asyncio
import time
from email.utils import formatdate
from itertools import pairwise

import httpx
import pytest

from ppharvest.errors import SourceError, UsageError
from ppharvest.harvester.failures import Failure
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.web.addresses import is_private, parse_address
from ppharvest.harvester.web.client import Client
from ppharvest.harvester.web.downloads import Downloader
from ppharvest.harvester.web.pacing import retry_after
from tests.harvester.fake_network import PUBLIC, FakeNetwork, run_at_once

PAGE = "http://a.example/page"


def site(robots=None, pages=None, **network):
    """`robots` is a file's bytes or a status; `pages` gives the responses to some paths in turn."""

    def respond(request):
        if request.url.path == "/robots.txt":
            if isinstance(robots, bytes):
                return httpx.Response(200, content=robots)
            return httpx.Response(robots or 404)
        scripted = (pages or {}).get(request.url.path)
        return scripted.pop(0) if scripted else httpx.Response(200, html="<p>Bonjour</p>")

    return FakeNetwork(respond, **network)


def redirect(target):
    return httpx.Response(302, headers={"location": target})


def download(network, cache, *addresses, **options):
    """For each address, "ok" or the reason for its failure."""
    downloader = Downloader(Client(HarvestOptions(**options), network), cache)

    async def outcome(address):
        try:
            await downloader.download(parse_address(address))
        except Failure as failure:
            return str(failure)
        return "ok"

    async def everything():
        outcomes = await asyncio.gather(*map(outcome, addresses))
        await downloader.check_network()
        return outcomes

    return run_at_once(everything())


def gaps(times):
    return [round(later - earlier, 3) for earlier, later in pairwise(times)]


@pytest.mark.parametrize(
    ("robots", "expected"),
    [
        (404, "ok"),
        (403, "ok"),
        (500, "robots.txt unavailable"),
        (429, "robots.txt unavailable"),
        (b"User-agent: *\nDisallow: /", "forbidden by robots.txt"),
        (b"\xef\xbb\xbfUser-agent: *\nDisallow: /", "forbidden by robots.txt"),
        (b"User-agent: *\nDisallow: /\nAllow: /page$", "ok"),
        (b"User-agent: httpx\nDisallow: /", "ok"),
        (b"User-agent: *\nAllow: /\nUser-agent: PPHarvest\nDisallow: /", "forbidden by robots.txt"),
        (b"User-agent: *\nCrawl-delay: 3600", "Crawl-delay too long"),
        (b"\xff\xfe\x00 nonsense", "ok"),
    ],
)
def test_robots_decides(cache, robots, expected):
    network = site(robots)
    assert download(network, cache, PAGE) == [expected]
    assert bool(network.times("/page")) == (expected == "ok")


def test_a_rule_500_kib_into_a_longer_robots_file_holds(cache):
    robots = b"User-agent: *\n" + b"#" * 500 * 1024 + b"\nDisallow: /\n" + b"#" * 500_000
    assert download(site(robots), cache, PAGE) == ["forbidden by robots.txt"]


def test_robots_is_followed_through_five_redirects_across_hosts(cache):
    def respond(request):
        hop = int(request.url.params.get("hop", 0))
        if hop < 5:
            return redirect(f"http://b{hop}.example/moved?hop={hop + 1}")
        return httpx.Response(200, text="User-agent: *\nDisallow: /")

    assert download(FakeNetwork(respond), cache, PAGE) == ["forbidden by robots.txt"]


def test_robots_is_read_once_a_day(cache, monkeypatch):
    network = site(b"")
    download(network, cache, f"{PAGE}1", f"{PAGE}2")
    download(network, cache, f"{PAGE}3")
    assert len(network.times("/robots.txt")) == 1
    tomorrow = time.time() + 24 * 3600 + 1
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    download(network, cache, f"{PAGE}4")
    assert len(network.times("/robots.txt")) == 2


def test_the_target_of_a_redirect_is_checked_too(cache):
    pages = {"/1": [redirect("/secret")], "/2": [redirect("http://www.bad.example/")]}
    network = site(b"User-agent: *\nDisallow: /secret", pages)
    addresses = ("http://a.example/1", "http://a.example/2", "http://notbad.example/")
    outcomes = download(network, cache, *addresses, exclude_domains=["bad.example"])
    assert outcomes == ["forbidden by robots.txt", "domain excluded", "ok"]
    assert not [sent for sent in network.sent if "secret" in sent.address or "www" in sent.address]


@pytest.mark.parametrize(("robots", "gap"), [(404, 0.5), (b"User-agent: *\nCrawl-delay: 7", 7)])
def test_requests_to_a_host_are_spaced_and_other_hosts_do_not_wait(cache, robots, gap):
    network = site(robots)
    download(network, cache, *(f"http://{host}.example/{n}" for host in "ab" for n in range(4)))
    for host in "ab":
        times = [sent.time for sent in network.sent if sent.address.startswith(host)]
        assert gaps([0, *times]) == [0, gap, gap, gap, gap]


def test_a_host_gets_two_requests_at_once_and_waiting_costs_a_page_no_time(cache):
    async def respond(_):
        await asyncio.sleep(10)
        return httpx.Response(200, text="")

    network = FakeNetwork(respond)
    assert download(network, cache, *(f"{PAGE}?{n}" for n in range(9)), delay=0) == ["ok"] * 9
    assert gaps(network.times("/page")) == [0, 10] * 4


def test_the_deadline_covers_all_of_a_pages_redirects(cache):
    async def respond(request):
        if request.url.path == "/robots.txt":
            return httpx.Response(404)
        await asyncio.sleep(12)
        return redirect("/page")

    network = FakeNetwork(respond)
    assert download(network, cache, PAGE) == ["too slow"]
    assert len(network.times("/page")) == 3


def test_retry_after_holds_back_the_whole_host(cache):
    network = site(pages={"/page": [httpx.Response(429, headers={"retry-after": "40"})]})
    assert download(network, cache, PAGE, "http://a.example/other") == ["ok", "ok"]
    refused, *later = (sent.time for sent in network.sent[1:])
    assert len(later) == 2
    assert min(later) >= refused + 40


def test_retries_back_off_and_end(cache):
    network = site(pages={"/page": [httpx.Response(500)] * 9, "/gone": [httpx.Response(404)] * 9})
    outcomes = download(network, cache, PAGE, "http://a.example/gone", delay=0)
    assert outcomes == ["HTTP 500", "HTTP 404"]
    assert gaps(network.times("/page")) == [1, 2]
    assert len(network.times("/gone")) == 1


def test_a_host_that_keeps_asking_for_hours_is_left_alone(cache):
    refusal = httpx.Response(429, headers={"retry-after": "7200"})
    network = site(pages={"/page": [refusal] * 50})
    assert download(network, cache, *(f"{PAGE}?{n}" for n in range(50))) == ["HTTP 429"] * 50
    assert len(network.times("/page")) == 5


def test_retry_after_is_a_number_or_a_date():
    assert retry_after("12") == 12
    assert retry_after(formatdate(time.time() + 1000, usegmt=True)) == pytest.approx(1000, abs=60)
    assert [retry_after(text) for text in (None, "soon", "nan", "-3")] == [None, None, None, 0]


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "10.1.2.3", "192.168.0.9", "172.16.0.1", "169.254.1.1", "100.64.0.1"),
        *("0.0.0.0", "224.0.0.1", "::1", "::", "fe80::1", "fd00::1", "::ffff:10.0.0.1"),
        *("64:ff9b::a00:1", "2002:a00:1::", "::10.0.0.1"),
    ],
)
def test_private_addresses_are_known_in_every_notation(address):
    assert is_private("a.example", [PUBLIC, address])
    assert not is_private("a.example", [PUBLIC, "2606:2800:220:1::1", f"64:ff9b::{PUBLIC}"])


def test_a_name_or_a_redirect_cannot_lead_to_a_private_address(cache):
    inside, names = "http://inside.example/", {"inside.example": ["10.0.0.7"]}

    def attempt(**options):
        network = site(pages={"/page": [redirect(inside)]}, names=names)
        outcomes = download(network, cache, inside, PAGE, **options)
        return outcomes, {sent.request.url.host for sent in network.sent}

    refused = ["private address (see --allow-private)"] * 2
    assert attempt() == (refused, {PUBLIC})
    assert attempt(allow_private=True) == (["ok", "ok"], {PUBLIC, "10.0.0.7"})
    assert attempt() == (refused, set())


def test_the_connection_goes_to_the_address_that_was_checked(cache):
    network = site()
    download(network, cache, "https://a.example:8443/é", contact="me@example.org")
    request = network.sent[-1].request
    assert request.url == f"https://{PUBLIC}:8443/%C3%A9"
    assert request.headers["host"] == "a.example:8443"
    assert request.extensions["sni_hostname"] == "a.example"
    assert " (me@example.org) httpx/" in request.headers["user-agent"]


@pytest.mark.parametrize(
    "target", ["file:///notes.txt", "ftp://a.example/", "http://[oops/", "http://a.example:99999/"]
)
def test_a_redirect_to_something_else_than_the_web_fails(cache, target):
    assert download(site(pages={"/page": [redirect(target)]}), cache, PAGE) == ["not a web address"]


def test_a_mistyped_domain_is_refused():
    with pytest.raises(UsageError, match="not a domain"):
        Client(HarvestOptions(include_domains=["a.example,b.example"]))


def test_a_dead_site_is_remembered_but_a_dead_network_is_not(cache):
    dead = "http://dead.example/"
    with pytest.raises(SourceError, match="network seems to be down"):
        download(site(names={"a.example": [], "dead.example": []}), cache, PAGE, dead)
    network = site(names={"dead.example": []})
    assert download(network, cache, PAGE, dead) == ["ok", "host unreachable"]
    assert download(site(), cache, dead) == ["host unreachable"]
    assert download(site(), cache, dead, refresh=True) == ["ok"]


def test_pages_that_a_stalled_server_never_answered_are_not_remembered_as_failed(cache):
    async def stalled(_):
        await asyncio.sleep(3600)

    download(site(), cache, PAGE)
    with pytest.raises(SourceError, match="network seems to be down"):
        download(FakeNetwork(stalled), cache, f"{PAGE}2")
    assert download(site(), cache, f"{PAGE}2") == ["ok"]


def test_a_page_that_was_forbidden_is_tried_again_with_a_contact(cache):
    refused = ["HTTP 403 (see --contact)"]
    assert download(site(pages={"/page": [httpx.Response(403)]}), cache, PAGE) == refused
    assert download(site(), cache, PAGE) == refused
    assert download(site(), cache, PAGE, contact="me@example.org") == ["ok"]


def test_cached_pages_do_not_hide_a_dead_network(cache):
    def unplugged(_):
        raise httpx.ConnectError("no route")

    download(site(), cache, PAGE)
    with pytest.raises(SourceError, match="network seems to be down"):
        download(FakeNetwork(unplugged), cache, PAGE, "http://b.example/")
    assert download(site(), cache, "http://b.example/") == ["ok"]
