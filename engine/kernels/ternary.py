"""The carpet, the sponge and the free lattices, in registers alone.

A coordinate's 32 ternary digits are two words: one marks the digits that are not 0, and one the
digits that are 2. Adding 1 to the second is the whole ternary carry, and taking 1 from the first is
the whole borrow. The bit where either stops is the only digit that can become a 1, and the neighbour
is a hole if the other coordinates have a 1 there too.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from sierpinski.engine.kernels import walk
from sierpinski.engine.kernels.jit import inline, method
from sierpinski.engine.kernels.lanes import Lanes, load, store, where, words
from sierpinski.engine.kernels.walk import PLACE


class Ternary(NamedTuple):
    digits: np.uint32  # a bit for each level that has holes
    axes: tuple[int, ...]  # only its length matters, and is known when compiling
    one: np.uint32 = walk.ONE


@cache
def _eight_digits() -> np.ndarray:
    digits = np.arange(3**8)[:, None] // 3 ** np.arange(8) % 3
    return np.stack([(digits >= value) @ (1 << np.arange(8)) for value in (1, 2)]).astype(np.uint32)


def encode(sites: np.ndarray) -> np.ndarray:
    """The geometry's rows (6, n) for sites (n, d)."""
    rows = np.zeros((3, 2, len(sites)), np.uint32)
    rest = sites.T
    for shift in range(0, 32, 8):
        rest, low = np.divmod(rest, 3**8)
        rows[: len(low)] |= _eight_digits()[:, low].swapaxes(0, 1) << shift
    return rows.reshape(6, -1)


@method(walk.enter, Ternary)
def _enter(geometry: Ternary, block: np.ndarray) -> Any:
    return (
        (load(block[PLACE]), load(block[PLACE + 1])),
        (load(block[PLACE + 2]), load(block[PLACE + 3])),
        (load(block[PLACE + 4]), load(block[PLACE + 5])),
    )


@method(walk.leave, Ternary)
def _leave(geometry: Ternary, block: np.ndarray, place: Any) -> None:
    for axis in range(3):
        store(block[PLACE + 2 * axis], place[axis][0])
        store(block[PLACE + 2 * axis + 1], place[axis][1])


@inline
def _ones(coordinate: Any, digits: np.uint32) -> Lanes:
    return (coordinate[0] ^ coordinate[1]) & digits


@inline
def _open(coordinate: Any, others: Lanes, one: np.uint32) -> Any:
    some, twos = coordinate
    up, down = (twos + 1) & ~some & others, ~(some - 1) & twos & others
    return where(up < one, up, one) ^ 1, where(down < one, down, one) ^ 1


@method(walk.look, Ternary)
def _look(geometry: Ternary, place: Any, solid: bool) -> Any:
    x, y, z = place
    one_x, one_y, one_z = _ones(x, geometry.digits), _ones(y, geometry.digits), _ones(z, geometry.digits)
    no, one = words(0), geometry.one
    if len(geometry.axes) == 2:
        kept = _open(x, one_y, one) + _open(y, one_x, one) + (no, no)
    else:
        kept = _open(x, one_y & one_z, one) + _open(y, one_x & one_z, one) + _open(z, one_x & one_y, one)
    return kept, no == 0, 0


@inline
def _step(coordinate: Any, up: Lanes, down: Lanes) -> Any:
    some, twos = coordinate
    carried, borrowed, ones = twos + 1, some - 1, some ^ twos
    return (
        where(up, carried | ones, where(down, borrowed | twos, some)),
        where(up, carried & some, where(down, borrowed & ~ones, twos)),
    )


@method(walk.move, Ternary)
def _move(geometry: Ternary, block: np.ndarray, place: Any, seen: int, going: Any) -> Any:
    x, y, z = place
    return _step(x, going[0], going[1]), _step(y, going[2], going[3]), _step(z, going[4], going[5])
