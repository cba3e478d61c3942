"""The part of a 3D medium that is drawn, and its cavities as faces and edges."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sierpinski.engine.media.medium import Medium

MOST_FACES = 12_000
_MOST_GENERATIONS = 3
_LARGEST_PART_OF_A_PICTURE = 40  # sites. A larger region is made of whole copies.
_MOST_SHRINKING = 1.9  # times the base: a region that has become this much too large is replaced
_MOST_SITES_OF_A_PICTURE, _MOST_CELLS, _MOST_CELLS_CUT_OPEN = 32, 36, 81  # across what is drawn as faces


class Region(NamedTuple):
    corner: tuple[int, ...]  # its lowest site, relative to the walkers' origin
    size: tuple[int, ...]
    levels: int | None  # it is made of blocks of base**(levels - 1) sites; None for whole copies of a picture

    def holds(self, box: np.ndarray) -> bool:
        return bool((box[0] >= self.corner).all() and (box[1] < np.add(self.corner, self.size)).all())

    @property
    def box(self) -> np.ndarray:
        """Its outer faces (2, d). Sites are at whole numbers."""
        return np.array([self.corner, np.add(self.corner, self.size)]) - 0.5


class Faces(NamedTuple):
    corners: np.ndarray  # (n, 4, 3), in cells
    axis: np.ndarray  # (n,) that each is normal to


def region_around(medium: Medium, origin: np.ndarray, box: np.ndarray, least: float, now: Region | None) -> Region:
    """A cube of at least `least` sites that holds `box` (2, 3): `now`, if that will still do.

    A whole block of the fractal is preferred; otherwise the cube shifts and grows by whole sub-blocks.
    """
    low, high = np.floor(box).astype(np.int64) + origin
    if not medium.is_self_similar and medium.size and least > _LARGEST_PART_OF_A_PICTURE:
        first, last = low // medium.size, high // medium.size
        return Region(tuple(first * medium.size - origin), tuple((last - first + 1) * medium.size), None)
    base, extent = medium.base, max(least, (high - low).max())
    if now and now.levels and now.holds(box) and least <= now.size[0] < _MOST_SHRINKING * base * extent:
        return now
    for levels in itertools.count(1):
        cell = base ** (levels - 1)
        for side in range(base * cell, min(2 * base, base**2 - 1) * cell + 1, cell):
            whole_block, centred = low // side * side, ((low + high + 1 - side + cell) // 2) // cell * cell
            corners = (whole_block, centred) if side == base * cell else (centred,)
            for corner in corners:
                if side >= least and (region := Region(tuple(corner - origin), (side,) * 3, levels)).holds(box):
                    return region
    raise AssertionError("unreachable")


def middle_layer(medium: Medium, origin: np.ndarray, region: Region, axis: int) -> int:
    """The layer near the middle of the region that passes through the centres of the largest blocks."""
    half = region.size[axis] // 2
    if region.levels is None or not medium.is_self_similar:
        return half
    block = medium.base**region.levels
    centres = np.arange((block // 2 - origin[axis] - region.corner[axis]) % block, region.size[axis], block)
    return int(centres[abs(centres - half).argmin()])


def centres(origin: np.ndarray, region: Region, cell: int) -> list[np.ndarray]:
    """The coordinates of the middle of each cell of the region, along each axis."""
    spans = zip(origin + region.corner, region.size, strict=True)
    return [start + np.minimum(np.arange(0, size, cell) + cell // 2, size - 1) for start, size in spans]


def _volume(medium: Medium, origin: np.ndarray, region: Region, depth: int) -> np.ndarray:
    """What is kept, indexed x, y, z, in cells of base**depth sites."""
    return medium.sample(centres(origin, region, medium.base**depth), depth).T


def faces_between(a: np.ndarray, b: np.ndarray) -> Faces:
    """Every face with a cell of `a` on one side and of `b` on the other. Both are padded by one cell."""
    corners, axes = [], []
    for axis in range(3):
        low, high = (
            tuple(part if i == axis else slice(1, -1) for i in range(3)) for part in (slice(-1), slice(1, None))
        )
        found = np.argwhere(a[low] & b[high] | b[low] & a[high])
        u, v = np.eye(3, dtype=int)[[(axis + 1) % 3, (axis + 2) % 3]]
        corners.append(found[:, None] + np.array([0 * u, u, u + v, v]))
        axes.append(np.full(len(found), axis))
    return Faces(np.concatenate(corners), np.concatenate(axes))


def creases(faces: Faces) -> np.ndarray:
    """The edges (n, 2, 3) where faces of different directions meet."""
    edges = np.stack([faces.corners, np.roll(faces.corners, 1, axis=1)], axis=2).reshape(-1, 2, 3)
    _, first, which = np.unique(edges.sum(axis=1) @ [1 << 20, 1 << 10, 1], return_index=True, return_inverse=True)
    directions = np.zeros(len(first), int)
    np.bitwise_or.at(directions, which, np.repeat(1 << faces.axis, 4))
    return edges[first[directions & (directions - 1) != 0]]


def generations(medium: Medium, origin: np.ndarray, region: Region) -> Iterator[tuple[int, Faces]]:
    """(cell size, the cavities' walls) for up to three generations, the largest first."""
    if region.levels is None:
        return
    depths = range(region.levels - 1, -1, -1)[:_MOST_GENERATIONS]
    if not medium.is_self_similar:
        depths = range(1 if region.size[0] <= _MOST_SITES_OF_A_PICTURE else 0)
    larger = None
    for depth in depths:
        if region.size[0] // medium.base**depth > _MOST_CELLS:
            return
        kept = _volume(medium, origin, region, depth)
        holes = ~kept if larger is None else ~kept & np.kron(larger, np.ones((medium.base,) * 3, bool))
        padded = np.pad(holes, 1)
        if len((faces := faces_between(padded, ~padded)).axis) > MOST_FACES // (1 if larger is None else 2):
            return
        if len(faces.axis):
            yield medium.base**depth, faces
        larger = kept


def cut_open(medium: Medium, origin: np.ndarray, region: Region, layer: int) -> tuple[int, Faces] | None:
    """(depth, the walls that can be seen) once all above the region's `layer` is taken away."""
    from scipy import ndimage

    if region.levels is None or not medium.is_self_similar:
        return None
    for depth in range(region.levels):
        if region.size[0] // medium.base**depth <= _MOST_CELLS_CUT_OPEN:
            kept = np.pad(_volume(medium, origin, region, depth)[..., : layer // medium.base**depth + 1], 1)
            if np.count_nonzero(kept[1:] != kept[:-1]) > 4 * MOST_FACES:
                continue
            labels = ndimage.label(~kept)[0]
            exposed = np.pad((labels == labels[0, 0, 0])[1:-1, 1:-1, 1:-1], 1)
            if len((faces := faces_between(kept, exposed)).axis) <= MOST_FACES:
                return depth, faces
    return None


def interface_points(medium: Medium, origin: np.ndarray, region: Region, most: int) -> np.ndarray:
    """A random sample of the kept sites that touch a hole, relative to the origin."""
    rng = np.random.default_rng(0)
    shifts = rng.integers(0, region.size, (4 * most, 3)) + region.corner
    if region.levels is None and medium.size and not medium.mirror:  # few would land on a sparse cluster
        tiles = rng.integers(0, np.floor_divide(region.size, medium.size), (2 * most, 3))
        shifts = medium.kept_sites(rng, 2 * most) + tiles * medium.size + region.corner
    beside = shifts + np.eye(3, dtype=int)[rng.integers(3, size=len(shifts))] * rng.choice((-1, 1), (len(shifts), 1))
    return shifts[medium.kept(origin + shifts) & ~medium.kept(origin + beside)][:most]
