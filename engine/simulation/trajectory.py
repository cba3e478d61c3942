"""One shown walker's recorded path, which can be queried at any step or time."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sierpinski.engine.kernels import paths
from sierpinski.engine.kernels.paths import CHUNK, REACH, SHIFTS, STEPS
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.sendable import Sendable
from sierpinski.engine.walk.walkers import TICK_SLACK, rates

_CHUNKS_SEARCHED_AT_ONCE = 256
_SAMPLED_FOR_THE_MIDDLE = 64  # steps
_FARTHEST = 2**18  # sites from the origin; boxes are cut to this, so that the kernels can pack their coordinates
_LOWEST_RATE = 1e-30  # for a site with no way out
_NEVER = -1  # in place of a draw


class Moments(NamedTuple):
    """A walker's state just after each of several steps, with one row for each step."""

    step: np.ndarray
    t: np.ndarray
    shift: np.ndarray  # (n, d), from the origin
    draw: np.ndarray  # draws made so far


class Footprint(NamedTuple):
    """Where a path went, as displacements from the origin: the bonds that it crossed, or the cells that it visited.

    Each has one row, however often the walker came back. A bond runs from its lower site to its higher. A cell's start
    and end are both the site in it that the walker was on last.
    """

    start: np.ndarray  # (n, d)
    end: np.ndarray
    t: np.ndarray  # of the last crossing or visit, to within a few hops
    residence: np.ndarray  # the mean residence time of the site that the walker came from then
    cell: int | None  # sites across a cell, or None for bonds

    @classmethod
    def empty(cls, dim: int) -> "Footprint":
        return cls(np.zeros((0, dim), np.int64), np.zeros((0, dim), np.int64), np.zeros(0), np.zeros(0), cell=None)

    def only(self, rows: np.ndarray) -> "Footprint":
        return Footprint(self.start[rows], self.end[rows], self.t[rows], self.residence[rows], self.cell)

    def within(self, box: np.ndarray) -> "Footprint":
        """The bonds that lie wholly in `box` (2, d), or the cells whose sites do."""
        return self.only(((box[0] <= self.start) & (self.end <= box[1])).all(axis=1))

    def in_larger_cells(self) -> "Footprint":
        """The same visits in cells that are twice as wide."""
        assert self.cell
        latest_first = np.argsort(-self.t, kind="stable")
        cells = self.start[latest_first] // (2 * self.cell)
        cells -= cells.min(axis=0)
        _, firsts = np.unique(np.ravel_multi_index(tuple(cells.T), cells.max(axis=0) + 1), return_index=True)
        return self.only(latest_first[firsts])._replace(cell=2 * self.cell)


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


def _bits_of_a_cell(sites_across: float, most_across: float) -> int:
    """The base-2 logarithm of the side of the smallest cells of which `most_across` cover `sites_across`."""
    return math.ceil(math.log2(max(1.0, sites_across / most_across)))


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
        return self.part(self.step_at(start), self.steps if end is None else self.step_at(end))

    def part(self, first: int, last: int) -> "Trajectory":
        """The part of the path from the step `first` to the step `last`, of those that have been made."""
        last = min(last, self.steps)
        return replace(self, first=max(0, min(first, last)), steps=last)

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
        rows = ends.step[-1] - ends.step[0] + 1
        ticks, shifts = np.zeros(rows), np.empty((rows, self.medium.dim), np.int64)
        shifts[0] = ends.shift[0]
        paths.unpack(self._codes[first_draw:last_draw], self._costs, ticks, shifts)
        times = ends.t[-1] - (ticks[-1] - ticks) / TICKS  # counted back from the end, since the start's is cut at 0
        times[0] = ends.t[0]
        return times, shifts

    @cached_property
    def bounds(self) -> np.ndarray:
        """The lowest and highest corner (2, d) of the smallest box that holds the path."""
        marked, (begin, end) = self._marks[self._chunks][1:], self.ends.draw.tolist()
        along_each = [np.append(marked[:, axis], ends) for axis, ends in enumerate(self.ends.shift.T)]
        box = np.array([[along.min() for along in along_each], [along.max() for along in along_each]])
        paths.widen(self._codes, self._marks, begin, end, box)
        return box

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

    def _footprint(self, start: np.ndarray, end: np.ndarray, draws: np.ndarray, cell: int | None) -> Footprint:
        marks_before, share = np.divmod(draws + 1, CHUNK)
        before, after = self._ticks[marks_before], self._ticks.take(marks_before + 1, mode="clip")
        times = (before + (after - before) * share / CHUNK) / TICKS
        rate = np.maximum(rates(self.medium), _LOWEST_RATE)[paths.surroundings(self._codes[draws])]
        return Footprint(start, end, times, 1 / rate, cell)

    def _within_bounds(self, box: np.ndarray) -> _Search:
        return self._search(np.clip(box, *self.bounds))

    def bonds(self, box: np.ndarray) -> Footprint:
        """The bonds that the path crossed in or near `box` (2, d). It takes memory for each site of the box."""
        chunks, begin, end, (low, high) = self._within_bounds(box)
        dim = self.medium.dim
        grid = np.full((*(high - low + 1)[::-1], dim), _NEVER, np.int32)
        paths.mark_bonds(self._codes, self._marks, chunks, begin, end, low, grid)
        crossed = np.flatnonzero(grid != _NEVER)
        z, y, x, axis = np.unravel_index(crossed, grid.shape)
        start = np.stack([x, y, z][:dim], axis=1) + low[:dim]
        return self._footprint(start, start + np.eye(dim, dtype=int)[axis], grid.take(crossed), None)

    def cells(self, box: np.ndarray, most_across: float) -> Footprint:
        """The cells that the path's steps ended in, on a grid over `box` (2, d) about `most_across` wide at most."""
        chunks, begin, end, (low, high) = self._within_bounds(box)
        bits = _bits_of_a_cell(np.ptp(box, axis=0).max() + 1, most_across)
        corner = low >> bits << bits
        grid = np.full((*((high - corner >> bits) + 1)[::-1], paths.CELL_COLUMNS), _NEVER, np.int64)
        paths.mark_cells(self._codes, self._marks, chunks, begin, end, corner, bits, grid)
        rows = grid.reshape(-1, paths.CELL_COLUMNS)
        visited = rows.take(np.flatnonzero(rows[:, paths.LAST_DRAW] != _NEVER), axis=0)
        sites = (corner + paths.sites_of(visited[:, paths.LAST_SITE]))[:, : self.medium.dim]
        return self._footprint(sites, sites, visited[:, paths.LAST_DRAW], 2**bits)

    def heat_map(self, box: np.ndarray, most_across: int, is_time: bool) -> HeatMap:
        """The visits, or the time spent, in `box` (2, d), on a grid about `most_across` cells wide at most."""
        search, dim = self._search(box), self.medium.dim
        low, high = search.box
        bits = _bits_of_a_cell((high - low + 1).max(), most_across)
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
