"""One shown walker's whole path, to scrub through.

Nothing is recorded live. The path is walked again from the walker's seed when it is asked for, by the
same kernel, so it is the very path that was on screen.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sierpinski.engine.kernels import paths
from sierpinski.engine.kernels.paths import CHUNK, DISTINCT, REACH, SHIFTS, STAYED, STEPS
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.walk.walkers import Walkers, draw_ticks, rates

_DRAWS_AT_ONCE = 32 * CHUNK


class Moments(NamedTuple):
    """A walker just after some of its steps, one row for each."""

    step: np.ndarray
    t: np.ndarray
    shift: np.ndarray  # (n, d), from the origin
    distinct: np.ndarray  # sites visited so far
    draw: np.ndarray  # draws made so far


class Line(NamedTuple):
    start: np.ndarray  # (n, d)
    end: np.ndarray
    t: np.ndarray
    residence: np.ndarray  # the mean residence time of the site last left
    gap: int  # 1 if this is the true path, or the length in sites that it is thinned to


def hop_odds(medium: Medium, site: np.ndarray) -> tuple[np.ndarray, float]:
    """The chance that the next move is along +x, -x, +y, ..., and the mean residence time (Appendix B)."""
    here, there = medium.sigma(site), medium.sigma(site + SHIFTS[: 2 * medium.dim, : medium.dim])
    weights = there / (here + there)
    return (weights / weights.sum(), 0.5 / weights.sum()) if weights.any() else (weights, np.inf)


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Immutable, so any thread may read it. Positions are displacements from `origin`."""

    medium: Medium
    origin: np.ndarray
    walker: int
    steps: int
    _codes: np.ndarray
    _marks: np.ndarray
    _ticks: np.ndarray  # the clock at each mark
    _costs: np.ndarray  # ticks for a draw, by surroundings

    def at(self, steps: np.ndarray | list[int]) -> Moments:
        steps = np.clip(np.asarray(steps, np.int64), 0, self.steps)
        chunk = np.maximum(np.searchsorted(self._marks[:, STEPS], steps) - 1, 0)
        marks, codes = self._marks[chunk].astype(np.int64), self._codes.reshape(-1, CHUNK)[chunk]
        moved = codes & 7 != STAYED
        made = np.cumsum(moved, axis=1) - moved < (steps - marks[:, STEPS])[:, None]
        counts = np.stack([(made & (codes & 7 == j)).sum(axis=1) for j in range(6)], axis=1)
        ticks = self._ticks[chunk] + (self._costs[codes >> 3 & 15] * made).sum(axis=1)
        return Moments(
            steps,
            np.maximum(ticks, 0) / TICKS,
            (marks[:, :3] + counts @ SHIFTS[:6])[:, : self.medium.dim],
            marks[:, DISTINCT] + (made & (codes >= paths.NEW)).sum(axis=1),
            chunk * CHUNK + made.sum(axis=1),
        )

    def step_at(self, t: float) -> int:
        """The last step completed by time `t`."""
        chunk = int(np.clip(np.searchsorted(self._ticks, t * TICKS) - 1, 0, len(self._marks) - 2))
        codes = self._codes[chunk * CHUNK : (chunk + 1) * CHUNK]
        done = self._ticks[chunk] + np.cumsum(self._costs[codes >> 3 & 15]) <= t * TICKS + 1e-6
        return min(self.steps, int(self._marks[chunk, STEPS] + (done & (codes & 7 != STAYED)).sum()))

    def every_step(self, first: int, last: int) -> tuple[np.ndarray, np.ndarray]:
        """(times, displacements) for the steps from `first` to `last`, inclusive."""
        ends = self.at([first, last])
        codes = self._codes[ends.draw[0] : ends.draw[1]]
        costs, moved = self._costs[codes >> 3 & 15], codes & 7 != STAYED
        times = ends.t[1] - (costs.sum() - np.cumsum(costs))[moved] / TICKS
        shifts = ends.shift[0] + np.cumsum(SHIFTS[codes[moved] & 7, : self.medium.dim], axis=0)
        return np.concatenate([ends.t[:1], times]), np.concatenate([ends.shift[:1], shifts])

    def bounds(self) -> np.ndarray:
        """The lowest and highest corner (2, d) of a box that holds the path."""
        if self.steps < 20 * CHUNK:
            points = self.every_step(0, self.steps)[1]
            return np.stack([points.min(axis=0), points.max(axis=0)])
        marks = self._marks[: int(self.at([self.steps]).draw[0] - 1) // CHUNK + 1]
        points, reach = marks[:, : self.medium.dim].T, marks[:, REACH]
        return np.array([[(row - reach).min() for row in points], [(row + reach).max() for row in points]])

    def _near(self, step: int, box: np.ndarray) -> tuple[np.ndarray, int, np.ndarray]:
        """The chunks up to `step` that may touch `box` (2, d), the draw to stop at, and the box in 3D."""
        end = int(self.at([step]).draw[0])
        marks = self._marks[: -(-end // CHUNK)]
        full = np.zeros((2, 3), np.int64)
        full[:, : self.medium.dim] = np.clip(box, -(2**18), 2**18)
        near = np.ones(len(marks), bool)
        for axis in range(self.medium.dim):
            near &= marks[:, axis] + marks[:, REACH] >= full[0, axis]
            near &= marks[:, axis] - marks[:, REACH] <= full[1, axis]
        return np.flatnonzero(near), end, full

    def line(self, step: int, box: np.ndarray, most: int) -> Line:
        """The path up to `step` inside `box`: true if it fits in `most` segments, and otherwise thinned."""
        chunks, end, full = self._near(step, box + np.array([[-2], [2]]))
        dim, out = self.medium.dim, np.empty((most, 7), np.int32)
        if len(chunks) > most // 2:  # so far out that the marks alone are enough
            stride = -(-len(chunks) // most)
            chunks = chunks[chunks % stride == 0][:most]
            start, stop = (self._marks[chunks, :dim], self._marks[np.minimum(chunks + stride, end // CHUNK), :dim])
            draws, gap = chunks * CHUNK, round((CHUNK * stride) ** 0.5)
        else:
            gap = 1
            while (count := paths.thin(self._codes, self._marks, chunks, end, full, gap, out)) < 0:
                gap = max(gap + 1, int(1.4 * gap), int((len(chunks) * CHUNK / most) ** 0.5 * 0.9))
            start, stop, draws = out[:count, :dim], out[:count, 3 : 3 + dim], out[:count, 6]
        times = np.interp(draws / CHUNK, np.arange(len(self._ticks)), self._ticks) / TICKS
        residence = 1 / np.maximum(rates(self.medium), 1e-30)[self._codes[draws] >> 3 & 15]
        return Line(start, stop, times, residence, gap)

    def visits(self, step: int, box: np.ndarray, most_across: int) -> tuple[np.ndarray, np.ndarray, int]:
        """(arrivals in each cell as [z,] y, x; the grid's lowest site; sites across a cell)."""
        chunks, end, full = self._near(step, box)
        bits = int(np.ceil(np.log2(max(1.0, (full[1] - full[0] + 1).max() / most_across))))
        corner = full[0] >> bits << bits
        grid = np.zeros((((full[1] - corner) >> bits) + 1)[::-1], np.int32)
        paths.count_visits(self._codes, self._marks, chunks, end, corner, bits, grid)
        if (corner <= 0).all() and (full[1] >= 0).all():
            grid[tuple((-corner >> bits)[::-1])] += 1  # the start
        return grid if self.medium.dim == 3 else grid[0], corner[: self.medium.dim], 1 << bits


class Replay:
    """Walks one walker again, a slice at a time. One thread owns it."""

    def __init__(
        self, medium: Medium, rule: str, origin: np.ndarray, walker: int, stream: np.ndarray, waited: float
    ) -> None:
        self.walker, self._medium, self._origin = walker, medium, origin
        self._walker = Walkers(medium, rule, origin[None], stream[None], count_draws=True)
        self._costs = draw_ticks(medium, rule)
        self._last = np.array([0, 0, 0, self._walker.first_surroundings[0]], np.int32)
        self._bricks, self._used = np.zeros((4 * _DRAWS_AT_ONCE, 2), np.uint64), 0
        self._codes = np.empty(0, np.uint8)
        self._marks = np.array([[0, 0, 0, 0, 1, 0]], np.int32)
        self._ticks = np.array([-waited * TICKS])
        self._chunks = 0
        self._extend()

    def _make_room(self, chunks: int) -> None:
        if chunks >= len(self._marks):  # copies, since other threads may be reading the old arrays
            room = chunks + chunks // 2
            self._codes = np.pad(self._codes, (0, room * CHUNK - len(self._codes)))
            self._marks = np.pad(self._marks, ((0, room + 1 - len(self._marks)), (0, 0)))
            self._ticks = np.pad(self._ticks, (0, room + 1 - len(self._ticks)))
        if self._used + _DRAWS_AT_ONCE > 0.8 * len(self._bricks):
            larger = np.zeros((2 * len(self._bricks), 2), np.uint64)
            paths.rehash(self._bricks, larger)
            self._bricks = larger

    def _extend(self) -> None:
        first, last = self._chunks, self._chunks + _DRAWS_AT_ONCE // CHUNK
        self._make_room(last)
        trace = np.vstack([self._last, self._walker.trace(np.full(_DRAWS_AT_ONCE, TICKS))[0, :, :, 0]])
        trace = np.ascontiguousarray(trace)
        self._used += paths.pack(trace, self._bricks, self._codes[first * CHUNK :], self._marks[first:])
        spent = self._costs[trace[:-1, 3]].reshape(-1, CHUNK).sum(axis=1)
        self._ticks[first + 1 : last + 1] = self._ticks[first] + np.cumsum(spent)
        self._last, self._chunks = trace[-1], last

    def upto(self, steps: int, most_draws: float = np.inf) -> Trajectory:
        """The first `steps` steps, or as many of them as `most_draws` more draws reach."""
        began = self._chunks
        while self._marks[self._chunks, STEPS] < steps and (self._chunks - began) * CHUNK < most_draws:
            self._extend()
        n = self._chunks
        return Trajectory(
            self._medium,
            self._origin,
            self.walker,
            min(steps, int(self._marks[n, STEPS])),
            self._codes[: n * CHUNK],
            self._marks[: n + 1],
            self._ticks[: n + 1],
            self._costs,
        )
