"""A growing tally, fed by batches in flight."""

import time
from collections import deque
from typing import Any

import numpy as np

from sierpinski.engine.walk.batch import batches, run_batch
from sierpinski.engine.walk.pools import Pool
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.engine.walk.tally import Tally


def prepare(settings: WalkSettings) -> None:
    """Compile or load the kernels, and build the tables, that these settings need."""
    run_batch(WalkSettings(settings.medium, settings.rule, settings.clock, horizon=4), range(16))


class Ensemble:
    """Batches are added strictly in order, so the tally is the same wherever they ran. One thread owns it."""

    def __init__(self, settings: WalkSettings, pool: Pool, tally: Tally | None = None) -> None:
        self.settings, self._pool = settings, pool
        self.tally = Tally.empty(settings) if tally is None else tally
        self._flying: deque[Any] = deque()
        self._stop = np.zeros(1, np.uint8)
        self._batches = batches(settings, self.tally.walks)

    @property
    def immobile(self) -> bool:
        """Whether no walker can move, so that no number of steps would ever be reached."""
        return self.tally.walks > 10_000 and not self.tally.steps

    def collect(self, seconds: float, steps: float = np.inf) -> None:
        """Add finished batches for up to `seconds`, or until the tally holds `steps`."""
        deadline = time.perf_counter() + seconds
        while self.tally.steps < steps:
            for _ in range(self._pool.slots - len(self._flying)):
                self._flying.append(self._pool.submit(self.settings, next(self._batches), self._stop))
            left = deadline - time.perf_counter()
            tally = self._pool.result(self._flying[0], max(left, 0))
            if tally is None:
                return
            self._flying.popleft()
            self.tally += tally
            if left < -0.01:
                return

    def rest(self) -> None:
        """Drop the batches in flight. The next `collect` walks them again."""
        self._stop[0] = 1
        while self._flying:
            self._flying.pop().cancel()
        self._stop = np.zeros(1, np.uint8)
        self._batches = batches(self.settings, self.tally.walks)
