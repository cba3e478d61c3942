"""The symmetry-reduced part of a finite medium on which the drift along one axis is solved."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.symmetry import can_swap, has_mirror_plane


class Extent(NamedTuple):
    """The domain's length and boundary condition along one axis. Beyond each end, the values repeat or are mirrored."""

    sites: int
    repeats: bool
    ends_mid_site: bool  # the far mirror passes through the last site, and not just past it

    @property
    def weights(self) -> np.ndarray:
        weights = np.ones(self.sites)
        weights[-1] = 0.5 if self.ends_mid_site else 1.0
        return weights


def _extent(medium: Medium, axis: int) -> Extent:
    """The extent of the domain along one axis.

    If the generator is mirror-symmetric, the period is two mirror images, so only half of it is needed.
    """
    assert medium.size
    side = medium.size[axis]
    if has_mirror_plane(medium, axis):
        return Extent(math.ceil(side / 2), repeats=False, ends_mid_site=side % 2 == 1)
    return Extent(side, repeats=not medium.mirror, ends_mid_site=False)


def sites_to_solve(medium: Medium) -> int:
    return math.prod(_extent(medium, axis).sites for axis in range(medium.dim))


def distinct_axes(medium: Medium) -> dict[int, int]:
    """The axes that must be solved, each with the number of axes that are equivalent to it by symmetry."""
    counts: dict[int, int] = {}
    for axis in range(medium.dim):
        twin = next((solved for solved in counts if can_swap(medium, solved, axis)), axis)
        counts[twin] = counts.get(twin, 0) + 1
    return counts


class Domain:
    """The symmetry-reduced grid of sites on which the drift along `axis` is solved.

    Its arrays have a border of one site, and the drift's axis last. The drift is odd across that axis's mirror planes.
    """

    def __init__(self, medium: Medium, axis: int) -> None:
        order = [other for other in reversed(range(medium.dim)) if other != axis] + [axis]
        by_axis = [_extent(medium, along) for along in range(medium.dim)]
        kept = medium.sample([np.arange(-1, extent.sites + 1) for extent in by_axis]).T  # x, y[, z]
        self.extents = [by_axis[along] for along in order]
        self.kept = np.ascontiguousarray(kept.transpose(order)).view(np.uint8)

    def rows(self) -> tuple[np.ndarray, np.ndarray]:
        """The flat index at which each row along the last axis starts, and each row's weight in sums."""
        starts, weights = np.ones(1, np.int64), np.ones(1)
        for extent, stride in zip(self.extents[:-1], self.kept.strides, strict=False):
            starts = np.add.outer(starts, stride * np.arange(1, extent.sites + 1)).ravel()
            weights = np.multiply.outer(weights, extent.weights).ravel()
        return starts, weights

    def pieces(self, most_sites: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The flat indices of all its sites, and their weights, a few rows at a time."""
        (starts, weights), along = self.rows(), self.extents[-1]
        count = max(1, most_sites // along.sites)
        for first in range(0, len(starts), count):
            chosen = slice(first, first + count)
            yield np.add.outer(starts[chosen], np.arange(along.sites)), np.outer(weights[chosen], along.weights)

    def fill_border(self, values: np.ndarray) -> None:
        for axis, extent in enumerate(self.extents):
            slices, sign = np.moveaxis(values, axis, 0), -1 if axis == values.ndim - 1 else 1
            if extent.repeats:
                slices[0], slices[-1] = slices[-2], slices[1]
            else:
                slices[0], slices[-1] = sign * slices[1], sign * slices[-3 if extent.ends_mid_site else -2]
