"""Walkers on a medium: the Python side of the walk kernel, for the ensemble and the scene alike."""

import copy
import math
import threading
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from sierpinski.engine.kernels import escape, ternary, tiles, walk
from sierpinski.engine.kernels.lanes import WIDTH
from sierpinski.engine.kernels.rules import TICKS, Conducting, Insulating
from sierpinski.engine.media.medium import Medium

_tables: WeakKeyDictionary[Medium, tiles.Tiles] = WeakKeyDictionary()
_tables_lock = threading.Lock()
TICK_SLACK = 1e-3  # for the rounding in a time, or in a sum of real ticks
_TRAPPED_TICKS = 255.0  # the most that the insulating rule's byte holds


def stop_flag() -> np.ndarray:
    """A flag that any thread may set, with `flag[0] = 1`, to make a running kernel return early."""
    return np.zeros(1, np.uint8)


_NEVER_SET = stop_flag()


def geometry_of(medium: Medium) -> ternary.Ternary | tiles.Tiles:
    """The fastest description of `medium` that a kernel can walk on."""
    levels = medium.centre_hole_levels
    if levels is not None and not medium.hole_sigma:
        return ternary.Ternary(digits=np.uint32(2**levels - 1), axes=(0,) * medium.dim)
    with _tables_lock:
        if medium not in _tables:
            _tables[medium] = tiles.build(medium.layers(), medium.mirror)
        return _tables[medium]


def rates(medium: Medium) -> np.ndarray:
    """The hop rate, 2 Σ p_ij moves per unit time, for each of the 16 values of a site's surroundings."""
    sigma = medium.hole_sigma
    kept = np.arange(walk.IN_HOLE)
    holes = np.maximum(2 * medium.dim - kept, 0)
    from_kept_site = kept + holes * 2 * sigma / (1 + sigma)
    from_hole = kept * 2 / (1 + sigma) + holes
    return np.concatenate([from_kept_site, from_hole])


def draw_ticks(medium: Medium, rule: str) -> np.ndarray:
    """Ticks that one draw takes, by surroundings. A walker with no way out still draws, but never moves."""
    if rule == "attempt":
        return np.full(2 * walk.IN_HOLE, TICKS / (4 * medium.dim))
    rate = rates(medium)
    return np.divide(TICKS, rate, out=np.full(len(rate), _TRAPPED_TICKS), where=rate > 0)


def _kernel_rule(medium: Medium, rule: str, count_draws: bool) -> Insulating | Conducting:
    attempts = 4 * medium.dim if rule == "attempt" else 0
    sigma = medium.hole_sigma
    if sigma:
        return Conducting(
            into_hole=2 * sigma / (1 + sigma),
            out_of_hole=2 / (1 + sigma),
            attempts=float(attempts),
            fixed_cost=float(TICKS) if count_draws else 0.0,
            directions=(0,) * (2 * medium.dim),
        )
    costs = np.full(walk.IN_HOLE, TICKS) if count_draws else draw_ticks(medium, rule)[: walk.IN_HOLE]
    few, many = costs.astype(np.uint8).view("<u4")
    return Insulating(attempts=np.uint32(attempts), few=few, many=many)


def random_streams(rng: np.random.Generator, count: int) -> np.ndarray:
    """A random-number generator state of 128 bits for each walker, as (count, 4)."""
    return rng.integers(2**32, size=(count, 4), dtype=np.uint32)


