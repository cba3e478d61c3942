"""Where batches run: threads by default, or a Dask cluster."""

import concurrent.futures
import contextlib
import os
import sys
import threading
from typing import Any, Protocol

import numpy as np

from sierpinski.engine.errors import InputError, whole
from sierpinski.engine.walk.batch import run_batch
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.engine.walk.tally import Tally


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool(Protocol):
    @property
    def slots(self) -> int:
        """How many batches to keep in flight."""

    def submit(self, settings: WalkSettings, walks: range, stop: np.ndarray) -> Any:
        """A future with a `cancel` method."""

    def result(self, future: Any, timeout: float) -> Tally | None: ...

    def close(self) -> None: ...


def _yield_the_processor() -> None:
    if sys.platform == "linux":  # elsewhere a priority belongs to the whole process
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)


class Threads:
    """Serial kernels on a pool: numba's own `parallel` aborts if two threads enter it (numba 9327)."""

    def __init__(self, threads: int | None = None, background: bool = False) -> None:
        count = cores() if threads is None else whole("the number of threads", threads, 1, 1024)
        self.slots = 2 * count + 1
        self._executor = concurrent.futures.ThreadPoolExecutor(
            count, "walk", _yield_the_processor if background else None
        )

    def submit(self, settings: WalkSettings, walks: range, stop: np.ndarray) -> Any:
        return self._executor.submit(run_batch, settings, walks, stop)

    def result(self, future: Any, timeout: float) -> Tally | None:
        try:
            return future.result(timeout)
        except TimeoutError:
            return None

    def close(self) -> None:
        self._executor.shutdown(cancel_futures=True)


class Cluster:
    """The scheduler runs a lost batch again from its seed, so a worker's death changes no number."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('--scheduler needs Dask: in the checkout, run pip install ".[cluster]"') from None
        try:
            self._client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self._shared: dict[WalkSettings, Any] = {}
        self._slots, self._asked = 0, 0

    @property
    def slots(self) -> int:
        if self._asked % 64 == 0 or self._slots <= 4:  # workers come and go
            self._slots = 3 * sum(self._client.nthreads().values()) + 1
        self._asked += 1
        return self._slots

    def submit(self, settings: WalkSettings, walks: range, stop: np.ndarray) -> Any:
        if settings not in self._shared:  # a task, since scattered data would die with its worker
            self._shared[settings] = self._client.submit(_itself, settings, pure=False)
        return self._client.submit(run_batch, self._shared[settings], walks, pure=False, priority=-walks.start)

    def result(self, future: Any, timeout: float) -> Tally | None:
        from distributed import KilledWorker

        try:
            return future.result(max(timeout, 0.01))
        except TimeoutError:
            return None
        except concurrent.futures.CancelledError:
            raise InputError("the connection to the Dask scheduler was lost") from None
        except (KilledWorker, ImportError) as error:
            raise InputError(f"the Dask workers cannot run a batch; is Sierpinski installed there? {error}") from None

    def close(self) -> None:
        self._client.close()


def _itself(settings: WalkSettings) -> WalkSettings:
    return settings
