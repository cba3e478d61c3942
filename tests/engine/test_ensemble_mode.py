"""In Ensemble mode the plot is the shown crowd's own measurement."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import sierpinski
from sierpinski.engine.analyses.base import Inputs
from sierpinski.engine.analyses.fit import FitAnalysis
from sierpinski.engine.errors import InputError
from sierpinski.engine.files import runs, tours
from sierpinski.engine.simulation.clock import seconds_to_reach, time_after
from sierpinski.engine.simulation.inspection import Inspection, WalkerId
from sierpinski.engine.simulation.scene import Experiment, Scene
from sierpinski.engine.simulation.simulation import Simulation
from sierpinski.engine.simulation.steady_crowd import SteadyCrowd
from sierpinski.engine.walk.pools import Threads
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.settings import WalkSettings


def scene_of(name="carpet", mode="ensemble", walkers=2000, window=(10, 1000), rule="residence", **medium):
    settings = WalkSettings(sierpinski.medium(name, **medium), rule=rule, horizon=window[1])
    return Scene(Experiment(settings, window, mode=mode, walkers=walkers))


@pytest.fixture
def simulation():
    pool = Threads()
    made = Simulation(pool)
    yield made
    made.abandon_batches()
    pool.close()


def at(simulation, time):
    simulation.advance_to(time, 0.0)
    while simulation.catch_up():
        pass
    return simulation.snapshot()


def page_of(scene, snapshot, **options):
    return FitAnalysis(**options).page(Inputs(scene, snapshot, lambda _: None))


def series_of(chart, style):
    return [series for series in chart.series if series.style == style]


def mean_square(crowd):
    return (crowd.shifts.astype(float) ** 2).sum(axis=1).mean()


@pytest.mark.parametrize(
    "options",
    [
        {"name": "carpet"},
        {"name": "sponge", "rule": "attempt"},
        {"name": "vicsek"},
        {"name": "percolation"},
        {"name": "carpet", "level": 2, "hole_sigma": 0.3},
    ],
)
def test_each_point_lands_at_its_lag_and_is_the_mean_square_of_the_drawn_displacements(options, simulation):
    scene = scene_of(**options)
    simulation.start(scene)
    drawn = []
    for lag in schedule_for(1000).lags:
        assert len(at(simulation, lag - 0.01).plotted_runs[0].curve.t) == len(drawn)
        snapshot = at(simulation, lag)
        (crowd,) = snapshot.crowds
        assert abs(crowd.heads - crowd.shifts).max() <= 0.5  # each dot is within its site
        drawn.append(mean_square(crowd))
        (points,) = series_of(page_of(scene, snapshot).charts[0], "points")
        assert np.exp(points.y) == pytest.approx(drawn, rel=1e-12)
        assert math.exp(points.x[-1]) == pytest.approx(lag)
    assert snapshot.runs[0].tally.walks == 0  # nothing was measured out of sight


def test_the_fit_is_a_straight_line_through_the_points_so_far(simulation):
    scene = scene_of()
    simulation.start(scene)
    assert at(simulation, 12).plotted_runs[0].fit is None
    for time in (50, 300):
        snapshot = at(simulation, time)
        run = snapshot.plotted_runs[0]
        chosen = run.curve.t >= 10
        slope, _ = np.polyfit(np.log(run.curve.t[chosen]), np.log(run.curve.msd[chosen]), 1)
        assert run.fit.d_w.value == pytest.approx(2 / slope) and run.window == (10, time)
        page = page_of(scene, snapshot)
        assert np.exp(page.charts[0].band) == pytest.approx([10, 1000])
        (line,) = series_of(page.charts[0], "line")
        assert math.exp(line.x[-1]) == pytest.approx(time)
        assert float(page.headline.readings[0].law.split("(")[1][:-1]) == pytest.approx(slope, abs=0.005)


@pytest.mark.parametrize(("name", "options"), [("carpet", {}), ("vicsek", {}), ("sponge", {"level": 2})])
def test_the_points_agree_with_the_exact_curve(name, options):
    exact = sierpinski.curve(name, fit=(10, 100), **options)
    crowd = SteadyCrowd(WalkSettings(exact.medium, rule="attempt", horizon=100), 50_000)
    crowd.advance_to(100)
    curve = crowd.run((10, 100), 100).curve
    assert np.array_equal(curve.t, exact.t) and (curve.msd_err < 0.01 * curve.msd).all()
    assert (abs(curve.msd - exact.msd) < 4 * curve.msd_err + exact.msd_err).all()


def test_over_many_seeds_the_running_d_w_scatters_as_its_error_says():
    carpet, seeds, times = sierpinski.medium("carpet"), 200, (30, 100, 300)
    fits = {time: [] for time in times}
    for seed in range(seeds):
        crowd = SteadyCrowd(WalkSettings(carpet, rule="attempt", seed=seed, horizon=300), 2000)
        for time in times:
            crowd.advance_to(time)
            fits[time].append(crowd.run((10, 300), time).fit.d_w)
    for time in times:
        value, error = np.array(fits[time]).T
        deviations = (value - sierpinski.curve("carpet", fit=(10, time)).d_w.value) / error
        low, high = stats.chi2(seeds).interval(0.999)
        assert low < (deviations**2).sum() < high
        assert abs(deviations.mean()) < 4 / math.sqrt(seeds)


def test_the_small_views_show_walkers_of_the_cloud_on_paths_that_they_took(simulation):
    scene = scene_of("vicsek")
    simulation.start(scene)
    (crowd,) = at(simulation, 100).crowds
    starts, sites, has_every_hop = crowd.tracks
    assert has_every_hop and np.array_equal(sites[:, -1], crowd.shifts[: len(starts)])
    assert scene.experiment.medium.kept(starts[:, None] + sites).all()
    assert abs(np.diff(sites, axis=1)).sum(axis=2).max() == 1
    assert len(np.unique(starts, axis=0)) == len(starts)
    simulation.inspect(Inspection(WalkerId(2)))
    path = at(simulation, 100).findings.path
    assert np.array_equal(path.origin, starts[2]) and np.array_equal(path.last_site, crowd.shifts[2])


def test_time_runs_evenly_in_ln_t_and_then_holds_until_the_unseen_walks_are_tighter(simulation):
    assert (seconds_to_reach("ensemble", 1e4) - seconds_to_reach("ensemble", 1)) / 16 == pytest.approx(15)
    scene = scene_of(walkers=500)
    simulation.start(scene)
    times = []
    for _ in range(14):
        simulation.advance(1.0)
        simulation.collect_until(1e8, lambda: None)
        times.append(simulation.snapshot().time)
    assert np.diff(np.log(times[2:12])) == pytest.approx(math.log(1e4) / 15)
    held = simulation.snapshot()
    assert held.time == 1000 and not held.is_taken_over and held.plotted_runs[0].tally.walks == 500
    for _ in range(5):
        simulation.advance(1.0)
        simulation.collect_until(1e8, lambda: None)
    later = simulation.snapshot()
    assert later.time == 1000 and later.plotted_runs[0].fit.d_w.error < held.plotted_runs[0].fit.d_w.error
    assert "unseen walks" in page_of(scene, later).headline.remark


@pytest.mark.parametrize("mode", ["follow", "release", "ensemble"])
@pytest.mark.parametrize("time", [0.0, 0.3, 1.0, 77.0, 1e6])
def test_the_clock_has_an_inverse(mode, time):
    assert time_after(mode, seconds_to_reach(mode, time)) == pytest.approx(time)


def test_a_run_and_a_tour_reopen_with_the_same_points(simulation, tmp_path):
    scene = scene_of()
    simulation.start(scene)
    snapshot = at(simulation, 150)
    saved = replace(scene, time=150.0, paused=True, runs=snapshot.runs)
    runs.save(tmp_path / "run", saved)
    tours.save_tour(tmp_path / "tour.toml", [saved])
    for opened in (runs.load(tmp_path / "run"), *tours.load_tour(tmp_path / "tour.toml")):
        simulation.start(opened)
        assert at(simulation, 150).plotted_runs[0].points() == snapshot.plotted_runs[0].points()


@pytest.mark.parametrize("taken_over", [False, True])
def test_a_finished_crowd_reopens_with_whichever_points_were_shown(taken_over, simulation):
    scene = scene_of(walkers=200)
    unseen = sierpinski.measure("carpet", fit=(10, 1000), steps=1e8)
    simulation.start(replace(scene, time=1000.0, runs=(unseen,), taken_over=taken_over))
    simulation.advance(0.0)
    assert at(simulation, 1000).is_taken_over == taken_over
    simulation.hop()
    assert simulation.snapshot().time == 1000


def test_a_crowd_too_small_to_fit_says_so(simulation):
    scene = scene_of(walkers=30)
    simulation.start(scene)
    assert "needs 100 walkers" in page_of(scene, at(simulation, 500)).headline.remark


def test_rewinding_takes_points_off_the_plot(simulation):
    simulation.start(scene_of())
    earlier = at(simulation, 40).plotted_runs[0].points()
    at(simulation, 500)
    simulation.inspect(Inspection(WalkerId(0), moment=40.0))
    assert at(simulation, 500).plotted_runs[0].points() == earlier


def test_ensemble_mode_refuses_the_steps_clock():
    with pytest.raises(InputError, match="counts time"):
        Experiment(WalkSettings(sierpinski.medium("carpet"), clock="steps"), mode="ensemble")


@pytest.mark.parametrize(("mode", "walkers"), [("follow", 4), ("release", 500)])
def test_the_shown_walkers_own_mean_square_is_a_line_that_rewinds(mode, walkers, simulation):
    scene = scene_of(mode=mode, walkers=walkers)

    def line_and_head(snapshot):
        upper, lower = page_of(scene, snapshot).charts
        (line,), (head,), (lower_head,) = series_of(upper, "thin"), series_of(upper, "head"), series_of(lower, "head")
        assert np.exp(head.y) == pytest.approx([mean_square(snapshot.crowds[0])])
        assert lower_head.y == pytest.approx(np.exp(head.y - head.x) / 4)
        assert (line.x[-1], line.y[-1]) == (head.x[0], head.y[0])
        return line, math.exp(head.x[0])

    simulation.start(scene)
    early, time = line_and_head(at(simulation, 40))
    assert time == pytest.approx(40, abs=0.25)
    late, _ = line_and_head(at(simulation, 500))
    assert np.array_equal(late.y[: len(early.y) - 1], early.y[:-1])
    simulation.inspect(Inspection(WalkerId(0), moment=40.0))
    rewound, time = line_and_head(at(simulation, 500))
    assert time == pytest.approx(40, abs=0.25) and np.array_equal(rewound.y[:-1], early.y[:-1])
