"""The walk loop, shared by every geometry and every rule.

Walkers come in blocks of WIDTH. A block is a uint32 array (rows, WIDTH): the rows named below, then
the geometry's own from PLACE on. Directions are always in the order +x, -x, +y, -y, +z, -z.

A walker draws a random number only when it acts, so its path depends on its own start and stream
alone: not on its neighbours in the block, nor on when the walk is stopped to be looked at.
"""

from typing import Any

import numpy as np

from sierpinski.engine.kernels.jit import inline, kernel
from sierpinski.engine.kernels.lanes import Lanes, any_lane, load, raised, store, where, words

STREAM, SHIFT, MOVES, PLACE = 0, 4, 7, 8
SURROUNDINGS = 3  # a trace's rows are x, y, z and this: kept neighbours, plus IN_HOLE
IN_HOLE = 8
# Reaches the kernels at run time. Given a literal 1, LLVM rewrites adds and minima into slower forms.
ONE = np.uint32(1)
_LONGEST_LEG = 2.0**22  # ticks between looks at the stop flag; also keeps a 32-bit clock from overflowing


def enter(geometry: Any, block: np.ndarray) -> Any:
    """A geometry's `place`: the lanes that it keeps in registers."""
    raise NotImplementedError


def look(geometry: Any, place: Any, solid: bool) -> Any:
    """(1 or 0 for each neighbour being kept, flags for standing on a kept site, whatever `move` reuses)."""
    raise NotImplementedError


def move(geometry: Any, block: np.ndarray, place: Any, seen: Any, going: Any) -> Any:
    """The place after the moves flagged in `going`, one entry for each direction."""
    raise NotImplementedError


def leave(geometry: Any, block: np.ndarray, place: Any) -> None:
    """Write `place` back to the block."""
    raise NotImplementedError


def clock(rule: Any, ticks: Lanes) -> Any:
    """`ticks` in the rule's own number type."""
    raise NotImplementedError


def weigh(rule: Any, kept: Any, inside: Lanes) -> Any:
    """(ticks that this draw takes, surroundings, whatever `choose` reuses)."""
    raise NotImplementedError


def choose(rule: Any, weights: Any, random: Lanes, due: Lanes) -> Any:
    """(flags for each direction, flags for moving at all)."""
    raise NotImplementedError


def keeps_to_solid(rule: Any) -> Any:
    """Whether walkers never stand in a hole."""
    raise NotImplementedError


@inline
def _draw(stream: Any, due: Lanes) -> Any:
    """xoshiro128+ (Blackman and Vigna), period 2**128 - 1. Its weak lowest bits are never used."""
    a, b, c, d = stream
    e, f = c ^ a, d ^ b
    rolled = (f << 11) | (f >> 21)
    return a + d, (where(due, a ^ f, a), where(due, b ^ e, b), where(due, e ^ (b << 9), c), where(due, rolled, d))


@inline
def _shifted(shift: Lanes, up: Lanes, down: Lanes, one: np.uint32) -> Lanes:
    return where(down, shift - one, where(up, shift + one, shift))


@inline
def _act(geometry: Any, rule: Any, block: np.ndarray, state: Any, outlook: Any, due: Lanes) -> Any:
    """One draw, for the walkers that are `due`."""
    place, stream, budget, x, y, z, moves = state
    seen, cost, weights = outlook
    random, stream = _draw(stream, due)
    going, moved = choose(rule, weights, random, due)
    return (
        move(geometry, block, place, seen, going),
        stream,
        where(due, budget - cost, budget),
        _shifted(x, going[0], going[1], rule.one),
        _shifted(y, going[2], going[3], rule.one),
        _shifted(z, going[4], going[5], rule.one),
        where(moved, moves + rule.one, moves),
    )


@inline
def _spend(geometry: Any, rule: Any, block: np.ndarray, state: Any) -> Any:
    """Draw until no walker has the time for another. Returns the state, and the surroundings there."""
    while True:
        kept, inside, seen = look(geometry, state[0], keeps_to_solid(rule))
        cost, surroundings, weights = weigh(rule, kept, inside)
        due = state[2] >= cost
        # Nearly always all are due. A branch for that case takes the clock off the critical path.
        if not any_lane(~due):
            state = _act(geometry, rule, block, state, (seen, cost, weights), words(0) == 0)
        elif any_lane(due):
            state = _act(geometry, rule, block, state, (seen, cost, weights), due)
        else:
            return state, surroundings


@kernel
def walk(
    geometry: Any,
    rule: Any,
    blocks: np.ndarray,
    elapsed: np.ndarray,
    gaps: np.ndarray,
    trace: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Advance every block through the `gaps` (ticks), and note where it stands after each.

    `elapsed` (blocks, WIDTH) is the ticks since each walker's last draw. `trace` is
    (blocks, gaps, 4, WIDTH). Once `stop[0]` is set the call returns early and its blocks are void.
    """
    for index in range(len(blocks)):
        block = blocks[index]
        stream = (load(block[STREAM]), load(block[STREAM + 1]), load(block[STREAM + 2]), load(block[STREAM + 3]))
        x, y, z = load(block[SHIFT]), load(block[SHIFT + 1]), load(block[SHIFT + 2])
        moves = load(block[MOVES])
        place = enter(geometry, block)
        budget = clock(rule, load(elapsed[index]))
        for gap in range(len(gaps)):
            left = gaps[gap]
            while True:
                leg = min(left, _LONGEST_LEG)
                left -= leg
                state = place, stream, budget + clock(rule, leg), x, y, z, moves
                (place, stream, budget, x, y, z, moves), surroundings = _spend(geometry, rule, block, state)
                if raised(stop):
                    return
                if left <= 0:
                    break
            store(trace[index, gap, 0], x)
            store(trace[index, gap, 1], y)
            store(trace[index, gap, 2], z)
            store(trace[index, gap, SURROUNDINGS], surroundings)
        for row in range(4):
            store(block[STREAM + row], stream[row])
        store(block[SHIFT], x)
        store(block[SHIFT + 1], y)
        store(block[SHIFT + 2], z)
        store(block[MOVES], moves)
        store(elapsed[index], budget)
        leave(geometry, block, place)
