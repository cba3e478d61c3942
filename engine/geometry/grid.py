"""A block of a medium as a grid of cells, few enough to draw."""

import math
from typing import NamedTuple

import numpy as np

from sierpinski.engine.geometry.block import Block, Site
from sierpinski.engine.media.medium import Medium

_SAMPLES_ACROSS_A_CELL = 3  # at most, for a picture
_MOST_SAMPLES_ACROSS = 200


class Grid(NamedTuple):
    kept: np.ndarray  # bool, for each cell
    cut_out: np.ndarray  # bool
    edges: list[np.ndarray]  # along each axis, in sites from the block's outer corner. There is one more than cells.


def _edges(block: Block, cell: int, split_at_cut: bool) -> list[np.ndarray]:
    edges = []
    for side, cut in zip(block.size, block.cut, strict=True):
        extra = [side, cut] if split_at_cut and cut is not None else [side]
        edges.append(np.union1d(np.arange(0, side, cell), extra))
    return edges


def _cut_out(block: Block, edges: list[np.ndarray]) -> np.ndarray:
    shape = [len(along) - 1 for along in edges]
    cut_out = np.full(shape, any(cut is not None for cut in block.cut))
    for axis, (along, cut) in enumerate(zip(edges, block.cut, strict=True)):
        if cut is not None:
            np.moveaxis(cut_out, axis, 0)[along[:-1] < cut] = False
    return cut_out


def fractal_grid(medium: Medium, block: Block, depth: int) -> Grid:
    """The grid of a fractal's block, coarse-grained by leaving out the `depth` finest levels.

    A cell that the cut passes through is split there.
    """
    edges = _edges(block, medium.base**depth, split_at_cut=True)
    firsts = [start + along[:-1] for start, along in zip(block.corner, edges, strict=True)]
    return Grid(medium.sample(firsts, depth).T, _cut_out(block, edges), edges)


def kept_share(medium: Medium, corner: Site, cells: Site, cell: int) -> np.ndarray:
    """The share of each cell's sites that are kept, for a grid of any dimension; estimated, for large cells."""
    samples = max(1, min(cell, _SAMPLES_ACROSS_A_CELL, _MOST_SAMPLES_ACROSS // max(cells)))
    within = (2 * np.arange(samples) + 1) * cell // (2 * samples)
    axes = [
        (start + cell * np.arange(count)[:, None] + within).ravel() for start, count in zip(corner, cells, strict=True)
    ]
    # A fractal's levels below the spacing of the samples are left out, or the samples would fall in step with them.
    depth = int(math.log(cell / samples, medium.base) + 1e-9) if medium.is_self_similar else 0
    kept = medium.sample(axes, depth).T
    share = np.zeros(cells, np.float32)
    for first in np.ndindex((samples,) * len(cells)):
        share += kept[tuple(slice(index, None, samples) for index in first)]
    return share / samples ** len(cells)


def picture_grid(medium: Medium, block: Block, cell: int) -> Grid:
    """The grid of a picture's block, coarse-grained to cells of `cell` sites across.

    A cell is kept if most of its sites are. In a sparse medium that would leave little, so any kept site is enough.
    """
    edges = _edges(block, cell, split_at_cut=False)
    share = kept_share(medium, block.corner, tuple(len(along) - 1 for along in edges), cell)
    return Grid(share > 0 if medium.is_sparse else share >= 0.5, _cut_out(block, edges), edges)


def joined_to(grid: Grid, offset: np.ndarray) -> Grid:
    """A copy of the grid with only the connected component that holds the site at `offset` from the block's corner.

    The grid is unchanged if that site is not in a kept cell.
    """
    from scipy import ndimage

    index = tuple(int(np.searchsorted(along, at, "right")) - 1 for along, at in zip(grid.edges, offset, strict=True))
    if not all(0 <= at < side for at, side in zip(index, grid.kept.shape, strict=True)) or not grid.kept[index]:
        return grid
    pieces, _ = ndimage.label(grid.kept)
    return grid._replace(kept=pieces == pieces[index])
