"""The shown walkers and their replayed paths."""

import itertools
from collections import Counter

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


def test_a_long_trail_is_bounded_and_has_only_hops_that_were_made_and_sites_that_were_visited():
    crowd = Crowd(WalkSettings(sierpinski.medium("carpet"), "residence", seed=1), 4, None, trails=True)
    for t in (100, 3000, 1e5):
        crowd.advance_to(t)
        trails = crowd.positions(t + 0.24).trails
        assert len(trails.age) <= 7000 and len(trails.earlier.age) <= 21_000
        _, sites = crowd.replay(2).upto(crowd.moves(2)).every_step(0, crowd.moves(2))
        assert bonds(trails.start[trails.owner == 2], trails.end[trails.owner == 2]) <= bonds(sites[:-1], sites[1:])
        earlier = trails.earlier.sites[trails.earlier.owner == 2]
        assert set(map(tuple, earlier.tolist())) <= set(map(tuple, sites.tolist())) and (len(earlier) > 1000) == (
            t > 100
        )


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


def test_a_bond_has_the_residence_time_of_the_site_that_it_was_last_left_from():
    carpet = sierpinski.medium("carpet")
    path = Crowd(WalkSettings(carpet, "residence", seed=1), 1, None, trails=False).replay(0).upto(200)
    sites = list(map(tuple, path.every_step(0, 200)[1].tolist()))
    left_from = {frozenset(hop): hop[0] for hop in itertools.pairwise(sites)}
    found = path.bonds(path.bounds)
    for start, end, residence in zip(found.start.tolist(), found.end.tolist(), found.residence, strict=True):
        site = path.origin + left_from[frozenset([tuple(start), tuple(end)])]
        assert residence == pytest.approx(1 / carpet.kept(reference.neighbours(site)).sum())


def test_the_start_counts_as_a_visit():
    path = (
        Crowd(WalkSettings(sierpinski.medium("sponge"), "residence", seed=1), 1, None, trails=False).replay(0).upto(0)
    )
    grid, corner, *_ = path.heat_map(np.array([[-1, -2, -3], [4, 4, 4]]), 40, is_time=False)
    assert corner.tolist() == [-1, -2, -3] and grid[3, 2, 1] == grid.sum() == 1


def test_bonds_cells_and_visits():
    path = Crowd(WalkSettings(sierpinski.medium("carpet"), "residence", seed=1), 1, None, False).replay(0).upto(200_000)
    _, sites = path.every_step(0, path.steps)
    bounds, box = path.bounds, np.stack([sites[5000] - 6, sites[5000] + 6])
    assert bounds.tolist() == [sites.min(axis=0).tolist(), sites.max(axis=0).tolist()]
    close, is_inside = path.bonds(box).within(box), ((box[0] <= sites) & (sites <= box[1])).all(axis=1)
    hops = np.flatnonzero(is_inside[:-1] & is_inside[1:])
    assert bonds(close.start, close.end) == bonds(sites[hops], sites[hops + 1])
    for far in (path.cells(bounds, 2000), path.cells(bounds, 40), path.cells(bounds, 40).in_larger_cells()):
        last_in_each_cell = {tuple(site // far.cell): tuple(site) for site in sites[1:]}
        assert sorted(map(tuple, far.end.tolist())) == sorted(last_in_each_cell.values())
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
