"""Whatever an address, a header or a body holds, it costs one page at most."""

from contextlib import suppress

import httpx
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ppharvest.harvester.failures import Failure
from ppharvest.harvester.options import HarvestOptions
from ppharvest.harvester.web.addresses import parse_address
from ppharvest.harvester.web.client import Client
from ppharvest.harvester.web.downloads import Downloader
from tests.harvester.fake_network import FakeNetwork, run_at_once

PIECES = st.sampled_from(
    [
        *"/[]:@?#%.é ;=*'\"\\\udc80",
        "a",
        "xn--",
        "::1",
        "80",
        "..",
        "%zz",
        "charset",
        "gzip",
        "1e999",
    ]
)
TEXT = st.lists(PIECES, max_size=7).map("".join)
ADDRESSES = st.builds(
    str.__add__, st.sampled_from(["http://", "https://a.example", "//", ""]), TEXT
)
HEADERS = st.fixed_dictionaries(
    {},
    optional={
        "location": ADDRESSES,
        "content-type": TEXT.map("text/html; charset".__add__),
        "content-encoding": st.sampled_from(["gzip", "deflate", "br"]),
        "content-length": TEXT,
        "retry-after": TEXT,
    },
)
ROBOTS = st.builds("User-agent: *\nDisallow: {}\nCrawl-delay: {}".format, TEXT, TEXT)


@settings(max_examples=300)
@given(ADDRESSES)
def test_an_address_has_one_spelling(address):
    with suppress(Failure):
        spelt = str(parse_address(address))
        assert str(parse_address(spelt)) == spelt


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(ADDRESSES, st.sampled_from([200, 204, 302, 429]), HEADERS, st.binary(max_size=9), ROBOTS)
def test_a_download_gives_a_page_or_a_reason(cache, address, status, headers, body, robots):
    def respond(request):
        if request.url.path == "/robots.txt":
            return httpx.Response(200, content=robots.encode(errors="surrogateescape"))
        raw = {name: value.encode(errors="surrogateescape") for name, value in headers.items()}
        return httpx.Response(status, headers=raw, stream=httpx.ByteStream(body))

    cache.remove(lambda _: True)
    downloader = Downloader(Client(HarvestOptions(), FakeNetwork(respond)), cache)
    try:
        url = parse_address(address)
        run_at_once(downloader.download(url))
    except Failure as failure:
        assert str(failure).isascii()
    else:
        assert downloader.read(url).address == str(url)
