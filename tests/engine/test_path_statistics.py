"""A path's own statistics, against plain calculations on every step, and against a plain walker's means."""

import numpy as np
import pandas as pd
import pytest

import sierpinski
from sierpinski.engine.files.path_files import export_statistics
from sierpinski.engine.geometry.walls import walls_near, walls_of_the_parts_visited
from sierpinski.engine.simulation import path_statistics
from sierpinski.engine.simulation.inspection import Inspection, WalkerId
from sierpinski.engine.simulation.path_statistics import Question, finished, statistics_of
from sierpinski.engine.simulation.scene import Experiment, Scene
from sierpinski.engine.simulation.simulation import Simulation, crowd_of
from sierpinski.engine.walk.pools import Threads
from sierpinski.engine.walk.settings import WalkSettings
from support import reference

WINDOW = (10.0, 1e4)


def experiment_on(name, rule="residence", level=None, hole=0.0, **others):
    return Experiment(WalkSettings(sierpinski.medium(name, level, hole_sigma=hole), rule, seed=2), **others)


@pytest.mark.parametrize(("start", "end"), [(0.0, 900.0), (123.4, 700.9), (50.0, 50.5), (0.0, 0.0)])
@pytest.mark.parametrize("case", [("vicsek",), ("sponge", "attempt"), ("menger", "residence", 2, 0.2)])
def test_statistics_are_those_of_the_paths_steps_however_it_is_sliced(case, start, end, monkeypatch):
    monkeypatch.setattr(path_statistics, "_STEPS_A_SLICE", 311)
    monkeypatch.setattr(path_statistics, "_SAMPLES_A_SLICE", 9000)
    crowd = crowd_of(experiment_on(*case), 0, trails=False)
    found = finished(statistics_of(crowd.replay(1), Question(start, end, 4, WINDOW), with_squares=True))
    times, sites = crowd.replay(1).upto(9000).every_step(0, 9000)
    first, last = np.searchsorted(times, np.array([start, end]) + 1e-6) - 1
    times, sites = times[first : last + 1], sites[first : last + 1] - sites[first]
    squares = (sites**2).sum(axis=1)
    assert (found.sites_seen, found.returns) == (len(np.unique(sites, axis=0)), (squares[1:] == 0).sum())
    assert found.distance**2 == pytest.approx(squares[-1])
    assert found.longest_stay == pytest.approx(max([0, *(s[2] for s in reference.longest_stays(times, sites, 4, 1))]))

    steps = np.searchsorted(times, start + np.arange(int(end - start) + 1) + 1e-6) - 1
    msd = [((sites[steps[lag:]] - sites[steps[:-lag]]) ** 2).sum(axis=1).mean() for lag in found.lags]
    assert found.time_averaged_msd == pytest.approx(msd) and found.hops_by.tolist() == steps[found.lags].tolist()
    assert found.sites_seen_by.tolist() == [len(np.unique(sites[: steps[lag] + 1], axis=0)) for lag in found.lags]
    if end == 900:
        fitted = (found.lags >= 9) & (found.lags <= 90)
        assert found.exponent == pytest.approx(np.polyfit(np.log(found.lags[fitted]), np.log(msd)[fitted], 1)[0])
    assert np.isnan(found.exponent) == (end - start < 1)


def test_the_thinned_squares_keep_every_return_and_peak_to_within_a_pixel():
    crowd = crowd_of(experiment_on("vicsek"), 0, trails=False)
    found = finished(statistics_of(crowd.replay(0), Question(0, 2e5, 9, WINDOW), with_squares=True))
    path = crowd.replay(0).until(2e5)
    times, sites = path.every_step(0, path.steps)
    squares, (kept_times, kept) = (sites**2).sum(axis=1), found.squares
    assert len(kept) < 1000 < len(squares) and kept.max() == squares.max() and found.returns > 20
    assert np.array_equal(kept, squares[np.searchsorted(times, kept_times + 1e-6) - 1])
    returns = times[1:][squares[1:] == 0]
    assert abs(np.log(returns)[:, None] - np.log(kept_times[1:][kept[1:] == 0])).min(axis=1).max() < 0.04


