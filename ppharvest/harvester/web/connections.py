"""Name resolution, proxies and kept-alive connections."""

import asyncio
import socket
import ssl
import threading
from collections.abc import AsyncIterator, Sequence
from concurrent.futures import Future
from contextlib import asynccontextmanager
from functools import cached_property
from urllib.request import getproxies, proxy_bypass

import httpx

from ppharvest.errors import SourceError
from ppharvest.harvester.failures import Broken, Failure, Unreachable

CONNECT_TIMEOUT = 5.0

_MOST_IDLE = 64


class Connections:
    """Sends single requests. Each connection has a transport to itself.

    One pool for all hosts would be searched whole at every request, and would mix up the
    certificates of hosts that share an IP address.
    """

    def __init__(self) -> None:
        self._proxies = getproxies()
        self._idle: list[tuple[str, httpx.AsyncBaseTransport]] = []

    async def resolve(self, host: str) -> list[str]:
        """A host's IP addresses, IPv4 first; none if it cannot be resolved here."""
        found: Future[list[str]] = Future()
        found.set_running_or_notify_cancel()

        def look_up() -> None:
            try:
                records = sorted(socket.getaddrinfo(host, None, type=socket.SOCK_STREAM))
            except (OSError, ValueError):
                records = []
            found.set_result([str(record[4][0]) for record in records])

        # A look-up cannot be cancelled: in a pool's thread, a stuck one would block the exit.
        threading.Thread(target=look_up, daemon=True).start()
        try:
            return await asyncio.wait_for(asyncio.wrap_future(found), CONNECT_TIMEOUT)
        except TimeoutError:
            return []

    def create_transport(self, proxy: str | None) -> httpx.AsyncBaseTransport:
        try:
            return httpx.AsyncHTTPTransport(verify=self._certificates, proxy=proxy)
        except (ImportError, ValueError, httpx.InvalidURL) as error:
            raise SourceError(
                "The proxy in HTTP_PROXY, HTTPS_PROXY or ALL_PROXY cannot be used. Give an "
                "http:// or https:// proxy, or install socksio for a socks5:// one."
            ) from error

    @asynccontextmanager
    async def get(
        self, url: httpx.URL, addresses: Sequence[str], headers: dict[str, str]
    ) -> AsyncIterator[httpx.Response]:
        """Connect to `addresses` and no other: a second look-up could give a private one."""
        origin = f"{url.scheme}://{url.netloc.decode()}"
        proxy = self._proxy_for(url)
        targets = [url] if proxy else [url.copy_with(host=address) for address in addresses]
        transport = self._take_idle(origin) or self.create_transport(proxy)
        try:
            response = await _send(transport, url, targets, headers)
            try:
                yield response
            finally:
                await response.aclose()
        except (httpx.TransportError, OSError) as error:
            raise _explain(error) from error
        finally:
            self._idle.append((origin, transport))
            if len(self._idle) > _MOST_IDLE:
                await self._idle.pop(0)[1].aclose()

    async def close(self) -> None:
        while self._idle:
            await self._idle.pop()[1].aclose()

    @cached_property
    def _certificates(self) -> ssl.SSLContext:
        return httpx.create_ssl_context()

    def _take_idle(self, origin: str) -> httpx.AsyncBaseTransport | None:
        for place, (other, _) in enumerate(self._idle):
            if other == origin:
                return self._idle.pop(place)[1]
        return None

    def _proxy_for(self, url: httpx.URL) -> str | None:
        proxy = self._proxies.get(url.scheme) or self._proxies.get("all")
        if not proxy or proxy_bypass(url.netloc.decode()):
            return None
        return proxy if "://" in proxy else f"http://{proxy}"


async def _send(
    transport: httpx.AsyncBaseTransport,
    url: httpx.URL,
    targets: Sequence[httpx.URL],
    headers: dict[str, str],
) -> httpx.Response:
    headers = {"Host": url.netloc.decode(), **headers}
    for target in targets:
        extensions: dict[str, object] = {"timeout": {"connect": CONNECT_TIMEOUT}}
        if target.raw_host != url.raw_host:
            extensions["sni_hostname"] = url.raw_host.decode()
        request = httpx.Request("GET", target, headers=headers, extensions=extensions)
        try:
            return await transport.handle_async_request(request)
        except httpx.ConnectError:
            if target is targets[-1]:
                raise
    raise Unreachable


def _explain(error: Exception) -> Failure:
    cause: BaseException | None = error
    while cause is not None and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    if cause is not None:
        return Failure("bad certificate")
    if isinstance(error, httpx.ConnectError | httpx.ConnectTimeout | httpx.ProxyError):
        return Unreachable()
    return Broken("truncated")
