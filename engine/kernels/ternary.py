"""The walk geometry of the carpet, the sponge and the free lattices, computed in registers with no tables.

A coordinate's 32 ternary digits are two words: one marks the digits that are not 0, and one the
digits that are 2. Adding 1 to the second is the whole ternary carry, and taking 1 from the first is
the whole borrow. The bit where either stops is the only digit that can become a 1, and the neighbour
is a hole if the other coordinates have a 1 there too.
"""

from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np

from sierpinski.engine.kernels import walk
from sierpinski.engine.kernels.jit import inline, method
from sierpinski.engine.kernels.lanes import (
    HAS_MASKS,
    Lanes,
    load,
    minus_one,
    one_if_zero,
    plus_one,
    store,
    where,
    words,
)
from sierpinski.engine.kernels.walk import PLACE, ByDirection

_Coordinate: TypeAlias = tuple[Lanes, Lanes]  # (the digits that are not 0, the digits that are 2)
_Place: TypeAlias = tuple[_Coordinate, _Coordinate, _Coordinate]

_DIGITS = 32
_DIGITS_AT_ONCE = 8  # when sites are encoded, through a table of 3**8 entries


class Ternary(NamedTuple):
    """The geometry of a fractal in base 3 whose generator lacks only its centre, or lacks nothing."""

    digits: np.uint32  # a bit for each level that has holes
    axes: tuple[int, ...]  # only its length matters, and is known when compiling
    one: np.uint32 = walk.ONE


@cache
def _digit_table() -> np.ndarray:
    """The two words of every number of _DIGITS_AT_ONCE ternary digits, as (2, numbers)."""
    places = np.arange(_DIGITS_AT_ONCE)
    digits = np.arange(3**_DIGITS_AT_ONCE)[:, None] // 3**places % 3
    bits = 1 << places
    return np.stack([(digits != 0) @ bits, (digits == 2) @ bits]).astype(np.uint32)


def encode(sites: np.ndarray) -> np.ndarray:
    """Encode sites (n, d) as this geometry's rows (6, n) of a block: two words for each of x, y and z."""
    count, dim = sites.shape
    rows = np.zeros((3, 2, count), np.uint32)
    rest = sites.T
    for place in range(0, _DIGITS, _DIGITS_AT_ONCE):
        rest, lowest = np.divmod(rest, 3**_DIGITS_AT_ONCE)
        rows[:dim] |= _digit_table()[:, lowest].swapaxes(0, 1) << place
    return rows.reshape(6, -1)


@method(walk.enter, Ternary)
def _enter(geometry: Ternary, block: np.ndarray) -> _Place:
    return (
        (load(block[PLACE]), load(block[PLACE + 1])),
        (load(block[PLACE + 2]), load(block[PLACE + 3])),
        (load(block[PLACE + 4]), load(block[PLACE + 5])),
    )


@method(walk.leave, Ternary)
def _leave(geometry: Ternary, block: np.ndarray, place: _Place) -> None:
    for axis in range(3):
        store(block[PLACE + 2 * axis], place[axis][0])
        store(block[PLACE + 2 * axis + 1], place[axis][1])


@inline
def _ones(coordinate: _Coordinate, digits: np.uint32) -> Lanes:
    """A bit mask of a coordinate's ternary digits that are 1, at the levels that have holes."""
    nonzero, twos = coordinate
    return (nonzero ^ twos) & digits


@inline
def _kept_neighbours(coordinate: _Coordinate, others: Lanes, one: np.uint32) -> tuple[Lanes, Lanes]:
    """Whether the neighbours above and below along this coordinate are kept, each as 1 or 0.

    `others` marks the digits that are 1 in every other coordinate.
    """
    nonzero, twos = coordinate
    hole_above = (twos + one) & ~nonzero & others
    hole_below = ~(nonzero - one) & twos & others
    return one_if_zero(hole_above, one), one_if_zero(hole_below, one)


@method(walk.look, Ternary)
def _look(geometry: Ternary, place: _Place, never_in_hole: bool) -> tuple[ByDirection, Lanes, int]:
    x, y, z = place
    ones_x, ones_y, ones_z = _ones(x, geometry.digits), _ones(y, geometry.digits), _ones(z, geometry.digits)
    zero = words(0)
    one = geometry.one
    if len(geometry.axes) == 2:
        kept = _kept_neighbours(x, ones_y, one) + _kept_neighbours(y, ones_x, one) + (zero, zero)
    else:
        kept = (
            _kept_neighbours(x, ones_y & ones_z, one)
            + _kept_neighbours(y, ones_x & ones_z, one)
            + _kept_neighbours(z, ones_x & ones_y, one)
        )
    everyone = zero == 0  # this geometry is only used with insulating holes
    return kept, everyone, 0


@inline
def _step(coordinate: _Coordinate, up: Lanes, down: Lanes, one: np.uint32) -> _Coordinate:
    """The coordinate plus 1 in the lanes flagged `up`, and less 1 in those flagged `down`."""
    nonzero, twos = coordinate
    if HAS_MASKS:  # both ways are worked out before the choice is known
        carried, borrowed, ones = twos + 1, nonzero - 1, nonzero ^ twos
        return (
            where(up, carried | ones, where(down, borrowed | twos, nonzero)),
            where(up, carried & nonzero, where(down, borrowed & ~ones, twos)),
        )
    carried, borrowed = plus_one(twos, up, one), minus_one(nonzero, down, one)
    return carried | (borrowed & ~twos), borrowed & (carried | ~nonzero)


@method(walk.move, Ternary)
def _move(geometry: Ternary, block: np.ndarray, place: _Place, seen: int, going: ByDirection) -> _Place:
    (x, y, z), one = place, geometry.one
    if len(geometry.axes) == 3:
        z = _step(z, going[4], going[5], one)
    return _step(x, going[0], going[1], one), _step(y, going[2], going[3], one), z
