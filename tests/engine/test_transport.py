import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sierpinski
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.measurement.fit import Fit
from sierpinski.engine.transport import multigrid
from sierpinski.engine.transport.scaling import crossover, scaling_sigma
from sierpinski.engine.transport.walked import walked
from sierpinski.engine.walk.settings import WalkSettings
from support import reference

EXACT = {
    ("carpet", 0): {1: 5 / 7, 2: 0.557576983, 3: 0.443907454, 4: 0.354522268, 6: 0.226338207},
    ("sponge", 0): {1: 31 / 34, 2: 0.851901900, 3: 0.801115433, 4: 0.754417207},
    ("menger", 0): {1: 1 / 2, 2: 0.297391448, 3: 0.182695422, 4: 0.112720551},
    ("vicsek", 0): {1: 1 / 3, 4: 1 / 81},
    ("carpet", 0.1): {2: 0.645502265},
    ("carpet", 10): {2: 1.364295073},
    ("sponge", 0.1): {2: 0.880554686},
    ("sponge", 10): {2: 1.13680822},
}


@pytest.mark.parametrize(("name", "hole"), EXACT)
def test_exact_values(name, hole):
    for level, sigma in EXACT[name, hole].items():
        found = sierpinski.conductivity(sierpinski.medium(name, level, hole_sigma=hole)).sigma
        assert list(found.values()) == pytest.approx([sigma] * len(found), abs=1e-8)


@given(
    st.integers(0, 2**32),
    st.sampled_from([(5, 7), (1, 4), (2, 2), (2, 3, 3)]),
    st.booleans(),
    st.sampled_from([0, 0, 0.2, 7]),
)
def test_random_media_agree_with_a_dense_solution(seed, shape, mirror, hole):
    cells = np.random.default_rng(seed).random(shape) < 0.62
    cells.flat[0] = True
    sigma = np.where(cells, 1.0, hole)
    found = sierpinski.conductivity(
        sierpinski.medium(cells, boundary="mirror" if mirror else "periodic", hole_sigma=hole)
    )
    for axis, value in enumerate(found.sigma.values()):
        expected = reference.kirchhoff(reference.mirrored(sigma) if mirror else sigma, axis)
        assert value == (pytest.approx(expected) if expected > 1e-12 else 0)


@pytest.mark.parametrize("hole", [0, 1e-6, 0.2, 1e6])
@pytest.mark.parametrize("boundary", ["mirror", "periodic"])
@pytest.mark.parametrize(("shape", "share"), [((90, 111), 0.62), ((17, 20, 23), 0.4)])
def test_multigrid_agrees_with_a_direct_solution(shape, share, boundary, hole, monkeypatch):
    medium = sierpinski.medium(np.random.default_rng(3).random(shape) < share, boundary=boundary, hole_sigma=hole)
    found = []
    for most in (20, 10**6):
        monkeypatch.setattr(multigrid, "_MOST_SOLVED_DIRECTLY", most)
        found.append((sierpinski.conductivity(medium, axis=0).sigma["x"], sierpinski.current_density(medium)))
    (swept, swept_current), (direct, direct_current) = found
    assert direct > 0 and swept == pytest.approx(direct, rel=1e-7)
    assert abs(swept_current - direct_current).max() < 1e-3 * direct_current.max()


def test_open_blocked_and_sealed():
    cells = np.zeros((8, 12, 16), bool)
    cells[2, 3], cells[5:7, 6:9, 4:8] = True, True  # a channel along x, and a pocket
    for method in ("exact", "walk"):
        found = sierpinski.conductivity(sierpinski.medium(cells), method, seconds=0.3)
        assert (found.sigma["y"], found.sigma["z"], found.tortuosity("y")) == (0, 0, None)
        assert "along y and z" in found.notes[0]
        assert (found.fraction, found.connected_fraction) == (40 / cells.size, 16 / cells.size)
    found = walked(WalkSettings(sierpinski.medium(cells)), [0], 0, steps=1e8)
    assert found.settled is False and 1 / 96 <= found.sigma["x"] < 1.05 / 96 and 4 * found.sigma_err["x"] < 0.05 / 96
    assert sierpinski.conductivity(sierpinski.medium(cells | True)).sigma == {"x": 1, "y": 1, "z": 1}


@pytest.mark.parametrize("rule", ["residence", "attempt"])
@pytest.mark.parametrize(("name", "hole"), [key for key in EXACT if key[0] in ("carpet", "sponge")])
def test_walkers_agree_with_the_exact_value(name, hole, rule):
    medium = sierpinski.medium(name, 2, hole_sigma=hole)
    found = walked(WalkSettings(medium, rule), range(medium.dim), 0, steps=1e8)
    assert found.settled
    for axis in found.sigma:
        assert abs(found.sigma[axis] - EXACT[name, hole][2]) < 4 * found.sigma_err[axis] < 0.03 * found.sigma[axis]