class Walkers:
    """Walkers that start on `sites` (n, d), each with its own stream. Owned by one thread.

    A walk begins part-way through its first residence, as a piece cut from a longer walk would;
    `phases` (n,) says how far, from 0 to 1. With `count_draws`, each draw takes one unit of time.

    Attributes:
        first_surroundings: (n,) the surroundings of each starting site, as `kernels.walk` numbers them.
        ticks: How far `advance` has moved their clock.
    """

    def __init__(
        self,
        medium: Medium,
        rule: str,
        sites: np.ndarray,
        streams: np.ndarray,
        phases: np.ndarray | None = None,
        count_draws: bool = False,
    ) -> None:
        self.count, self.dim = sites.shape
        self.ticks = 0.0
        self._geometry = geometry = geometry_of(medium)
        self._rule = _kernel_rule(medium, rule, count_draws)
        place = tiles.encode(geometry, sites) if isinstance(geometry, tiles.Tiles) else ternary.encode(sites)
        shifts_and_moves = np.zeros((walk.PLACE - walk.SHIFT, self.count), np.uint32)
        rows = np.concatenate([streams.T, shifts_and_moves, place])
        # Spare lanes repeat the last walker, so they never hold a block back.
        lanes = np.arange(math.ceil(self.count / WIDTH) * WIDTH).reshape(-1, WIDTH)
        walker_in_lane = np.minimum(lanes, self.count - 1)
        self._blocks = np.ascontiguousarray(rows[:, walker_in_lane].swapaxes(0, 1))
        self._elapsed = np.zeros(lanes.shape)
        self.first_surroundings = self.trace(np.zeros(1))[:, 0, walk.SURROUNDINGS].ravel()[: self.count]
        if phases is not None:
            ticks = phases * draw_ticks(medium, rule)[self.first_surroundings]
            if not medium.hole_sigma:
                ticks = np.floor(ticks)  # the insulating rule's clock is an integer
            self._elapsed[:] = ticks[walker_in_lane]

    @property
    def blocks(self) -> int:
        """How many blocks of WIDTH walkers there are."""
        return len(self._blocks)

    def trace(self, gaps: np.ndarray, part: slice = slice(None), stop: np.ndarray = _NEVER_SET) -> np.ndarray:
        """Advance the blocks in `part` by each gap (ticks) in turn. Returns int32 (blocks, gaps, 4, WIDTH)."""
        blocks = self._blocks[part]
        trace = np.empty((len(blocks), len(gaps), walk.TRACE_ROWS, WIDTH), np.uint32)
        gaps = np.array(gaps, np.float64)
        walk.walk(self._geometry, self._rule, blocks, self._elapsed[part], gaps, trace, stop)
        return trace.view(np.int32)

    @property
    def nbytes(self) -> int:
        return self._blocks.nbytes + self._elapsed.nbytes

    def copy(self) -> "Walkers":
        """An independent copy of the walkers, which will follow the same paths."""
        other = copy.copy(self)
        other._blocks, other._elapsed = self._blocks.copy(), self._elapsed.copy()
        return other

    def gaps_to(self, stops: np.ndarray) -> np.ndarray:
        """The gaps that `advance` needs to reach each of these ticks in turn, with no rounding carried forward."""
        reachable = np.floor(stops + TICK_SLACK) if isinstance(self._rule, Insulating) else stops
        return np.diff(reachable, prepend=self.ticks).clip(min=0)

    def advance(self, gaps: ArrayLike) -> np.ndarray:
        """Advance the walkers by each gap (ticks) in turn, and return their displacements as (walkers, gaps, d).

        Displacements are from the start.
        """
        gaps = np.floor(gaps) if isinstance(self._rule, Insulating) else np.asarray(gaps)  # its clock is an integer
        self.ticks += float(gaps.sum())
        trace = self.trace(gaps)[:, :, : self.dim]
        return trace.transpose(0, 3, 1, 2).reshape(self.blocks * WIDTH, len(gaps), self.dim)[: self.count]

    def exits(self, radii: ArrayLike, most_time: float, stop: np.ndarray = _NEVER_SET) -> escape.Exits:
        """When and where each walker will first stand each of the `radii` from its start, along some axis.

        The ticks are infinite for a radius that is not reached by `most_time`. The walkers themselves do not move.
        """
        radii, rows = np.asarray(radii, np.int64), self._blocks.shape[1]
        shape = self.count, len(radii)
        found = escape.Exits(np.full(shape, np.inf), np.zeros((*shape, 3), np.int32), np.zeros(self.count, np.int64))
        waiting = np.ascontiguousarray(self._blocks.swapaxes(1, 2)).reshape(-1, rows)[: self.count]
        waited, work = self._elapsed.ravel(), escape.Workspace.for_rows(rows)
        escape.escape(self._geometry, self._rule, waiting, waited, radii, float(most_time * TICKS), found, work, stop)
        return found

    @property
    def moves(self) -> np.ndarray:
        """How many moves each walker has made, as (n,)."""
        return self._blocks[:, walk.MOVES].ravel()[: self.count].astype(np.int64)

    @property
    def waited(self) -> np.ndarray:
        """Time since each walker's last draw."""
        return self._elapsed.ravel()[: self.count] / TICKS
