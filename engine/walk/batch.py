"""Seeded batches: the unit of work for threads, clusters and resumed runs."""

from collections.abc import Iterator

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.kernels.lanes import WIDTH
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.kernels.squares import add_squares
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.seeds import Purpose, generator_for
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.engine.walk.tally import GROUPS, Tally
from sierpinski.engine.walk.walkers import Walkers, random_streams, rates, stop_flag

# Run files depend on these numbers: they decide where one batch ends and the next begins.
_EARLY_BATCH_STEPS = 4 * 10**7  # roughly the most, while batches are growing quickly
_EARLY_BATCH_BLOCKS = 256
_LATE_BATCH_STEPS = 5 * 10**8  # and roughly the most ever
_LATE_BATCH_BLOCKS = 1024
_LATE_BATCHES_IN_RUN = 128

_MOST_ROUNDS_OF_STARTS = 2000
_BLOCKS_AT_ONCE = 8  # so that their trace stays in the processor's cache


def batches(settings: WalkSettings, first_walk: int) -> Iterator[range]:
    """Each batch's walk numbers, from `first_walk` on.

    A size depends only on the settings and the walks before it, so every run cuts the same batches.
    They grow by half at first, for a quick first fit, and later stay near a hundredth of the run so far.
    """
    steps_per_time = 1 if settings.clock == "steps" else 2 * settings.medium.dim
    block_steps = WIDTH * settings.horizon * steps_per_time
    early_limit = min(_EARLY_BATCH_STEPS // block_steps, _EARLY_BATCH_BLOCKS)
    late_limit = min(_LATE_BATCH_STEPS // block_steps, _LATE_BATCH_BLOCKS)
    while True:
        blocks_done = first_walk // WIDTH
        early_blocks = min(blocks_done // 2, early_limit)
        late_blocks = min(blocks_done // _LATE_BATCHES_IN_RUN, late_limit)
        size = WIDTH * max(1, early_blocks, late_blocks)
        yield range(first_walk, first_walk + size)
        first_walk += size


def _starts_by_steps(settings: WalkSettings, rng: np.random.Generator, count: int) -> np.ndarray:
    """Starting sites (count, d) from the steady state in steps, which weights each site by its escape rate."""
    medium = settings.medium
    rate = rates(medium)
    highest_rate = (4 if medium.hole_sigma else 2) * medium.dim
    chosen = []
    found = 0
    for _ in range(_MOST_ROUNDS_OF_STARTS):
        sites = medium.starts(rng, 2 * count)
        unused_streams = np.ones((len(sites), 4), np.uint32)
        surroundings = Walkers(medium, "residence", sites, unused_streams).first_surroundings
        accepted = sites[rng.random(len(sites)) * highest_rate < rate[surroundings]]
        chosen.append(accepted)
        found += len(accepted)
        if found >= count:
            return np.concatenate(chosen)[:count]
    raise InputError("walkers cannot move on this medium, so there are no steps to count")


def fresh_walkers(settings: WalkSettings, rng: np.random.Generator, count: int) -> Walkers:
    """Walkers spread over the whole medium in their steady state."""
    medium = settings.medium
    streams = random_streams(rng, count)
    if settings.clock == "steps":  # failed attempts are no steps, so both rules give the same walk
        return Walkers(medium, "residence", _starts_by_steps(settings, rng, count), streams, count_draws=True)
    return Walkers(medium, settings.rule, medium.starts(rng, count), streams, phases=rng.random(count))


def run_batch(settings: WalkSettings, walks: range, stop: np.ndarray | None = None) -> Tally:
    """Walk one batch. If `stop[0]` is set meanwhile, the tally is incomplete and must be dropped."""
    stop = stop_flag() if stop is None else stop
    rng = generator_for(settings.seed, Purpose.ENSEMBLE, walks.start)
    walkers = fresh_walkers(settings, rng, len(walks))
    schedule = schedule_for(settings.horizon)
    gaps = np.diff(schedule.stops, prepend=0) * float(TICKS)
    sums = np.zeros((GROUPS // WIDTH, len(schedule.lags), walkers.dim, WIDTH))
    for first in range(0, walkers.blocks, _BLOCKS_AT_ONCE):
        trace = walkers.trace(gaps, slice(first, first + _BLOCKS_AT_ONCE), stop)
        if stop[0]:
            break
        add_squares(trace, schedule.pieces, walks.start // WIDTH + first, sums)
    squares = sums.transpose(0, 3, 1, 2).reshape(GROUPS, len(schedule.lags), walkers.dim)
    return Tally(squares, walks=len(walks), steps=int(walkers.moves.sum()))
