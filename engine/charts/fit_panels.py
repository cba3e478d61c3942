"""The main plot's charts: ln⟨R²⟩ against ln t, and below it the ratio to free diffusion, the slope or the ripple."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from sierpinski.engine.charts.chart import (
    LOW_LABEL,
    Chart,
    Corner,
    Mark,
    Series,
    on_one_time_axis,
    padded,
    ratio_ticks,
)
from sierpinski.engine.charts.curves import Plotted
from sierpinski.engine.charts.exact import RIPPLE_FROM, TIME_MARGIN, exact_label, ripple_d_w, ripple_label
from sierpinski.engine.charts.fit import FitPlot, window_in_words
from sierpinski.engine.measurement.curve import local_slopes
from sierpinski.engine.measurement.estimate import count_in_words
from sierpinski.engine.measurement.fit import power_law
from sierpinski.engine.measurement.kept import KeptCurve
from sierpinski.engine.notation import mean_square_in_words
from sierpinski.engine.transport.scaling import crossover

# Who the charts are for. At a desk and on a slide, curves are labelled at their ends. On paper there is a full legend.
Purpose = Literal["desk", "slide", "paper"]
_Shown = Callable[[KeptCurve, np.ndarray, np.ndarray], np.ndarray]  # a chart's y, from a curve, its t and its ⟨R²⟩

_ERRORS_SHOWN = 3  # Ripple points whose error exceeds this multiple of the smallest error do not widen the axis.
_FIT_LINE_POINTS = 40
_MSD_CHART_HEIGHT = 1.15  # relative to the ratio chart below it
_HIGHEST_RATIO_FLOOR = 0.9
_RATIO_HEADROOM = 0.14  # above 1, as a share of the range below it
_SLOPE_STEP = 0.02  # the slope's axis ends at multiples of this, so that it holds still
_LOW_ASYMPTOTE = 0.8  # the line of a D_w below this would cross a low label, so t_ξ is written higher
_HIGH_LABEL = 0.55
_FEW_WALKERS = 12  # their line is mostly noise, so it is drawn faintly
_FREE = "free diffusion"


def _free_rate(curve: KeptCurve) -> int:
    """⟨R²⟩ / t on a free lattice, on the curve's clock."""
    return 2 * curve.dim if curve.clock == "time" else 1


def _logarithm(_: KeptCurve, t: np.ndarray, msd: np.ndarray) -> np.ndarray:
    return np.log(msd)


def _ratio(curve: KeptCurve, t: np.ndarray, msd: np.ndarray) -> np.ndarray:
    return msd / (_free_rate(curve) * t)


def _ln_ratio(curve: KeptCurve, t: np.ndarray, msd: np.ndarray) -> np.ndarray:
    return np.log(_ratio(curve, t, msd))


def _fitted(curve: KeptCurve) -> tuple[np.ndarray, np.ndarray]:
    """t and the fitted ⟨R²⟩ across the window, as far as there are points. With no fit they are empty."""
    if curve.d_w is None or curve.D0 is None:
        return np.zeros(0), np.zeros(0)
    start, end = curve.window
    t = np.geomspace(start, min(end, max(curve.t, default=end)), _FIT_LINE_POINTS)
    return t, power_law(t, curve.dim, curve.d_w.value, curve.D0.value)


def _lowest(series: Sequence[Series], at_most: float) -> float:
    return min([at_most, *(min(drawn.y, default=at_most) for drawn in series)])


