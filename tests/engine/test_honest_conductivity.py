"""No mean passes for one axis's σ, walkers claim no more than they know, and no budget waits for moves."""

import math
import pickle

import numpy as np
import pytest

import sierpinski
from sierpinski.engine.analyses import conductivity as conductivity_page
from sierpinski.engine.analyses.conductivity import solve_and_walk
from sierpinski.engine.charts.transport import axes_chart, levels_chart
from sierpinski.engine.measurement.measure import extend, new_run
from sierpinski.engine.progress import ignore_progress
from sierpinski.engine.transport.scaling import why_no_formula
from sierpinski.engine.transport.walked import walked
from sierpinski.engine.walk.settings import WalkSettings
from support import reference

SNAKE = ("11111", "00001", "11111", "10000", "11111")


def generator(rows, level=None):
    return sierpinski.medium(np.array([list(row) for row in rows], int), level, generator=True)


def dense_sigmas(medium):
    sigma = np.where(medium.cells(), 1.0, medium.hole_sigma)
    return {axis: reference.kirchhoff(sigma, number) for number, axis in enumerate("xyz"[: medium.dim])}


@pytest.fixture
def snake_file(tmp_path):
    (path := tmp_path / "snake.txt").write_text("\n".join(SNAKE))
    return path


@pytest.fixture
def short_walks(monkeypatch):
    monkeypatch.setattr(conductivity_page, "_WORK_FOR_LEVEL_1", 2e6)


def test_a_level_has_each_axis_and_is_still_four_values():
    first, second = pickle.loads(pickle.dumps(list(sierpinski.exact_levels(generator(SNAKE), 2))))
    expected = dense_sigmas(generator(SNAKE, 2))
    assert second.sigma_by_axis == pytest.approx(expected)
    assert tuple(second) == (2, 25, pytest.approx(sum(expected.values()) / 2), None)
    assert first.d_w_by_axis["x"] == pytest.approx(math.log(17 / (3 / 5), 5))  # three straight rows in five


def test_levels_prints_each_axis_and_no_formula(cli, snake_file):
    expected = dense_sigmas(generator(SNAKE, 2))
    arguments = "levels", snake_file, "--generator", "--level", 2
    text, row = cli(*arguments)[1], cli(*arguments, "--json")[1]["levels"][-1]
    assert all(f"{axis}   {sigma:.9f}" in text for axis, sigma in expected.items())
    assert f"{row['sigma']:.9f}" not in text and "does not apply" in text
    assert row["sigma_by_axis"] == pytest.approx(expected) and row["scaling"] is row["d_w"] is None


@pytest.mark.parametrize("rows", [SNAKE, ("111", "010", "111"), ("11", "11", "11", "00"), ("11", "11", "01", "01")])
def test_the_formula_is_refused_where_the_axes_differ(rows):
    cells = np.array([list(row) for row in rows], int)
    cells = cells if len(rows) == len(rows[0]) else cells.reshape(2, 2, 2)
    with pytest.raises(sierpinski.InputError, match=r"anisotropic|only"):
        sierpinski.conductivity(cells, "scaling", generator=True, level=2, seconds=0.1)


def test_a_pinwheel_conducts_alike_and_has_one_d_w():
    pinwheel = generator(("11101", "01111", "11111", "11110", "10111"))
    *_, level = sierpinski.exact_levels(pinwheel, 2)
    assert level.d_w == pytest.approx(level.d_w_by_axis["y"]) and why_no_formula(pinwheel) is None


def test_a_generator_with_islands_has_no_d_w_from_its_levels():
    (level,) = sierpinski.exact_levels(generator(("11111", "10001", "10101", "10001", "11111")), 1)
    assert level.sigma > 0 and level.d_w is None


def test_the_tab_has_each_axis(short_walks):
    snake = generator(SNAKE, 1)
    found = solve_and_walk(WalkSettings(snake), 1, 1, ignore_progress)
    headings, rows = found.table(snake)
    expected = dense_sigmas(snake)
    assert [row[1:3] for row in rows] == [[axis, f"{sigma:.6f}"] for axis, sigma in expected.items()]
    assert "formula is off by" not in headings and "does not apply" in found.notes(snake)[-1]
    drawn = {
        series.label: np.exp(series.y[0]) for series in levels_chart(snake, found.levels, found.walked, None).series
    }
    assert {axis: drawn[f"{axis}: exact"] for axis in "xy"} == pytest.approx(expected)


@pytest.mark.parametrize("rule", ["residence", "attempt"])
@pytest.mark.parametrize("hole", [1e-9, 1e-3, 1e3, 1e9])
@pytest.mark.parametrize("name", ["carpet", "vicsek", "pockets"])
def test_walkers_claim_only_what_is_true(name, hole, rule):
    pockets = np.pad(np.ones((1, 3), bool), 1)  # walkers swing to and fro in these, under the residence rule
    insulating = sierpinski.medium(pockets, boundary="periodic") if name == "pockets" else sierpinski.medium(name, 2)
    medium = insulating.with_holes(hole)
    exact = sierpinski.conductivity(medium).sigma
    for seed in range(2):
        found = walked(WalkSettings(medium, rule, seed=seed), range(2), 0, steps=5e5)
        for axis, (sigma, error) in zip("xy", map(found.along, "xy"), strict=True):
            assert sigma > 0 and "blocked" not in found.in_words(axis)
            assert abs(sigma - exact[axis]) < 4 * error if found.settled else sigma >= exact[axis]


def test_a_conductivity_lost_in_noise_is_unresolved(cli):
    arguments = "conductivity", "vicsek", "--level", 2, "--hole-sigma", 1e9, "--method", "walk", "--seconds", 0.1
    assert "x      unresolved   unresolved" in cli(*arguments)[1]
    found = cli(*arguments, "--json")[1]
    assert found["status"] == {"x": "unresolved", "y": "unresolved"} and found["settled"] is False
    hardly_moves = WalkSettings(sierpinski.medium("vicsek", 2, hole_sigma=1e9))
    assert not axes_chart(2, [walked(hardly_moves, [0, 1], 0, steps=1e5)]).series


def test_the_tab_ends_where_walkers_hardly_move(short_walks):
    carpet = sierpinski.medium("carpet", 1, hole_sigma=1e9)
    found = solve_and_walk(WalkSettings(carpet), 1, 1, ignore_progress)
    _, ((_, exact, by_walkers, _),) = found.table(carpet)
    assert (exact, by_walkers) == (f"{dense_sigmas(carpet)['x']:.6f}", "unresolved")


def test_a_budget_of_work_is_one_of_steps_where_walkers_move_freely():
    vicsek = sierpinski.medium("vicsek")
    run = new_run(WalkSettings(vicsek))
    assert np.array_equal(extend(run, work=1e7).tally.squares, extend(run, steps=1e7).tally.squares)


@pytest.mark.parametrize("rule", ["residence", "attempt"])
def test_steps_that_are_out_of_reach_are_refused(cli, rule):
    status, _, errors = cli("measure", "carpet", "--level", 1, "--hole-sigma", 1e9, "--rule", rule, "--steps", 1e8)
    assert status == 2 and "hardly move" in errors


def test_slow_walkers_still_reach_their_steps():
    assert sierpinski.measure("carpet", level=1, hole_sigma=1e5, steps=1e4).tally.steps >= 1e4
