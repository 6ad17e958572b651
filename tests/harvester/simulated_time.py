"""Run whole harvests at the services' real pace, on a made-up network, without waiting."""

import asyncio
import selectors
from contextlib import contextmanager
from unittest.mock import patch

from ppharvest.harvester.background import Background


class Clock(selectors.DefaultSelector):
    """`now` is the seconds spent waiting for the network. Parsing and counting take none.

    It jumps to the next timer only while the harvest waits for a reply. If it jumped at once, it
    would run ahead of requests that the harvest is still sending.
    """

    now = 0.0
    awaited = None

    def select(self, timeout=None):
        may_jump = timeout and self.awaited is not None and not self.awaited.done()
        events = super().select(0 if may_jump else timeout)
        if timeout and not events:
            self.now += timeout + 1e-9
        return events


@contextmanager
def simulated_time(network):
    """Within this, every harvest uses `network`, a FakeNetwork, and the Clock that is given."""
    clock = Clock()
    submit = Background.submit

    class Loop(asyncio.SelectorEventLoop):
        def time(self):
            return clock.now

        def close(self):
            # The clock outlives the loop, to serve the next harvest.
            with patch.object(clock, "close"):
                super().close()

    def submit_watched(background, work):
        future = submit(background, work)
        result = future.result

        def wait(timeout=None):
            clock.awaited = future
            background._loop.call_soon_threadsafe(lambda: None)
            try:
                return result(timeout)
            finally:
                clock.awaited = None

        future.result = wait
        return future

    with (
        patch("asyncio.new_event_loop", lambda: Loop(clock)),
        patch.object(Background, "submit", submit_watched),
        patch("ppharvest.harvester.web.client.Connections", lambda: network),
    ):
        yield clock
    clock.close()
