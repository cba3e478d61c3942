"""Running a further measurement's batches of walks on threads, and adding them up by groups for the jackknife."""

import itertools
import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from sierpinski.engine.errors import InputError, positive, whole
from sierpinski.engine.measurement.diagnosis import diagnose_geometry
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import is_critical_cluster
from sierpinski.engine.progress import Progress
from sierpinski.engine.walk.pools import thread_count
from sierpinski.engine.walk.walkers import stop_flag

GROUPS = 64  # of walks. A batch has the same number in each.
DEFAULT_SECONDS = 5.0
_FEWEST_WALKS, _MOST_WALKS = 2 * GROUPS, 10**12
_WATCH_SECONDS = 0.1
_GROWTH_BETWEEN_PREVIEWS = 1.5

Batch = Callable[[int, np.ndarray], np.ndarray]  # from its number and a stop flag, to values (walks, ...)


class Budget(NamedTuple):
    """How much to walk. The same seed and `walks` give the same numbers on any machine; `seconds` gives no promise."""

    seconds: float | None = None
    walks: int | None = None  # the first whole batch past this is the last
    threads: int | None = None

    def limits(self) -> tuple[float, float]:
        """The seconds and the walks at which to stop, of which one is infinite. Raises InputError if they are bad."""
        thread_count(self.threads)
        if self.seconds is not None and self.walks is not None:
            raise InputError("give seconds or walks, not both")
        if self.walks is not None:
            return math.inf, whole("the number of walks", self.walks, _FEWEST_WALKS, _MOST_WALKS)
        return positive("the number of seconds", DEFAULT_SECONDS if self.seconds is None else self.seconds), math.inf


class Sums(NamedTuple):
    """Values that are summed over the walks of each group."""

    by_group: np.ndarray  # (GROUPS, ...)
    walks: int

    @property
    def means(self) -> np.ndarray:
        """The mean for one walk (1 + GROUPS, ...): from all groups, and then with each in turn left out."""
        total = self.by_group.sum(axis=0)
        return np.concatenate([[total / self.walks], (total - self.by_group) / (self.walks - self.walks / GROUPS)])


def growing_sums(batch: Batch, budget: Budget, progress: Progress) -> Iterator[Sums]:
    """Run batches 0, 1, 2 and so on, and yield their sums now and then as they grow, and at the end.

    Batches are added strictly in order, so a quick one never gets in ahead of a slow one.
    """
    (most_seconds, most_walks), threads = budget.limits(), thread_count(budget.threads)
    stop, numbers, began = stop_flag(), itertools.count(), time.perf_counter()
    pending: deque[Future[np.ndarray]] = deque()
    by_group, walks, share, next_preview = np.zeros(()), 0, 0.0, float(_FEWEST_WALKS)
    pool = ThreadPoolExecutor(threads, "walk")
    try:
        while share < 1 or walks < _FEWEST_WALKS:
            pending.extend(pool.submit(batch, next(numbers), stop) for _ in range(2 * threads - len(pending)))
            if wait([pending[0]], _WATCH_SECONDS).done:
                values = pending.popleft().result()
                by_group = by_group + values.reshape(-1, GROUPS, *values.shape[1:]).sum(axis=0)
                walks += len(values)
            share = min(1.0, max((time.perf_counter() - began) / most_seconds, walks / most_walks))
            progress(share)
            if walks >= next_preview and share < 1:
                next_preview = _GROWTH_BETWEEN_PREVIEWS * walks
                yield Sums(by_group, walks)
    finally:
        stop[0] = 1
        pool.shutdown(cancel_futures=True)
    yield Sums(by_group, walks)


def batch_size(draws_a_walk: float, draws_a_batch: float, most_walks: int) -> int:
    """The number of walks in a batch of about so many draws: a multiple of GROUPS."""
    return GROUPS * int(np.clip(draws_a_batch / draws_a_walk, GROUPS, most_walks) // GROUPS)


def why_no_exponent(medium: Medium, symbol: str) -> str | None:
    """A sentence on why a measured slope is not the exponent `symbol`, unless the medium is alike at every scale."""
    if blocked := diagnose_geometry(medium):
        return blocked.warning
    if medium.is_limit or medium.is_uniform or is_critical_cluster(medium):
        return None
    return f"This medium has a largest hole, past which diffusion is normal, so no single {symbol} describes it."
