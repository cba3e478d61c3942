"""The walk loop, shared by every geometry and every rule.

Walkers come in blocks of WIDTH, and move LANES at a time. A block is a uint32 array (rows, WIDTH): the rows
named below, then the geometry's own from PLACE on. Directions are always in the order +x, -x, +y, -y, +z, -z.

A walker draws a random number only when it acts, so its path depends on its own start and stream
alone: not on its neighbours in the block, nor on when the walk is stopped to be looked at.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from sierpinski.engine.kernels.jit import Inferred, inline, kernel
from sierpinski.engine.kernels.lanes import (
    LANES,
    WIDTH,
    Lanes,
    align_stack,
    any_lane,
    is_set,
    load,
    minus_one,
    plus_one,
    store,
    where,
    words,
)

Geometry: TypeAlias = Inferred  # ternary.Ternary or tiles.Tiles
Rule: TypeAlias = Inferred  # rules.Insulating or rules.Conducting
Place: TypeAlias = Inferred  # where a block's walkers stand, in the form that its geometry keeps in registers
ByDirection: TypeAlias = tuple[Lanes, ...]  # always six; in 2D the last two are never open
Stream: TypeAlias = tuple[Lanes, Lanes, Lanes, Lanes]  # the state of the random numbers

# The rows of a block
STREAM = 0  # four rows
SHIFT = 4  # three rows: the displacement from the start
MOVES = 7
PLACE = 8

# The rows of a trace are x, y, z and the site's surroundings: how many neighbours are kept, plus IN_HOLE in a hole.
SURROUNDINGS = 3
TRACE_ROWS = 4
IN_HOLE = 8

# Reaches the kernels at run time. Given a literal 1, LLVM rewrites adds and minima into slower forms.
ONE = np.uint32(1)
LONGEST_LEG = 2.0**22  # ticks between looks at the stop flag; also keeps a 32-bit clock from overflowing


class State(NamedTuple):
    """A block's walkers, while they are in registers."""

    place: Place
    stream: Stream
    budget: Lanes  # ticks that have passed and are not yet spent on draws
    x: Lanes
    y: Lanes
    z: Lanes
    moves: Lanes


class Outlook(NamedTuple):
    """The result of `look` and `weigh` at the walkers' sites: all that the next draw needs."""

    seen: Inferred
    cost: Lanes
    weights: Inferred
    surroundings: Lanes


# Each geometry implements the next four functions, and each rule the four after them, through `jit.method`.


def enter(geometry: Geometry, block: np.ndarray) -> Place:
    """Read the walkers' place from the block."""
    raise NotImplementedError


def look(geometry: Geometry, place: Place, never_in_hole: bool) -> tuple[ByDirection, Lanes, Inferred]:
    """Examine the walkers' sites and their neighbours.

    Returns (1 or 0 for each neighbour being kept, flags for standing on a kept site, data that `move` reuses).
    """
    raise NotImplementedError


def move(geometry: Geometry, block: np.ndarray, place: Place, seen: Inferred, going: ByDirection) -> Place:
    """The place after the moves flagged in `going`."""
    raise NotImplementedError


def leave(geometry: Geometry, block: np.ndarray, place: Place) -> None:
    """Write `place` back to the block."""
    raise NotImplementedError


def clock(rule: Rule, ticks: Lanes) -> Lanes:
    """Convert `ticks` to the number type of the rule's clock."""
    raise NotImplementedError


def weigh(rule: Rule, kept: ByDirection, inside: Lanes) -> tuple[Lanes, Lanes, Inferred]:
    """Compute the hop weights and the duration of the next draw.

    Returns (ticks that the draw takes, surroundings, data that `choose` reuses).
    """
    raise NotImplementedError


def choose(rule: Rule, weights: Inferred, random: Lanes, due: Lanes) -> tuple[ByDirection, Lanes]:
    """Choose each due walker's move from its random word.

    Returns (flags for each direction, flags for moving at all).
    """
    raise NotImplementedError


def avoids_holes(rule: Rule) -> bool:
    """Whether walkers never stand in a hole."""
    raise NotImplementedError


@inline
def _next_random(stream: Stream, due: Lanes) -> tuple[Lanes, Stream]:
    """32 random bits, and the stream after them. Only the streams of walkers that are `due` move on.

    This is xoshiro128+ (Blackman and Vigna), of period 2**128 - 1. Its weak lowest bits are never used.
    """
    a, b, c, d = stream
    e, f = c ^ a, d ^ b
    rotated = (f << 11) | (f >> 21)
    return a + d, (where(due, a ^ f, a), where(due, b ^ e, b), where(due, e ^ (b << 9), c), where(due, rotated, d))


