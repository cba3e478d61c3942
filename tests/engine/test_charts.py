"""Charts show the numbers that their axes claim."""

import math

import numpy as np
import pytest
from scipy import stats

import sierpinski
from sierpinski.engine.charts.distribution import distribution_chart
from sierpinski.engine.charts.fit import FitPlot
from sierpinski.engine.charts.fit_panels import FitPanels
from sierpinski.engine.charts.transport import levels_chart
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.transport.result import Conductivity


def drawn(chart, style):
    (series,) = [series for series in chart.series if series.style == style]
    return series


@pytest.mark.parametrize(("clock", "free_rate"), [("time", 6), ("steps", 1)])
def test_fit_charts_show_the_curve_and_a_line_through_it(clock, free_rate):
    run = sierpinski.measure("sponge", clock=clock, fit=(10, 100), steps=1e6)
    t, msd, msd_err = run.curve.t, run.curve.msd, run.curve.msd_err
    logarithms, ratios = FitPanels(FitPlot([run])).charts()
    points = drawn(logarithms, "points")
    assert np.exp(points.x) == pytest.approx(t) and np.exp(points.y) == pytest.approx(msd)
    assert points.y_err == pytest.approx(msd_err / msd)
    assert drawn(ratios, "points").y == pytest.approx(msd / (free_rate * t))
    assert drawn(ratios, "points").y_err == pytest.approx(msd_err / (free_rate * t))

    fitted = np.polyfit(np.log(t[t >= 10]), np.log(msd[t >= 10]), 1)
    line = drawn(logarithms, "line")
    assert np.exp(line.x[[0, -1]]) == pytest.approx([10, 100])
    assert line.y == pytest.approx(np.polyval(fitted, line.x))


def test_the_crossover_marks_meet_on_the_asymptote():
    run = sierpinski.measure("carpet", level=1, fit=(1, 10), steps=1e4)
    chart, _ = FitPanels(FitPlot([run], diffusivity=45 / 56)).charts()
    (ln_t,) = [mark.at for mark in chart.marks if mark.vertical]
    (ln_msd,) = [mark.at for mark in chart.marks if not mark.vertical]
    (asymptote,) = [series for series in chart.series if series.colour == "third"]
    assert math.exp(ln_msd) == pytest.approx(3**2)
    assert np.interp(ln_t, asymptote.x, asymptote.y) == pytest.approx(ln_msd)


def test_the_distribution_is_drawn_in_units_of_its_rms():
    result = sierpinski.distribution("free2d", 200, walks=5000)
    chart = distribution_chart(result)
    points, gaussian = drawn(chart, "points"), drawn(chart, "dashed")
    bin_width = np.diff(points.x).min()
    assert np.exp(points.y).sum() * bin_width == pytest.approx(1)
    assert np.exp(gaussian.y) == pytest.approx(stats.norm.pdf(gaussian.x))


def test_levels_are_drawn_on_logarithmic_axes_with_relative_errors():
    carpet = sierpinski.medium("carpet")
    each = Estimate(0.5, 0.01 * math.sqrt(2))  # the two axes are pooled
    by_walkers = Conductivity.of(carpet.at_level(2), "walk", {0: each, 1: each}, settled=True)
    chart = levels_chart(carpet, list(sierpinski.exact_levels(carpet, 1)), {2: by_walkers}, None)
    exact, walked = drawn(chart, "rings"), drawn(chart, "points")
    assert np.exp([*exact.x, *exact.y]) == pytest.approx([3, 5 / 7])
    assert np.exp([*walked.x, *walked.y]) == pytest.approx([9, 0.5]) and walked.y_err == pytest.approx([0.02])
    assert all(math.exp(at) == pytest.approx(float(label)) for at, label in chart.x_ticks + chart.y_ticks)
