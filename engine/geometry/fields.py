"""Values over a medium, to colour it with: a crowd's density as dye, a path's visits, and the exact current."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sierpinski.engine.geometry.block import Site
from sierpinski.engine.geometry.grid import kept_share
from sierpinski.engine.media.medium import Medium

DYE_RANGE = 400  # the ratio of the highest density to the lowest that is visible
_DYE_CELLS = {2: 96, 3: 30}  # across, by dimension
_DYE_REACH = 3.9  # the grid reaches at least this many standard deviations from the origin
_WALKERS_AVERAGED = 800  # walkers within the smoothing width at the densest place; this sets that width
_LEAST_SMOOTHING = 0.5  # sites²: at first, the walkers are all on the sites of one parity
_MOST_SPREAD_A_STEP = 0.8  # cells², over all axes. Above 1, the smoothing would be unstable.
_MOST_CURRENT_CELLS = 100


@dataclass(frozen=True, eq=False)
class Field:
    """A scalar field on a grid, scaled from 0 to 1 for a colour map.

    Immutable, so it can be made in one thread and drawn in another.
    """

    shares: np.ndarray  # float32 for each cell, indexed x, y[, z]: from 0 to 1 along a ramp of colours
    corner: np.ndarray  # (d,): the grid's outer corner, relative to the walkers' origin
    cell: int  # sites across a cell
    highest: float  # the value at the top of the colour map

    def shares_at(self, points: np.ndarray) -> np.ndarray:
        """The scaled value of the cell that holds each of the points (n, d), which are relative to the origin."""
        cells = np.clip((points - self.corner) // self.cell, 0, np.subtract(self.shares.shape, 1))
        return self.shares[tuple(cells.astype(int).T)]


@lru_cache(maxsize=4)
def _conducting_share(medium: Medium, corner: Site, cells: int, cell: int) -> np.ndarray:
    kept = kept_share(medium, corner, (cells,) * medium.dim, cell)
    return kept + np.float32(min(medium.hole_sigma, 1)) * (1 - kept)


def _smoothed(counts: np.ndarray, room: np.ndarray, variance: float) -> np.ndarray:
    """The density `counts / room`, smoothed by diffusion with this `variance` (cells²) along each axis.

    `room` is each cell's conducting fraction.

    Counts spread only through conducting cells, as walkers do, so smoothing carries nothing into a hole or across one.
    """
    steps = math.ceil(variance * counts.ndim / _MOST_SPREAD_A_STEP)
    rate = np.float32(variance / 2 / steps)
    counts, inverse = counts.astype(np.float32), np.divide(1, room, out=np.zeros_like(room), where=room > 0)
    sides = [
        ((slice(None),) * axis + (slice(-1),), (slice(None),) * axis + (slice(1, None),)) for axis in range(room.ndim)
    ]
    conductances = [rate * np.minimum(room[low], room[high]) for low, high in sides]
    for _ in range(steps):
        density = counts * inverse
        for (low, high), conductance in zip(sides, conductances, strict=True):
            flow = conductance * (density[low] - density[high])
            counts[low] -= flow
            counts[high] += flow
    return counts * inverse


def _bled_into_holes(values: np.ndarray, has_value: np.ndarray) -> np.ndarray:
    """A copy in which each cell with no value takes the largest of its neighbours'.

    Otherwise interpolation would fade the colour along every wall.
    """
    from scipy import ndimage

    return np.where(has_value, values, ndimage.maximum_filter(values, 3))


def dye(medium: Medium, origin: np.ndarray, shifts: np.ndarray) -> Field:
    """The density of the walkers at `shifts` (n, d) from `origin`: walkers for each conducting site, on a log scale."""
    dim, cells = medium.dim, _DYE_CELLS[medium.dim]
    spread = float(np.sqrt(np.square(shifts, dtype=float).mean()))  # along one axis
    cell = max(1, math.ceil(2 * _DYE_REACH * spread / cells))
    first = np.full(dim, -(cells // 2) * cell - cell // 2)
    index = (shifts - first) // cell
    index = index[((index >= 0) & (index < cells)).all(axis=1)]
    counts = np.bincount(np.ravel_multi_index(index.T, (cells,) * dim), minlength=cells**dim).reshape((cells,) * dim)
    room = _conducting_share(medium, tuple((origin + first).tolist()), cells, cell)
    room = np.where(counts > 0, np.maximum(room, 1 / 2**dim), room) if cell > 1 else room  # sampling may miss a strand
    # A Gaussian of width w averages (w √2 / spread)^d of the walkers at the middle.
    width = spread * (min(1.0, _WALKERS_AVERAGED / len(shifts)) ** (1 / dim)) / math.sqrt(2)
    variance = min(max(width**2, _LEAST_SMOOTHING) / cell**2, cells / 4)
    density = _bled_into_holes(_smoothed(counts, room, variance), room > 0) / cell**dim
    highest = max(float(density.max()), 1e-30)
    shares = 1 + np.log(np.maximum(density / highest, 1 / DYE_RANGE)) / math.log(DYE_RANGE)
    # Pad with zeros, or the texture would repeat the values at the grid's edge without limit.
    return Field(np.pad(shares.astype(np.float32), 1), first - cell - 0.5, cell, highest)


def heat(values: np.ndarray, corner: np.ndarray, cell: int) -> Field:
    """The field of a path's heat map, on a log scale. The arguments are the parts of a `HeatMap`."""
    highest = float(values.max())
    shares = np.pad(np.log1p(values.T) / math.log1p(max(highest, 2)), 1)  # so that it fades out past its edges
    return Field(shares.astype(np.float32), corner - cell - 0.5, cell, highest)


def current(medium: Medium, shades: np.ndarray, corner: Site, origin: np.ndarray) -> Field:
    """The field of the current density, over the copy of the period whose lowest site is `corner`.

    `shades` covers one period, and is indexed z, y, x.
    """
    assert medium.size
    cell = math.ceil(max(medium.size) / _MOST_CURRENT_CELLS)
    axes = [
        start + np.minimum(np.arange(0, side, cell) + cell // 2, side - 1)
        for start, side in zip(corner, medium.size, strict=True)
    ]
    conducts = medium.sample(axes).T | bool(medium.hole_sigma)
    shares = _bled_into_holes(medium.look_up(shades, axes).T, conducts) / np.float32(255)
    return Field(shares, np.subtract(corner, origin) - 0.5, cell, 1.0)