@inline
def _shifted(shift: Lanes, up: Lanes, down: Lanes, one: np.uint32) -> Lanes:
    return minus_one(plus_one(shift, up, one), down, one)


@inline
def draw(geometry: Geometry, rule: Rule, block: np.ndarray, state: State, outlook: Outlook, due: Lanes) -> State:
    """Make one draw for the walkers that are `due`, and return the new state."""
    seen, cost, weights, _ = outlook
    random, stream = _next_random(state.stream, due)
    going, moved = choose(rule, weights, random, due)
    return State(
        place=move(geometry, block, state.place, seen, going),
        stream=stream,
        budget=where(due, state.budget - cost, state.budget),
        x=_shifted(state.x, going[0], going[1], rule.one),
        y=_shifted(state.y, going[2], going[3], rule.one),
        z=_shifted(state.z, going[4], going[5], rule.one),
        moves=plus_one(state.moves, moved, rule.one),
    )


@inline
def outlook_from(geometry: Geometry, rule: Rule, place: Place) -> Outlook:
    kept, inside, seen = look(geometry, place, avoids_holes(rule))
    cost, surroundings, weights = weigh(rule, kept, inside)
    return Outlook(seen, cost, weights, surroundings)


@inline
def _spend(geometry: Geometry, rule: Rule, block: np.ndarray, state: State) -> tuple[State, Lanes]:
    """Draw until no walker has the time for another. Returns the state, and the surroundings there."""
    everyone = words(0) == 0
    while True:  # Nearly always all are due. A loop for that case takes the clock off the critical path.
        outlook = outlook_from(geometry, rule, state.place)
        if any_lane(state.budget < outlook.cost):
            break
        state = draw(geometry, rule, block, state, outlook, everyone)
    while True:
        outlook = outlook_from(geometry, rule, state.place)
        due = state.budget >= outlook.cost
        if not any_lane(due):
            return state, outlook.surroundings
        state = draw(geometry, rule, block, state, outlook, due)


@inline
def load_state(geometry: Geometry, rule: Rule, block: np.ndarray, budget: np.ndarray) -> State:
    """Read the first LANES walkers of a block into registers, with their budgets in ticks."""
    stream = (load(block[STREAM]), load(block[STREAM + 1]), load(block[STREAM + 2]), load(block[STREAM + 3]))
    x, y, z = load(block[SHIFT]), load(block[SHIFT + 1]), load(block[SHIFT + 2])
    return State(enter(geometry, block), stream, clock(rule, load(budget)), x, y, z, load(block[MOVES]))


@inline
def store_state(geometry: Geometry, block: np.ndarray, budget: np.ndarray, state: State) -> None:
    """Write back what `load_state` read."""
    for row in range(4):
        store(block[STREAM + row], state.stream[row])
    store(block[SHIFT], state.x)
    store(block[SHIFT + 1], state.y)
    store(block[SHIFT + 2], state.z)
    store(block[MOVES], state.moves)
    store(budget, state.budget)
    leave(geometry, block, state.place)


@inline
def _walk_lanes(
    geometry: Geometry,
    rule: Rule,
    block: np.ndarray,
    elapsed: np.ndarray,
    gaps: np.ndarray,
    trace: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Advance the first LANES walkers of one block through the `gaps`, as `walk` does for all."""
    state = load_state(geometry, rule, block, elapsed)
    for gap in range(len(gaps)):
        left = gaps[gap]
        while True:
            leg = min(left, LONGEST_LEG)
            left -= leg
            place, stream, budget, x, y, z, moves = state
            state = State(place, stream, budget + clock(rule, leg), x, y, z, moves)
            state, surroundings = _spend(geometry, rule, block, state)
            if is_set(stop):
                return
            if left <= 0:
                break
        store(trace[gap, 0], state.x)
        store(trace[gap, 1], state.y)
        store(trace[gap, 2], state.z)
        store(trace[gap, SURROUNDINGS], surroundings)
    store_state(geometry, block, elapsed, state)


@kernel
def walk(
    geometry: Geometry,
    rule: Rule,
    blocks: np.ndarray,
    elapsed: np.ndarray,
    gaps: np.ndarray,
    trace: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Advance every block through the `gaps` (ticks), and note where it stands after each.

    `elapsed` (blocks, WIDTH) is the ticks since each walker's last draw. `trace` is
    (blocks, gaps, TRACE_ROWS, WIDTH). Once `stop[0]` is set the call returns early and its blocks are unusable.
    """
    align_stack()
    for index in range(len(blocks)):
        for first in range(0, WIDTH, LANES):
            if is_set(stop):
                return
            block, its_trace = blocks[index, :, first:], trace[index, :, :, first:]
            _walk_lanes(geometry, rule, block, elapsed[index, first:], gaps, its_trace, stop)