class FitPanels:
    """Makes the charts of a `FitPlot`. `panels` is "both", "upper" or "lower"."""

    def __init__(self, plot: FitPlot, purpose: Purpose = "desk", panels: str = "both") -> None:
        self._plot, self._own, self._purpose, self._panels = plot, plot.own, purpose, panels
        self._medium = plot.runs[0].settings.medium
        last_lag = max(plot.runs[0].settings.horizon, *(max(entry.curve.t, default=1) for entry in plot.plotted))
        self._ends = np.log([1.0, last_lag])  # of the time axis, in ln t

    def charts(self) -> tuple[Chart, ...]:
        lower = {"ratio": self._ratio_chart, "slope": self._slope_chart, "ripple": self._ripple_chart}[self._plot.lower]
        makers = {"both": (self._msd_chart, lower), "upper": (self._msd_chart,), "lower": (lower,)}[self._panels]
        charts = [make() for make in makers]
        if self._purpose == "paper":  # one legend serves both
            charts[1:] = [replace(chart, legend="none") for chart in charts[1:]]
        return on_one_time_axis(charts, "t" if self._own.clock == "time" else "n", self._panels != "lower")

    # Labels

    @property
    def _free_label(self) -> str:
        """The label of free diffusion's line. A free lattice's curve lies along it, and one end label serves both."""
        return "" if self._purpose != "paper" and any(entry.is_free for entry in self._plot.plotted) else _FREE

    def _legend_labels(self, entry: Plotted) -> tuple[str, str]:
        """The labels of a curve's points and of its fitted line, in the legend of a figure on paper."""
        curve = entry.curve
        if len(self._plot.plotted) > 1:
            label = f"{entry.name}: {curve.result}" if curve.result else entry.name
            return f"{label} ({window_in_words(curve)})" if self._plot.has_several_windows else label, ""
        line = "straight line, for comparison" if curve.d_w else ""
        if curve.quotable:
            line = f"fit, slope α = 2/d_w = {curve.quotable.alpha}"
        return f"mean of {count_in_words(curve.walks)} walks", line

    def _labels(self, entry: Plotted, is_upper: bool) -> tuple[str, str]:
        """The labels of a curve's points and of its fitted line."""
        plot, curve = self._plot, entry.curve
        if self._purpose == "paper":
            return self._legend_labels(entry)
        if is_upper and self._panels == "both" and plot.compares:  # their ends are too close together there
            return "", ""
        if is_upper and plot.source == "crowd" and not plot.compares and curve.msd:  # the scene shows the same number
            return f"{entry.short_name}: ⟨R²⟩\N{NBSP}= {mean_square_in_words(curve.msd[-1])}", ""
        if self._purpose == "slide" and plot.compares and curve.result:  # no headline gives it
            result = f"d_w\N{NBSP}=\N{NBSP}{curve.quotable.d_w.value:.2f}" if curve.quotable else curve.result
            return f"{entry.short_name}: {result}", ""
        return entry.short_name, ""

    # Series

    def _points_style(self, entry: Plotted) -> str:
        earlier = self._plot.plotted[: self._plot.plotted.index(entry)]
        return "rings" if any(other.colour == entry.colour for other in earlier) else "points"

    def _curves(self, shown: _Shown, is_upper: bool = False) -> list[Series]:
        """The exact curve if there is one, and then every curve's points and fitted line."""
        series = self._exact_line(shown)
        for entry in self._plot.plotted:
            curve, (points_label, line_label) = entry.curve, self._labels(entry, is_upper)
            t, msd, error = np.array([curve.t, curve.msd, curve.msd_err])
            y = shown(curve, t, msd)
            y_err = error / msd * (y if shown is _ratio else 1)
            series.append(Series(self._points_style(entry), np.log(t), y, entry.colour, points_label, y_err))
            if not (self._plot.exact and curve is self._own):  # the fitted line would only hide the exact curve
                line_t, fitted = _fitted(curve)
                series.append(Series("line", np.log(line_t), shown(curve, line_t, fitted), entry.colour, line_label))
        return series

    def _exact_line(self, shown: _Shown) -> list[Series]:
        exact = self._plot.exact
        if exact is None:
            return []
        t, msd = exact.line[:, exact.line[1] > 0]
        label = "exact" if self._purpose == "slide" else exact_label(exact)
        return [Series("line", np.log(t), shown(self._own, t, msd), "exact", label)]

    def _traces(self, shown: _Shown, is_upper: bool = False) -> list[Series]:
        """The shown walkers' own mean R², as a thin line with a head at the scene's time."""
        series = []
        for trace, entry in zip(self._plot.traces, self._plot.running, strict=False):
            is_drawn = (trace.mean_square > 0) & (trace.t >= 1) & (trace.t <= math.exp(self._ends[1]))
            t = trace.t[is_drawn]
            x, y = np.log(t), shown(entry.curve, t, trace.mean_square[is_drawn])
            head = slice(-1, None) if is_drawn[-1] else slice(0)
            colour = "trace" if len(self._plot.traces) == 1 else entry.colour
            who = "this walker" if trace.walkers == 1 else f"these {trace.walkers:,} walkers"
            label = who if is_upper and entry is self._plot.running[0] else ""
            line_colour = "frame" if trace.walkers <= _FEW_WALKERS else colour
            series += [Series("thin", x, y, line_colour), Series("head", x[head], y[head], colour, label)]
        return series

    def _newest_points(self, shown: _Shown) -> list[Series]:
        """In Ensemble mode, the point that each crowd has just put on the plot, in the colour of its ring."""
        series = []
        for entry in self._plot.running if self._plot.source == "crowd" and self._purpose != "paper" else ():
            t, msd = np.array([entry.curve.t[-1:], entry.curve.msd[-1:]])
            colour = "text" if len(self._plot.runs) == 1 else entry.colour
            series.append(Series("head", np.log(t), shown(entry.curve, t, msd), colour))
        return series

    def _level_line(self, y: float, colour: str, label: str) -> Series:
        return Series("dashed", self._ends, np.full(2, y), colour, label)

    # Charts

    def _chart(self, y_label: str, y_range: tuple[float, float], series: Sequence[Series]) -> Chart:
        """A chart against ln t. The fit window is shaded, unless an audience or curves' own windows make it unclear."""
        plot, is_on_paper = self._plot, self._purpose == "paper"
        on_paper: Corner = "outside" if len(plot.plotted) > 1 else "upper left"
        has_band = self._purpose == "desk" or (is_on_paper and not plot.has_several_windows)
        start, end = np.log(self._own.window if is_on_paper else plot.chosen_window or self._own.window)
        return Chart(
            x_label="",
            y_label=y_label,
            x_range=(self._ends[0] - TIME_MARGIN, self._ends[1] + TIME_MARGIN),
            y_range=y_range,
            series=tuple(series),
            legend=on_paper if is_on_paper else "ends",
            band=(start, end) if has_band else None,
            band_label=f"fit window, {window_in_words(self._own)}" if is_on_paper else "",
        )

    def _msd_chart(self) -> Chart:
        plot, ends, free_rate, medium = self._plot, self._ends, _free_rate(self._own), self._medium
        has_both_dimensions = any(entry.curve.dim != medium.dim for entry in plot.plotted)
        label = f"{_FREE} in {medium.dim}D" if has_both_dimensions else self._free_label
        label = f"{label}, slope 1" if self._purpose == "paper" else label
        series = [Series("dashed", ends, ends + math.log(free_rate), "normal", label), *self._curves(_logarithm, True)]
        marks = []
        if plot.asymptote:
            label = "exact asymptote" if self._purpose == "paper" or self._panels == "upper" else ""
            series.append(Series("dashed", ends, ends + math.log(free_rate * plot.asymptote), "third", label))
            if medium.crossover_length:
                xi, t_xi = crossover(medium, plot.asymptote)
                marks.append(Mark(vertical=True, at=math.log(t_xi), label=""))
                marks.append(Mark(vertical=False, at=2 * math.log(xi), label=f"ξ = {xi:,}"))
        y_range = padded([drawn.y for drawn in series], below=0.05, above=0.06)
        series += self._traces(_logarithm, True) + self._newest_points(_logarithm)
        height = _MSD_CHART_HEIGHT if plot.lower == "ratio" and not plot.compares else 1.0
        return replace(self._chart("ln ⟨R²⟩", y_range, series), marks=tuple(marks), height=height)

    def _crossover_marks(self) -> tuple[Mark, ...]:
        diffusivity = self._plot.asymptote
        if not (diffusivity and self._medium.crossover_length):
            return ()
        _, t_xi = crossover(self._medium, diffusivity)
        label = f"t_ξ = {t_xi:.1f}" if t_xi < 10 else f"t_ξ = {t_xi:,.0f}"
        is_high = diffusivity < _LOW_ASYMPTOTE and self._plot.lower == "ratio"
        return (Mark(vertical=True, at=math.log(t_xi), label=label, height=_HIGH_LABEL if is_high else LOW_LABEL),)

    def _ratio_chart(self) -> Chart:
        """The chart of ⟨R²⟩ divided by that of a free lattice, which shows a slope's small difference from 1."""
        y_label = "⟨R²⟩ / (2d·t)" if self._own.clock == "time" else "⟨R²⟩ / n"
        y_label = "⟨R²⟩ / free" if self._purpose == "slide" else y_label
        if self._plot.compares:
            return self._log_ratio_chart(y_label)
        series = [self._level_line(1, "normal", self._free_label), *self._curves(_ratio)]
        if self._plot.asymptote:
            series.append(self._level_line(self._plot.asymptote, "third", "exact asymptote"))
        floor = max(0.0, math.floor(_lowest(series, _HIGHEST_RATIO_FLOOR) * 10 - 0.25) / 10)  # so that it holds still
        series += self._traces(_ratio) + self._newest_points(_ratio)
        chart = self._chart(y_label, (floor, 1 + _RATIO_HEADROOM * (1 - floor)), series)
        return replace(chart, marks=self._crossover_marks())

    def _log_ratio_chart(self, y_label: str) -> Chart:
        """The ratio on a logarithmic axis, where a power law is straight, and steeper for a larger d_w."""
        series = [self._level_line(0, "normal", self._free_label), *self._curves(_ln_ratio)]
        low = math.floor(_lowest(series, math.log(_HIGHEST_RATIO_FLOOR)) * 10 - 0.5) / 10  # so that it holds still
        high = -_RATIO_HEADROOM * low
        chart = self._chart(y_label, (low, high), series + self._newest_points(_ln_ratio))
        return replace(chart, y_ticks=ratio_ticks(low, high))

    def _slope_chart(self) -> Chart:
        """The chart of the local slope α(t). It is level at 2/d_w for a power law, and rises to 1 past a crossover."""
        series = [self._level_line(1, "normal", "normal diffusion")]
        if exact := self._plot.exact:
            t, (alpha,) = local_slopes(exact.t[exact.msd > 0], exact.msd[None, exact.msd > 0])
            series.append(Series("line", np.log(t), alpha, "exact", "exact"))
        for entry in self._plot.plotted:
            curve, (points_label, line_label) = entry.curve, self._labels(entry, is_upper=False)
            t, (alpha,) = local_slopes(np.array(curve.t), np.array([curve.msd]))
            error = np.array(curve.slope_err) if len(curve.slope_err) == len(t) else None
            series.append(Series(self._points_style(entry), np.log(t), alpha, entry.colour, points_label, error))
            line_t = _fitted(curve)[0] if curve.quotable else np.zeros(0)
            fitted = np.full(len(line_t), curve.quotable.alpha.value if curve.quotable else 0.0)
            series.append(Series("thin", np.log(line_t), fitted, entry.colour, line_label))
        low, high = padded([drawn.y for drawn in series], below=0.1, above=0.1, least=2 * _SLOPE_STEP)
        y_range = math.floor(low / _SLOPE_STEP) * _SLOPE_STEP, math.ceil(high / _SLOPE_STEP) * _SLOPE_STEP
        return replace(self._chart("local slope α", y_range, series), marks=self._crossover_marks())

    def _ripple_chart(self) -> Chart:
        """The chart of ⟨R²⟩ divided by its power law, which leaves only the log-periodic ripple."""
        own, entry, exact = self._own, self._plot.running[0], self._plot.exact
        estimate = (ripple_d_w(exact) if exact else None) or own.d_w
        d_w = estimate.value if estimate else 2.0
        t, msd, error = np.array([own.t, own.msd, own.msd_err])
        y, y_err = msd / t ** (2 / d_w), error / t ** (2 / d_w)
        lines = self._exact_line(lambda _, t, msd: msd / t ** (2 / d_w))
        label = f"mean of {count_in_words(own.walks)} walks" if self._purpose == "paper" else entry.short_name
        settled = t >= min(RIPPLE_FROM, own.window[0])
        certain = settled & (y_err <= _ERRORS_SHOWN * y_err[settled].min(initial=np.inf))
        in_view = [y[certain] - y_err[certain], y[certain] + y_err[certain]]
        in_view += [line.y[line.x >= math.log(RIPPLE_FROM)] for line in lines]
        points = Series("points", np.log(t), y, entry.colour, label, y_err=y_err)
        return self._chart(ripple_label(d_w), padded(in_view, below=0.3, above=0.3), [*lines, points])
