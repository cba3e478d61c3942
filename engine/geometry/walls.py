"""Walls as flat squares, or in 2D as sides: those near a path, site by site, and those of a whole block, coarsely."""

import math
from dataclasses import dataclass

import numpy as np

from sierpinski.engine.geometry.block import Block, levels_for
from sierpinski.engine.geometry.grid import fractal_grid, picture_grid
from sierpinski.engine.media.medium import Medium

_FRACTAL_CELLS, _PICTURE_CELLS = 9, 36  # at most, across a see-through block. More layers would be a haze.


@dataclass(frozen=True, eq=False)
class Walls:
    """Faces between a conducting cell and a hole, one row for each."""

    centres: np.ndarray  # (n, d), in sites from the origin
    normals: np.ndarray  # (n, d): along an axis, from the hole to the conducting cell
    nearness: np.ndarray  # (n,): 1 if the walker stood against it, and less the farther it is from the path
    cell: int = 1  # sites across each
    creases: np.ndarray | None = None  # (n, 4): whether a block's surface folds at each edge, in wall.vert's order


def _faces(chosen: np.ndarray, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each face between a `chosen` cell and one that is not `kept`: the first's index, and the step to the other.

    No cell at the edge of the arrays may be chosen.
    """
    cells, along_axes = np.argwhere(chosen), np.eye(kept.ndim, dtype=int)
    steps = np.vstack([along_axes, -along_axes])
    cell, step = np.nonzero(~kept[tuple(np.moveaxis(cells[:, None] + steps, -1, 0))])
    return cells[cell], steps[step]


def walls_near(medium: Medium, origin: np.ndarray, sites: np.ndarray, reach: int) -> Walls:
    """The walls within `reach` hops of `sites` (n, d), which count from `origin`. It takes memory for their box."""
    if not len(sites):
        return Walls(np.zeros((0, medium.dim)), np.zeros((0, medium.dim)), np.zeros(0))
    low, high = sites.min(axis=0) - reach - 1, sites.max(axis=0) + reach + 1
    kept = medium.sample([np.arange(*ends) for ends in zip(origin + low, origin + high + 1, strict=True)]).T
    is_near = np.zeros(kept.shape, bool)
    is_near[tuple((sites - low).T)] = True
    hops_away = np.zeros(kept.shape, np.int8)
    for _ in range(reach):
        hops_away += ~is_near
        beside = [np.roll(is_near, shift, axis) for axis in range(medium.dim) for shift in (-1, 1)]
        is_near |= np.logical_or.reduce(beside) & kept
    cells, steps = _faces(is_near & kept, kept)
    return Walls(low + cells + steps / 2, -steps, 1 - hops_away[tuple(cells.T)] / (reach + 1))


def _surface(kept: np.ndarray, corner: np.ndarray, cell: int) -> Walls:
    """The whole surface of a 3D grid's kept cells, outside and in. `corner` (3,) is the grid's lowest outer corner."""
    kept = np.pad(kept, 1)
    cells, steps = _faces(kept, kept)
    first, second = np.roll(-steps, -1, axis=1), np.roll(-steps, 1, axis=1)
    creases = [
        ~kept[tuple((cells + beside).T)] | kept[tuple((cells + beside + steps).T)]
        for beside in (first, second, -first, -second)
    ]
    return Walls(corner + cell * (cells - 0.5 + steps / 2), -steps, np.ones(len(cells)), cell, np.column_stack(creases))


def walls_of_a_block(medium: Medium, origin: np.ndarray, block: Block) -> Walls:
    """The surface of a block's conducting sites, without its finer detail."""
    if medium.is_self_similar:
        depth = levels_for(medium, max(block.size) / _FRACTAL_CELLS)
        return _surface(fractal_grid(medium, block, depth).kept, block.bounds(origin)[0], medium.base**depth)
    cell = math.ceil(max(block.size) / _PICTURE_CELLS)
    return _surface(picture_grid(medium, block, cell).kept, block.bounds(origin)[0], cell)


def walls_of_the_parts_visited(medium: Medium, origin: np.ndarray, sites: np.ndarray, depth: int) -> Walls:
    """The surface of those copies of a 3D fractal's generator that hold any of `sites` (n, 3), from `origin`.

    The `depth` finest levels are left out, so each copy is `depth` + 1 levels across.
    """
    base, cell = medium.base, medium.base**depth
    parts = (origin + sites) // (base * cell)
    first = parts.min(axis=0)
    is_visited = np.zeros(parts.max(axis=0) - first + 1, bool)
    is_visited[tuple((parts - first).T)] = True
    is_shown = np.kron(is_visited, np.ones((base,) * 3, bool))
    axes = [cell * (base * start + np.arange(count)) for start, count in zip(first, is_shown.shape, strict=True)]
    return _surface(medium.sample(axes, depth).T & is_shown, first * base * cell - origin - 0.5, cell)
