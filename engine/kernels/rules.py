"""The two walk rules, as one formula.

Each neighbour j has the weight 2 p_ij. A draw picks a point in [0, total) and takes 1/total of time.
The residence rule's total is the sum of the weights, so every draw moves. The attempt rule's total
is 4d, so a draw may land past the last neighbour and fail.
"""

from typing import NamedTuple

import numpy as np

from sierpinski.engine.kernels import walk
from sierpinski.engine.kernels.jit import inline, method
from sierpinski.engine.kernels.lanes import HAS_MASKS, Lanes, byte_of, floats, where, words
from sierpinski.engine.kernels.walk import ByDirection

TICKS = 120  # in one unit of time: a multiple of every total that insulating holes allow
_PICK_BITS = 28  # of a random word, so that their product with a total of up to 12 fits in 32
_PICK_BITS_AT_RUN_TIME = np.uint32(_PICK_BITS)
_PAST_EVERY_SUM = 255  # a pick that lands on no neighbour


class Insulating(NamedTuple):
    """The walk rule's parameters for holes of conductivity 0. Weights are 0 or 1, and the clock is an exact integer."""

    attempts: np.uint32  # the fixed total, or 0
    few: np.uint32  # ticks for a draw with 0 to 3 open neighbours, a byte each
    many: np.uint32  # and with 4 to 6
    one: np.uint32 = walk.ONE
    # Given a literal, LLVM sees that picks are small, and turns to unsigned comparisons, which AVX2 lacks.
    pick_bits: np.uint32 = _PICK_BITS_AT_RUN_TIME


class Conducting(NamedTuple):
    """The walk rule's parameters for holes of any conductivity. Two sites of one phase are joined by a weight of 1."""

    into_hole: float
    out_of_hole: float
    attempts: float  # the fixed total, or 0
    fixed_cost: float  # ticks for each draw, or 0 for TICKS / total
    directions: tuple[int, ...]  # only its length matters, and is known when compiling
    one: np.uint32 = walk.ONE


@inline
def _running_counts(kept: ByDirection) -> ByDirection:
    """How many of the first 1, 2, ... 6 neighbours are kept."""
    two = kept[0] + kept[1]
    four = two + (kept[2] + kept[3])
    return kept[0], two, two + kept[2], four, four + kept[4], four + (kept[4] + kept[5])


@inline
def _direction_of(pick: Lanes, sums: ByDirection) -> tuple[ByDirection, Lanes]:
    """The direction in whose share of the running `sums` the pick lands, and whether it lands at all."""
    a, b, c = pick < sums[0], pick < sums[1], pick < sums[2]
    d, e, f = pick < sums[3], pick < sums[4], pick < sums[5]
    return (a, a ^ b, b ^ c, c ^ d, d ^ e, e ^ f), f


@method(walk.avoids_holes, Insulating)
def _insulating_avoids_holes(rule: Insulating) -> bool:
    return True


@method(walk.clock, Insulating)
def _insulating_clock(rule: Insulating, ticks: Lanes) -> Lanes:
    return words(ticks)


@method(walk.weigh, Insulating)
def _insulating_weigh(rule: Insulating, kept: ByDirection, inside: Lanes) -> tuple[Lanes, Lanes, ByDirection]:
    counts = _running_counts(kept)
    neighbours = counts[5]
    return byte_of(rule.few, rule.many, neighbours), neighbours, counts


@method(walk.choose, Insulating)
def _insulating_choose(rule: Insulating, counts: ByDirection, random: Lanes, due: Lanes) -> tuple[ByDirection, Lanes]:
    total = where(counts[5] < rule.attempts, rule.attempts, counts[5])  # attempts always outnumber neighbours
    pick = ((random >> (32 - _PICK_BITS)) * total) >> (_PICK_BITS if HAS_MASKS else rule.pick_bits)
    return _direction_of(where(due, pick, _PAST_EVERY_SUM), counts)


@method(walk.avoids_holes, Conducting)
def _conducting_avoids_holes(rule: Conducting) -> bool:
    return False


@method(walk.clock, Conducting)
def _conducting_clock(rule: Conducting, ticks: Lanes) -> Lanes:
    return floats(ticks)


@method(walk.weigh, Conducting)
def _conducting_weigh(
    rule: Conducting, kept: ByDirection, inside: Lanes
) -> tuple[Lanes, Lanes, tuple[ByDirection, Lanes]]:
    to_kept = where(inside, 1.0, rule.out_of_hole)
    to_hole = where(inside, rule.into_hole, 1.0)
    # The running sums of the weights
    a = where(kept[0] != 0, to_kept, to_hole)
    b = a + where(kept[1] != 0, to_kept, to_hole)
    c = b + where(kept[2] != 0, to_kept, to_hole)
    d = e = f = c + where(kept[3] != 0, to_kept, to_hole)
    if len(rule.directions) == 6:
        e = d + where(kept[4] != 0, to_kept, to_hole)
        f = e + where(kept[5] != 0, to_kept, to_hole)
    total = floats(rule.attempts) if rule.attempts else f
    cost = floats(rule.fixed_cost) if rule.fixed_cost else TICKS / total
    surroundings = _running_counts(kept)[5] + where(inside, 0, walk.IN_HOLE)
    return cost, surroundings, ((a, b, c, d, e, f), total)


@method(walk.choose, Conducting)
def _conducting_choose(
    rule: Conducting, weights: tuple[ByDirection, Lanes], random: Lanes, due: Lanes
) -> tuple[ByDirection, Lanes]:
    sums, total = weights
    uniform = (floats(random >> 1) + 0.5) * 2.0**-31  # strictly between 0 and 1
    return _direction_of(where(due, uniform * total, np.inf), sums)
