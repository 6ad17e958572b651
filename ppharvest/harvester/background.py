"""An event loop in a thread of its own, so that downloads go on while pages are counted.

It also keeps the harvest apart from any loop that the caller runs, as a notebook does.
"""

import asyncio
import threading
from collections.abc import Coroutine
from concurrent.futures import Future
from typing import Any, TypeVar

_Result = TypeVar("_Result")


class Background:
    def __init__(self) -> None:
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()

    def submit(self, work: Coroutine[Any, Any, _Result]) -> Future[_Result]:
        return asyncio.run_coroutine_threadsafe(work, self._loop)

    def close(self, last: Coroutine[Any, Any, None]) -> None:
        """Cancel whatever still runs, then run `last` and stop."""
        self.submit(self._wind_up(last)).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    async def _wind_up(self, last: Coroutine[Any, Any, None]) -> None:
        # A library may swallow one cancellation while it tidies a connection.
        while tasks := asyncio.all_tasks() - {asyncio.current_task()}:
            # Cancelled before its first step, one of anyio's tasks would print a warning.
            await asyncio.sleep(0)
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks, timeout=0.2)
        await last
        await self._loop.shutdown_asyncgens()
