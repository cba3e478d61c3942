"""Escape, Returns, the look-alikes and Spread, against exact answers and a plain walker's values."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sierpinski
from sierpinski.engine.charts.distribution import claim_of
from sierpinski.engine.measurement import escape, returns
from sierpinski.engine.measurement.reference_walks import PowerLaw, fractional_brownian_motion, trap_walk
from sierpinski.engine.simulation.exits import box_radii, exits_of
from sierpinski.engine.simulation.scene import Experiment
from sierpinski.engine.simulation.simulation import crowd_of
from sierpinski.engine.walk.settings import WalkSettings
from support import reference

# Means and standard errors from a plain walker with steady-state starts
ESCAPE_TIMES = {  # for r = 3, 9, 27 and 81
    "free2d": ((2.470, 23.67, 214.8, 1932), (0.004, 0.04, 0.3, 6)),
    "carpet": ((3.563, 37.90, 380.9, 3822), (0.006, 0.07, 0.7, 15)),
    "vicsek": ((9.544, 147.6, 2214, 33400), (0.024, 0.4, 6, 340)),
}
RETURNS = {  # at t = 10, 100 and 1000
    "carpet": ((0.017228, 0.002136, 0.0002633), (0.000014, 0.000006, 0.0000023)),
    "vicsek": ((0.08200, 0.020163, 0.004931), (0.00004, 0.000029, 0.000022)),
}


def agree(values, errors, expected, their_errors=0.0):
    return (abs(np.subtract(values, expected)) < 4 * np.hypot(errors, their_errors)).all()


@pytest.mark.parametrize("rule", ["residence", "attempt"])
@pytest.mark.parametrize(("name", "level", "hole"), [("carpet", None, 0), ("menger", None, 0), ("vicsek", 2, 0.2)])
def test_each_exit_is_the_first_moment_of_that_walkers_path_at_that_distance(name, level, hole, rule):
    settings = WalkSettings(sierpinski.medium(name, level, hole_sigma=hole), rule)
    crowd = crowd_of(Experiment(settings, mode="ensemble", walkers=37), 0, trails=False)
    exits = crowd.walkers_at_their_start(slice(None)).exits([1, 2, 7], most_time=25)
    assert np.isinf(exits.ticks).any() and np.isfinite(exits.ticks[:, -1]).any()
    for walker in range(37):
        path = crowd.replay(walker).until(25)
        times, sites = path.every_step(0, path.steps)
        for index, radius in enumerate([1, 2, 7]):
            (steps,) = np.nonzero(abs(sites).max(axis=1) == radius)
            assert exits.ticks[walker, index] / 120 == pytest.approx(times[steps[0]] if len(steps) else math.inf)
            assert not len(steps) or np.array_equal(exits.sites[walker, index, : sites.shape[1]], sites[steps[0]])


def test_the_scenes_exits_are_on_the_walls_of_its_boxes():
    experiment = Experiment(WalkSettings(sierpinski.medium("carpet")), versus=sierpinski.medium("free2d"), walkers=2)
    for pane, (times, sites) in enumerate(exits_of(experiment)):
        assert abs(sites).max(axis=2).tolist() == [box_radii(experiment.medium)] * 2 == [[3, 9, 27, 81, 243, 729]] * 2
        assert np.array_equal(crowd_of(experiment, pane, False).replay(1).until(times[1, 3]).last_site, sites[1, 3])


@pytest.mark.parametrize("name", ESCAPE_TIMES)
def test_escape_times_agree_with_a_plain_walkers(name):
    found = sierpinski.escape(name, walks=2000 if name == "vicsek" else 20_000)
    assert found.r.tolist() == [3, 9, 27, 81] and agree(found.time, found.time_err, *ESCAPE_TIMES[name])
    assert found.ratio.value == pytest.approx(found.time[3] / found.time[2]) and found.warning is None
    assert agree(*found.d_w, {"free2d": 2, "carpet": 2.097, "vicsek": math.log(15, 3)}[name]) and found.d_w.error < 0.04


def test_the_free_lattices_escape_time_in_3d_is_that_of_the_discrete_laplacian():
    line = 2 * np.eye(5) - np.eye(5, k=1) - np.eye(5, k=-1)
    laplacian = sum(np.kron(np.kron(np.eye(5**axis), line), np.eye(5 ** (2 - axis))) for axis in range(3))
    exact = np.linalg.solve(laplacian, np.ones(125))[62] - 9.5 / 120  # less the mean wait that is past at the start
    found = sierpinski.escape("free3d", farthest=9, walks=100_000)
    assert agree(found.time[0], found.time_err[0], exact) and found.time_err[0] < 0.003 * exact


def test_walkers_that_cannot_escape_are_left_out_or_counted_and_never_hang_the_run(monkeypatch):
    cells = np.ones((12, 12), bool)
    cells[3:9, 3:9], cells[5:7, 5:7] = False, True
    filled = cells.copy()
    filled[5:7, 5:7] = False
    found, without = (sierpinski.escape(each, farthest=9, walks=20_000) for each in (cells, filled))
    assert "Sealed pockets hold 3.6 %" in found.notes[-1] and not found.unescaped.any()
    assert agree(found.time, found.time_err, without.time, without.time_err) and "largest hole" in found.warning

    monkeypatch.setattr(escape, "TIME_LIMIT", 200.0)
    cut_short = sierpinski.escape("carpet", farthest=27, walks=500)
    assert cut_short.unescaped[-1] > 0 and "only lower bounds" in cut_short.warning
    assert len(cut_short.ratios) == max(0, np.count_nonzero(cut_short.unescaped == 0) - 1) < 2
    for measure in (sierpinski.escape, sierpinski.returns, sierpinski.look_alikes):
        with pytest.raises(sierpinski.InputError, match="trapped"):
            measure(np.eye(4, dtype=bool), walks=128)


@pytest.mark.parametrize("name", RETURNS)
def test_returns_agree_with_a_plain_walkers(name):
    found = sierpinski.returns(name, walks=6000)
    listed = np.isin(found.t, (10, 100, 1000))
    assert agree(found.p[listed], found.p_err[listed], *RETURNS[name]) and found.window == (10, 1000)
    fitted = found.t >= 10
    assert found.d_s.value == pytest.approx(-2 * np.polyfit(np.log(found.t[fitted]), np.log(found.p[fitted]), 1)[0])
    assert agree(*found.d_s_from_d_w, {"carpet": 1.805, "vicsek": 1.189}[name])


@pytest.mark.parametrize(("name", "hole"), [("carpet", 0.0), ("carpet", 3.0), ("menger", 0.0)])
def test_returns_on_a_finite_level_are_those_of_its_exact_spreading_to_the_same_unwrapped_site(name, hole):
    medium = sierpinski.medium(name, 1, hole_sigma=hole)
    period, t = np.where(medium.cells(), 1.0, hole), 2
    sigma = np.tile(period, [7] * medium.dim)  # nothing that goes round it is back by then
    odds = {side: chance / (2 * medium.dim) for side, chance in reference._bond_arrays(sigma).items()}
    exact = 0.0
    for site in zip(*np.nonzero(period), strict=True):
        chances = np.zeros(sigma.shape)
        chances[site] = 1
        for _ in range(4 * medium.dim * t):
            moved = sum(np.roll(chances * odd, sign, axis) for (axis, sign), odd in odds.items())
            chances = chances * (1 - sum(odds.values())) + moved
        exact += chances[site] * period[site] / period.sum()
    found = sierpinski.returns(medium, until=100, walks=10_000)
    assert agree(found.p[1], found.p_err[1], exact) and found.p_err[1] < 0.005 * exact and found.t[1] == t


def test_over_many_seeds_the_ratio_and_d_s_scatter_as_their_errors_say(monkeypatch):
    monkeypatch.setattr(returns, "_from_the_walk_dimension", lambda *_: None)
    monkeypatch.setattr(returns, "_MOST_WALKS_A_BATCH", 256)
    monkeypatch.setattr(escape, "_MOST_WALKS_A_BATCH", 256)
    seeds, carpet = range(200), sierpinski.medium("carpet")
    ratios = [sierpinski.escape(carpet, farthest=27, walks=256, seed=seed, threads=1).ratio for seed in seeds]
    dimensions = [sierpinski.returns(carpet, until=100, walks=1024, seed=seed, threads=1).d_s for seed in seeds]
    for values, errors in (np.array(ratios).T, np.array(dimensions).T):
        chi_squared = ((values - values.mean()) ** 2).sum() / (errors**2).mean()
        assert 0.001 < stats.chi2.cdf(chi_squared, len(seeds) - 1) < 0.999


@pytest.mark.parametrize("alpha", [0.6, 0.85, 1.0])
def test_both_reference_walks_have_the_law_and_their_known_time_averages(alpha):
    law, rng, duration, count = PowerLaw(2.0, alpha), np.random.default_rng(1), 2000, 3000
    at = np.arange(duration + 1)
    walks = [trap_walk(law, 2, duration, rng) for _ in range(count)]
    assert all((abs(np.diff(sites, axis=0)).sum(axis=1) == 1).all() for _, sites in walks[:50])
    in_traps = np.array([sites[np.searchsorted(times, at, "right") - 1] for times, sites in walks])
    with_memory = fractional_brownian_motion(law, 3, duration, 1.0, rng, 400)
    for paths in (in_traps, with_memory):
        squares = (paths[:, [1, 30, duration]] ** 2).sum(axis=2)
        assert agree(squares.mean(axis=0), stats.sem(squares), law.at(np.array([1, 30, duration])))

    def time_averages(paths, lag):
        return ((paths[:, lag:] - paths[:, :-lag]) ** 2).sum(axis=2).mean(axis=1)

    for lag in (1, 4):
        averages = time_averages(in_traps, lag)
        assert averages.mean() == pytest.approx(law.K * lag / duration ** (1 - alpha), rel=0.05)
        scatter = 2 * math.gamma(1 + alpha) ** 2 / math.gamma(1 + 2 * alpha) - 1
        assert averages.var() / averages.mean() ** 2 == pytest.approx(scatter, rel=0.1, abs=0.01)
        averages = time_averages(with_memory, lag)
        assert (
            agree(averages.mean(), stats.sem(averages), law.at(lag)) and averages.var() < 0.003 * averages.mean() ** 2
        )


def test_the_look_alikes_share_the_mediums_curve_and_only_traps_break_ergodicity():
    found = sierpinski.look_alikes("vicsek", walks=256)
    assert found.alpha == pytest.approx(2 / math.log(15, 3), abs=0.01)
    in_the_window, at_100 = found.t >= 10, found.lags.tolist().index(100)
    law = found.K * found.t**found.alpha
    for name, cause in found.causes.items():
        assert agree(cause.msd[in_the_window], cause.msd_err[in_the_window], law[in_the_window])
        aged = (100 / 10_000) ** (1 - found.alpha) if name == "traps" else 1
        assert cause.time_averaged_msd[at_100] == pytest.approx(aged * law[at_100], rel=0.12)
        assert (cause.scatter.value > 0.1) == (name == "traps")
    with pytest.raises(sierpinski.InputError, match="no power law to imitate"):
        sierpinski.look_alikes("carpet", level=2)


def test_the_spread_keeps_one_shape_on_a_fractal_and_turns_gaussian_on_a_finite_level():
    fractal = sierpinski.distribution("vicsek", 1500, earlier=[100], walks=20_000)
    assert claim_of(fractal) == "One shape at each time: not a Gaussian" and fractal.earlier[0].t == 100
    alone = sierpinski.distribution("vicsek", 100, walks=20_000)
    assert np.array_equal(alone.density, fractal.earlier[0].density)
    finite = sierpinski.distribution("vicsek", 1500, earlier=[10], walks=20_000, level=1)
    assert claim_of(finite) == "Gaussian by t = 1,500"


@pytest.mark.parametrize("command", ["escape", "returns", "look-alikes", "distribution"])
def test_each_command_repeats_its_function_from_a_seed_and_exports_what_it_prints(command, cli, tmp_path):
    walks = 1000 if command == "distribution" else 128
    exports = [word for suffix in ("csv", "json", "svg") for word in ("--export", tmp_path / f"out.{suffix}")]
    status, out, _ = cli(command, "sponge", "--walks", walks, "--seed", 5, "--json", *exports)
    on_one_thread = {} if command == "distribution" else {"threads": 1}
    found = getattr(sierpinski, command.replace("-", "_"))("sponge", walks=walks, seed=5, **on_one_thread)
    printed = out
    assert status == 0 and printed == json.loads((tmp_path / "out.json").read_text())
    assert {key: printed[key] for key in found.to_dict()} == json.loads(json.dumps(found.to_dict()))
    expected = pd.DataFrame(found.points())
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "out.csv")[expected.columns], expected, check_dtype=False)
    assert "Sierpinski sponge" in (tmp_path / "out.svg").read_text("utf-8")
    assert "Sierpinski sponge" in cli(command, "sponge", "--walks", walks)[1]
