"""The limit of d_w that is extrapolated from exact levels, and its error."""

import itertools
import math
import pickle

import pytest

import sierpinski
from sierpinski.engine.media.fractal import Fractal, pattern_from_rows
from sierpinski.engine.transport.limit import d_w_limit
from sierpinski.engine.transport.sizes import Sizes


def fractal(name):
    """A preset, or a generator given as rows such as "11/10"."""
    return Fractal(pattern_from_rows(name.split("/"))) if "/" in name else sierpinski.medium(name)


def limits(name, highest):
    return [level.d_w_limit for level in sierpinski.exact_levels(fractal(name), highest)]


@pytest.mark.parametrize(("name", "exact"), [("vicsek", math.log(15, 3)), ("11/10", math.log2(6))])
def test_a_tree_has_its_exact_limit_from_level_3(name, exact):
    first, second, *others = limits(name, 5)
    assert first is second is None
    assert all(abs(limit.value - exact) <= limit.error < 1e-6 for limit in others)


def test_a_geometric_series_is_summed():
    limit = d_w_limit(fractal("carpet"), [2.5 + 0.2**level for level in range(1, 6)])
    assert limit.value == pytest.approx(2.5, abs=1e-12) and 0 < limit.error < 0.2**5


@pytest.mark.parametrize(
    ("name", "highest"),
    [
        ("carpet", 6),
        ("sponge", 4),
        ("menger", 4),
        ("0110/1111/1111/0110", 5),
        ("11111/10101/11011/10101/11111", 4),
        ("010/111/010/111/111/111/010/111/010", 4),
        ("1101/0111/1110/1011", 5),  # a pinwheel, whose d_w turns back at level 5
    ],
)
def test_the_limit_from_lower_levels_holds_that_from_higher_ones(name, highest):
    for lower, higher in itertools.combinations(limits(name, highest)[2:], 2):
        assert abs(lower.value - higher.value) + higher.error < lower.error


def test_a_step_that_is_small_by_chance_does_not_make_the_error_small():
    """Two geometric series of opposite sign, whose steps nearly cancel from level 2 to level 3."""
    d_ws = [2.2 + 0.1 * 0.02**level - 0.0217 * 0.1**level for level in range(3)]
    limit = d_w_limit(Fractal([[1] * 7] * 7), d_ws)
    assert abs(d_ws[2] - d_ws[1]) < abs(limit.value - 2.2) < limit.error


@pytest.mark.parametrize("name", ["101/111/101", "111/101/110", "11111/10001/10101/10001/11111"])
def test_anisotropic_and_disconnected_generators_have_no_limit(name):
    """The second conducts alike along its axes, but not along its diagonals."""
    assert limits(name, 4) == [None] * 4


def test_levels_and_the_page_report_the_limit(cli):
    carpet = fractal("carpet")
    levels = pickle.loads(pickle.dumps(tuple(sierpinski.exact_levels(carpet, 5))))
    limit = levels[-1].d_w_limit
    assert abs(limit.value - 2.09698) < limit.error < 2e-4  # Barlow and others' value
    arguments = "levels", "carpet", "--level", 5, "--seconds", 0.1
    found = cli(*arguments, "--json")[1]
    assert (found["d_w_limit"], found["d_w_limit_err"]) == pytest.approx(limit)
    assert f"d_w = {limit}" in cli(*arguments)[1]
    assert Sizes(levels).notes(carpet) == [f"The exact levels tend to d_w = {limit}."]


def test_conducting_holes_have_no_limit(cli):
    found = cli("levels", "carpet", "--level", 3, "--hole-sigma", 0.1, "--json")[1]
    assert found["d_w_limit"] is found["d_w_limit_err"] is None
