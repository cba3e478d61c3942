"""Where batches run: threads by default, or a Dask cluster."""

import concurrent.futures
import contextlib
import hashlib
import logging
import os
import platform
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Protocol

import numpy as np

from sierpinski.engine.errors import InputError, whole
from sierpinski.engine.kernels.lanes import WIDTH
from sierpinski.engine.walk import priority
from sierpinski.engine.walk.batch import run_batch
from sierpinski.engine.walk.settings import SHORTEST, WalkSettings
from sierpinski.engine.walk.tally import Tally
from sierpinski.engine.walk.walkers import stop_flag

_MOST_THREADS = 1024
_CONNECT_SECONDS = 10
_SILENT_SECONDS = 30  # a scheduler that answers nothing for so long is taken as lost
_CLOSE_LOST_SECONDS = 1
_SHORTEST_WAIT_SECONDS = 0.01  # for a result from Dask
_SLOTS_PER_DASK_THREAD = 3
_POLL_SECONDS = 0.2
_DECIDING_FOLDERS = ("kernels", "media", "walk")
_USES_BETWEEN_RECOUNTS = 64  # uses of `slots` between recounts of a cluster's threads


def cores() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def spare_cores() -> int:
    """How many threads may walk beside the window. One core is left for drawing, which may be done in software."""
    return max(1, cores() - 1)


def thread_count(threads: int | None) -> int:
    """The validated number of threads to use. None means one for each core."""
    return cores() if threads is None else whole("the number of threads", threads, 1, _MOST_THREADS)


class TallyFuture(Protocol):
    """A batch that has been submitted: what the futures of Python and of Dask have in common."""

    def result(self, timeout: float) -> Tally: ...

    def cancel(self) -> object: ...


class Pool(Protocol):
    """The interface of a pool that runs batches of walks: local threads or a Dask cluster."""

    @property
    def slots(self) -> int:
        """How many batches to keep in flight."""

    def submit(self, settings: WalkSettings, walks: range, stop: np.ndarray) -> TallyFuture:
        """Start a batch. Setting `stop[0]` ends it early, if it runs in this process."""

    def result(self, future: TallyFuture, timeout: float) -> Tally | None:
        """The batch's tally, or None if it is not ready within `timeout` seconds."""

    def close(self) -> None: ...


class Threads:
    """A pool that runs batches on local threads.

    The kernels are serial, since numba's own `parallel` aborts if two threads enter it (numba 9327).
    """

    def __init__(self, threads: int | None = None, background: bool = False) -> None:
        count = thread_count(threads)
        self.slots = 2 * count + 1
        self._executor = concurrent.futures.ThreadPoolExecutor(
            count, thread_name_prefix="walk", initializer=priority.lower_this_thread if background else None
        )

    def submit(self, settings: WalkSettings, walks: range, stop: np.ndarray) -> TallyFuture:
        return self._executor.submit(run_batch, settings, walks, stop)

    def result(self, future: TallyFuture, timeout: float) -> Tally | None:
        try:
            return future.result(timeout)
        except TimeoutError:
            return None

    def close(self) -> None:
        self._executor.shutdown(cancel_futures=True)


class _DaskBatch:
    """A Dask future that can be cancelled even if the scheduler has gone."""

    def __init__(self, future: TallyFuture) -> None:
        self._future = future

    def result(self, timeout: float) -> Tally:
        return self._future.result(timeout)

    def cancel(self) -> None:
        with contextlib.suppress(Exception):  # a client that is closing raises errors of many kinds
            self._future.cancel()


