"""Seeded batches: the unit of work for threads, clusters and resumed runs."""

from collections.abc import Iterator

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.kernels.lanes import WIDTH
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.kernels.squares import add_squares
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.engine.walk.tally import GROUPS, Tally
from sierpinski.engine.walk.walkers import Walkers, random_streams, rates

_SMALL, _LARGE = 4 * 10**7, 5 * 10**8  # steps in a batch, roughly
_BLOCKS_AT_ONCE = 8  # so that their trace stays in the processor's cache


def batches(settings: WalkSettings, first_walk: int) -> Iterator[range]:
    """Each batch's walk numbers, from `first_walk` on.

    A size depends only on the settings and the walks before it, so every run cuts the same batches.
    They double at first, for a quick first fit, and later stay near a hundredth of the run so far.
    """
    block_steps = WIDTH * settings.horizon * (1 if settings.clock == "steps" else 2 * settings.medium.dim)
    small, large = min(_SMALL // block_steps, 256), min(_LARGE // block_steps, 1024)
    while True:
        done = first_walk // WIDTH
        size = WIDTH * max(1, min(done // 2, small), min(done // 128, large))
        yield range(first_walk, first_walk + size)
        first_walk += size


def _starts_by_steps(settings: WalkSettings, rng: np.random.Generator, count: int) -> np.ndarray:
    """Counted in steps, the steady state weights each site by how quickly it is left."""
    medium, chosen = settings.medium, []
    rate, found = rates(medium), 0
    for _ in range(2000):
        sites = medium.starts(rng, 2 * count)
        around = Walkers(medium, "residence", sites, np.ones((len(sites), 4), np.uint32)).first_surroundings
        fastest = (4 if medium.hole_sigma else 2) * medium.dim
        chosen.append(sites[rng.random(len(sites)) * fastest < rate[around]])
        found += len(chosen[-1])
        if found >= count:
            return np.concatenate(chosen)[:count]
    raise InputError("walkers cannot move on this medium, so there are no steps to count")


def fresh_walkers(settings: WalkSettings, rng: np.random.Generator, count: int) -> Walkers:
    """Walkers spread over the whole medium in their steady state."""
    medium, streams = settings.medium, random_streams(rng, count)
    if settings.clock == "steps":  # failed attempts are no steps, so both rules give the same walk
        return Walkers(medium, "residence", _starts_by_steps(settings, rng, count), streams, count_draws=True)
    return Walkers(medium, settings.rule, medium.starts(rng, count), streams, rng.random(count))


def run_batch(settings: WalkSettings, walks: range, stop: np.ndarray | None = None) -> Tally:
    """Walk one batch. If `stop[0]` is set meanwhile, the tally is void."""
    stop = np.zeros(1, np.uint8) if stop is None else stop
    rng = np.random.default_rng(np.random.SeedSequence(settings.seed, spawn_key=(0, walks.start)))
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
    return Tally(squares, len(walks), int(walkers.moves.sum()))
