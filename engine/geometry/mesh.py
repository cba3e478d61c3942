"""The lit surface of a grid's solid cells, as quads."""

from typing import NamedTuple

import numpy as np

from sierpinski.engine.geometry.lighting import sky_light, sun_light

VERTEX = np.dtype([("position", np.float32, 3), ("normal", np.float32, 3), ("light", np.float32, 3)])
_RELAXATIONS = 5
_MOST_MOVE = 0.42  # of a cell, along each axis: smoothing never takes a surface further from its true place
_MOST_MOVE_WHEN_THIN = 0.26  # or a strand one cell thick would shrink to a thread


class Mesh(NamedTuple):
    """A surface of quads, with lighting in its vertices. Positions are in sites from the grid's outer corner."""

    vertices: np.ndarray  # of VERTEX. `light` is (sky, sun, 1 if the vertex lies on a cut), each from 0 to 1.
    quads: np.ndarray  # (n, 4) uint32, anticlockwise from outside
    centres: np.ndarray  # (n, 3) of each quad,
    normals: np.ndarray  # and its unit normal


class _Faces(NamedTuple):
    corners: np.ndarray  # (n, 4, 3), counted in cells
    normals: np.ndarray  # (n, 3), along an axis
    light: np.ndarray  # (n, 4, 2): sky and sun at each corner
    on_cut: np.ndarray  # (n,) bool: it faces the cut-out, or the outside of the block


def _faces_along(axis: int, sign: int, solid: np.ndarray, removed: np.ndarray, light: np.ndarray) -> _Faces:
    """The exposed faces of solid cells whose normal points along `axis` with this `sign`.

    The arrays are padded by a cell, and `light` has a last axis for sky and sun.
    """
    step, u, v = sign * np.eye(3, dtype=int)[axis], *np.eye(3, dtype=int)[[(axis + 1) % 3, (axis + 2) % 3][::sign]]
    inner = np.zeros(solid.shape, bool)
    inner[1:-1, 1:-1, 1:-1] = True
    cells = np.argwhere(solid & inner & ~np.roll(solid, -sign, axis))
    in_front = cells + step
    round_the_face = np.array([0 * u, u, u + v, v])
    corners = (cells - 1 + np.maximum(step, 0))[:, None] + round_the_face
    # A corner's light is the mean over the four cells in front of it, of which solid ones give none.
    shared = light + np.roll(light, 1, (axis + 1) % 3)
    shared = (shared + np.roll(shared, 1, (axis + 2) % 3)) / 4
    at_corners = shared[tuple(np.moveaxis(in_front[:, None] + round_the_face, -1, 0))]
    return _Faces(corners, np.tile(step, (len(cells), 1)), at_corners, removed[tuple(in_front.T)])