# Means and standard errors at t = 10, 100 and 1000, from a plain walker with the attempt rule and steady-state starts
@pytest.mark.parametrize(
    ("name", "means", "errors"),
    [
        ("free2d", (23.159, 162.55, 1252), (0.009, 0.04, 1)),
        ("carpet", (16.386, 99.09, 663.8), (0.008, 0.04, 0.8)),
        ("vicsek", (7.897, 28.835, 110.08), (0.005, 0.016, 0.23)),
    ],
)
def test_sites_seen_agree_with_a_plain_walkers(name, means, errors):
    crowd = crowd_of(experiment_on(name, "attempt", mode="ensemble", walkers=500), 0, trails=False)
    question = Question(0, 1000, 9, WINDOW)
    found = [finished(statistics_of(crowd.replay(walker), question, with_squares=False)) for walker in range(500)]
    seen = np.array([each.sites_seen_by[np.isin(each.lags, (10, 100, 1000))] for each in found])
    error = np.hypot(seen.std(axis=0) / len(seen) ** 0.5, errors)
    assert (abs(seen.mean(axis=0) - means) < 4 * error).all() and (error < 0.03 * np.array(means)).all()


def surveyed(simulation):
    while simulation.catch_up() or simulation.survey_on():
        pass
    return simulation.snapshot().surveys[0]


def test_a_crowd_is_sampled_while_it_plays_and_all_listed_in_a_pause_as_the_export_has_it(tmp_path):
    experiment, pool = experiment_on("carpet", mode="release", walkers=40), Threads(1)
    simulation = Simulation(pool)
    simulation.surveyed = "all"
    simulation.start(Scene(experiment, time=300.0, inspection=Inspection(WalkerId(30), start=20.0)))
    sample = surveyed(simulation)
    assert list(sample.plotted) == [*range(12), 30] and sample.done == 13
    simulation.walk_on_to(305)
    assert surveyed(simulation) is sample
    simulation.walk_on_to(350)
    assert surveyed(simulation).question == (20, 350, 9, WINDOW)
    simulation.play(False)
    simulation.walk_on_to(400)
    whole = surveyed(simulation)
    pool.close()
    export_statistics(tmp_path / "list.csv", experiment, 0, whole.question)
    table = pd.read_csv(tmp_path / "list.csv")
    assert whole.done == 40 and table[["alpha", "sites_seen", "returns", "longest_stay"]].to_numpy() == pytest.approx(
        whole.table
    )
    paths = sierpinski.trajectories("carpet", seed=2, mode="release", walkers=40, until=400, every=20, absolute=True)
    assert np.array_equal(table[["start_x", "start_y"]], paths.positions[:, 1])
    assert table.distance.to_numpy() == pytest.approx(
        np.linalg.norm(paths.positions[:, -1] - paths.positions[:, 1], axis=1)
    )


@pytest.mark.parametrize("name", ["carpet", "menger"])
def test_the_walls_by_a_path_are_the_faces_that_blocked_it(name):
    medium = sierpinski.medium(name)
    sigma, path = reference.fractal(medium.pattern, 32), crowd_of(experiment_on(name), 0, False).replay(0).upto(300)
    _, sites = path.every_step(0, 300)
    blocked = {
        (tuple(np.add(site, beside) / 2), tuple(np.subtract(site, beside)))
        for site in sites.tolist()
        for beside in reference.neighbours(site)
        if not sigma(path.origin + beside)
    }
    walls = walls_near(medium, path.origin, sites, reach=2)
    faces = zip(map(tuple, walls.centres), map(tuple, walls.normals), walls.nearness, strict=True)
    assert {(centre, normal) for centre, normal, nearness in faces if nearness == 1} == blocked
    assert len(walls.centres) > len(blocked) > 50
    assert all(sigma(path.origin + site) for site in (walls.centres + walls.normals / 2).astype(int))
    assert not any(sigma(path.origin + site) for site in (walls.centres - walls.normals / 2).astype(int))


def test_a_visited_part_of_mengers_sponge_is_one_copy_of_its_generator():
    walls = walls_of_the_parts_visited(
        sierpinski.medium("menger"), np.array([10, 1, 1]), np.zeros((1, 3), int), depth=1
    )
    assert len(walls.centres) == 72 and walls.cell == 3  # the surface of the first level is 72 squares
    assert walls.centres.min(axis=0).tolist() == [-1.5, -1.5, -1.5]
