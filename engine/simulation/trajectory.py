"""One shown walker's recorded path, which can be queried at any step or time."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sierpinski.engine.kernels import paths
from sierpinski.engine.kernels.paths import CHUNK, DISTINCT, REACH, SHIFTS, STEPS
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.sendable import Sendable
from sierpinski.engine.walk.walkers import TICK_SLACK, rates

_CHUNKS_SEARCHED_AT_ONCE = 256
_SAMPLED_FOR_THE_MIDDLE = 64  # steps
_MOST_STEPS_FOR_EXACT_BOUNDS = 20 * CHUNK
_FARTHEST = 2**18  # sites from the origin; boxes are cut to this, so that the kernels can pack their coordinates
_LINE_MARGIN = 2  # sites around a box, so that a line runs out of it rather than stopping short
_LOWEST_RATE = 1e-30  # for a site with no way out
_GAP_GROWTH = 1.4  # at least, from one try at thinning to the next
_GAP_CAUTION = 0.9  # a try starts a little short of the gap that a free walk would need


class Moments(NamedTuple):
    """A walker's state just after each of several steps, with one row for each step."""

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


class HeatMap(NamedTuple):
    """How often a walker came to each cell of a grid, or how long it spent there."""

    values: np.ndarray  # [z,] y, x
    corner: np.ndarray  # (d,) the grid's lowest site, from the origin
    cell: int  # sites across a cell
    is_time: bool

    def box_of(self, index: tuple[int, ...]) -> np.ndarray:
        """The lowest and highest site (2, d) of the cell whose value is `values[index]`."""
        low = self.corner + self.cell * np.array(index[::-1])
        return np.stack([low, low + self.cell - 1])


class _Search(NamedTuple):
    """The part of a path that may touch a box."""

    chunks: np.ndarray
    begin: int  # the first draw
    end: int  # the draw to stop at
    box: np.ndarray  # (2, 3): the lowest and highest corner, in 3D whatever the medium


