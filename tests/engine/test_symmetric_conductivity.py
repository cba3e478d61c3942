"""The exact σ from the part of the period that a generator's symmetry leaves."""

import itertools

import numpy as np
import pytest

import sierpinski
from sierpinski.engine.media.fractal import Fractal
from sierpinski.engine.studies import QUICK_UNKNOWNS
from sierpinski.engine.transport.kirchhoff import MOST_UNKNOWNS, check_size, sigma_of
from sierpinski.engine.transport.region import Region
from sierpinski.engine.transport.scaling import highest_level, highest_level_for_current
from support import reference


def generators(dim, base, share):
    """A random generator for each choice of mirror planes, and in 3D for each diagonal plane with them."""
    rng = np.random.default_rng([dim, base])
    swaps = [None, *itertools.combinations(range(dim), 2)] if dim == 3 else [None]
    for mirrors, swap in itertools.product(itertools.product([False, True], repeat=dim), swaps):
        site = np.indices((base,) * dim)
        for axis in np.flatnonzero(mirrors):
            site[axis] = np.minimum(site[axis], base - 1 - site[axis])
        if swap:
            site[list(swap)] = np.sort(site[list(swap)], axis=0)
        pattern = (rng.random((base,) * dim) < share)[tuple(site)]
        if pattern.any():
            yield pattern


@pytest.mark.parametrize("hole", [0, 0.2])
@pytest.mark.parametrize(("dim", "base", "level"), [(2, 2, 2), (2, 3, 2), (2, 6, 1), (2, 7, 1), (3, 3, 1), (3, 4, 1)])
def test_symmetric_generators_agree_with_a_dense_solution(dim, base, level, hole):
    for pattern in generators(dim, base, 0.65):
        medium = Fractal(pattern, level, hole)
        for axis, sigma in enumerate(sierpinski.conductivity(medium).sigma.values()):
            expected = reference.kirchhoff(np.where(medium.cells(), 1.0, hole), axis)
            assert sigma == (pytest.approx(expected, rel=1e-7) if expected > 1e-12 else 0)


@pytest.mark.parametrize(
    ("dim", "base", "level", "hole"),
    [(2, 5, 3, 0), (2, 4, 3, 0), (2, 5, 3, 1e6), (3, 3, 2, 0), (3, 3, 2, 7), (3, 5, 1, 0), (3, 2, 3, 1e-6)],
)
def test_the_smallest_region_agrees_with_the_whole_period(dim, base, level, hole):
    for pattern, axis in itertools.product(generators(dim, base, 0.7), range(dim)):
        medium = Fractal(pattern, level, hole)
        expected = sigma_of(Region.whole(medium, axis))
        assert sigma_of(Region.smallest(medium, axis)) == pytest.approx(expected, rel=1e-7, abs=0)


def test_the_whole_period_is_never_built(monkeypatch):
    monkeypatch.setattr(Fractal, "cells", None)
    assert sierpinski.conductivity("sponge", level=4).sigma["z"] == pytest.approx(0.754417207, abs=1e-8)


@pytest.mark.parametrize(("name", "parts", "quick", "highest"), [("carpet", 4, 6, 9), ("sponge", 16, 4, 6)])
def test_the_limits_follow_what_is_solved(name, parts, quick, highest):
    medium = sierpinski.medium(name, highest)
    check_size(medium)
    assert Region.smallest(medium, 0).unknowns == pytest.approx(int(medium.generator.sum()) ** highest / parts)
    assert (highest_level(medium, QUICK_UNKNOWNS), highest_level(medium, 1e12)) == (quick, highest)
    assert highest_level_for_current(medium, MOST_UNKNOWNS) == highest - 1
    with pytest.raises(sierpinski.InputError, match="for a map of the current, the limit is 35,000,000"):
        sierpinski.current_density(medium)


def test_a_lopsided_generator_gains_no_level():
    with pytest.raises(sierpinski.InputError, match="limit is 35,000,000"):
        check_size(Fractal([[0, 1, 1], [1, 1, 1], [1, 1, 1]], 9))
