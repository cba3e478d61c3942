"""What we are measured against. Both give moves in a second."""

import time

import numba
import numpy as np


@numba.njit
def _conducts(x, y, z, dim, base, pattern):
    while x or y or z:
        if not pattern[z % base, y % base, x % base]:
            return 0
        x, y, z = x // base, y // base, z // base
    return 1


@numba.njit
def _conducts_centre_hole(x, y, z, dim, base, pattern):
    """Unsigned, with a constant base, so that the divisions become multiplications as they do in C."""
    one, three = np.uint32(1), np.uint32(3)
    while x or y or z:
        if x % three == one and y % three == one and (dim == 2 or z % three == one):
            return 0
        x, y, z = np.uint32(x // three), np.uint32(y // three), np.uint32(z // three)
    return 1


@numba.njit
def _printed_walk(conducts, site, dim, base, pattern, steps):
    sums, clock = np.zeros(6), 0.0
    for _ in range(steps):
        total = 0.0
        for j in range(2 * dim):
            site[j >> 1] += 1 - 2 * (j & 1)
            total += conducts(np.uint32(site[0]), np.uint32(site[1]), np.uint32(site[2]), dim, base, pattern)
            site[j >> 1] -= 1 - 2 * (j & 1)
            sums[j] = total
        pick, j = np.random.random() * total, 0
        while sums[j] <= pick:
            j += 1
        site[j >> 1] += 1 - 2 * (j & 1)
        clock += 1 / total
    return clock


def printed(fractal, steps=2_000_000):
    """The paper's method, compiled: a digit test on each neighbour at each step, with coordinates near 10⁹."""
    sites = fractal.at_level(round(np.log(1e9) / np.log(fractal.base))).kept_sites(np.random.default_rng(1), 100)
    site = np.pad(sites[sites.min(axis=1).argmax()], (0, 3 - fractal.dim))
    test = _conducts if fractal.centre_hole_levels is None else _conducts_centre_hole
    pattern = fractal.pattern.reshape(-1, fractal.base, fractal.base)
    _printed_walk(test, site, fractal.dim, np.uint32(fractal.base), pattern, 1)
    began = time.perf_counter()
    _printed_walk(test, site, fractal.dim, np.uint32(fractal.base), pattern, steps)
    return steps / (time.perf_counter() - began)


def pytrax(cells, walkers=10_000, attempts=1000):
    """Near its best crowd size, storing almost nothing, and with the choosing of starts left out."""
    np.int = int  # an alias that it still uses
    from pytrax import RandomWalk

    walk = RandomWalk(cells.astype(np.uint8))
    walk.run(nt=50, nw=walkers)
    moving = np.diff(walk.real_coords, axis=0).any(axis=2).mean()  # the share of attempts that are moves
    starts = walk._get_starts()
    walk._get_starts = lambda _: starts
    began = time.perf_counter()
    walk.run(nt=attempts, nw=walkers, stride=attempts // 10)
    return moving * walkers * attempts / (time.perf_counter() - began)
