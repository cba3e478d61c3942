"""Media given site by site: pictures, stacks and percolation clusters."""

import hashlib
import math
from collections.abc import Hashable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sierpinski.engine.errors import InputError, choice
from sierpinski.engine.media import connectivity
from sierpinski.engine.media.medium import GoodPlace, Medium, checked_hole_sigma

_BEST_PLACE = (0.5, 0.5, 0.55)  # for shown walkers: the middle, and just above a cut-away's plane
BOUNDARIES = ("mirror", "periodic")
MOST_SITES = 2**28  # 645³. A walker's table takes two bytes a site.
_SPARSE_FRACTION = 0.03  # below it, kept sites are listed rather than found by trial
_SPARE_TRIALS = 64


class _Connectivity(NamedTuple):
    open_axes: tuple[bool, ...]
    connected_fraction: float


class _PackedCells(NamedTuple):
    """A boolean array packed at eight sites to a byte, for sending to a Dask cluster or a background job."""

    bits: np.ndarray
    shape: tuple[int, ...]

    def unpacked(self) -> np.ndarray:
        return np.unpackbits(self.bits, count=math.prod(self.shape)).reshape(self.shape).view(bool)


def extent_in_words(shape: tuple[int, ...]) -> str:
    """An array's shape as the text X×Y[×Z]."""
    return "×".join(map(str, shape[::-1]))


def check_extent(shape: tuple[int, ...], what: str = "the image", advice: str = "crop it") -> None:
    """Raise InputError if an array of this shape would have too many sites, before anything is allocated."""
    if math.prod(map(int, shape)) > MOST_SITES:
        found = extent_in_words(shape)
        raise InputError(f"{what} is {found}, past the limit of {MOST_SITES:,} sites (645³): {advice}")


class Voxels(Medium):
    """A boolean array, indexed [z,] y, x, that is mirrored or repeated to fill space.

    It has all the attributes of `Medium`.

    Attributes:
        boundary: How it fills space: "mirror" or "periodic".
        recipe: The arguments of `sierpinski.medium` that make it again, where there are any.
        notes: Sentences on how it was read from a file.
    """

    def __init__(
        self,
        cells: ArrayLike,
        boundary: str = "mirror",
        hole_sigma: object = 0.0,
        name: str = "image",
        title: str = "Image",
        recipe: dict[str, object] | None = None,
        notes: tuple[str, ...] = (),
    ) -> None:
        check_extent(np.shape(cells))
        self._cells = np.array(cells, bool, order="C")
        if self._cells.ndim not in (2, 3):
            raise InputError(f"a medium has 2 or 3 dimensions, not {self._cells.ndim}")
        self._count = int(np.count_nonzero(self._cells))
        if not self._count:
            raise InputError("nothing conducts: every site is a hole")
        self._cells.flags.writeable = False
        self._digest = hashlib.sha1(np.packbits(self._cells).tobytes()).digest()
        self.dim = self._cells.ndim
        self.mirror = choice("the boundary", boundary, BOUNDARIES) == "mirror"
        self.boundary = boundary
        self.name = name
        self.family = title
        self._recipe = recipe or {}
        self.notes = notes
        self.hole_sigma = checked_hole_sigma(hole_sigma)

    def _identity(self) -> Hashable:
        return self._digest, self._cells.shape, self.mirror, self.hole_sigma

    def __getstate__(self) -> dict[str, object]:
        return super().__getstate__() | {"_cells": _PackedCells(np.packbits(self._cells), self._cells.shape)}

    def __setstate__(self, state: dict[str, object]) -> None:
        packed = state["_cells"]
        assert isinstance(packed, _PackedCells)
        self.__dict__ = state | {"_cells": packed.unpacked()}

    def with_holes(self, hole_sigma: object) -> "Voxels":
        other = object.__new__(Voxels)  # shares the cells, which copy.copy would pack and unpack
        other.__dict__ = dict(self.__dict__)
        other.hole_sigma = checked_hole_sigma(hole_sigma)
        other.__dict__.pop("problem", None)  # the one cached property that depends on the holes
        return other

    @property
    def recipe(self) -> dict[str, object]:
        return self._recipe

    def good_places(self) -> list[GoodPlace]:
        return [GoodPlace(np.array(self.size), _BEST_PLACE[: self.dim], 1)]

    @property
    def size(self) -> tuple[int, ...]:
        return self._cells.shape[::-1]

    @property
    def fraction(self) -> float:
        return self._count / self._cells.size

    def layers(self, depth: int = 0) -> tuple[np.ndarray, ...]:
        return (self._cells,)

    def cells(self) -> np.ndarray:
        return self._cells

    @cached_property
    def _sparse_sites(self) -> np.ndarray:
        return np.flatnonzero(self._cells)

    def kept_sites(self, rng: np.random.Generator, count: int) -> np.ndarray:
        if self.fraction < _SPARSE_FRACTION:
            flat = rng.choice(self._sparse_sites, count)
        else:  # listing the kept sites would take eight bytes for each
            flat = np.empty(0, np.int64)
            while len(flat) < count:
                tried = rng.integers(self._cells.size, size=int(count / self.fraction) + _SPARE_TRIALS)
                flat = np.concatenate([flat, tried[self._cells.ravel()[tried]]])
        return np.stack(np.unravel_index(flat[:count], self._cells.shape)[::-1], axis=1)

    @cached_property
    def _connectivity(self) -> _Connectivity:
        clusters = connectivity.Clusters(self._cells, self.mirror)
        return _Connectivity(clusters.open_axes, float(np.count_nonzero(clusters.spanning()) / self._cells.size))

    def open_axes(self) -> tuple[bool, ...]:
        return (True,) * self.dim if self.hole_sigma else self._connectivity.open_axes

    @property
    def connected_fraction(self) -> float:
        return self._connectivity.connected_fraction
