"""The shown walkers and their replayed paths."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import sierpinski
from sierpinski.engine.simulation.crowd import Crowd
from sierpinski.engine.simulation.trajectory import hop_odds
from sierpinski.engine.walk.settings import WalkSettings
from support import reference

CASES = [("carpet", None, 0), ("sponge", None, 0), ("vicsek", None, 0), ("carpet", 3, 5.0), ("menger", 2, 0.2)]


@pytest.mark.parametrize("rule", ["residence", "attempt"])
@pytest.mark.parametrize(("name", "level", "hole"), CASES)
def test_scrubbing_gives_the_site_that_was_live(name, level, hole, rule):
    crowd = Crowd(WalkSettings(sierpinski.medium(name, level, hole_sigma=hole), rule, seed=3), 5, None, trails=True)
    live, visited = {0: (0,) * len(crowd.origin)}, {}
    for beat in range(1, 900):
        crowd.advance_to(t := (beat + 0.5) / crowd.beats_per_time)
        live[crowd.moves(2)] = tuple(crowd.positions(t).shifts[2])
        visited[beat / crowd.beats_per_time] = crowd.moves(2)
    steps, sites = list(live), list(live.values())
    assert steps == list(range(len(steps)))  # one hop at a time, none skipped
    path = crowd.replay(2).upto(steps[-1])
    moments, (times, shifts) = path.at(steps), path.every_step(0, path.steps)
    assert list(map(tuple, moments.shift)) == sites == list(map(tuple, shifts))
    assert moments.distinct.tolist() == [len(set(sites[: step + 1])) for step in steps]
    assert times == pytest.approx(moments.t)
    assert {t: path.step_at(t) for t in visited} == visited


@pytest.mark.parametrize("trails", [True, False])
def test_paths_do_not_depend_on_pace_or_company(trails):
    medium = sierpinski.medium("sponge")
    hurried, slow = (
        Crowd(WalkSettings(medium, "residence", seed=1), 3, None, trails),
        Crowd(WalkSettings(medium, "residence", seed=1), 12, None, trails),
    )
    hurried.advance_to(30_000)
    for t in np.geomspace(1, 30_000, 40).round():
        slow.advance_to(t)
    assert np.array_equal(hurried.positions(30_000).shifts, slow.positions(30_000).shifts[:3])
    path = slow.replay(1).upto(slow.moves(1))
    assert np.array_equal(path.at([path.steps]).shift[0], hurried.positions(30_000).shifts[1])
    assert path.at([path.steps]).distinct[0] == len(np.unique(path.every_step(0, path.steps)[1], axis=0))


def test_trails_stay_bounded_and_are_true_near_the_head():
    crowd = Crowd(WalkSettings(sierpinski.medium("carpet"), "residence", seed=1), 4, None, trails=True)
    for t in (100, 1e4, 1e6):
        crowd.advance_to(t)
        trails = crowd.positions(t + 0.24).trails
        assert len(trails.age) <= 14_004
        assert (abs(trails.end - trails.start).sum(axis=1)[-300:] == 1).all()


def test_each_walkers_trail_has_every_bond_that_it_crossed():
    crowd = Crowd(WalkSettings(sierpinski.medium("carpet"), "residence", seed=1), 4, None, trails=True)
    crowd.advance_to(50)
    positions = crowd.positions(50.24)  # by when the last hop has landed
    trails = positions.trails
    for walker in range(4):
        _, sites = crowd.replay(walker).upto(crowd.moves(walker)).every_step(0, crowd.moves(walker))
        its_own = trails.owner == walker
        assert bonds(trails.start[its_own], trails.end[its_own]) == bonds(sites[:-1], sites[1:])
    assert positions.rms**2 == pytest.approx(np.mean([x * x + y * y for x, y in positions.shifts]))


def bonds(starts, ends):
    return {frozenset([tuple(start), tuple(end)]) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)}


def test_a_line_has_the_residence_time_of_each_site_left():
    carpet = sierpinski.medium("carpet")
    path = Crowd(WalkSettings(carpet, "residence", seed=1), 1, None, trails=False).replay(0).upto(200)
    line = path.line(path.bounds, 1000)
    ways_out = [carpet.kept(reference.neighbours(site)).sum() for site in path.origin + line.start]
    assert len(ways_out) == 200 and line.residence == pytest.approx(1 / np.array(ways_out))


def test_the_start_counts_as_a_visit():
    path = (
        Crowd(WalkSettings(sierpinski.medium("sponge"), "residence", seed=1), 1, None, trails=False).replay(0).upto(0)
    )
    grid, corner, *_ = path.heat_map(np.array([[-1, -2, -3], [4, 4, 4]]), 40, is_time=False)
    assert corner.tolist() == [-1, -2, -3] and grid[3, 2, 1] == grid.sum() == 1


def test_lines_and_visits():
    path = Crowd(WalkSettings(sierpinski.medium("carpet"), "residence", seed=1), 1, None, False).replay(0).upto(200_000)
    _, sites = path.every_step(0, path.steps)
    bounds, box = path.bounds, np.stack([sites[5000] - 6, sites[5000] + 6])
    assert (bounds[0] <= sites).all() and (sites <= bounds[1]).all()
    close, inside = (
        replace(path, steps=150_000).line(box, 16_000),
        ((box[0] - 2 <= sites) & (sites <= box[1] + 2)).all(axis=1),
    )
    arrivals = np.flatnonzero(inside[1:150_001]) + 1
    assert (
        close.gap == 1
        and np.array_equal(close.end, sites[arrivals])
        and np.array_equal(close.start, sites[arrivals - 1])
    )
    for most in (500, 5000):
        far = path.line(bounds, most)
        assert far.gap > 1 and most / 8 < len(far.t) <= most and np.array_equal(far.start[1:], far.end[:-1])
    grid, corner, cell, _ = path.heat_map(box, 400, is_time=False)
    counts = Counter(map(tuple, sites.tolist()))
    assert cell == 1 and all(grid[y, x] == counts[x + corner[0], y + corner[1]] for y, x in np.ndindex(grid.shape))
    assert path.heat_map(bounds, 40, is_time=False).values.sum() == path.steps + 1


@pytest.mark.parametrize("seed", range(5))
def test_shown_walkers_do_not_start_in_a_sealed_pocket(seed):
    cells = np.ones((41, 41), bool)
    cells[16:25, 16:25], cells[17:24, 17:24] = False, True
    assert (
        abs(Crowd(WalkSettings(sierpinski.medium(cells), "residence", seed=seed), 1, None, True).origin - 20).max() > 4
    )


def test_hop_odds_are_appendix_b():
    chances, residence = hop_odds(sierpinski.medium("carpet", 1), np.array([0, 1]))
    assert chances == pytest.approx([0, 1 / 3, 1 / 3, 1 / 3]) and residence == pytest.approx(1 / 3)
    chances, residence = hop_odds(sierpinski.medium("carpet", 1, hole_sigma=3), np.array([0, 1]))
    assert chances == pytest.approx([1 / 3, 2 / 9, 2 / 9, 2 / 9]) and residence == pytest.approx(2 / 9)