def test_walkers_say_when_they_have_not_waited_out_the_crossover():
    found = walked(WalkSettings(sierpinski.medium("carpet", 8)), [0], 0, steps=2e7)
    assert found.settled is False and "upper bound" in found.notes[-1] and "%" not in found.notes[-1]
    sigma, tortuosity = found.in_words("x")
    assert sigma.startswith("≤") and tortuosity.startswith("≥")
    assert found.sigma["x"] > 0.180855349  # the exact σ of level 7, which is above that of level 8


@pytest.mark.parametrize(
    ("name", "d_w", "D0", "off"), [("carpet", 2.09675, 0.77376, -0.109), ("sponge", 2.02026, 0.935312, -0.025)]
)
def test_the_scaling_formula_is_low_and_is_left_so(name, d_w, D0, off):
    fit = Fit(Estimate(d_w, 0), Estimate(D0, 0), Estimate(0, 0), None, np.tile([[d_w], [D0]], 3))
    assert scaling_sigma(sierpinski.medium(name), fit, 4).value / EXACT[name, 0][4] - 1 == pytest.approx(off, abs=1e-3)


def test_successive_levels_give_d_w():
    assert list(sierpinski.exact_levels(sierpinski.medium("menger"), 4))[-1].d_w == pytest.approx(2.1664, abs=1e-4)
    assert [level.d_w for level in sierpinski.exact_levels(sierpinski.medium("vicsek"), 3)] == pytest.approx(
        [math.log(15, 3)] * 3
    )


def test_the_crossover_and_its_asymptote():
    medium = sierpinski.medium("carpet", 1)
    diffusivity = sierpinski.conductivity(medium).diffusivity
    assert diffusivity == pytest.approx(45 / 56) and crossover(medium, diffusivity) == pytest.approx((3, 2.8))
    late = [reference.exact_msd(medium.cells() * 1.0, t, "attempt") for t in (20, 30)]
    assert (late[1] - late[0]) / 40 == pytest.approx(diffusivity)
    assert crossover(sierpinski.medium("sponge", 2), 0.5) == pytest.approx((9, 81 / (6 * 0.5)))


def test_tortuosity_is_porosity_over_conductivity():
    carpet = sierpinski.medium("carpet", 1)
    assert sierpinski.conductivity(carpet).tortuosity("x") == pytest.approx(((8 / 9) / (5 / 7), 0))
    found = walked(WalkSettings(carpet), [0], 0, steps=1e6)
    sigma, tortuosity = found.along("x"), found.tortuosity("x")
    assert tortuosity.error / tortuosity.value == pytest.approx(sigma.error / sigma.value)


@pytest.mark.parametrize(("boundary", "period"), [("periodic", 1000), ("mirror", 2000)])
def test_the_crossover_of_a_picture_is_that_of_its_whole_period(boundary, period):
    """With no holes D is 1, and the slowest mode decays in period² / 4π². Five such times are wanted."""
    found = walked(WalkSettings(sierpinski.medium(np.ones((2, 1000), bool), boundary=boundary)), [0], 0, steps=5e6)
    stated = float(re.search(r"about t = (\S+)\)", " ".join(found.notes))[1].replace(",", ""))
    two_digits = 0.05
    assert stated == pytest.approx(5 * period**2 / (4 * math.pi**2), rel=two_digits + 4 * found.sigma_err["x"])


def test_current_crowds_into_a_neck():
    cells = np.zeros((3, 21), bool)
    cells[:, :9] = cells[:, 12:] = cells[1] = True
    medium = sierpinski.medium(cells)
    density, total = sierpinski.current_density(medium), 3 * sierpinski.conductivity(medium).sigma["x"]
    assert density[1, 10] == pytest.approx(total) and density[:, 0] == pytest.approx([total / 3] * 3, rel=1e-3)
    assert not density[~cells].any()


def test_current_that_runs_across_the_field_counts_too():
    """One wire with a jog in it. At a corner, half of the current is along each axis."""
    wire = np.array([[1, 1, 0], [0, 1, 0], [0, 1, 1]], bool)
    current, corner = 3 / 5, 0.5**0.5  # a fall of 3, across 5 sites in series
    expected = current * np.array([[1, corner, 0], [0, 1, 0], [0, corner, 1]])
    assert sierpinski.current_density(wire, "x") == pytest.approx(expected)
    assert sierpinski.current_density(wire.T, "y") == pytest.approx(expected.T)


@pytest.mark.parametrize(("name", "level"), [("carpet", 10), ("sponge", 7), ("sponge", 30), ("vicsek", 10)])
def test_levels_past_the_limit_are_refused(name, level):
    with pytest.raises(sierpinski.InputError, match="limit is 35,000,000"):
        sierpinski.conductivity(sierpinski.medium(name, level))
