"""Media built by iterating a generator."""

import hashlib
import math
from collections.abc import Hashable
from functools import cached_property, lru_cache, reduce
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from sierpinski.engine.errors import InputError, concerning, whole
from sierpinski.engine.media import connectivity
from sierpinski.engine.media.medium import GoodPlace, Medium, checked_hole_sigma

LARGEST_BASE = {2: 7, 3: 5}
_UNNAMED = "generator"  # the name of a fractal that is not a preset
# For shown walkers, by dimension: (levels in a block, the best place within it, weight). These lie near holes of a size
# that suits the view, away from those that would fill it, and in 3D above a cut-away's plane.
_GOOD_PLACES: dict[int, tuple[tuple[int, ArrayLike, float], ...]] = {
    2: ((4, 0.5, 4), (5, (0.5, 5 / 6), 2), (6, 1 / 6, 1), (7, 1 / 6, 0.3)),
    3: ((4, (0.5, 0.5, 0.6), 8), (5, 5 / 6, 1), (6, 0.25, 0.3)),
}
_TILE_CELLS = 600_000  # so that a tile's table stays in the processor's cache
_COORDINATE_BITS = 51
_MOST_CELLS_IN_A_TITLE, _DIGEST_LENGTH = 25, 4
_CORNER_NOTE = "Cells that touch only at a corner are not joined: walkers hop across sides."


def _iterate(pattern: np.ndarray, levels: int) -> np.ndarray:
    """One period of the fractal at that level."""
    return reduce(np.kron, [pattern] * levels, np.ones((1,) * pattern.ndim, bool))


@lru_cache(maxsize=32)
def _tile(cells: bytes, shape: tuple[int, ...], levels: int) -> np.ndarray:
    """One period of the fractal at that level, cached.

    The pattern comes as bytes and a shape, since an array cannot be a cache key.
    """
    return _iterate(np.frombuffer(cells, bool).reshape(shape), levels)


@lru_cache(maxsize=6)
def _kept_cells(cells: bytes, shape: tuple[int, ...], levels: int) -> np.ndarray:
    """The kept sites of a tile, as (n, d)."""
    return np.argwhere(_tile(cells, shape, levels))[:, ::-1].astype(np.int16)


def checked_pattern(pattern: ArrayLike) -> np.ndarray:
    """Return `pattern` as a read-only boolean array. Raises InputError if it cannot be a generator."""
    cells = np.array(pattern, bool)
    if cells.ndim not in LARGEST_BASE or len(set(cells.shape)) != 1:
        found = "×".join(map(str, cells.shape[::-1]))
        raise InputError(f"a generator must be b×b or b×b×b cells, not {found}")
    whole(f"the side of a {cells.ndim}D generator", len(cells), 2, LARGEST_BASE[cells.ndim])
    if not cells.any():
        raise InputError("the generator is empty: keep at least one cell")
    cells.flags.writeable = False
    return cells


def pattern_from_cells(cells: np.ndarray) -> np.ndarray:
    """Make a validated generator from an array of cells. b² rows of b cells are read as the b slices of a 3D one."""
    side = cells.shape[-1]
    if cells.shape == (side**2, side):
        cells = cells.reshape(side, side, side)
    with concerning("generator"):
        return checked_pattern(cells)


def _is_row(row: object) -> bool:
    return isinstance(row, str) and row != "" and set(row) <= {"0", "1"}


def pattern_from_rows(rows: object) -> np.ndarray:
    """Make a validated generator from rows such as ["111", "101", "111"]."""
    if not isinstance(rows, list) or not all(map(_is_row, rows)) or len({len(row) for row in rows}) != 1:
        raise InputError('the generator must be equal rows such as ["111", "101", "111"]', key="generator")
    return pattern_from_cells(np.array([[cell == "1" for cell in row] for row in rows]))


def pattern_rows(pattern: np.ndarray) -> list[str]:
    """A generator as rows such as ["111", "101", "111"]: the reverse of `pattern_from_rows`."""
    return ["".join(map(str, row)) for row in pattern.reshape(-1, len(pattern)).astype(int).tolist()]


def _pattern_in_words(pattern: np.ndarray) -> str:
    """A name for a generator that is no preset's: its rows, or if those are too long, its size and a digest."""
    if pattern.size <= _MOST_CELLS_IN_A_TITLE:
        return f"Generator {'/'.join(pattern_rows(pattern))}"
    digest = hashlib.sha1(pattern.tobytes()).hexdigest()[:_DIGEST_LENGTH]
    return f"Generator {'×'.join(map(str, pattern.shape))} #{digest}"


@lru_cache(maxsize=32)
def _corner_notes(cells: bytes, shape: tuple[int, ...], levels: int) -> tuple[str, ...]:
    """A note if the fractal has cells that touch only at a corner, and so look joined but are not.

    Two levels are enough to show such contacts between its blocks.
    """
    return (_CORNER_NOTE,) if connectivity.touches_only_at_corners(_tile(cells, shape, levels)) else ()


