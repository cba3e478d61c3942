"""The exact curve, against plain propagation, independent values and the walkers."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sierpinski
from sierpinski.engine.charts.fit import FitPlot
from sierpinski.engine.charts.fit_panels import FitPanels
from sierpinski.engine.exact import spectrum
from sierpinski.engine.exact.curve import closer_and_closer
from support import reference
from support.generators import random_fractal

DECADES = [10, 100, 1000, 10_000]


def at(curve, times):
    chosen = np.isin(curve.t, times)
    return curve.msd[chosen], curve.msd_err[chosen]


def generator(*rows, **options):
    cells = np.array([list(row) for row in rows], int)
    return sierpinski.medium(
        cells.reshape((len(rows[0]),) * (2 if len(rows) == len(rows[0]) else 3)), generator=True, **options
    )


def quick_curves(medium, most_work, window=(10, 1e4)):
    return list(closer_and_closer(medium, window, 2, most_work, lambda _: None))


@pytest.mark.parametrize(
    ("name", "level", "expected"),
    [
        ("carpet", 3, [27.42873, 258.11583, 2533.65433, 25287.37936]),
        ("carpet", 6, [26.48834, 238.80348, 2164.92961, 19882.35916]),
        ("sponge", 4, [54.10419, 531.91629, 5273.13407, 52650.09943]),
        ("free3d", None, [60, 600, 6000, 60_000]),
    ],
)
def test_finite_levels_have_the_values_that_lanczos_gives(name, level, expected):
    msd, bound = at(sierpinski.curve(name, level=level), DECADES)
    assert (abs(msd - expected) <= bound + 1e-5).all() and (bound < 1e-5 * msd).all()


@settings(max_examples=25)
@given(
    st.integers(0, 2**32),
    st.sampled_from([(5, 7), (1, 4), (2, 2), (2, 3, 4)]),
    st.booleans(),
    st.sampled_from([0, 0, 0.2, 7]),
)
def test_random_pictures_agree_with_plain_propagation(seed, shape, mirror, hole):
    cells = np.random.default_rng(seed).random(shape) < 0.65
    cells.flat[0] = True
    sigma = np.where(cells, 1.0, hole)
    curve = sierpinski.curve(cells, boundary="mirror" if mirror else "periodic", hole_sigma=hole, fit=(1, 20))
    msd, bound = at(curve, [1, 4, 20])
    expected = [reference.exact_msd(reference.mirrored(sigma) if mirror else sigma, t, "attempt") for t in (1, 4, 20)]
    assert (abs(msd - expected) <= bound + 1e-9).all() and (bound < 1e-3).all()


@pytest.mark.parametrize("hole", [0, 0.3])
@pytest.mark.parametrize(
    "rows",
    [
        ("101", "111", "111"),
        ("1111", "1001", "1001", "1111"),
        ("11", "10"),
        ("11", "11", "01", "01"),
        ("111", "111", "111", "101", "101", "101", "111", "111", "111"),
    ],
)
def test_symmetry_along_some_axes_or_none_changes_nothing(rows, hole):
    medium = generator(*rows, level=2, hole_sigma=hole)
    expected = reference.exact_msd(np.where(medium.cells(), 1.0, hole), 7, "attempt")
    assert sierpinski.curve(medium, fit=(1, 7)).msd[-1] == pytest.approx(expected, rel=1e-6)


def test_single_precision_stays_within_its_bound(monkeypatch):
    double = sierpinski.curve("sponge", level=4)
    monkeypatch.setattr(spectrum, "_MOST_SITES_IN_DOUBLE", 0)
    single = sierpinski.curve("sponge", level=4)
    assert (abs(single.msd - double.msd) <= single.msd_err).all() and not np.array_equal(single.msd, double.msd)


def test_the_infinite_carpet_its_limit_and_its_ripple():
    curve = sierpinski.curve("carpet")
    msd, bound = at(curve, DECADES)
    assert (abs(msd - [26.43365, 237.54204, 2135.18788, 19194.434]) <= bound).all()
    assert (
        abs(curve.d_w.value - 2.097172) <= curve.d_w.error <= 1e-5 and abs(curve.D0.value - 0.774899) <= curve.D0.error
    )
    assert abs(curve.d_w_limit.value - 2.09698) <= curve.d_w_limit.error < curve.d_w.value - 2.09698
    t, line = curve.line[:, curve.line[0] >= 1e3]
    ripple = line / t ** (2 / 2.09698)
    assert (ripple.min(), ripple.max()) == pytest.approx((2.9385, 2.9405), abs=1e-4)
    _, lower = FitPanels(FitPlot([sierpinski.measure("carpet", steps=1e7)], exact=curve, lower="ripple")).charts()
    drawn = lower.series[0].y[lower.series[0].x >= math.log(100)]
    assert np.count_nonzero(np.diff(np.sign(np.diff(drawn)))) == 4  # a crest and a trough in each decade


@pytest.mark.parametrize(("name", "d_w"), [("sponge", 2.02017), ("carpet", 2.097172)])
def test_every_level_bounds_the_fit_honestly(name, d_w):
    curves = quick_curves(sierpinski.medium(name), 1e8)
    assert len(curves) > 1 and all(abs(curve.d_w.value - d_w) <= curve.d_w.error for curve in curves)
    assert "known only to" in curves[0].warning


@pytest.mark.parametrize("rows", [("11", "10"), ("110", "111", "011"), ("010", "111", "010"), ("11", "11", "11", "10")])
def test_drawn_generators_keep_within_their_bounds_and_agree_with_walkers(rows):
    *rough, best = quick_curves(medium := generator(*rows), 5e7, (10, 1000))
    assert rough and all((abs(curve.msd - best.msd) <= curve.msd_err + best.msd_err).all() for curve in rough)
    walked = sierpinski.measure(medium, rule="attempt", fit=(10, 1000), steps=3e7).curve
    assert (abs(walked.msd - best.msd) < 4.5 * walked.msd_err + best.msd_err).all()


def first_point_at_infinite_iteration(medium):
    """In 2D, levels near their limit as three known geometric series: of each axis's faces, and of the corners."""
    cells = medium.generator
    ratios = np.array([(cells[0] & cells[-1]).sum(), (cells[:, 0] & cells[:, -1]).sum(), 1]) / cells.sum()
    weights = np.poly(ratios)
    return (
        weights @ [sierpinski.curve(medium.at_level(level), fit=(1, 4)).msd[0] for level in (5, 4, 3, 2)] / sum(weights)
    )


