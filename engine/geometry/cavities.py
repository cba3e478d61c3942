"""The sealed cavities of a fractal such as the sponge, as boxes of every size."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sierpinski.engine.geometry.block import Site
from sierpinski.engine.media.medium import Medium


class CavityOrder(NamedTuple):
    """The parameters from which `make_cavities` builds a set of cavities."""

    medium: Medium
    origin: Site  # the cavities' positions are relative to this site
    middle: Site  # relative to the origin
    reaches: tuple[tuple[int, int], ...]  # (level, how many sites from the middle its cavities are wanted)


@dataclass(frozen=True, eq=False)
class Cavities:
    """A set of box-shaped cavities to draw. Immutable, so it can be made in one thread and drawn in another."""

    centres: np.ndarray  # (n, 3), relative to the origin
    half_sizes: np.ndarray  # (n, 3)
    levels: np.ndarray  # (n,): 0 for the finest, whose cells are single sites


def _boxes(removed: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """(lowest cell, size) of boxes that together fill a generator's removed cells. Each is grown as far as it goes."""
    left, boxes = removed.copy(), []
    for low in np.argwhere(removed):
        if not left[tuple(low)]:
            continue
        size = np.ones(3, int)
        for step in np.eye(3, dtype=int):
            while left[tuple(map(slice, low, low + size + step))].sum() == np.prod(size + step):
                size += step
        left[tuple(map(slice, low, low + size))] = False
        boxes.append((low, size))
    return boxes


def make_cavities(order: CavityOrder) -> Cavities:
    """Build the cavities that an order asks for, level by level.

    Each kept block of one level holds the generator's boxes at the level below.
    """
    medium, origin = order.medium, np.array(order.origin)
    assert medium.generator is not None
    boxes = _boxes(~medium.generator.T)
    centres, half_sizes, levels = [np.zeros((0, 3))], [np.zeros((0, 3))], [np.zeros(0, int)]
    for level, reach in order.reaches:
        if level >= (medium.deepest if medium.level is None else medium.level):
            continue
        cell, block = medium.base**level, medium.base ** (level + 1)
        axes = [block * np.arange((at - reach) // block, (at + reach) // block + 1) for at in origin + order.middle]
        kept = medium.sample(axes, level + 1).T
        corners = np.argwhere(kept) * block + ([axis[0] for axis in axes] - origin)
        for low, size in boxes:
            centres.append(corners + (low + size / 2) * cell - 0.5)
            half_sizes.append(np.tile(size * cell / 2, (len(corners), 1)))
            levels.append(np.full(len(corners), level))
    return Cavities(np.concatenate(centres), np.concatenate(half_sizes), np.concatenate(levels))
