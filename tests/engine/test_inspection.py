"""Stays, ranges, heat maps and rewinding, against plain calculations on every step."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import sierpinski
from sierpinski.engine.files import runs, tours
from sierpinski.engine.simulation.crowd import Crowd
from sierpinski.engine.simulation.inspection import Inspection, WalkerId
from sierpinski.engine.simulation.scene import Experiment, Scene
from sierpinski.engine.simulation.stays import StayFinder
from sierpinski.engine.walk.settings import WalkSettings
from support import reference

CASES = [
    ("carpet", None, 0, "residence"),
    ("sponge", None, 0, "attempt"),
    ("vicsek", None, 0, "attempt"),
    ("menger", 2, 0.2, "residence"),
]


def crowd_of(name, level, hole, rule, count=3, trails=False):
    return Crowd(WalkSettings(sierpinski.medium(name, level, hole_sigma=hole), rule, seed=5), count, None, trails)


@pytest.mark.parametrize("width", [2, 5, 32, 33])
@pytest.mark.parametrize("case", CASES)
def test_stays_are_the_longest_however_the_path_is_read(case, width):
    replay, rng = crowd_of(*case).replay(1), np.random.default_rng(width)
    finder = StayFinder(replay.upto(0), width)
    for steps in np.cumsum(rng.integers(1, 400, 16)).tolist():
        finder.read(path := replay.upto(steps), 10**6)
    times, sites = path.every_step(0, path.steps)
    found = finder.longest(path)
    assert [(s.first, s.last, round(s.duration, 6)) for s in found] == reference.longest_stays(times, sites, width, 5)
    for stay in found:
        within = sites[stay.first : stay.last + 1]
        assert stay.box.tolist() == [within.min(axis=0).tolist(), within.max(axis=0).tolist()]


@pytest.mark.parametrize(("first", "last"), [(0, 3000), (700, 2011), (256, 256), (0, 0)])
@pytest.mark.parametrize("case", CASES)
def test_a_range_has_its_own_bonds_stays_and_heat_maps(case, first, last):
    whole = crowd_of(*case).replay(0).upto(3000)
    times, sites = whole.every_step(0, 3000)
    path = whole.between(times[first], times[last])
    times, sites = times[first : last + 1], sites[first : last + 1]
    assert (path.first, path.steps) == (first, last)
    assert path.bounds.tolist() == [sites.min(axis=0).tolist(), sites.max(axis=0).tolist()]
    crossed = {frozenset([tuple(a), tuple(b)]): t for a, b, t in zip(sites[:-1], sites[1:], times[1:], strict=True)}
    found = path.bonds(path.bounds)
    drawn = [frozenset([tuple(a), tuple(b)]) for a, b in zip(found.start, found.end, strict=True)]
    assert len(drawn) == len(crossed) and found.t == pytest.approx([crossed[bond] for bond in drawn], abs=8)
    finder = StayFinder(path, 4)
    finder.read(path, 10**6)
    stays = [(stay.first - first, stay.last - first, round(stay.duration, 6)) for stay in finder.longest(path)]
    assert stays == reference.longest_stays(times, sites, 4, 5)
    for is_time, weights in ((False, np.ones(len(sites))), (True, np.diff(times, append=times[-1]))):
        heat = path.heat_map(path.bounds, 16, is_time)
        expected, latest = Counter(), {}
        for step, (site, weight) in enumerate(zip(sites, weights, strict=True), first):
            index = tuple((site - heat.corner)[::-1] // heat.cell)
            expected[index] += weight
            latest[index] = step
        assert heat.values.sum() == pytest.approx(weights.sum())
        assert [heat.values[index] for index in expected] == pytest.approx(list(expected.values()), abs=1e-9)
    assert {index: path.last_step_in(heat.box_of(index)) for index in latest} == latest


@pytest.mark.parametrize("trails", [True, False])
@pytest.mark.parametrize("case", CASES)
def test_a_rewound_crowd_is_where_each_path_says(case, trails):
    crowd = crowd_of(*case, trails=trails)
    for time in (30, 9000):
        crowd.advance_to(time)
    present = crowd.positions(9000).shifts.copy()
    paths = [crowd.replay(walker).upto(crowd.moves(walker)) for walker in range(3)]
    for step in [0, 1, *np.random.default_rng(1).integers(paths[0].steps, size=12), paths[0].steps]:
        moment = paths[0].time_of(step)
        while (past := crowd.past_positions(moment, most_time=20)) is None:
            pass
        steps = [path.step_at(moment) for path in paths]
        assert steps[0] == step and past.moves.tolist() == steps
        assert past.shifts.tolist() == [path.between(0, moment).last_site.tolist() for path in paths]
        if past.trails and step:
            assert past.trails.end[past.trails.owner == 0][-1].tolist() == past.shifts[0].tolist()
    assert np.array_equal(crowd.positions(9000).shifts, present)


def test_the_moment_stays_within_the_range():
    live = Inspection(WalkerId(0))
    assert live.with_range(2, None).moment is None
    ranged = live.with_range(2, 9)
    assert ranged.moment == 9 and ranged.with_range(2, 12).moment == 12 and ranged.with_range(0, None) == live
    assert ranged.rewound_to(4).with_range(5, 9).moment == 5 and ranged.rewound_to(4).with_range(2, 3).moment == 3
    assert (ranged.rewound_to(1).start, ranged.rewound_to(10).end, ranged.live().start) == (0, None, 2)


def test_an_inspection_is_saved_whole(tmp_path):
    carpet, free = sierpinski.medium("carpet"), sierpinski.medium("free2d")
    inspection = Inspection(WalkerId(2, 1), WalkerId(0), moment=168.25, start=20.5, end=200.0, stay_width=5)
    scene = Scene(Experiment(WalkSettings(carpet), versus=free), time=276.7, inspection=inspection, paused=True)
    tours.save_tour(tmp_path / "tour.toml", [scene])
    assert tours.load_tour(tmp_path / "tour.toml") == [scene]
    runs.save(tmp_path / "run", replace(scene, runs=tuple(sierpinski.measure(m, steps=1e5) for m in (carpet, free))))
    assert runs.load(tmp_path / "run") == scene
