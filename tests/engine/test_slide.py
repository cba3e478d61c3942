"""The Fit plot as a slide: its local slope, its labels and colours, and its figure."""

import re

import numpy as np
import pytest

import sierpinski
from sierpinski import resources
from sierpinski.engine.charts.curves import colours_of
from sierpinski.engine.charts.end_labels import EndLabel, spread_apart
from sierpinski.engine.charts.fit import FitPlot
from sierpinski.engine.charts.fit_figure import fit_figure
from sierpinski.engine.charts.fit_panels import FitPanels
from sierpinski.engine.files import figures
from sierpinski.engine.measurement.curve import local_slopes
from sierpinski.engine.measurement.kept import KeptCurve
from sierpinski.engine.media.presets import COLOURS, TITLES


@pytest.fixture(scope="module")
def carpet():
    return sierpinski.measure("carpet", steps=2e8, rule="attempt")


def slopes_of(run):
    _, chart = FitPanels(FitPlot([run], lower="slope")).charts()
    (points,) = (series for series in chart.series if series.style == "points")
    return np.exp(points.x), points.y, points.y_err


def test_the_local_slope_of_a_power_law_is_its_exponent():
    t = np.array([1.0, 2, 3, 5, 7, 10, 20])
    middles, (slopes,) = local_slopes(t, 3 * t[None] ** 0.7)
    assert slopes == pytest.approx([0.7] * 3) and middles[0] == pytest.approx(210 ** (1 / 5))


def test_the_carpets_local_slope_stays_put_while_a_finite_levels_climbs_to_one(carpet):
    t, alpha, error = slopes_of(carpet)
    exact = sierpinski.curve("carpet", fit=(10, 1000))
    _, (exact_alpha,) = local_slopes(exact.t, exact.msd[None])
    shared = slice(len(exact_alpha))
    assert (abs(alpha[shared] - exact_alpha) < 4 * error[shared]).all()
    assert exact_alpha[t[shared] > 10] == pytest.approx(0.954, abs=0.004)
    t, alpha, error = slopes_of(sierpinski.measure("carpet", level=2, steps=2e8))
    assert alpha[0] < 0.98 and (abs(alpha - 1) < 4 * error)[t > 300].all()


def test_the_local_slopes_errors_are_its_scatter_between_seeds():
    found = [slopes_of(sierpinski.measure("vicsek", fit=(10, 100), steps=3e5, seed=seed)) for seed in range(100)]
    _, alpha, error = np.array(found).swapaxes(0, 1)
    assert alpha.std(axis=0, ddof=1) / error.mean(axis=0) == pytest.approx(1, abs=4 / np.sqrt(2 * len(found)))


def test_stacked_panels_share_one_time_axis(carpet):
    for lower in ("ratio", "slope", "ripple"):
        upper, below = FitPanels(FitPlot([carpet], lower=lower), "slide").charts()
        assert (upper.x_range, upper.x_ticks) == (below.x_range, below.x_ticks)
        assert (upper.shares_x_axis, upper.x_label, below.x_label) == (True, "", "ln t")


def test_each_preset_has_its_own_colour_in_any_company():
    assert len(set(COLOURS.values())) == len(TITLES)
    assert all(set(COLOURS.values()) <= set(theme) for theme in resources.table("themes.toml").values())
    chance = np.random.default_rng(1)
    for _ in range(50):
        names = chance.choice([*TITLES, "rock.tif"], 6).tolist()
        colours = colours_of(names)
        assert len(set(colours)) == len(names)
        assert all(colours[names.index(name)] == COLOURS[name] for name in set(names) & set(TITLES))


def test_end_labels_never_overlap_and_move_only_if_they_must():
    chance = np.random.default_rng(2)
    for _ in range(200):
        labels = [EndLabel(*chance.uniform((0, 0, 20, 8), (60, 200, 40, 25))) for _ in range(chance.integers(1, 8))]
        middles = spread_apart(labels, 0, 200)
        for index, (label, middle) in enumerate(zip(labels, middles, strict=True)):
            assert label.height / 2 - 1e-9 <= middle <= 200 - label.height / 2 + 1e-9
            for other, its_middle in zip(labels[:index], middles, strict=False):
                is_beside = other.left >= label.left + label.width or label.left >= other.left + other.width
                assert is_beside or abs(middle - its_middle) >= (label.height + other.height) / 2 - 1e-9
    assert spread_apart([EndLabel(0, 50, 9, 10), EndLabel(0, 90, 9, 10), EndLabel(20, 50, 9, 10)], 0, 200) == [
        50,
        90,
        50,
    ]


def test_a_slide_figure_has_the_law_and_end_labels_and_markers_differ(carpet, tmp_path):
    figure = fit_figure(FitPlot([carpet]), as_a_slide=True)
    (exponent,) = re.findall(r"⟨R²⟩ ∝ t\^\(([\d.]+)\)", figure.title)
    assert float(exponent) == pytest.approx(2 / carpet.fit.d_w.value, abs=5e-4)
    assert [chart.legend for chart in figure.charts] == ["ends", "ends"]
    kept = [KeptCurve.of(sierpinski.measure(name, steps=1e7)) for name in ("vicsek", "sponge")]
    figures.save_figure(tmp_path / "paper.svg", fit_figure(FitPlot([carpet], kept)))
    svg, light = (tmp_path / "paper.svg").read_text("utf-8"), resources.table("themes.toml")["light"]
    shapes = {
        re.search(rf'<path id="\w+" d="([^"]+)" style="stroke: {light[COLOURS[name]]}', svg)[1]
        for name in ("carpet", "vicsek", "sponge")
    }
    assert len(shapes) == 3


def test_a_figure_can_leave_out_its_title_and_notes(cli, tmp_path):
    def words(*options):
        arguments = "measure", "carpet", "--level", "2", "--steps", "1e7", "--export", str(tmp_path / "a.svg")
        assert cli(*arguments, *options)[0] == 0
        svg = (tmp_path / "a.svg").read_text("utf-8")
        return "level 2: turns normal" in svg, "Not a power law" in svg

    assert [words(), words("--no-title"), words("--no-notes")] == [(True, True), (False, True), (True, False)]