class _Segments(NamedTuple):
    start: np.ndarray
    end: np.ndarray
    draw: np.ndarray  # the draw that gives each its time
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
class Trajectory(Sendable):
    """A shown walker's path, from its step `first` to its step `steps`. Immutable, so any thread may read it.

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
    first: int = 0

    def _draw_ticks(self, codes: np.ndarray) -> np.ndarray:
        return self._costs[paths.surroundings(codes)]

    @cached_property
    def ends(self) -> Moments:
        """The walker's state at the first step and at the last."""
        return self.at([self.first, self.steps])

    @property
    def last_site(self) -> np.ndarray:
        """The walker's displacement (d,) from the origin after the last step."""
        return self.ends.shift[-1]

    def between(self, start: float, end: float | None) -> "Trajectory":
        """The part of the path from the time `start` to the time `end`, or to the last step if `end` is None."""
        if not start and end is None:
            return self
        last = self.steps if end is None else self.step_at(end)
        return replace(self, first=min(self.step_at(start), last), steps=last)

    def at(self, steps: np.ndarray | list[int]) -> Moments:
        """The walker's state just after each of `steps`. Step 0 is the start."""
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

    def time_of(self, step: int) -> float:
        return float(self.at([step]).t[0])

    def step_at(self, t: float) -> int:
        """The last step completed by time `t`."""
        last_chunk = len(self._marks) - 2
        chunk = int(np.clip(np.searchsorted(self._ticks, t * TICKS + TICK_SLACK) - 1, 0, last_chunk))
        codes = self._codes[chunk * CHUNK : (chunk + 1) * CHUNK]
        done = self._ticks[chunk] + np.cumsum(self._draw_ticks(codes)) <= t * TICKS + TICK_SLACK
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

    @cached_property
    def bounds(self) -> np.ndarray:
        """The lowest and highest corner (2, d) of a box that holds the path."""
        if self.steps - self.first < _MOST_STEPS_FOR_EXACT_BOUNDS:
            _, points = self.every_step(self.first, self.steps)
            return np.stack([points.min(axis=0), points.max(axis=0)])
        marks = self._marks[self._chunks]
        reach = marks[:, REACH]
        lowest = [(marks[:, axis] - reach).min() for axis in range(self.medium.dim)]
        highest = [(marks[:, axis] + reach).max() for axis in range(self.medium.dim)]
        return np.array([lowest, highest])

    @cached_property
    def middle_site(self) -> np.ndarray:
        """A site (d,) on the path that is near the path's median position."""
        sample = self.at(np.linspace(self.first, self.steps, _SAMPLED_FOR_THE_MIDDLE).astype(np.int64)).shift
        return sample[np.linalg.norm(sample - np.median(sample, axis=0), axis=1).argmin()]

    @property
    def _chunks(self) -> slice:
        begin, end = self.ends.draw
        return slice(begin // CHUNK, math.ceil(end / CHUNK))

    def _search(self, box: np.ndarray) -> _Search:
        """The chunks that may touch `box` (2, d)."""
        marks = self._marks[self._chunks]
        box_3d = np.zeros((2, 3), np.int64)
        box_3d[:, : self.medium.dim] = np.clip(box, -_FARTHEST, _FARTHEST)
        low, high = box_3d
        near = np.ones(len(marks), bool)
        for axis in range(self.medium.dim):
            near &= marks[:, axis] + marks[:, REACH] >= low[axis]
            near &= marks[:, axis] - marks[:, REACH] <= high[axis]
        begin, end = self.ends.draw.tolist()
        return _Search(self._chunks.start + np.flatnonzero(near), begin, end, box_3d)

    def _between_marks(self, search: _Search, most: int) -> _Segments:
        """Coarse segments that join the path's marks, for a view so far out that single steps are not needed."""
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
        """At most `most` segments of the path: its true steps if they fit, and otherwise ever longer segments."""
        rows = np.empty((most, paths.SEGMENT_COLUMNS), np.int32)
        free_gap = (len(search.chunks) * CHUNK / most) ** 0.5  # a free walk takes gap² steps to go that far
        gap = 1
        while (count := paths.thin(self._codes, self._marks, *search, gap, rows)) < 0:
            gap = max(gap + 1, int(_GAP_GROWTH * gap), int(_GAP_CAUTION * free_gap))
        dim = self.medium.dim
        return _Segments(
            start=rows[:count, paths.SEGMENT_START : paths.SEGMENT_START + dim],
            end=rows[:count, paths.SEGMENT_END : paths.SEGMENT_END + dim],
            draw=rows[:count, paths.SEGMENT_DRAW],
            gap=gap,
        )

    def line(self, box: np.ndarray, most: int) -> Line:
        """The segments of the path inside `box` (2, d): every step if they fit in `most`, and otherwise thinned."""
        search = self._search(box + np.array([[-_LINE_MARGIN], [_LINE_MARGIN]]))
        far_out = len(search.chunks) > most // 2
        segments = self._between_marks(search, most) if far_out else self._thinned(search, most)
        times = np.interp(segments.draw / CHUNK, np.arange(len(self._ticks)), self._ticks) / TICKS
        rate = np.maximum(rates(self.medium), _LOWEST_RATE)[paths.surroundings(self._codes[segments.draw])]
        return Line(start=segments.start, end=segments.end, t=times, residence=1 / rate, gap=segments.gap)

    def heat_map(self, box: np.ndarray, most_across: int, is_time: bool) -> HeatMap:
        """The visits, or the time spent, in `box` (2, d), on a grid about `most_across` cells wide at most."""
        search, dim = self._search(box), self.medium.dim
        low, high = search.box
        bits = math.ceil(math.log2(max(1.0, (high - low + 1).max() / most_across)))
        cell = 2**bits
        corner = low // cell * cell
        grid = np.zeros(((high - corner) // cell + 1)[::-1])
        every_code = np.arange(paths.CODES)
        weights = self._draw_ticks(every_code) / TICKS if is_time else paths.moved(every_code).astype(float)
        paths.add_up(self._codes, self._marks, search.chunks, search.begin, search.end, weights, corner, bits, grid)
        heat = HeatMap(grid if dim == 3 else grid[0], corner[:dim], cell, is_time)

        def add(site: np.ndarray, amount: float) -> None:
            index = ((site - heat.corner) // cell)[::-1]
            if (index >= 0).all() and (index < heat.values.shape).all():
                heat.values[tuple(index)] += amount

        first_site, last_site = self.ends.shift
        if not is_time:  # visits are counted on leaving a site, and the walker has not yet left the last one
            add(last_site, 1)
        elif self.first == 0 and self.steps:  # the first residence began before the clock did
            add(first_site, self._ticks[0] / TICKS)
        return heat

    def last_step_in(self, box: np.ndarray) -> int:
        """The last step that ended in `box` (2, d). If none did, it is `first`."""
        chunks, _, _, (low, high) = self._search(box)
        for stop in range(len(chunks), 0, -_CHUNKS_SEARCHED_AT_ONCE):
            searched = chunks[max(0, stop - _CHUNKS_SEARCHED_AT_ONCE) : stop]
            codes, marks = self._codes.reshape(-1, CHUNK)[searched], self._marks[searched]
            sites = marks[:, None, :3] + np.cumsum(SHIFTS[paths.directions(codes)], axis=1)
            steps = marks[:, None, STEPS] + np.cumsum(paths.moved(codes), axis=1)
            found = steps[((low <= sites) & (sites <= high)).all(axis=2) & (steps <= self.steps)]
            if len(found):
                return max(self.first, int(found[-1]))
        return self.first
