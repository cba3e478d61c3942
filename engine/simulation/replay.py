"""Walking a shown walker again, to get its whole path.

Nothing is recorded live. The same kernel starts from the same seed, so it is the very path that was on screen.
"""

import numpy as np

from sierpinski.engine.kernels import paths
from sierpinski.engine.kernels.paths import CHUNK, STEPS
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.kernels.walk import SURROUNDINGS
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation.trajectory import Trajectory
from sierpinski.engine.walk.walkers import TICK_SLACK, Walkers, draw_ticks

_DRAWS_AT_ONCE = 32 * CHUNK


class Replay:
    """Walks one walker again, a slice at a time. One thread owns it.

    `stream` (4,) is its first random state, and `waited` the time that it had spent on `origin` at the start.
    """

    def __init__(
        self, medium: Medium, rule: str, origin: np.ndarray, walker: int, stream: np.ndarray, waited: float
    ) -> None:
        self.walker = walker
        self._medium = medium
        self._origin = origin
        self._walkers = Walkers(medium, rule, origin[None], stream[None], count_draws=True)
        self._costs = draw_ticks(medium, rule)
        self._last_row = np.array([0, 0, 0, self._walkers.first_surroundings[0]], np.int32)  # of the trace
        self._codes = np.empty(0, np.uint8)
        self._marks = np.zeros((1, paths.MARK_COLUMNS), np.int32)
        self._ticks = np.array([-waited * TICKS])
        self._chunks = 0
        self._extend()

    def _make_room(self, chunks: int) -> None:
        if chunks >= len(self._marks):  # copies, since other threads may be reading the old arrays
            room = chunks + chunks // 2
            self._codes = np.pad(self._codes, (0, room * CHUNK - len(self._codes)))
            self._marks = np.pad(self._marks, ((0, room + 1 - len(self._marks)), (0, 0)))
            self._ticks = np.pad(self._ticks, (0, room + 1 - len(self._ticks)))

    def _extend(self) -> None:
        """Make and pack _DRAWS_AT_ONCE more draws."""
        first = self._chunks
        last = first + _DRAWS_AT_ONCE // CHUNK
        self._make_room(last)
        new_rows = self._walkers.trace(np.full(_DRAWS_AT_ONCE, TICKS))[0, :, :, 0]  # the first block's first lane
        trace = np.ascontiguousarray(np.vstack([self._last_row, new_rows]))
        paths.pack(trace, self._codes[first * CHUNK :], self._marks[first:])
        chunk_ticks = self._costs[trace[:-1, SURROUNDINGS]].reshape(-1, CHUNK).sum(axis=1)
        self._ticks[first + 1 : last + 1] = self._ticks[first] + np.cumsum(chunk_ticks)
        self._last_row = trace[-1]
        self._chunks = last

    def until(self, time: float, most_draws: float = np.inf) -> Trajectory | None:
        """The trajectory as far as `time`, or None if that takes more than `most_draws` more draws."""
        began = self._chunks
        while self._ticks[self._chunks] <= time * TICKS + TICK_SLACK:
            if (self._chunks - began) * CHUNK >= most_draws:
                return None
            self._extend()
        return self.upto(int(self._marks[self._chunks, STEPS])).between(0, time)

    def upto(self, steps: int, most_draws: float = np.inf) -> Trajectory:
        """The trajectory of the first `steps` steps, or of as many of them as `most_draws` more draws reach."""
        began = self._chunks
        while self._marks[self._chunks, STEPS] < steps and (self._chunks - began) * CHUNK < most_draws:
            self._extend()
        chunks = self._chunks
        return Trajectory(
            medium=self._medium,
            origin=self._origin,
            walker=self.walker,
            steps=min(steps, int(self._marks[chunks, STEPS])),
            _codes=self._codes[: chunks * CHUNK],
            _marks=self._marks[: chunks + 1],
            _ticks=self._ticks[: chunks + 1],
            _costs=self._costs,
        )
