"""The `Medium` base class: the interface that every lattice offers.

Sites are integer rows (x, y[, z]). Arrays of cells are indexed the other way round, [z,] y, x, as
images are. A site is either kept, with conductivity 1, or a hole, with conductivity `hole_sigma`.
"""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from functools import cached_property
from numbers import Integral
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from sierpinski.engine.errors import InputError, concerning, number
from sierpinski.engine.notation import plain_number
from sierpinski.engine.sendable import Sendable

AXES = "xyz"
_SPARSE_FRACTION = 0.15
_FINGERPRINT_LENGTH = 12
Axis = str | int  # "x", "y" or "z", or 0, 1 or 2
_FEWEST_SITES_TRIED = 4096  # at once, in the search for holes


def axis_number(axis: object, dim: int) -> int:
    """The index of an axis, 0 for x and so on, from its letter or its number."""
    names = list(AXES[:dim])
    if isinstance(axis, str) and axis.lower() in names:
        return names.index(axis.lower())
    if isinstance(axis, Integral) and not isinstance(axis, bool) and 0 <= int(axis) < dim:
        return int(axis)
    raise InputError(f"the axis must be one of {', '.join(names)}, or from 0 to {dim - 1}, not {axis!r}")


def checked_hole_sigma(value: object) -> float:
    """Return `value` as a float. Raises InputError if holes cannot have that conductivity."""
    with concerning("hole_sigma"):
        sigma = number("the holes' conductivity", value, 0.0)
        if sigma and not 1e-9 <= sigma <= 1e9:
            raise InputError(f"the holes' conductivity must be 0, or from 1e-9 to 1e9, not {value!r}")
    return sigma


def in_words(axes: Sequence[int]) -> str:
    """Axes as a phrase, such as "x, y and z"."""
    *others, last = [AXES[axis] for axis in axes]
    return f"{', '.join(others)} and {last}" if others else last


class GoodPlace(NamedTuple):
    """A preferred starting position for the shown walkers, within the block of a given size that holds them."""

    block: ArrayLike  # its side in sites, or its sides along x, y[, z]
    best: ArrayLike  # as a share of that side
    weight: float


