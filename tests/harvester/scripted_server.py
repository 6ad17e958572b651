"""An HTTP server on loopback that answers as it is told to, well or badly."""

import asyncio
import gzip
import json
import threading
import time
from contextlib import suppress
from functools import cache
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

HTML = "text/html; charset=utf-8"


class Request(NamedTuple):
    host: str
    target: str
    headers: dict[str, str]
    time: float

    @property
    def path(self):
        return urlsplit(self.target).path

    @property
    def parameters(self):
        return dict(parse_qsl(urlsplit(self.target).query))


def head(status, **headers):
    lines = [f"{name.replace('_', '-')}: {value}\r\n" for name, value in headers.items()]
    return f"HTTP/1.1 {status} -\r\n{''.join(lines)}\r\n".encode()


def reply(body=b"", status=200, content_type=HTML, **headers):
    """A responder: an async function of the request and the connection's writer."""
    if isinstance(body, dict):
        body, content_type = json.dumps(body), "application/json"
    if isinstance(body, str):
        body = body.encode()

    async def respond(_, writer):
        start = head(status, content_type=content_type, content_length=len(body), **headers)
        writer.write(start + body)

    return respond


def in_turn(*responders):
    """Each responder answers once, and the last one from then on."""
    left = list(responders)
    return lambda request, writer: (left.pop(0) if len(left) > 1 else left[0])(request, writer)


def computed(choose):
    """`choose` gives a responder for each request."""
    return lambda request, writer: choose(request)(request, writer)


async def dripping(_, writer):
    writer.write(head(200, content_type=HTML, content_length=100_000))
    while True:
        writer.write(b" ")
        await writer.drain()
        await asyncio.sleep(0.05)


async def endless(_, writer):
    writer.write(head(200, content_type=HTML))
    while True:
        writer.write(b"<p>encore</p>" * 5000)
        await writer.drain()
        await asyncio.sleep(0)


async def truncated(_, writer):
    writer.write(head(200, content_type=HTML, content_length=5000) + b"<p>Le d")
    writer.close()


@cache
def _bomb():
    return reply(gzip.compress(bytes(50_000_000)), content_encoding="gzip")


# Each fault, under the reason that the summary gives for it.
FAULTS = {
    "HTTP 429": reply(status=429, retry_after=1),
    "HTTP 500": reply(status=500),
    "too slow": dripping,
    "too large": endless,
    "truncated": truncated,
    "too many redirects": computed(lambda request: reply(status=302, location=request.target)),
    "too large once inflated": computed(lambda _: _bomb()),
    "not HTML, text or PDF": reply(b"\x89PNG\r\n", content_type="image/png"),
}


class Server:
    """Serves the same `routes` as 127.0.0.1, 127.0.0.2 and so on, and logs each request."""

    def __init__(self, hosts=1, tls=None):
        self.routes = {}
        self.otherwise = reply(status=404)
        self.latency = lambda request: 0
        self.log = []
        self.most_at_once = self._at_once = 0
        self._loop = asyncio.new_event_loop()
        self._listeners = [
            self._loop.run_until_complete(asyncio.start_server(self._serve, address, 0, ssl=tls))
            for address in (f"127.0.{n // 250}.{n % 250 + 1}" for n in range(hosts))
        ]
        origin = "https://{}:{}" if tls else "http://{}:{}"
        self._origins = [origin.format(*one.sockets[0].getsockname()) for one in self._listeners]
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()

    def url(self, path="", host=0):
        return self._origins[host % len(self._origins)] + path

    def requests(self, path):
        return [request for request in self.log if request.path == path]

    def close(self):
        if not self._loop.is_closed():
            asyncio.run_coroutine_threadsafe(self._stop(), self._loop).result()
            self._loop.call_soon_threadsafe(self._loop.stop)
            self._thread.join()
            self._loop.close()

    async def _stop(self):
        for listener in self._listeners:
            listener.close()
        await asyncio.sleep(0.01)
        tasks = asyncio.all_tasks() - {asyncio.current_task()}
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    async def _serve(self, reader, writer):
        with suppress(OSError, asyncio.IncompleteReadError, asyncio.CancelledError):
            while not writer.is_closing():
                first, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().strip().splitlines()
                fields = (line.partition(": ") for line in lines)
                headers = {name.lower(): value for name, _, value in fields}
                host = writer.get_extra_info("sockname")[0]
                await self._answer(Request(host, first.split()[1], headers, time.time()), writer)
        writer.transport.abort()

    async def _answer(self, request, writer):
        self.log.append(request)
        self._at_once += 1
        self.most_at_once = max(self.most_at_once, self._at_once)
        try:
            await asyncio.sleep(self.latency(request))
        finally:
            self._at_once -= 1
        await self.routes.get(request.path, self.otherwise)(request, writer)
        await writer.drain()
