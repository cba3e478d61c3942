"""Charts of conductivity against size."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from sierpinski.engine.analysis.estimate import Estimate
from sierpinski.engine.analysis.fit import Fit
from sierpinski.engine.analysis.rock import rock
from sierpinski.engine.charts.chart import Chart, Series, Ticks, decades, padded
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.transport.result import Conductivity
from sierpinski.engine.transport.scaling import Level, scaling_sigma


def _log_ticks(low: float, high: float) -> Ticks:
    if high - low > 5:
        return decades(low, high)
    digits = (
        (1, 2, 5) if high - low > 2.5 else (1, 1.5, 2, 3, 4, 5, 6, 8) if high - low > 0.8 else np.arange(1, 10, 0.5)
    )
    values = [float(digit) * 10.0**power for power in range(-30, 10) for digit in digits]
    return tuple((math.log(value), f"{value:.3g}") for value in values if low <= math.log(value) <= high)


def levels_chart(medium: Medium, levels: Sequence[Level], walked: Mapping[int, Estimate], fit: Fit | None) -> Chart:
    """σ against L three ways. `fit` is that of the infinite fractal."""
    highest, step = max([4, *(entry.level for entry in levels), *walked]), math.log(medium.base)
    every, series = np.arange(1, highest + 1), []
    if fit and not medium.hole_sigma:
        formula = [scaling_sigma(medium, fit, level).value for level in every.tolist()]
        series.append(Series("dashed", every * step, np.log(formula), "third", "Eq. 11, with our d_w and D₀"))
    if solved := [(entry.L, entry.sigma) for entry in levels if entry.sigma > 0]:
        x, y = np.log(solved).T
        series.append(Series("rings", x, y, "second", "exact"))
    if rows := [(level, *estimate) for level, estimate in walked.items() if estimate.value > 0]:
        level, value, error = np.array(rows).T
        series.append(Series("points", level * step, np.log(value), "first", "walkers", error / value))
    y_range = padded([s.y for s in series] or [(-1.0, 0.0)], 0.12, 0.3, 0.3)
    x_ticks = tuple((level * step, f"{medium.base**level}") for level in every.tolist())
    corner = "upper left" if medium.hole_sigma > 1 else "upper right"
    x_range = (0.6 * step, (highest + 0.4) * step)
    return Chart("size L", "conductivity σ", x_range, y_range, tuple(series), (), x_ticks, _log_ticks(*y_range), corner)


def axes_chart(dim: int, results: Sequence[Conductivity]) -> Chart:
    """σ along each axis of a picture, by each method that has been run."""
    series = []
    for result in results:
        value, error = np.array([result.along(axis) for axis in result.sigma]).T
        style, colour, label = (
            ("rings", "second", "exact") if result.method == "exact" else ("points", "first", "walkers")
        )
        if result.settled is False:
            label = "walkers: an upper bound"
        series.append(Series(style, np.arange(len(value)), value, colour, label, error))
    top = max([1e-3, *(s.y.max() for s in series)]) if series else 0.7
    ticks = tuple(enumerate("xyz"[:dim]))
    return Chart("axis", "conductivity σ", (-0.5, dim - 0.5), (-0.06 * top, 1.5 * top), tuple(series), (), ticks)


def rock_chart(D: float, d_w: float, D0: float, xi0: float, L: float) -> Chart:
    ratios = np.geomspace(1, max(L / xi0, 10), 20)
    rocks, x = [rock(D, d_w, D0, 1, ratio) for ratio in ratios], np.log(ratios)
    series = (
        Series("line", x, np.log([r.porosity for r in rocks]), "second", "porosity φ"),
        Series("line", x, np.log([r.sigma for r in rocks]), "first", "σ / σ_e = 1 / F"),
    )
    x_range, y_range = padded([x], 0.03, 0.03), padded([s.y for s in series], least=0.3)
    return Chart("L / ξ₀", "", x_range, y_range, series, (), decades(*x_range), _log_ticks(*y_range), "lower left")
