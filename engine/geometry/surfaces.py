"""The two 3D surfaces that a scene may show: the medium as a solid block, or its holes as solid ground."""

import math
from dataclasses import dataclass

import numpy as np

from sierpinski.engine.geometry.block import Block, Site, levels_for
from sierpinski.engine.geometry.grid import Grid, fractal_grid, joined_to, picture_grid
from sierpinski.engine.geometry.mesh import Mesh, surface_of
from sierpinski.engine.media.medium import Medium

_MOST_FRACTAL_CELLS, _MOST_PICTURE_CELLS, _MOST_GROUND_CELLS = 36, 64, 72  # across a block
# As fractions of the view's span; the last is from the subject down to the ground's top
_GROUND_WIDTH, _GROUND_DEPTH, _GROUND_DROP = 0.9, 0.34, 0.03
_LEAST_CELLS_TO_A_PICTURE = 6  # with fewer, aliasing would show pores that are not there
_MOST_PAINTED_CELLS = 130  # across a block, counting the levels that are drawn only as a texture
LARGEST_BLOCKY_GROUND = 20  # sites across. So close, a picture's sites are drawn as the cubes that they are.


@dataclass(frozen=True)
class SurfaceOrder:
    """The parameters from which `make_surface` builds a surface."""

    medium: Medium
    block: Block
    is_ground: bool = False  # the holes are solid, and are seen from above
    unbuilt: int = 0  # how many of a fractal's finest levels to leave out altogether
    with_glass: bool = False  # also build the removed part, to be drawn transparent
    joined_to: Site | None = None  # of a sparse medium, build only the connected component that holds this site


@dataclass(frozen=True, eq=False)
class Surface:
    """The mesh of a block of a medium, ready to draw.

    Immutable, so it can be made in one thread and drawn in another.
    """

    order: SurfaceOrder
    mesh: Mesh
    cell: int  # sites across a cell of the mesh
    finer: np.ndarray | None = None  # bool: what is kept within each cell, for a level that is drawn only as a texture
    glass: "Surface | None" = None  # the surface of the removed part, which is drawn transparent

    @property
    def shows_holes(self) -> bool:
        """Whether any holes are drawn.

        False if the block is so large that a finite medium's holes are all too small.
        """
        return self.finer is not None or not _is_too_coarse(self.order.medium, self.cell)


def _is_too_coarse(medium: Medium, cell: int) -> bool:
    if medium.size is None:
        return False
    return cell >= (
        max(medium.size) if medium.is_self_similar else max(2, max(medium.size) / _LEAST_CELLS_TO_A_PICTURE)
    )


def _cell(medium: Medium, side: int, is_ground: bool, unbuilt: int = 0) -> int:
    """The width in sites of a mesh cell, for a block with this longest side."""
    if medium.is_self_similar:
        most_cells = _MOST_GROUND_CELLS if is_ground else _MOST_FRACTAL_CELLS
        return medium.base ** max(unbuilt, 0 if side <= most_cells else levels_for(medium, side / most_cells))
    return math.ceil(side / (_MOST_GROUND_CELLS if is_ground else _MOST_PICTURE_CELLS))


def ground_around(medium: Medium, site: np.ndarray, span: float) -> Block:
    """A slab for a view of `span` sites, whose top is cut at about the height of `site`.

    It is made of whole cells of one lattice, so that two slabs agree where they overlap.
    """
    cell = _cell(medium, math.ceil(_GROUND_WIDTH * span), is_ground=True)
    width, depth = int(_GROUND_WIDTH * span / cell), math.ceil(_GROUND_DEPTH * span / cell)
    top = (int(site[2]) - int(_GROUND_DROP * span)) // cell + 1
    corner = cell * np.array([*(site[:2] // cell - width // 2), top - depth])
    return Block(tuple(corner.tolist()), (cell * width, cell * width, cell * depth))


def _grid(order: SurfaceOrder) -> tuple[Grid, int]:
    """The grid of cells for an order's block, and the width of a cell in sites."""
    medium, block = order.medium, order.block
    cell = _cell(medium, max(block.size), order.is_ground, order.unbuilt)
    if medium.is_self_similar:
        return fractal_grid(medium, block, round(math.log(cell, medium.base))), cell
    grid = picture_grid(medium, block, cell)
    if _is_too_coarse(medium, cell):
        return grid._replace(kept=np.ones_like(grid.kept)), cell
    if order.joined_to is not None:
        grid = joined_to(grid, np.subtract(order.joined_to, block.corner))
    return grid, cell


def _painted_level(order: SurfaceOrder, cell: int) -> np.ndarray | None:
    """The generator to draw as a texture within each mesh cell, or None.

    It is drawn if that level has holes, is built, and is large enough to be seen.
    """
    medium = order.medium
    if medium.generator is None or order.is_ground or cell <= medium.base**order.unbuilt:
        return None
    has_holes = medium.level is None or cell <= medium.base**medium.level
    can_be_seen = max(order.block.size) * medium.base / cell <= _MOST_PAINTED_CELLS
    return medium.generator.T if has_holes and can_be_seen else None


def make_surface(order: SurfaceOrder) -> Surface:
    """Build the surface that an order asks for.

    It takes up to a few tenths of a second, so it is not for the GUI thread.
    """
    medium = order.medium
    grid, cell = _grid(order)
    is_close_up = order.is_ground and max(order.block.size) <= LARGEST_BLOCKY_GROUND
    solid = ~grid.kept if order.is_ground else grid.kept
    if order.is_ground:  # a floor, so that a pore that leads away is dark, and not a window on the background
        solid[:, :, 0] = True
    smooth, thin = not medium.is_self_similar and not is_close_up, medium.is_sparse and not order.is_ground

    def without(cut_out: np.ndarray) -> Mesh:
        return surface_of(solid, cut_out, grid.edges, smooth=smooth, thin=thin)

    finer = _painted_level(order, cell)
    glass = Surface(order, without(~grid.cut_out), cell, finer) if order.with_glass and grid.cut_out.any() else None
    return Surface(order, without(grid.cut_out), cell, finer, glass)
