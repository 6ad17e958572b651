"""A made-up internet with a made-up clock: no socket is opened and no wait takes any time."""

import asyncio
import inspect
import selectors
from typing import NamedTuple

import httpx

from ppharvest.harvester.queries import Query
from ppharvest.harvester.steps import Step
from ppharvest.harvester.web.connections import Connections

PUBLIC = "93.184.216.34"
QUERY = Query("impact", "sur", "compte", ("impact", "impacts"), ("sur",), ("comptes",), "fr")


class Sent(NamedTuple):
    request: httpx.Request
    time: float

    @property
    def address(self):
        return self.request.headers["host"] + self.request.url.path


class FakeNetwork(Connections):
    """`respond` takes a request and gives a response. Names are public unless `names` says."""

    def __init__(self, respond, names=None):
        super().__init__()
        self.respond = respond
        self.names = names or {}
        self.sent = []

    async def resolve(self, host):
        return self.names.get(host, [PUBLIC])

    def create_transport(self, proxy):
        return httpx.MockTransport(self._handle)

    def times(self, ending):
        return [sent.time for sent in self.sent if sent.address.endswith(ending)]

    async def _handle(self, request):
        self.sent.append(Sent(request, asyncio.get_running_loop().time()))
        response = self.respond(request)
        return await response if inspect.isawaitable(response) else response


class _Clock(selectors.DefaultSelector):
    now = 0.0

    def select(self, timeout=None):
        assert timeout is not None, "every task is waiting for another"
        self.now += timeout and timeout + 1e-9
        return super().select(0)


def run_at_once(work):
    """Run a coroutine on a loop whose clock jumps to the next timer."""
    clock = _Clock()

    class Loop(asyncio.SelectorEventLoop):
        def time(self):
            return clock.now

    with asyncio.Runner(loop_factory=lambda: Loop(clock)) as runner:
        return runner.run(work)


def asking(queries):
    """A step that takes the pages of these queries, with no budget of its own."""
    return Step(1, tuple(queries), "", 0, 0)