class Medium(Sendable, ABC):
    """An unbounded lattice of kept sites and holes, as `sierpinski.medium` makes it.

    Media are immutable, and equal if they describe the same lattice. Sites are integer rows (x, y[, z]), while
    arrays of cells are indexed [z,] y, x, as images are.

    Attributes:
        name: Its name, as typed on the command line.
        family: Its display name, without its level and hole conductivity.
        dim: 2 or 3.
        hole_sigma: The holes' conductivity, where that of the kept sites is 1.
        base: The ratio between the scales at which it is drawn; for a fractal, the side of its generator.
        mirror: Whether each copy of the period is the mirror image of the last.
        notes: Sentences on how it was read or made.
        level: How many times a finite fractal's generator is iterated. None if it has no levels, or infinitely many.
        deepest: The highest level that `at_level` takes.
        generator: The boolean pattern that it is iterated from, if there is one.
        is_self_similar: Whether leaving out its finest levels gives a true coarse picture.
        may_have_pockets: Whether some kept sites may be sealed off, so that shown walkers must not start there.
    """

    name: str
    family: str
    dim: int
    hole_sigma: float
    # These defaults, and those of the properties, are for a medium that is given site by site. A fractal has its own.
    base: int = 2
    mirror: bool = False
    notes: tuple[str, ...] = ()
    level: int | None = None
    deepest: int = 0
    generator: np.ndarray | None = None
    is_self_similar: bool = False
    may_have_pockets: bool = True

    @property
    def title(self) -> str:
        """The medium's display name, with its level and hole conductivity."""
        parts = [self.family]
        if self.level is not None:
            parts.append(f"level {self.level}")
        if self.hole_sigma:
            parts.append(f"hole σ = {plain_number(self.hole_sigma)}")
        return ", ".join(parts)

    @property
    def fingerprint(self) -> str:
        """A short hash that two media share only if they are equal."""
        return hashlib.sha1(repr(self._identity()).encode()).hexdigest()[:_FINGERPRINT_LENGTH]

    @property
    def hausdorff(self) -> float | None:
        """The Hausdorff dimension, where that is known exactly."""
        return None

    @property
    def is_free(self) -> bool:
        """Whether the medium is the free lattice, which has no holes, at any level."""
        return False

    @property
    def is_uniform(self) -> bool:
        """Whether every site conducts alike, so that diffusion is normal at every scale."""
        return self.fraction == 1 or self.hole_sigma == 1

    @property
    def has_only_sealed_cavities(self) -> bool:
        """Whether no hole touches another or the edge of its block, so that each can be drawn as a separate cavity."""
        return False

    @property
    def is_sparse(self) -> bool:
        """Whether the medium consists of thin strands in empty space, as a percolation cluster does."""
        return not self.is_self_similar and self.fraction < _SPARSE_FRACTION

    @property
    def is_limit(self) -> bool:
        """Whether the medium is an infinite fractal or a free lattice, the cases that published exponents apply to."""
        return self.size is None or self.is_free

    @property
    def crossover_length(self) -> int | None:
        """ξ: the size in sites past which a finite level has no larger holes, and diffusion turns normal."""
        return None

    @property
    def connected_fraction(self) -> float | None:
        """The fraction of all sites that lie in spanning clusters. None for a fractal."""
        return None

    @property
    def centre_hole_levels(self) -> int | None:
        """How many levels have holes, if this is a carpet, a sponge or a free lattice, which have a faster kernel."""
        return None

    @property
    @abstractmethod
    def recipe(self) -> dict[str, object]:
        """The tour keys that make this medium again, other than `hole_sigma`. Empty if it cannot be made from keys."""

    @abstractmethod
    def good_places(self) -> list[GoodPlace]:
        """The preferred starting positions for the shown walkers.

        Run files depend on these, since they decide where those walkers start.
        """

    def at_level(self, level: int | None) -> Self:
        """The same fractal at another level. None is infinitely many."""
        raise InputError("only a fractal has levels: use conductivity for a picture")

    @property
    @abstractmethod
    def size(self) -> tuple[int, ...] | None:
        """The size in sites along (x, y[, z]) before the medium repeats or is mirrored; None at infinite iteration."""

    @property
    @abstractmethod
    def fraction(self) -> float:
        """The share of sites that are kept."""

    @abstractmethod
    def layers(self, depth: int = 0) -> tuple[np.ndarray, ...]:
        """The medium as nested boolean tiles, finest first, in which each cell is a whole tile of the layer before."""

    @abstractmethod
    def kept_sites(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """Sites (count, d) drawn uniformly from all that are kept."""

    @abstractmethod
    def cells(self) -> np.ndarray:
        """One whole period, as a boolean array indexed [z,] y, x. True is kept."""

    @abstractmethod
    def open_axes(self) -> tuple[bool, ...]:
        """Whether a walker can travel without limit along each axis."""

    @abstractmethod
    def with_holes(self, hole_sigma: object) -> "Medium":
        """The same lattice, with holes of another conductivity."""

    @abstractmethod
    def _identity(self) -> Hashable:
        """What two media must share to be equal."""

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Medium) and self._identity() == other._identity())

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        return f"<{self.title}>"

    @property
    def mean_sigma(self) -> float:
        """⟨σ(r)⟩: the conductivity averaged over all sites."""
        return self.fraction + self.hole_sigma * (1 - self.fraction)

    @cached_property
    def problem(self) -> str | None:
        """A sentence on why this medium has no meaningful walk dimension, or None if it has one."""
        open_axes = [axis for axis, is_open in enumerate(self.open_axes()) if is_open]
        if not open_axes:
            return "No path crosses this medium, so every walker is trapped and there is no d_w."
        if len(open_axes) < self.dim:
            return f"This medium conducts along {in_words(open_axes)} only, so no single d_w describes it."
        return None

    def coarsen(self, depth: int) -> int:
        """The side, in sites, of a cell of `layers(depth)`."""
        return 1

    def _split(self, coordinates: np.ndarray, side: int | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Split coordinates into the index of their tile and their cell within it, allowing for mirroring."""
        tile, cell = np.divmod(coordinates, side)
        if self.mirror:
            is_odd = tile & 1
            cell = np.where(is_odd, side - 1 - cell, cell)
        return tile, cell

    def kept(self, sites: ArrayLike) -> np.ndarray:
        """Whether each of the sites (..., d) is kept."""
        try:
            rest = np.asarray(sites, np.int64)
        except (TypeError, ValueError, OverflowError):
            raise InputError("sites must be rows of whole numbers") from None
        if rest.shape[-1:] != (self.dim,):
            raise InputError(f"each site must have {self.dim} coordinates")
        result = np.ones(rest.shape[:-1], bool)
        for layer in self.layers():
            rest, cell = self._split(rest, np.array(layer.shape[::-1]))
            coordinates = np.moveaxis(cell, -1, 0)
            result &= layer[tuple(coordinates[::-1])]
        return result

    def sigma(self, sites: ArrayLike) -> np.ndarray:
        """The conductivity of each of the sites (..., d): 1 if it is kept, and otherwise `hole_sigma`."""
        return np.where(self.kept(sites), 1.0, self.hole_sigma)

    def sample(self, axes: Sequence[np.ndarray], depth: int = 0) -> np.ndarray:
        """Whether each site on the grid of coordinates (xs, ys[, zs]) is kept, ignoring the `depth` finest levels."""
        rest = [np.asarray(axis, np.int64) // self.coarsen(depth) for axis in axes[::-1]]
        result = np.ones([len(axis) for axis in rest], bool)
        for layer in self.layers(depth):
            splits = [self._split(axis, side) for axis, side in zip(rest, layer.shape, strict=True)]
            rest = [tile for tile, _ in splits]
            cells = [cell for _, cell in splits]
            part = layer
            for axis in np.argsort(result.shape, kind="stable"):  # the thinnest first, to copy least
                cell = cells[axis]
                if (cell == cell[0]).all():
                    cell = cell[:1]  # broadcasting does the rest
                part = part.take(cell, axis=axis)
            result &= part
        return result

    def look_up(self, field: np.ndarray, axes: Sequence[np.ndarray]) -> np.ndarray:
        """Sample `field`, which has a value for each site of one period, on the grid of coordinates (xs, ys[, zs])."""
        splits = [self._split(axis, side) for axis, side in zip(axes[::-1], field.shape, strict=True)]
        return field[np.ix_(*(cell for _, cell in splits))]

    def starts(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """Sites (count, d) drawn in proportion to their conductivity: the walkers' steady state."""
        sites = self.kept_sites(rng, count)
        if self.hole_sigma and self.size:
            starts_in_hole = rng.random(count) * self.mean_sigma > self.fraction
            waiting = np.flatnonzero(starts_in_hole)
            while len(waiting):
                tried = rng.integers(0, self.size, (max(4 * len(waiting), _FEWEST_SITES_TRIED), self.dim))
                holes = tried[~self.kept(tried)][: len(waiting)]
                sites[waiting[: len(holes)]] = holes
                waiting = waiting[len(holes) :]
        return sites
