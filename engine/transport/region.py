"""The part of a medium's period that must be solved, in a field along one axis.

The potential's correction φ is odd across a mirror plane that the field crosses, so it is 0 on that plane. It is even
across a mirror plane that lies along the field, so no current crosses that one. A period that has a mirror plane in its
middle has others at its faces. So the carpet leaves a quarter to solve, and the sponge, which is also symmetric about a
diagonal plane, a sixteenth.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from sierpinski.engine.media.connectivity import Clusters
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.symmetry import can_swap, has_mirror_plane


@dataclass(frozen=True)
class Region:
    """A box of sites that starts at the period's corner, and whose mirror images make up the period.

    Attributes:
        medium: A finite medium.
        axis: The field's; 0 is x.
        halved: Whether the box ends at the period's middle, along x, y[, z].
        folded: Whether only the wedge on one side of the diagonal plane that lies along the field is solved.
    """

    medium: Medium
    axis: int
    halved: tuple[bool, ...]
    folded: bool

    @classmethod
    def whole(cls, medium: Medium, axis: int) -> Self:
        """The whole period."""
        return cls(medium, axis, (False,) * medium.dim, folded=False)

    @classmethod
    def smallest(cls, medium: Medium, axis: int) -> Self:
        """What the generator's symmetries leave of the period."""
        halved = tuple(has_mirror_plane(medium, along) for along in range(medium.dim))
        across = [other for other in range(medium.dim) if other != axis]
        folded = medium.dim == 3 and all(halved[other] for other in across) and can_swap(medium, *across)
        return cls(medium, axis, halved, folded)

    @property
    def _lengths(self) -> list[float]:
        assert self.medium.size
        return [side / 2 if is_halved else side for side, is_halved in zip(self.medium.size, self.halved, strict=True)]

    @property
    def size(self) -> list[int]:
        """The box's sites along x, y[, z], with those that a mirror plane cuts."""
        return [math.ceil(length) for length in self._lengths]

    @property
    def ends_mid_site(self) -> list[bool]:
        """Whether a mirror plane passes through the box's last sites, along x, y[, z]."""
        return [length < sites for length, sites in zip(self._lengths, self.size, strict=True)]

    @property
    def repeats(self) -> list[bool]:
        """Whether the box's far face is joined to its near one, along x, y[, z]."""
        return [not (is_halved or self.medium.mirror) for is_halved in self.halved]

    @property
    def sites(self) -> float:
        """How many sites the box has."""
        return float(math.prod(self.size))

    @property
    def volume(self) -> float:
        """The volume that is solved, in sites. One that a mirror plane cuts counts in part."""
        return float(math.prod(self._lengths)) / (2 if self.folded else 1)

    @property
    def unknowns(self) -> float:
        """How many conducting sites that volume has."""
        return self.volume * (1.0 if self.medium.hole_sigma else self.medium.fraction)

    def cells(self) -> np.ndarray:
        """Whether each site of the box is kept, indexed [z,] y, x."""
        if not any(self.halved):
            return self.medium.cells()
        return self.medium.sample([np.arange(sites) for sites in self.size])

    def _wedge(self) -> np.ndarray:
        """A mask of the sites on the diagonal plane and to one side of it, which broadcasts over the box."""
        side = self.size[self.axis - 1]  # either axis across the field
        return np.expand_dims(np.tri(side, dtype=bool), -1 - self.axis)

    def live_sites(self, conducts: np.ndarray) -> tuple[np.ndarray, np.ndarray | None]:
        """A mask of the sites to solve that can carry current, out of those of the box that `conducts` marks.

        If the box repeats along the field, each site's cluster comes with it.
        """
        if self.folded:
            conducts = conducts & self._wedge()
        if not any(self.repeats):
            return Clusters(conducts, mirror=True).spanning(self.axis), None
        walls = [(0, 0 if repeats else 1) for repeats in reversed(self.repeats)]
        clusters = Clusters(np.pad(conducts, walls), mirror=False)
        box = tuple(slice(sites) for sites in conducts.shape)
        labels = clusters.labels[box]
        if self.repeats[self.axis]:
            return clusters.spanning(self.axis)[box], labels
        near, far = (labels.take(end, -1 - self.axis) for end in (0, -1))
        return conducts & np.isin(labels, np.intersect1d(near, far)), None