def _visible_faces(solid: np.ndarray, cut_out: np.ndarray) -> _Faces:
    """The faces of the solid that can be seen from outside, with their lighting.

    Hidden cavities are filled in, so they cost nothing and the surface stays closed.
    """
    from scipy import ndimage

    removed = np.pad(cut_out, 1, constant_values=True)
    padded = np.pad(solid & ~cut_out, 1)
    sky = sky_light(~padded)
    padded |= ~ndimage.binary_dilation(sky > 0, iterations=2, mask=~padded)
    light = np.stack([sky, sun_light(~padded)], axis=-1)
    parts = [_faces_along(axis, sign, padded, removed, light) for axis in range(3) for sign in (1, -1)]
    return _Faces(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def _in_sites(points: np.ndarray, edges: list[np.ndarray]) -> np.ndarray:
    """Convert points (..., 3) from cell coordinates to site coordinates."""
    return np.stack(
        [np.interp(points[..., axis], np.arange(len(along)), along) for axis, along in enumerate(edges)], -1
    )


def _sum_by(index: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """Sums (count, k) of the rows of `values` (..., k) that have each `index` (...)."""
    columns = values.reshape(-1, values.shape[-1]).T
    return np.stack([np.bincount(index.ravel(), column, count) for column in columns], axis=1)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9)


def _flat_vertices(positions: np.ndarray, faces: _Faces, chosen: np.ndarray) -> np.ndarray:
    """Four unshared vertices for each of the `chosen` faces, for flat shading."""
    vertices = np.empty((np.count_nonzero(chosen), 4), VERTEX)
    vertices["position"], vertices["normal"] = positions[chosen], faces.normals[chosen, None]
    vertices["light"][..., :2], vertices["light"][..., 2] = faces.light[chosen], faces.on_cut[chosen, None]
    return vertices.ravel()


def _blocky(faces: _Faces, edges: list[np.ndarray]) -> Mesh:
    positions = _in_sites(faces.corners, edges)
    vertices = _flat_vertices(positions, faces, np.ones(len(positions), bool))
    quads = np.arange(len(vertices), dtype=np.uint32).reshape(-1, 4)
    return Mesh(vertices, quads, positions.mean(axis=1).astype(np.float32), faces.normals.astype(np.float32))


def _mean_round_points(values: np.ndarray, quads: np.ndarray, uses: np.ndarray) -> np.ndarray:
    """For each point, the mean of `values` (n, k) over the quads (n, 4) that have it, of which there are `uses`."""
    return _sum_by(quads, np.repeat(values[:, None], 4, axis=1), len(uses)) / np.maximum(uses, 1)


def _relaxed(points: np.ndarray, quads: np.ndarray, pinned: np.ndarray, most_move: float) -> np.ndarray:
    """Smooth a mesh by moving each point (n, 3) towards the centres of its quads.

    A point does not move along an axis for which it is `pinned`.
    """
    uses = np.bincount(quads.ravel(), minlength=len(points))[:, None]
    free = ~pinned & (uses > 0)
    moved = points.astype(float)
    for _ in range(_RELAXATIONS):
        target = _mean_round_points(moved[quads].mean(axis=1), quads, uses)
        moved = np.where(free, np.clip(target, points - most_move, points + most_move), points)
    return moved


def _smooth(faces: _Faces, edges: list[np.ndarray], thin: bool) -> Mesh:
    """A smooth mesh of the faces, with the steps between cells rounded off.

    Cross-sections stay flat, with sharp rims.
    """
    shape = [len(along) for along in edges]
    keys, quads = np.unique(np.ravel_multi_index(np.moveaxis(faces.corners, -1, 0), shape), return_inverse=True)
    points, quads = np.stack(np.unravel_index(keys, shape), axis=1), quads.reshape(-1, 4)
    flat = np.zeros_like(faces.on_cut) if thin else faces.on_cut
    rounded = quads[~flat]
    pinned = _sum_by(quads[flat], np.repeat(abs(faces.normals[flat, None]), 4, axis=1), len(points)) > 0
    positions = _in_sites(_relaxed(points, rounded, pinned, _MOST_MOVE_WHEN_THIN if thin else _MOST_MOVE), edges)

    corners = positions[quads]
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    uses = np.maximum(np.bincount(rounded.ravel(), minlength=len(points)), 1)[:, None]
    shared = np.zeros(len(points), VERTEX)
    shared["position"] = positions
    directions = _mean_round_points(normals[~flat], rounded, uses)
    light = _sum_by(rounded, faces.light[~flat], len(points)) / uses
    if not thin:  # average once more, or the steps would still show as blotches
        directions = _mean_round_points(directions[rounded].mean(axis=1), rounded, uses)
        light = _mean_round_points(light[rounded].mean(axis=1), rounded, uses)
    shared["normal"], shared["light"][:, :2] = _unit(directions), light
    own = _flat_vertices(corners, faces, flat)
    quads[flat] = len(points) + np.arange(len(own)).reshape(-1, 4)
    centres = corners.mean(axis=1).astype(np.float32)
    return Mesh(np.concatenate([shared, own]), quads.astype(np.uint32), centres, _unit(normals).astype(np.float32))


def surface_of(solid: np.ndarray, cut_out: np.ndarray, edges: list[np.ndarray], *, smooth: bool, thin: bool) -> Mesh:
    """The surface of the cells that are `solid` and not `cut_out`. `edges` are those of a `Grid`.

    A `thin` solid is mostly strands.
    """
    faces = _visible_faces(solid, cut_out)
    return _smooth(faces, edges, thin) if smooth and len(faces.corners) else _blocky(faces, edges)
