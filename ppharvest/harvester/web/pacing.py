"""Taking turns at a host: how many requests at once, how far apart, and when to give up."""

import asyncio
import math
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext
from datetime import UTC
from email.utils import parsedate_to_datetime
from typing import NamedTuple

from ppharvest.harvester.failures import Failure

# A server that wants a longer wait than this, in seconds, is not waited for.
LONGEST_WAIT = 120.0

_MOST_STRIKES = 5
_SLOW_REPLY = 1.0
# The seconds that a reply is assumed to take, for estimates.
_USUAL_REPLY = 0.3


class Pace(NamedTuple):
    connections: int
    # Seconds from one request to the next. With one connection they count from the reply's end.
    delay: float
    # Seconds to wait after a reply that took more than a second.
    after_slow_reply: float = 0.0

    def seconds_a_request(self) -> float:
        """An estimate, for a long series of requests."""
        if self.connections == 1:
            return self.delay + _USUAL_REPLY
        return max(self.delay, _USUAL_REPLY / self.connections)


class Throttle:
    """Lets requests through in the order of their arrival."""

    def __init__(self, pace: Pace, slots: asyncio.Semaphore) -> None:
        self.pace = pace
        self.has_answered = False
        # Shared between hosts. None is held while waiting, so a slow host delays no other.
        self._slots = slots
        self._queue = asyncio.Lock()
        # Held by the one request that goes next.
        self._front = asyncio.Lock()
        self._freed = asyncio.Event()
        self._running = 0
        self._last = self._paused_until = -math.inf
        self._strikes = 0
        self._verdict: Failure | None = None

    def pause(self, seconds: float) -> None:
        self._paused_until = max(self._paused_until, now() + seconds)

    def strike(self, failure: Failure) -> None:
        """After several of these in a row, the remaining requests fail in the same way, unsent."""
        self._strikes += 1
        if self._strikes >= _MOST_STRIKES:
            self._verdict = failure

    def forgive(self) -> None:
        self._strikes = 0

    def note_reply(self, seconds: float) -> None:
        """`seconds` is the server's own time, without any wait in our queues."""
        if seconds > _SLOW_REPLY:
            self.pause(self.pace.after_slow_reply)

    @asynccontextmanager
    async def turn(self, *, urgent: bool = False) -> AsyncIterator[None]:
        """An urgent request passes the queue, but keeps to the pace."""
        async with nullcontext() if urgent else self._queue, self._front:
            await self._wait_for_slot()
            self._running += 1
            self._last = now()
        try:
            yield
        finally:
            self._running -= 1
            self._slots.release()
            self._freed.set()
            if self.pace.connections == 1:
                self._last = now()

    async def _wait_for_slot(self) -> None:
        while self._verdict is None:
            if self._running >= self.pace.connections:
                self._freed.clear()
                await self._freed.wait()
            elif (wait := self._time_to_wait()) > 0:
                await asyncio.sleep(wait)
            else:
                await self._slots.acquire()
                if self._time_to_wait() <= 0:
                    return
                self._slots.release()
        raise self._verdict.with_traceback(None)

    def _time_to_wait(self) -> float:
        return max(self._paused_until, self._last + self.pace.delay) - now()


def now() -> float:
    return asyncio.get_running_loop().time()


def retry_after(header: str | None) -> float | None:
    """The seconds that a Retry-After header asks for, as a number or as a date."""
    if header is None:
        return None
    try:
        seconds = float(header)
    except ValueError:
        try:
            date = parsedate_to_datetime(header)
        except (ValueError, OverflowError):
            return None
        seconds = date.replace(tzinfo=date.tzinfo or UTC).timestamp() - time.time()
    return None if math.isnan(seconds) else max(0.0, seconds)
