"""Charts of conductivity against size."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from sierpinski.engine.charts.chart import Chart, Series, log_ticks, padded
from sierpinski.engine.charts.headline import Headline, headline_of
from sierpinski.engine.measurement.exponents import exponents
from sierpinski.engine.measurement.fit import Fit
from sierpinski.engine.media.medium import AXES, Medium
from sierpinski.engine.transport.result import BLOCKED, UNRESOLVED, UPPER_BOUND, Conductivity
from sierpinski.engine.transport.scaling import Level, alike_axes, scaling_sigma

_NARROWEST_LN_RANGE = 0.3
_FEWEST_LEVELS = 4  # shown on the axis, even before they are solved
_USUAL_LN_SIGMAS = (-1.0, 0.0)
_USUAL_SIGMA = 0.7
_AXIS_COLOURS = ("second", "first", "third")  # where the axes conduct differently
_SMALLEST_TOP_SIGMA = 1e-3


def _exact_series(levels: Sequence[Level], axes: str) -> Series | None:
    solved = [(entry.L, sigma) for entry in levels if (sigma := entry.sigma_by_axis[axes[0]]) > 0]
    if not solved:
        return None
    ln_sizes, ln_sigmas = np.log(solved).T
    return Series("rings", ln_sizes, ln_sigmas, "second", "exact")


def _walked_series(base: int, walked: Mapping[int, Conductivity], axes: str) -> Series | None:
    """The walkers' σ along `axes`, at the levels where it is resolved."""
    readings = {level: found.reading(axes) for level, found in walked.items()}
    shown = {level: reading for level, reading in readings.items() if reading.status not in (BLOCKED, UNRESOLVED)}
    if not shown:
        return None
    value, error = np.array([reading.sigma for reading in shown.values()]).T
    bounds = sum(reading.status == UPPER_BOUND for reading in shown.values())
    label = "walkers"
    if bounds:
        label += ": upper bounds" if bounds == len(shown) else ": some upper bounds"
    return Series("points", np.array(list(shown)) * math.log(base), np.log(value), "first", label, y_err=error / value)


def _measured_series(medium: Medium, levels: Sequence[Level], walked: Mapping[int, Conductivity]) -> list[Series]:
    """The series of the exact σ and the walkers' σ against size.

    Where the axes conduct differently, each has its own colour.
    """
    groups = alike_axes(levels)
    series = []
    for axes, colour in zip(groups, _AXIS_COLOURS, strict=False):
        for drawn in filter(None, [_exact_series(levels, axes), _walked_series(medium.base, walked, axes)]):
            named = drawn._replace(colour=colour, label=f"{', '.join(axes)}: {drawn.label.replace(':', ',')}")
            series.append(named if len(groups) > 1 else drawn)
    return series


def levels_chart(medium: Medium, levels: Sequence[Level], walked: Mapping[int, Conductivity], fit: Fit | None) -> Chart:
    """A chart of σ against size L: exact, by walkers and by the scaling formula.

    `walked` is by level, and `fit` is that of the infinite fractal.
    """
    highest = max([_FEWEST_LEVELS, *(entry.level for entry in levels), *walked])
    every_level = range(1, highest + 1)
    ln_base = math.log(medium.base)
    series = []
    if fit and not medium.hole_sigma:
        formula = [scaling_sigma(medium, fit, level).value for level in every_level]
        ln_sizes = np.array(every_level) * ln_base
        series.append(Series("dashed", ln_sizes, np.log(formula), "third", "scaling formula"))
    series += _measured_series(medium, levels, walked)
    y_range = padded(
        [drawn.y for drawn in series] or [np.array(_USUAL_LN_SIGMAS)], below=0.12, above=0.3, least=_NARROWEST_LN_RANGE
    )
    return Chart(
        x_label="size L",
        y_label="conductivity σ",
        x_range=(0.6 * ln_base, (highest + 0.4) * ln_base),
        y_range=y_range,
        series=tuple(series),
        x_ticks=tuple((level * ln_base, f"{medium.base**level}") for level in every_level),
        y_ticks=log_ticks(*y_range),
        legend="upper left" if medium.hole_sigma > 1 else "upper right",  # the corner that σ keeps away from
    )


def power_law_headline(medium: Medium, levels: Sequence[Level], fit: Fit | None) -> Headline | None:
    """The power of L between the last two exact levels, beside the one that the infinite fractal's `fit` predicts."""
    if len(levels) < 2 or fit is None or medium.hole_sigma or levels[-1].d_w is None:
        return None
    implied = exponents(medium.at_level(None), fit.d_w)
    hausdorff, predicted = implied["H"].estimate.value, implied["t_over_nu"].estimate.value
    exact = math.log(levels[-2].sigma / levels[-1].sigma, medium.base)
    remark = f"Solved exactly. The walk predicts d − H + d_w − 2 = {predicted:.2f}, with H = {hausdorff:.2f}."
    return headline_of(f"σ ∝ L^(−{exact:.2f})", remark, "second")


def _axes_series(result: Conductivity) -> Series:
    resolved = [axis for axis in result.sigma if axis not in result.unresolved]
    value, error = np.reshape([result.along(axis) for axis in resolved], (-1, 2)).T
    axes = np.array([AXES.index(axis) for axis in resolved])
    if result.method == "exact":
        return Series("rings", axes, value, "second", "exact", y_err=error)
    label = "walkers: an upper bound" if result.settled is False else "walkers"
    return Series("points", axes, value, "first", label, y_err=error)


def axes_chart(dim: int, results: Sequence[Conductivity]) -> Chart:
    """A chart of σ along each axis of a picture, by each method that has been run. Unresolved values are not drawn."""
    series = tuple(drawn for drawn in map(_axes_series, results) if len(drawn.x))
    largest = max((drawn.y.max() for drawn in series), default=_USUAL_SIGMA)
    top = max(_SMALLEST_TOP_SIGMA, largest)
    return Chart(
        x_label="axis",
        y_label="conductivity σ",
        x_range=(-0.5, dim - 0.5),
        y_range=(-0.06 * top, 1.5 * top),
        series=series,
        x_ticks=tuple(enumerate(AXES[:dim])),
    )
