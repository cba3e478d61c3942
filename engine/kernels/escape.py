"""First passage: when walkers first stand a given distance from their start along some axis.

The walkers make the draws of `kernels.walk`, so their paths are the same, but each is watched at every draw. A lane
whose walker has finished takes the next, so that none waits for the slowest.
"""

from typing import NamedTuple

import numpy as np

from sierpinski.engine.kernels import walk
from sierpinski.engine.kernels.jit import inline, kernel
from sierpinski.engine.kernels.lanes import LANES, WIDTH, Lanes, align_stack, any_lane, is_set, load, words
from sierpinski.engine.kernels.walk import LONGEST_LEG, MOVES, SHIFT, Geometry, Rule

_IDLE = -1  # in place of a walker's number
_OUT_OF_REACH = 2**30  # the radius of an idle lane


class Workspace(NamedTuple):
    """The walkers that are under way. Each array has a column for each lane."""

    block: np.ndarray  # as `kernels.walk` has it
    walker: np.ndarray  # its number
    passed: np.ndarray  # how many of the radii it has reached
    radius: np.ndarray  # uint32: the next
    ticks: np.ndarray  # its clock
    budget: np.ndarray  # ticks that are left of this leg

    @classmethod
    def for_rows(cls, rows: int) -> "Workspace":
        walker, passed = np.zeros((2, WIDTH), np.int64)
        ticks, budget = np.zeros((2, WIDTH))
        return cls(np.zeros((rows, WIDTH), np.uint32), walker, passed, np.zeros(WIDTH, np.uint32), ticks, budget)


class Exits(NamedTuple):
    """What is found of each walker."""

    ticks: np.ndarray  # (walkers, radii). Entries for radii that were never reached are left as they are.
    sites: np.ndarray  # int32 (walkers, radii, 3), from its start
    moves: np.ndarray  # (walkers,)


@inline
def _is_at(shift: Lanes, radius: Lanes) -> Lanes:
    return (shift == radius) | (shift + radius == 0)


@inline
def _walk_a_leg(geometry: Geometry, rule: Rule, work: Workspace) -> None:
    """Walk every lane until one reaches its radius, or has spent its budget."""
    state, radius, everyone = walk.load_state(geometry, rule, work.block, work.budget), load(work.radius), words(0) == 0
    while True:
        outlook = walk.outlook_from(geometry, rule, state.place)
        is_out = _is_at(state.x, radius) | _is_at(state.y, radius) | _is_at(state.z, radius)
        if any_lane(is_out | (state.budget < outlook.cost)):
            break
        state = walk.draw(geometry, rule, work.block, state, outlook, everyone)
    walk.store_state(geometry, work.block, work.budget, state)


@inline
def _take_up(work: Workspace, lane: int, walker: int, waiting: np.ndarray, waited: np.ndarray) -> None:
    """Put a walker in a lane. Past the last, the lane is idle, and walks unwatched."""
    work.walker[lane], work.passed[lane] = walker if walker < len(waiting) else _IDLE, 0
    walker = min(walker, len(waiting) - 1)
    work.ticks[lane] = -waited[walker]
    for row in range(len(work.block)):
        work.block[row, lane] = waiting[walker, row]


@inline
def _note_any_exit(work: Workspace, lane: int, exits: Exits) -> None:
    farthest = 0
    for axis in range(3):
        farthest = max(farthest, abs(int(np.int32(work.block[SHIFT + axis, lane]))))
    if farthest == work.radius[lane]:
        walker, index = work.walker[lane], work.passed[lane]
        exits.ticks[walker, index] = work.ticks[lane]
        for axis in range(3):
            exits.sites[walker, index, axis] = np.int32(work.block[SHIFT + axis, lane])
        work.passed[lane] += 1


@kernel
def escape(
    geometry: Geometry,
    rule: Rule,
    waiting: np.ndarray,
    waited: np.ndarray,
    radii: np.ndarray,
    most_ticks: float,
    exits: Exits,
    work: Workspace,
    stop: np.ndarray,
) -> None:
    """Walk each walker until it has reached all the `radii`, which rise, or its clock has passed `most_ticks`.

    `waiting` (walkers, rows) has each one's column of a block, and `waited` the ticks since its last draw. Once
    `stop[0]` is set the call returns early.
    """
    align_stack()
    for lane in range(LANES):
        _take_up(work, lane, lane, waiting, waited)
    taken, finished = LANES, 0
    while finished < len(waiting) and not is_set(stop):
        for lane in range(LANES):
            work.budget[lane] = LONGEST_LEG
            work.radius[lane] = _OUT_OF_REACH if work.walker[lane] == _IDLE else radii[work.passed[lane]]
        _walk_a_leg(geometry, rule, work)
        for lane in range(LANES):
            if work.walker[lane] == _IDLE:
                continue
            work.ticks[lane] += LONGEST_LEG - work.budget[lane]
            if work.ticks[lane] <= most_ticks:
                _note_any_exit(work, lane, exits)
            if work.passed[lane] == len(radii) or work.ticks[lane] > most_ticks:
                exits.moves[work.walker[lane]] = work.block[MOVES, lane]
                _take_up(work, lane, taken, waiting, waited)
                taken, finished = taken + 1, finished + 1