class Fractal(Medium):
    """A medium built by iterating a generator. It has all the attributes of `Medium`.

    A site is kept if, at every base-b digit position, its digits name a kept cell of `pattern`.

    With a `level` it repeats every b**level sites. Without one it has as many levels as 51 bits
    hold (32 in base 3), which no walk can tell from infinitely many.

    Attributes:
        pattern: The generator, a read-only boolean array of b×b or b×b×b cells, indexed [z,] y, x.
        base: b.
        level: How many times the generator is iterated. None is infinitely many.
        hausdorff: The Hausdorff dimension, ln(kept cells) / ln b.
    """

    is_self_similar = True
    may_have_pockets = False

    def __init__(
        self,
        pattern: ArrayLike,
        level: object = None,
        hole_sigma: object = 0.0,
        name: str = _UNNAMED,
        family: str | None = None,
    ) -> None:
        self.pattern = self.generator = checked_pattern(pattern)
        self.dim = self.pattern.ndim
        self.base = len(self.pattern)
        self.deepest = int(_COORDINATE_BITS / math.log2(self.base))
        with concerning("level"):
            self.level = None if level is None else whole("the level", level, 0, self.deepest)
        self.hole_sigma = checked_hole_sigma(hole_sigma)
        if self.hole_sigma and self.level is None:
            message = "conducting holes need a finite level: an infinite fractal is nearly all hole"
            raise InputError(message, key="hole_sigma")
        self.name = name
        self.family = family or _pattern_in_words(self.pattern)
        self._levels = self.deepest if self.level is None else self.level
        self._key = (self.pattern.tobytes(), self.pattern.shape)
        self.notes = () if self.hole_sigma else _corner_notes(*self._key, min(self._levels, 2))

    def _identity(self) -> Hashable:
        return (*self._key, self.level, self.hole_sigma)

    @property
    def is_free(self) -> bool:
        return bool(self.pattern.all())

    @property
    def has_only_sealed_cavities(self) -> bool:
        interior = self.pattern[(slice(1, -1),) * self.dim]
        return bool((~interior).sum() == (~self.pattern).sum())

    @property
    def crossover_length(self) -> int | None:
        return self.base**self.level if self.level and not self.is_free else None

    @property
    def recipe(self) -> dict[str, object]:
        recipe: dict[str, object] = {"medium": self.name}
        if self.name == _UNNAMED:
            recipe = {"generator": pattern_rows(self.pattern)}
        if self.level is not None:
            recipe["level"] = self.level
        return recipe

    def good_places(self) -> list[GoodPlace]:
        return [GoodPlace(self.base**levels, best, weight) for levels, best, weight in _GOOD_PLACES[self.dim]]

    def at_level(self, level: int | None) -> Self:
        holes = 0.0 if level is None else self.hole_sigma
        return type(self)(self.pattern, level, holes, self.name, self.family)

    def with_holes(self, hole_sigma: object) -> "Fractal":
        return Fractal(self.pattern, self.level, hole_sigma, self.name, self.family)

    @property
    def hausdorff(self) -> float:
        return float(self.dim) if self.is_free else math.log(self.pattern.sum()) / math.log(self.base)

    @property
    def size(self) -> tuple[int, ...] | None:
        return None if self.level is None else (self.base**self.level,) * self.dim

    @property
    def fraction(self) -> float:
        return float(self.pattern.mean()) ** (math.inf if self.level is None else self.level)

    @property
    def centre_hole_levels(self) -> int | None:
        if self.is_free:
            return 0
        centre = (1,) * self.dim
        centre_only = self.base == 3 and (~self.pattern).sum() == 1 and not self.pattern[centre]
        return self._levels if centre_only else None

    def _layer_levels(self, depth: int) -> list[int]:
        """How many levels each of `layers(depth)` holds. There is always at least one layer."""
        most = int(math.log(_TILE_CELLS, self.pattern.size))
        full_layers, left_over = divmod(max(self._levels - depth, 0), most)
        levels = [most] * full_layers
        if left_over or not levels:
            levels.append(left_over)
        return levels

    def layers(self, depth: int = 0) -> tuple[np.ndarray, ...]:
        return tuple(_tile(*self._key, levels) for levels in self._layer_levels(depth))

    def coarsen(self, depth: int) -> int:
        return self.base**depth

    def kept_sites(self, rng: np.random.Generator, count: int) -> np.ndarray:
        sites = np.zeros((count, self.dim), np.int64)
        for levels in reversed(self._layer_levels(0)):
            kept = _kept_cells(*self._key, levels)
            sites = sites * self.base**levels + kept[rng.integers(len(kept), size=count)]
        return sites

    def cells(self) -> np.ndarray:
        if self.level is None:
            raise InputError("an infinite fractal has no period: give a level")
        return _iterate(self.pattern, self.level)

    def open_axes(self) -> tuple[bool, ...]:
        if self.hole_sigma or self.level == 0 or self.centre_hole_levels is not None:
            return (True,) * self.dim
        # Exact while one tile holds the period; past that, the tile stands for the deeper levels.
        return connectivity.Clusters(self.layers()[0], mirror=False).open_axes

    @cached_property
    def problem(self) -> str | None:
        if self.level is None and self.centre_hole_levels is None:
            pieces = connectivity.count_pieces(self.pattern)
            if pieces > 1:
                return (
                    f"The generator is disconnected: its {pieces} pieces break up further at each level, "
                    "so walkers end up on islands and there is no d_w."
                )
        return super().problem
