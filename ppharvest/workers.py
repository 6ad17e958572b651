"""Worker processes, where a task that hangs or crashes costs only the item that caused it.

They are plain subprocesses, not `multiprocessing`: that would run the caller's script again in
each worker, and would lose the whole pool with one of them.
"""

import faulthandler
import gc
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, Generic, Protocol, Self, TypeVar

from ppharvest.errors import PPHarvestError

Item = TypeVar("Item")
Result = TypeVar("Result")

_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Ctrl-C reaches every process of the group, and is the parent's to handle.
_PROGRAM = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "from ppharvest.workers import serve; serve()"
)
_START_ATTEMPTS = 3


class WorkerLost(Exception):
    """The worker died during a task."""


class TimedOut(WorkerLost):
    """The worker was stopped at the task's time limit."""


class Pending(Protocol):
    def done(self) -> bool: ...

    def result(self) -> Any: ...


class Executor(Protocol):
    def submit(self, task: Callable[[], Any], time_limit: float | None) -> Pending: ...


class InProcess:
    """Runs each task here and at once, with no time limit."""

    def submit(self, task: Callable[[], Any], time_limit: float | None) -> Pending:
        future: Future[Any] = Future()
        try:
            future.set_result(task())
        except Exception as error:
            future.set_exception(error)
        return future


class WorkerPool:
    """Up to `size` processes, each started when there is work for it and replaced if it dies."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._tasks: queue.SimpleQueue[tuple[Future[Any], Any] | None] = queue.SimpleQueue()
        self._unfinished: set[Future[Any]] = set()
        self._workers: dict[threading.Thread, _Worker] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def submit(self, task: Callable[[], Any], time_limit: float | None) -> Pending:
        """The task must be picklable: a function of an importable module, or a partial of one."""
        future: Future[Any] = Future()
        self._unfinished.add(future)
        future.add_done_callback(self._unfinished.discard)
        self._tasks.put((future, (task, time_limit)))
        if len(self._workers) < min(self._size, len(self._unfinished)):
            worker = _Worker()
            thread = threading.Thread(target=self._feed, args=(worker,), daemon=True)
            thread.start()
            self._workers[thread] = worker
        return future

    def close(self) -> None:
        """Stop at once, dropping unfinished tasks."""
        for worker in self._workers.values():
            worker.dismiss()
            self._tasks.put(None)
        for thread in self._workers:
            thread.join()
        self._workers.clear()

    def _feed(self, worker: "_Worker") -> None:
        while job := self._tasks.get():
            future, request = job
            try:
                future.set_result(worker.run(*request))
            except Exception as error:
                future.set_exception(error)
        worker.reap()


class _Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._dismissed = False
        self._lock = threading.Lock()

    def run(self, task: Callable[[], Any], time_limit: float | None) -> Any:
        if self._process is None or self._process.poll() is not None:
            self._start()
        began = time.monotonic()
        try:
            return self._exchange(task, time_limit)
        except WorkerLost:
            if time_limit is not None and time.monotonic() - began >= time_limit:
                raise TimedOut from None
            raise

    def dismiss(self) -> None:
        with self._lock:
            self._dismissed = True
            if self._process is not None:
                self._process.kill()

    def reap(self) -> None:
        if self._process is not None:
            self._process.kill()
            with suppress(OSError), self._process:
                pass
            self._process = None

    def _start(self) -> None:
        environment = os.environ | _ONE_THREAD
        environment["PYTHONPATH"] = os.pathsep.join(path or os.curdir for path in sys.path)
        for _ in range(_START_ATTEMPTS):
            with suppress(WorkerLost, OSError):
                with self._lock:
                    self.reap()
                    if self._dismissed:
                        break
                    self._process = subprocess.Popen(
                        [sys.executable, "-P", "-c", _PROGRAM],
                        stdin=subprocess.PIPE,
                        stdout=subprocess.PIPE,
                        env=environment,
                    )
                self._exchange(os.getpid, None)
                return
        raise PPHarvestError(
            f"No worker process could be started with {sys.executable}. "
            "Check the free memory, and that ppharvest is installed for that Python."
        )

    def _exchange(self, task: Callable[[], Any], time_limit: float | None) -> Any:
        assert self._process and self._process.stdin and self._process.stdout
        request = pickle.dumps((task, time_limit))
        try:
            self._process.stdin.write(request)
            self._process.stdin.flush()
            succeeded, value = pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            with self._lock:
                self.reap()
            raise WorkerLost from None
        if not succeeded:
            raise value
        return value


@contextmanager
def fewer_collections() -> Iterator[None]:
    """A batch is a million small objects with no cycles, which Python would scan many times."""
    usual = gc.get_threshold()
    gc.set_threshold(2_000_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def serve() -> None:
    """A worker's life: run tasks from standard input until the parent closes it, or dies."""
    # Whatever a task reads or prints must stay out of the conversation.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    # Less sparing than `fewer_collections`, as cleaning a page does leave cycles behind.
    gc.set_threshold(50_000)
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            task, time_limit = pickle.load(requests)
            # This watchdog is a C thread: it ends the process even if the task holds the GIL.
            if time_limit is not None:
                faulthandler.dump_traceback_later(time_limit, exit=True, file=nowhere)
            try:
                reply = pickle.dumps((True, task()))
            except Exception as error:
                portable = error if isinstance(error, PPHarvestError) else RuntimeError(repr(error))
                reply = pickle.dumps((False, portable))
            faulthandler.cancel_dump_traceback_later()
            replies.write(reply)
            replies.flush()
    os._exit(0)


class BatchTask(Generic[Item, Result]):
    """A function under way on some items. If it fails, each item is tried again alone."""

    def __init__(
        self,
        executor: Executor,
        function: Callable[[list[Item]], Result],
        items: list[Item],
        time_limit: Callable[[list[Item]], float] | None = None,
    ) -> None:
        self.items = items
        self._executor, self._function, self._time_limit = executor, function, time_limit
        self._pending = self._submit(items)

    def _submit(self, items: list[Item]) -> Pending:
        limit = self._time_limit(items) if self._time_limit else None
        return self._executor.submit(partial(self._function, items), limit)

    def done(self) -> bool:
        return self._pending.done()

    def results(self) -> list[tuple[list[Item], Result | Exception]]:
        """Wait, then give the items with their result, or each with its own result or failure.

        A PPHarvestError is no one item's fault, so it is raised.
        """
        whole = _outcome(self._pending)
        if not isinstance(whole, Exception):
            return [(self.items, whole)]
        retries = [([item], self._submit([item])) for item in self.items]
        return [(alone, _outcome(pending)) for alone, pending in retries]


def _outcome(pending: Pending) -> Any:
    try:
        return pending.result()
    except PPHarvestError:
        raise
    except Exception as error:
        return error
