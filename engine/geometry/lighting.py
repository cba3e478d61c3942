"""How much light reaches each empty cell of a grid, from the sky and from one sun."""

import itertools

import numpy as np

_SUN_SLOPE = (0.3, 0.62)  # cells along x and y towards the sun, for each one up
TO_THE_SUN = np.array([*_SUN_SLOPE, 1]) / np.linalg.norm([*_SUN_SLOPE, 1])
_ALL_ROUND = [step for step in itertools.product((-1, 0, 1), repeat=3) if any(step)]
_SEEN_FROM_A_WALL = 17  # of the 26 directions all round: those away from it, and those along it


def _shifted(layer: np.ndarray, steps: tuple[int, ...]) -> np.ndarray:
    """A shifted copy of a layer, in which each cell has the value of the one that is `steps` away.

    Values beyond the edge are 1: open and lit.
    """
    result = np.ones_like(layer)
    target = tuple(slice(max(0, -step), side - max(0, step)) for step, side in zip(steps, layer.shape, strict=True))
    source = tuple(slice(max(0, step), side - max(0, -step)) for step, side in zip(steps, layer.shape, strict=True))
    result[target] = layer[source]
    return result


def _sees_out(empty: np.ndarray, direction: tuple[int, ...]) -> np.ndarray:
    """Whether a straight line from each cell along `direction` leaves the grid through empty cells alone."""
    axis = max(index for index, step in enumerate(direction) if step)
    sideways = tuple(step for index, step in enumerate(direction) if index != axis)
    clear = np.moveaxis(empty, axis, 0).copy()
    layers = clear[::-1] if direction[axis] > 0 else clear  # from the outside in
    for outer, inner in itertools.pairwise(layers):
        inner &= _shifted(outer, sideways)
    return np.moveaxis(clear, 0, axis)


def sky_light(empty: np.ndarray) -> np.ndarray:
    """The ambient light in each cell, from 0 where it cannot be seen from outside to 1 beside an open wall.

    The sky lies all round the grid.
    """
    seen = np.zeros(empty.shape, np.uint8)
    for direction in _ALL_ROUND:
        seen += _sees_out(empty, direction)
    return np.minimum(seen / np.float32(_SEEN_FROM_A_WALL), 1)


def sun_light(empty: np.ndarray) -> np.ndarray:
    """The direct sunlight in each cell, from 0 in shadow to 1 in full sun. A shadow's edge softens with distance."""
    light = np.moveaxis(empty, 2, 0).astype(np.float32)
    along_x, along_y = np.array(_SUN_SLOPE)
    for upper, lower in itertools.pairwise(light[::-1]):
        arriving = (1 - along_x) * upper + along_x * _shifted(upper, (1, 0))
        lower *= (1 - along_y) * arriving + along_y * _shifted(arriving, (0, 1))
    return np.moveaxis(light, 0, 2)