@pytest.mark.parametrize("rows", [("1110", "1110", "1101", "1111"), ("111", "010", "111"), ("011", "001", "111")])
def test_the_bound_holds_where_the_ratio_of_drops_stands_still(rows):
    truth = first_point_at_infinite_iteration(medium := generator(*rows))
    curves = quick_curves(medium, 4e6, (1, 10))
    assert len(curves) > 1 and all(abs(curve.msd[0] - truth) <= curve.msd_err[0] for curve in curves)


@pytest.mark.parametrize("window", [(1, 10), (3, 100)])
@pytest.mark.parametrize(("dim", "base", "most_work"), [(2, 3, 6e6), (2, 4, 4e7), (3, 2, 6e6)])
def test_random_generators_keep_within_their_bounds(dim, base, most_work, window):
    rng = np.random.default_rng(window)
    for _ in range(4):
        *rough, best = quick_curves(random_fractal(rng, dim, base), most_work, window)
        assert rough
        for curve in rough:
            assert (abs(curve.msd - best.msd) <= curve.msd_err).all()
            assert abs(curve.d_w.value - best.d_w.value) <= curve.d_w.error
            assert abs(curve.D0.value - best.D0.value) <= curve.D0.error


def test_the_notched_generator_keeps_within_its_bound_at_the_first_point():
    truth = 2.77912859  # from first_point_at_infinite_iteration, which is slow in base 5
    curve = quick_curves(generator("11111", "11100", "10111", "01111", "11111"), 4e7, (1, 100))[-1]
    assert curve.highest_level == 4 and abs(curve.msd[0] - truth) <= curve.msd_err[0]


def test_the_limit_of_an_anisotropic_generator_allows_for_each_axis():
    medium = generator("111", "010", "111")
    limit = quick_curves(medium, 3e7, (10, 1000))[-1].d_w_limit
    *_, level = sierpinski.exact_levels(medium, 5)
    assert all(abs(limit.value - d_w) <= limit.error for d_w in level.d_w_by_axis.values())


def test_vicsek_tends_to_its_exact_walk_dimension():
    limit = quick_curves(sierpinski.medium("vicsek"), 2e8)[-1].d_w_limit
    assert abs(limit.value - math.log(15, 3)) <= limit.error < 0.01


def test_the_command_exports_and_says_what_is_not_covered(cli, tmp_path):
    exports = [word for suffix in ("csv", "json", "svg") for word in ("--export", tmp_path / f"curve.{suffix}")]
    status, result, _ = cli("curve", "vicsek", "--fit", "3:100", "--json", *exports)
    assert status == 0 and result == json.loads((tmp_path / "curve.json").read_text())
    assert pd.read_csv(tmp_path / "curve.csv").msd.tolist() == pytest.approx(
        [point["msd"] for point in result["points"]]
    )
    assert "exact" in (tmp_path / "curve.svg").read_text("utf-8")
    for refused, reason in [
        (dict(medium="sponge", level=7), "too large"),
        (dict(medium="carpet", fit=(10, 1e7)), "at most"),
        (dict(medium=generator("101", "010", "101")), "does not cover"),
    ]:
        with pytest.raises(sierpinski.InputError, match=reason):
            sierpinski.curve(**refused)
    sealed = sierpinski.curve(np.pad(np.ones((3, 3), bool), 1), fit=(10, 1000))
    assert sealed.d_w is None and "trapped" in sealed.warning
    assert abs(sealed.msd[-1] - 2 * 2 * 2 / 3) <= sealed.msd_err[-1]  # twice the variance along each axis
