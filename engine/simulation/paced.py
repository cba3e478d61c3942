"""An ensemble that is held to an amount of work, as films and slides need."""

import time

from sierpinski.engine.walk.ensemble import Ensemble
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.engine.walk.tally import Tally

_GRACE_SECONDS = 0.01  # past the deadline, in which batches that are already finished are still taken


def work_of(settings: WalkSettings, tally: Tally) -> int:
    """A tally's cost in steps: its moves, but at least one for each unit of time that was walked.

    Walkers that sit in highly conducting holes or on lone sites hardly move, so their moves alone would never add up.
    """
    return max(tally.steps, tally.walks * settings.horizon)


class PacedEnsemble(Ensemble):
    """It stops at the same batch on any machine, and on any medium it gets there."""

    @property
    def work(self) -> int:
        return work_of(self.settings, self.tally)

    def work_towards(self, work: float, seconds: float) -> None:
        """Add finished batches for up to `seconds`, or until so much `work` is done."""
        deadline = time.perf_counter() + seconds
        while self.work < work:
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
