"""One shown walker's whole path, to scrub through.

Nothing is recorded live. The path is walked again from the walker's seed when it is asked for, by the
same kernel, so it is the very path that was on screen.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sierpinski.engine.kernels import paths
from sierpinski.engine.kernels.paths import CHUNK, DISTINCT, REACH, SHIFTS, STEPS
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.kernels.walk import SURROUNDINGS
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.walk.walkers import Walkers, draw_ticks, rates

_DRAWS_AT_ONCE = 32 * CHUNK
_FULLEST_TABLE = 0.8  # the share of the hash table of visited sites that may be in use
_SAMPLED_FOR_THE_MIDDLE = 64  # steps
_MOST_STEPS_FOR_EXACT_BOUNDS = 20 * CHUNK
_FARTHEST = 2**18  # sites from the origin; boxes are cut to this, so that the kernels can pack their coordinates
_LINE_MARGIN = 2  # sites around a box, so that a line runs out of it rather than stopping short
_TICK_SLACK = 1e-6  # for the rounding in a sum of real ticks
_LOWEST_RATE = 1e-30  # for a site with no way out
_GAP_GROWTH = 1.4  # at least, from one try at thinning to the next
_GAP_CAUTION = 0.9  # a try starts a little short of the gap that a free walk would need


class Moments(NamedTuple):
    """A walker just after some of its steps, one row for each."""

    step: np.ndarray
    t: np.ndarray
    shift: np.ndarray  # (n, d), from the origin
    distinct: np.ndarray  # sites visited so far
    draw: np.ndarray  # draws made so far


class Line(NamedTuple):
    """Segments of a path, one row for each, as displacements from the origin."""

    start: np.ndarray  # (n, d)
    end: np.ndarray
    t: np.ndarray
    residence: np.ndarray  # the mean residence time of the site last left
    gap: int  # 1 if this is the true path, or the length in sites that it is thinned to


class Visits(NamedTuple):
    """How often a walker arrived in each cell of a grid."""

    arrivals: np.ndarray  # int32 [z,] y, x
    corner: np.ndarray  # (d,) the grid's lowest site, from the origin
    cell: int  # sites across a cell


class _Search(NamedTuple):
    """The part of a path that may touch a box."""

    chunks: np.ndarray
    end: int  # the draw to stop at
    box: np.ndarray  # (2, 3): the lowest and highest corner, in 3D whatever the medium


class _Segments(NamedTuple):
    start: np.ndarray
    end: np.ndarray
    draw: np.ndarray  # that dates each
    gap: int


def hop_odds(medium: Medium, site: np.ndarray) -> tuple[np.ndarray, float]:
    """The chance that the next move is along +x, -x, +y, ..., and the mean residence time (Appendix B)."""
    neighbours = site + SHIFTS[: 2 * medium.dim, : medium.dim]
    here, there = medium.sigma(site), medium.sigma(neighbours)
    weights = there / (here + there)
    if not weights.any():
        return weights, np.inf
    return weights / weights.sum(), 0.5 / weights.sum()


@dataclass(frozen=True, eq=False)
class Trajectory:
    """The first `steps` steps of a shown walker. Immutable, so any thread may read it.

    Positions are displacements from `origin`, in sites. A step is a draw that moved the walker.
    """

    medium: Medium
    origin: np.ndarray
    walker: int
    steps: int
    _codes: np.ndarray  # a byte for each draw, as `kernels.paths` packs them
    _marks: np.ndarray  # (chunks + 1, MARK_COLUMNS)
    _ticks: np.ndarray  # the clock at each mark
    _costs: np.ndarray  # ticks for a draw, by surroundings

    def _draw_ticks(self, codes: np.ndarray) -> np.ndarray:
        return self._costs[paths.surroundings(codes)]

    def _draws_by(self, step: int) -> int:
        return int(self.at([step]).draw[0])

    def at(self, steps: np.ndarray | list[int]) -> Moments:
        """The walker just after each of `steps`. Step 0 is the start."""
        steps = np.clip(np.asarray(steps, np.int64), 0, self.steps)
        chunk = np.maximum(np.searchsorted(self._marks[:, STEPS], steps) - 1, 0)
        marks = self._marks[chunk].astype(np.int64)
        codes = self._codes.reshape(-1, CHUNK)[chunk]

        # Each row is the chunk in which one of the steps falls, and `made` flags its draws up to that step.
        moved = paths.moved(codes)
        steps_before_draw = np.cumsum(moved, axis=1) - moved
        made = steps_before_draw < (steps - marks[:, STEPS])[:, None]

        directions = paths.directions(codes)
        taken = np.stack([(made & (directions == direction)).sum(axis=1) for direction in range(len(SHIFTS))], axis=1)
        shifts = marks[:, :3] + taken @ SHIFTS
        ticks = self._ticks[chunk] + (self._draw_ticks(codes) * made).sum(axis=1)
        return Moments(
            step=steps,
            t=np.maximum(ticks, 0) / TICKS,  # the clock starts below 0, part-way through the first residence
            shift=shifts[:, : self.medium.dim],
            distinct=marks[:, DISTINCT] + (made & paths.reached_new_site(codes)).sum(axis=1),
            draw=chunk * CHUNK + made.sum(axis=1),
        )

    def step_at(self, t: float) -> int:
        """The last step completed by time `t`."""
        last_chunk = len(self._marks) - 2
        chunk = int(np.clip(np.searchsorted(self._ticks, t * TICKS) - 1, 0, last_chunk))
        codes = self._codes[chunk * CHUNK : (chunk + 1) * CHUNK]
        done = self._ticks[chunk] + np.cumsum(self._draw_ticks(codes)) <= t * TICKS + _TICK_SLACK
        return min(self.steps, int(self._marks[chunk, STEPS] + (done & paths.moved(codes)).sum()))

    def every_step(self, first: int, last: int) -> tuple[np.ndarray, np.ndarray]:
        """Times (n,) and displacements (n, d) for the steps from `first` to `last`, inclusive."""
        ends = self.at([first, last])
        first_draw, last_draw = ends.draw
        first_time, last_time = ends.t
        first_shift, _ = ends.shift
        codes = self._codes[first_draw:last_draw]
        moved = paths.moved(codes)
        ticks = self._draw_ticks(codes)
        ticks_to_go = ticks.sum() - np.cumsum(ticks)  # counted back from the end, since the start's time is cut at 0
        times = last_time - ticks_to_go[moved] / TICKS
        shifts = first_shift + np.cumsum(SHIFTS[paths.directions(codes[moved]), : self.medium.dim], axis=0)
        return np.concatenate([[first_time], times]), np.concatenate([[first_shift], shifts])

    def bounds(self) -> np.ndarray:
        """The lowest and highest corner (2, d) of a box that holds the path."""
        if self.steps < _MOST_STEPS_FOR_EXACT_BOUNDS:
            _, points = self.every_step(0, self.steps)
            return np.stack([points.min(axis=0), points.max(axis=0)])
        marks = self._marks_before(self._draws_by(self.steps))
        reach = marks[:, REACH]
        lowest = [(marks[:, axis] - reach).min() for axis in range(self.medium.dim)]
        highest = [(marks[:, axis] + reach).max() for axis in range(self.medium.dim)]
        return np.array([lowest, highest])

    def middle_site(self) -> np.ndarray:
        """A site (d,) of the path that lies in the thick of it."""
        sample = self.at(np.linspace(0, self.steps, _SAMPLED_FOR_THE_MIDDLE).astype(np.int64)).shift
        return sample[np.linalg.norm(sample - np.median(sample, axis=0), axis=1).argmin()]

    def _marks_before(self, draw: int) -> np.ndarray:
        return self._marks[: math.ceil(draw / CHUNK)]

    def _search(self, step: int, box: np.ndarray) -> _Search:
        """The chunks up to `step` that may touch `box` (2, d)."""
        end = self._draws_by(step)
        marks = self._marks_before(end)
        box_3d = np.zeros((2, 3), np.int64)
        box_3d[:, : self.medium.dim] = np.clip(box, -_FARTHEST, _FARTHEST)
        low, high = box_3d
        near = np.ones(len(marks), bool)
        for axis in range(self.medium.dim):
            near &= marks[:, axis] + marks[:, REACH] >= low[axis]
            near &= marks[:, axis] - marks[:, REACH] <= high[axis]
        return _Search(np.flatnonzero(near), end, box_3d)

    def _between_marks(self, search: _Search, most: int) -> _Segments:
        """For a view so far out that the marks alone are enough."""
        stride = math.ceil(len(search.chunks) / most)
        chunks = search.chunks[search.chunks % stride == 0][:most]
        following = np.minimum(chunks + stride, search.end // CHUNK)
        return _Segments(
            start=self._marks[chunks, : self.medium.dim],
            end=self._marks[following, : self.medium.dim],
            draw=chunks * CHUNK,
            gap=round((CHUNK * stride) ** 0.5),
        )

    def _thinned(self, search: _Search, most: int) -> _Segments:
        """The true path, or failing that ever longer segments, until there are no more than `most`."""
        rows = np.empty((most, paths.SEGMENT_COLUMNS), np.int32)
        free_gap = (len(search.chunks) * CHUNK / most) ** 0.5  # a free walk takes gap² steps to go that far
        gap = 1
        while (count := paths.thin(self._codes, self._marks, search.chunks, search.end, search.box, gap, rows)) < 0:
            gap = max(gap + 1, int(_GAP_GROWTH * gap), int(_GAP_CAUTION * free_gap))
        dim = self.medium.dim
        return _Segments(
            start=rows[:count, paths.SEGMENT_START : paths.SEGMENT_START + dim],
            end=rows[:count, paths.SEGMENT_END : paths.SEGMENT_END + dim],
            draw=rows[:count, paths.SEGMENT_DRAW],
            gap=gap,
        )

    def line(self, step: int, box: np.ndarray, most: int) -> Line:
        """The path up to `step` inside `box` (2, d): true if it fits in `most` segments, and otherwise thinned."""
        search = self._search(step, box + np.array([[-_LINE_MARGIN], [_LINE_MARGIN]]))
        far_out = len(search.chunks) > most // 2
        segments = self._between_marks(search, most) if far_out else self._thinned(search, most)
        times = np.interp(segments.draw / CHUNK, np.arange(len(self._ticks)), self._ticks) / TICKS
        rate = np.maximum(rates(self.medium), _LOWEST_RATE)[paths.surroundings(self._codes[segments.draw])]
        return Line(start=segments.start, end=segments.end, t=times, residence=1 / rate, gap=segments.gap)

    def visits(self, step: int, box: np.ndarray, most_across: int) -> Visits:
        """The arrivals up to `step` in `box` (2, d), on a grid about `most_across` cells wide at most."""
        search = self._search(step, box)
        low, high = search.box
        bits = math.ceil(math.log2(max(1.0, (high - low + 1).max() / most_across)))
        cell = 2**bits
        corner = low // cell * cell
        cells_along = (high - corner) // cell + 1
        grid = np.zeros(cells_along[::-1], np.int32)
        paths.count_visits(self._codes, self._marks, search.chunks, search.end, corner, bits, grid)
        if (corner <= 0).all() and (high >= 0).all():  # the start counts as a visit too
            x, y, z = -corner // cell
            grid[z, y, x] += 1
        return Visits(grid if self.medium.dim == 3 else grid[0], corner[: self.medium.dim], cell)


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
        self._bricks = np.zeros((4 * _DRAWS_AT_ONCE, 2), np.uint64)  # the hash table of visited sites
        self._bricks_used = 0
        self._codes = np.empty(0, np.uint8)
        self._marks = np.zeros((1, paths.MARK_COLUMNS), np.int32)
        self._marks[0, DISTINCT] = 1  # the origin
        self._ticks = np.array([-waited * TICKS])
        self._chunks = 0
        self._extend()

    def _make_room(self, chunks: int) -> None:
        if chunks >= len(self._marks):  # copies, since other threads may be reading the old arrays
            room = chunks + chunks // 2
            self._codes = np.pad(self._codes, (0, room * CHUNK - len(self._codes)))
            self._marks = np.pad(self._marks, ((0, room + 1 - len(self._marks)), (0, 0)))
            self._ticks = np.pad(self._ticks, (0, room + 1 - len(self._ticks)))
        if self._bricks_used + _DRAWS_AT_ONCE > _FULLEST_TABLE * len(self._bricks):
            larger = np.zeros((2 * len(self._bricks), 2), np.uint64)
            paths.rehash(self._bricks, larger)
            self._bricks = larger

    def _extend(self) -> None:
        """Make and pack _DRAWS_AT_ONCE more draws."""
        first = self._chunks
        last = first + _DRAWS_AT_ONCE // CHUNK
        self._make_room(last)
        new_rows = self._walkers.trace(np.full(_DRAWS_AT_ONCE, TICKS))[0, :, :, 0]  # the first block's first lane
        trace = np.ascontiguousarray(np.vstack([self._last_row, new_rows]))
        self._bricks_used += paths.pack(trace, self._bricks, self._codes[first * CHUNK :], self._marks[first:])
        chunk_ticks = self._costs[trace[:-1, SURROUNDINGS]].reshape(-1, CHUNK).sum(axis=1)
        self._ticks[first + 1 : last + 1] = self._ticks[first] + np.cumsum(chunk_ticks)
        self._last_row = trace[-1]
        self._chunks = last

    def upto(self, steps: int, most_draws: float = np.inf) -> Trajectory:
        """The first `steps` steps, or as many of them as `most_draws` more draws reach."""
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