class Cluster:
    """A pool that runs batches on a Dask cluster.

    The scheduler runs a lost batch again from its seed, so a worker's death changes no number.
    """

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('--scheduler needs Dask: in the checkout, run pip install ".[cluster]"') from None
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self._shared: dict[WalkSettings, distributed.Future] = {}
        self._slots = 0
        self._uses = 0
        self._address, self._was_idle = address, False
        self._is_lost = False

    @contextlib.contextmanager
    def _loss_reported(self) -> Iterator[None]:
        """Turns the many errors by which Dask tells of a lost scheduler into one InputError."""
        try:
            if self._client.status != "running":
                raise ConnectionError
            yield
        except InputError:
            raise
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | concurrent.futures.CancelledError):
                raise
            self._is_lost = True
            raise InputError(f"the connection to the Dask scheduler at {self._address} was lost") from None

    def _threads(self) -> int:
        """The total number of threads on the cluster's workers.

        `Client.nthreads` would wait for ever on a machine that has gone silent.
        """
        with self._loss_reported():
            return sum(self._client.sync(self._client.scheduler.ncores, callback_timeout=_SILENT_SECONDS).values())

    def _note_if_idle(self) -> None:
        """Print a message, once, when the cluster has no workers."""
        is_idle = not self._threads()
        if is_idle and not self._was_idle:
            print(f"Waiting for a Dask worker to join {self._address}…", file=sys.stderr, flush=True)
        self._was_idle = is_idle

    def wait_for_a_worker(self, settings: WalkSettings, gives_up: Callable[[], object]) -> None:
        """Block until a worker has compiled its kernels, or until `gives_up` returns true."""
        trial = self.submit(replace(settings, horizon=SHORTEST), range(WIDTH), stop_flag())
        while self.result(trial, _POLL_SECONDS) is None and not gives_up():
            pass

    @property
    def slots(self) -> int:
        at_most_one_thread = self._slots <= _SLOTS_PER_DASK_THREAD + 1
        if at_most_one_thread or self._uses % _USES_BETWEEN_RECOUNTS == 0:  # workers come and go
            self._slots = _SLOTS_PER_DASK_THREAD * self._threads() + 1
        self._uses += 1
        return self._slots

    def submit(self, settings: WalkSettings, walks: range, stop: np.ndarray) -> TallyFuture:
        with self._loss_reported():
            # Send the settings as a task, since scattered data would be lost with its worker
            if settings not in self._shared:
                self._shared[settings] = self._client.submit(_itself, settings, pure=False)
            arguments = code_digest(), self._shared[settings], walks
            return _DaskBatch(self._client.submit(_run_batch_if_alike, *arguments, pure=False, priority=-walks.start))

    def result(self, future: TallyFuture, timeout: float) -> Tally | None:
        from distributed import KilledWorker

        try:
            with self._loss_reported(), contextlib.suppress(TimeoutError):
                return future.result(max(timeout, _SHORTEST_WAIT_SECONDS))
        except (KilledWorker, ImportError, AttributeError) as error:
            raise InputError(f"the Dask workers cannot run a batch; do they have this Sierpinski? {error}") from None
        self._note_if_idle()
        return None

    def close(self) -> None:
        """Disconnect from the cluster.

        It never raises, since that would lose the run. Dask's own tracebacks about a lost scheduler are not shown.
        """
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, log.disabled or self._is_lost
        with contextlib.suppress(Exception):
            self._client.close(timeout=_CLOSE_LOST_SECONDS if self._is_lost else _CONNECT_SECONDS)
        log.disabled = was_disabled


@cache
def code_digest() -> str:
    """A hash of all the source code that decides a batch's tally.

    The files are read as text, since line endings may differ between machines.
    """
    engine = Path(__file__).parents[1]
    sources = [path for folder in _DECIDING_FOLDERS for path in sorted((engine / folder).glob("*.py"))]
    return hashlib.sha1("".join(path.read_text("utf-8") for path in sources).encode()).hexdigest()


def _run_batch_if_alike(digest: str, settings: WalkSettings, walks: range) -> Tally:
    """Run a batch on a Dask worker, if the worker's code matches `digest`.

    That is checked for every batch, since workers may join at any time.
    """
    if digest != code_digest():
        raise InputError(f"the Dask worker on {platform.node()} has other kernels: install this Sierpinski there")
    return run_batch(settings, walks)


def _itself(settings: WalkSettings) -> WalkSettings:
    return settings
