"""Run the learner's tasks on a Dask cluster."""

import pickle
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple, Self

from ppharvest import __version__
from ppharvest.errors import PPHarvestError, UsageError
from ppharvest.workers import Pending, WorkerLost, WorkerPool

CONNECT_SECONDS = 10
# How long the cluster may have no worker before the run gives up.
IDLE_SECONDS = 60


class Cluster:
    """Sends pages to the workers and takes counts back, so they need no shared files."""

    def __init__(self, address: str) -> None:
        try:
            distributed = import_module("distributed")
        except ImportError as error:
            raise UsageError("--scheduler needs Dask: pip install 'ppharvest[dask]'.") from error
        self._address = address
        self._killed_worker: type[Exception] = distributed.KilledWorker
        try:
            self._client: Any = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise PPHarvestError(
                f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, "
                "and give the address that it prints."
            ) from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def size(self) -> int:
        """How many tasks it runs at once, as soon as it has a worker."""
        try:
            self._client.wait_for_workers(1, timeout=IDLE_SECONDS)
            return max(1, sum(self._client.nthreads().values()))
        except Exception as error:
            raise self._lost(error) from error

    def submit(self, task: Callable[[], Any], time_limit: float | None) -> Pending:
        # As bytes, the task is not searched for other tasks, nor opened by a mismatched worker.
        try:
            future = self._client.submit(
                _run, __version__, pickle.dumps(task), time_limit, pure=False
            )
        except Exception as error:
            raise self._lost(error) from error
        return _Remote(future, self)

    def wait(self, future: Any) -> Any:
        """Dask gives a dead worker's tasks to another; this notices when none is left."""
        while True:
            try:
                succeeded, value = future.result(timeout=1)
            except TimeoutError:
                self.size()
                continue
            except self._killed_worker as error:
                raise WorkerLost from error
            except (Exception, CancelledError) as error:
                raise self._lost(error) from error
            if not succeeded:
                raise value
            return value

    def _lost(self, error: BaseException) -> PPHarvestError:
        return PPHarvestError(
            f"The Dask cluster at {self._address} cannot go on ({error}). It needs a worker with "
            f"ppharvest {__version__} installed. The same command then goes on from here."
        )


class _Remote(NamedTuple):
    future: Any
    cluster: Cluster

    def done(self) -> bool:
        return bool(self.future.done())

    def result(self) -> Any:
        return self.cluster.wait(self.future)


def _run(version: str, task: bytes, time_limit: float | None) -> tuple[bool, Any]:
    """Dask cannot stop a thread that hangs, so each of its threads works through a subprocess."""
    if version != __version__:
        raise RuntimeError(f"a worker has ppharvest {__version__}")
    try:
        return True, _helper(threading.get_ident()).submit(pickle.loads(task), time_limit).result()
    except Exception as error:
        return False, error


@cache
def _helper(thread: int) -> WorkerPool:
    return WorkerPool(1)
