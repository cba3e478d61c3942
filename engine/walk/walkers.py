"""Walkers on a medium: the checked face of the kernels, for the ensemble and the scene alike."""

import threading
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from sierpinski.engine.kernels import ternary, tiles, walk
from sierpinski.engine.kernels.lanes import WIDTH
from sierpinski.engine.kernels.rules import TICKS, Conducting, Insulating
from sierpinski.engine.media.medium import Medium

_tables: WeakKeyDictionary[Medium, tiles.Tiles] = WeakKeyDictionary()
_building = threading.Lock()
_NEVER = np.zeros(1, np.uint8)


def geometry_of(medium: Medium) -> ternary.Ternary | tiles.Tiles:
    """The fastest description of `medium` that a kernel can walk on."""
    levels = medium.centre_hole_levels
    if levels is not None and not medium.hole_sigma:
        return ternary.Ternary(np.uint32(2**levels - 1), (0,) * medium.dim)
    with _building:
        if medium not in _tables:
            _tables[medium] = tiles.build(medium.layers(), medium.mirror)
        return _tables[medium]


def rates(medium: Medium) -> np.ndarray:
    """Moves in unit time, 2 Σ p_ij, for each of the 16 values of a site's surroundings."""
    s, kept = medium.hole_sigma, np.arange(walk.IN_HOLE)
    holes = np.maximum(2 * medium.dim - kept, 0)
    return np.concatenate([kept + holes * 2 * s / (1 + s), kept * 2 / (1 + s) + holes])


def draw_ticks(medium: Medium, rule: str) -> np.ndarray:
    """Ticks that one draw takes, by surroundings. A walker with no way out draws in vain every 255."""
    if rule == "attempt":
        return np.full(2 * walk.IN_HOLE, TICKS / (4 * medium.dim))
    rate = rates(medium)
    return np.divide(TICKS, rate, out=np.full(len(rate), 255.0), where=rate > 0)


def _kernel_rule(medium: Medium, rule: str, count_draws: bool) -> Any:
    attempts, s = 4 * medium.dim * (rule == "attempt"), medium.hole_sigma
    if s:
        cost = float(TICKS * count_draws)
        return Conducting(2 * s / (1 + s), 2 / (1 + s), float(attempts), cost, (0,) * 2 * medium.dim)
    costs = np.full(8, TICKS) if count_draws else draw_ticks(medium, rule)[:8]
    few, many = costs.astype(np.uint8).view("<u4")
    return Insulating(np.uint32(attempts), np.uint32(0 if attempts else 0xFFFFFFFF), few, many)


def random_streams(rng: np.random.Generator, count: int) -> np.ndarray:
    """128 bits of state for each walker, as (count, 4)."""
    return rng.integers(2**32, size=(count, 4), dtype=np.uint32)


class Walkers:
    """Walkers that start on `sites` (n, d), each with its own stream. Owned by one thread.

    A walk begins part-way through its first residence, as a piece cut from a longer walk would;
    `phases` (n,) says how far, from 0 to 1. With `count_draws`, each draw takes one unit of time.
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
        self._geometry = geometry = geometry_of(medium)
        self._rule = _kernel_rule(medium, rule, count_draws)
        place = tiles.encode(geometry, sites) if isinstance(geometry, tiles.Tiles) else ternary.encode(sites)
        rows = np.concatenate([streams.T, np.zeros((walk.PLACE - walk.SHIFT, self.count), np.uint32), place])
        # Spare lanes repeat the last walker, so they never hold a block back.
        filled = np.minimum(np.arange(-(-self.count // WIDTH) * WIDTH), self.count - 1).reshape(-1, WIDTH)
        self._blocks = np.ascontiguousarray(rows[:, filled].swapaxes(0, 1))
        self._elapsed = np.zeros(filled.shape)
        self.first_surroundings = self.trace(np.zeros(1))[:, 0, walk.SURROUNDINGS].ravel()[: self.count]
        if phases is not None:
            ticks = phases * draw_ticks(medium, rule)[self.first_surroundings]
            self._elapsed[:] = (ticks if medium.hole_sigma else np.floor(ticks))[filled]

    @property
    def blocks(self) -> int:
        return len(self._blocks)

    def trace(self, gaps: np.ndarray, part: slice = slice(None), stop: np.ndarray = _NEVER) -> np.ndarray:
        """Advance the blocks in `part` by each gap (ticks) in turn. Returns int32 (blocks, gaps, 4, WIDTH)."""
        blocks = self._blocks[part]
        trace = np.empty((len(blocks), len(gaps), 4, WIDTH), np.uint32)
        gaps = np.array(gaps, np.float64)
        walk.walk(self._geometry, self._rule, blocks, self._elapsed[part], gaps, trace, stop)
        return trace.view(np.int32)

    def advance(self, gaps: np.ndarray) -> np.ndarray:
        """Displacements from the start after each gap (ticks), as (walkers, gaps, d)."""
        trace = self.trace(gaps)[:, :, : self.dim]
        return trace.transpose(0, 3, 1, 2).reshape(self.blocks * WIDTH, len(gaps), self.dim)[: self.count]

    @property
    def moves(self) -> np.ndarray:
        return self._blocks[:, walk.MOVES].ravel()[: self.count].astype(np.int64)

    @property
    def waited(self) -> np.ndarray:
        """Time since each walker's last draw."""
        return self._elapsed.ravel()[: self.count] / TICKS
