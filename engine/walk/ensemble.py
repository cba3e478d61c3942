"""A growing tally, fed by batches in flight."""

import math
import time
from collections import deque

from sierpinski.engine.kernels.lanes import WIDTH
from sierpinski.engine.walk.batch import batches, run_batch
from sierpinski.engine.walk.pools import Pool, TallyFuture
from sierpinski.engine.walk.settings import SHORTEST, WalkSettings
from sierpinski.engine.walk.tally import Tally
from sierpinski.engine.walk.walkers import stop_flag

_WALKS_TO_PROVE_IMMOBILE = 10_000
_GRACE_SECONDS = 0.01  # past the deadline, in which batches that are already finished are still taken


def prepare(settings: WalkSettings) -> None:
    """Compile or load the kernels, and build the tables, that these settings need."""
    run_batch(WalkSettings(settings.medium, settings.rule, settings.clock, horizon=SHORTEST), range(WIDTH))


class Ensemble:
    """Batches are added strictly in order, so the tally is the same wherever they ran. One thread owns it."""

    def __init__(self, settings: WalkSettings, pool: Pool, tally: Tally | None = None) -> None:
        self.settings = settings
        self._pool = pool
        self.tally = Tally.empty(settings) if tally is None else tally
        self._pending: deque[TallyFuture] = deque()
        self._stop = stop_flag()
        self._batches = batches(settings, self.tally.walks)

    @property
    def immobile(self) -> bool:
        """Whether no walker can move, so that no number of steps would ever be reached."""
        return self.tally.walks > _WALKS_TO_PROVE_IMMOBILE and not self.tally.steps

    def collect(self, seconds: float, steps: float = math.inf) -> None:
        """Add finished batches for up to `seconds`, or until the tally holds `steps`."""
        deadline = time.perf_counter() + seconds
        while self.tally.steps < steps:
            for _ in range(self._pool.slots - len(self._pending)):
                self._pending.append(self._pool.submit(self.settings, next(self._batches), self._stop))
            left = deadline - time.perf_counter()
            tally = self._pool.result(self._pending[0], max(left, 0))
            if tally is None:
                return
            self._pending.popleft()
            self.tally += tally
            if left < -_GRACE_SECONDS:
                return

    def rest(self) -> None:
        """Drop the batches in flight. The next `collect` walks them again."""
        self._stop[0] = 1
        while self._pending:
            self._pending.pop().cancel()
        self._stop = stop_flag()
        self._batches = batches(self.settings, self.tally.walks)
