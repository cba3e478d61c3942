"""The ensemble, which runs batches of walks on a pool and adds them to one tally."""

import math
import time
from collections import deque
from dataclasses import replace

from sierpinski.engine.kernels.lanes import WIDTH
from sierpinski.engine.walk.batch import batches, run_batch
from sierpinski.engine.walk.pools import Pool, TallyFuture
from sierpinski.engine.walk.settings import SHORTEST, WalkSettings
from sierpinski.engine.walk.tally import Tally
from sierpinski.engine.walk.walkers import stop_flag

_WALKS_TO_PROVE_IMMOBILE = 10_000
_GRACE_SECONDS = 0.01  # past the deadline, in which batches that are already finished are still taken
_LEAST_SHARE_OF_FREE_STEPS = 0.25  # walkers on any connected medium with insulating holes make more than this


def prepare(settings: WalkSettings) -> None:
    """Compile or load the kernels, and build the tables, that these settings need."""
    run_batch(replace(settings, horizon=SHORTEST), range(WIDTH))


def free_steps(settings: WalkSettings, tally: Tally) -> int:
    """How many moves the tally's walks would have made on a lattice with no holes."""
    steps_per_time = 1 if settings.clock == "steps" else 2 * settings.medium.dim
    return tally.walks * settings.horizon * steps_per_time


def work_done(settings: WalkSettings, tally: Tally) -> float:
    """The computational cost of a tally, in moves.

    It grows with every walk, even where walkers hardly move, so any budget is met.
    """
    return max(tally.steps, _LEAST_SHARE_OF_FREE_STEPS * free_steps(settings, tally))


class Ensemble:
    """Runs batches of walks on a pool, and accumulates their tally.

    Batches are added strictly in order, so the tally is the same wherever they ran. One thread owns it.
    """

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

    @property
    def work(self) -> float:
        """The cost so far, as `work_done` counts it."""
        return work_done(self.settings, self.tally)

    def collect(self, seconds: float, steps: float = math.inf, work: float = math.inf) -> None:
        """Add finished batches for up to `seconds`, or until the tally holds `steps` or has cost `work`."""
        deadline = time.perf_counter() + seconds
        while self.tally.steps < steps and self.work < work:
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
        """Cancel the batches that are running or queued. The next `collect` walks them again."""
        self._stop[0] = 1
        while self._pending:
            self._pending.pop().cancel()
        self._stop = stop_flag()
        self._batches = batches(self.settings, self.tally.walks)
