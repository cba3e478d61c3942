"""The two walk rules, as one formula.

Each neighbour j has the weight 2 p_ij. A draw picks a point in [0, total) and takes 1/total of time.
The residence rule's total is the sum of the weights, so every draw moves. The attempt rule's total
is 4d, so a draw may land past the last neighbour and fail.
"""

from typing import Any, NamedTuple

import numpy as np

from sierpinski.engine.kernels import walk
from sierpinski.engine.kernels.jit import inline, method
from sierpinski.engine.kernels.lanes import Lanes, floats, where, words

TICKS = 120  # in one unit of time: a multiple of every total that insulating holes allow


class Insulating(NamedTuple):
    """Holes of conductivity 0. Weights are 0 or 1, and the clock is an exact integer."""

    attempts: np.uint32  # the fixed total, or 0
    summed: np.uint32  # all ones if the total is the sum of the weights, or 0
    few: np.uint32  # ticks for a draw with 0 to 3 open neighbours, a byte each
    many: np.uint32  # and with 4 to 6
    one: np.uint32 = walk.ONE


class Conducting(NamedTuple):
    """Holes of any conductivity. Two sites of one phase are joined by a weight of 1."""

    into_hole: float
    out_of_hole: float
    attempts: float  # the fixed total, or 0
    fixed_cost: float  # ticks for each draw, or 0 for TICKS / total
    directions: tuple[int, ...]  # only its length matters, and is known when compiling
    one: np.uint32 = walk.ONE


@method(walk.keeps_to_solid, Insulating)
def _always(rule: Insulating) -> bool:
    return True


@method(walk.clock, Insulating)
def _whole_ticks(rule: Insulating, ticks: Lanes) -> Lanes:
    return words(ticks)


@inline
def _counts(kept: Any) -> Any:
    """How many of the first 1, 2, ... 6 neighbours are kept."""
    two = kept[0] + kept[1]
    four = two + (kept[2] + kept[3])
    return kept[0], two, two + kept[2], four, four + kept[4], four + (kept[4] + kept[5])


@inline
def _land(pick: Lanes, sums: Any) -> Any:
    """The direction in whose share of the running `sums` the pick lands, and whether it lands at all."""
    a, b, c = pick < sums[0], pick < sums[1], pick < sums[2]
    d, e, f = pick < sums[3], pick < sums[4], pick < sums[5]
    return (a, a ^ b, b ^ c, c ^ d, d ^ e, e ^ f), f


@method(walk.weigh, Insulating)
def _count(rule: Insulating, kept: Any, inside: Lanes) -> Any:
    counts = _counts(kept)
    n = counts[5]
    return (where(n >= 4, rule.many, rule.few) >> ((n & 3) << 3)) & 255, n, counts


@method(walk.choose, Insulating)
def _pick_nth(rule: Insulating, counts: Any, random: Lanes, due: Lanes) -> Any:
    total = (counts[5] & rule.summed) | rule.attempts
    return _land(where(due, ((random >> 4) * total) >> 28, 255), counts)


@method(walk.keeps_to_solid, Conducting)
def _never(rule: Conducting) -> bool:
    return False


@method(walk.clock, Conducting)
def _real_ticks(rule: Conducting, ticks: Lanes) -> Lanes:
    return floats(ticks)


@method(walk.weigh, Conducting)
def _accumulate(rule: Conducting, kept: Any, inside: Lanes) -> Any:
    to_kept, to_hole = where(inside, 1.0, rule.out_of_hole), where(inside, rule.into_hole, 1.0)
    a = where(kept[0] != 0, to_kept, to_hole)
    b = a + where(kept[1] != 0, to_kept, to_hole)
    c = b + where(kept[2] != 0, to_kept, to_hole)
    d = e = f = c + where(kept[3] != 0, to_kept, to_hole)
    if len(rule.directions) == 6:
        e = d + where(kept[4] != 0, to_kept, to_hole)
        f = e + where(kept[5] != 0, to_kept, to_hole)
    total = floats(rule.attempts) if rule.attempts else f
    cost = floats(rule.fixed_cost) if rule.fixed_cost else TICKS / total
    return cost, _counts(kept)[5] + where(inside, 0, walk.IN_HOLE), (a, b, c, d, e, f, total)


@method(walk.choose, Conducting)
def _pick_weighted(rule: Conducting, sums: Any, random: Lanes, due: Lanes) -> Any:
    return _land(where(due, (floats(random >> 1) + 0.5) * 2.0**-31 * sums[6], np.inf), sums)
