"""The chart and words of the distribution of displacements at several times."""

import numpy as np

from sierpinski.engine.charts.chart import Chart, Figure, Series, decades
from sierpinski.engine.measurement.distribution import Distribution
from sierpinski.engine.notation import short_number

_X_RANGE = (-5.0, 5.0)  # in RMS displacements
_LN_DENSITY_RANGE = (-11.5, 0.5)
_GAUSSIAN_POINTS = 101
_RAMP_COLOURS = 5
_STANDARD_ERRORS = 3
_NEARLY_GAUSSIAN, _ALIKE_WITHIN = 0.03, 0.3  # an excess kurtosis; and a share of one


def claim_of(found: Distribution) -> str:
    """What the shapes show, judged by their excess kurtosis."""
    last = found.excess_kurtosis
    if abs(last.value) < max(_NEARLY_GAUSSIAN, _STANDARD_ERRORS * last.error):
        return f"Gaussian by t = {short_number(found.t)}"
    if not found.earlier:
        return "Not a Gaussian"
    before = found.earlier[-1].excess_kurtosis
    tolerated = max(_ALIKE_WITHIN * abs(last.value), _STANDARD_ERRORS * np.hypot(before.error, last.error))
    if abs(last.value - before.value) < tolerated:
        return "One shape at each time: not a Gaussian"
    return "Turning Gaussian" if abs(last.value) < abs(before.value) else "Ever less like a Gaussian"


def kurtosis_in_words(found: Distribution) -> str:
    values = [f"{each.excess_kurtosis} at t = {short_number(each.t)}" for each in (*found.earlier, found)]
    return f"The excess kurtosis, from {found.walks:,} walks, is {', '.join(values)}. A Gaussian's is 0."


def distribution_chart(found: Distribution) -> Chart:
    """A chart of the probability density of x / rms at each time. On its logarithmic axis a Gaussian is a parabola."""
    x, times = np.linspace(*_X_RANGE, _GAUSSIAN_POINTS), (*found.earlier, found)
    series = [Series("dashed", x, -(x**2 + np.log(2 * np.pi)) / 2, "normal", "Gaussian")]
    for each, shade in zip(times, np.linspace(_RAMP_COLOURS - 2, 0, len(times))[::-1], strict=True):
        ln_density, error = np.log(each.density * each.rms), each.density_err / each.density
        label = f"t = {short_number(each.t)}"
        series.append(Series("points", each.x / each.rms, ln_density, f"ramp {round(shade)}", label, error))
    return Chart(
        x_label="displacement x, over its RMS",
        y_label="probability density",
        x_range=_X_RANGE,
        y_range=_LN_DENSITY_RANGE,
        series=tuple(series),
        y_ticks=decades(*_LN_DENSITY_RANGE),
    )


def distribution_figure(found: Distribution) -> Figure:
    return Figure(f"{found.title}: the spread along x", (distribution_chart(found),), (kurtosis_in_words(found),))
