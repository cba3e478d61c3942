"""The main plot: ln⟨R²⟩ against ln t, and below it the ratio of ⟨R²⟩ to that of a free lattice."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sierpinski.engine.charts.chart import (
    LOW_LABEL,
    PANELS,
    Chart,
    Corner,
    Figure,
    Mark,
    Series,
    decades,
    padded,
    ratio_ticks,
    short_title,
)
from sierpinski.engine.charts.exact import RIPPLE_FROM, TIME_MARGIN, exact_label, ripple_d_w, ripple_label
from sierpinski.engine.exact.curve import RULE_NOTE, ExactCurve
from sierpinski.engine.measurement.estimate import Estimate, count_in_words
from sierpinski.engine.measurement.fit import power_law
from sierpinski.engine.measurement.kept import MOST_KEPT, KeptCurve
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.media.presets import is_limited_by_its_lattice
from sierpinski.engine.notation import plain_number
from sierpinski.engine.sendable import Sendable
from sierpinski.engine.transport.scaling import crossover

COLOURS = ("first", "second")  # of the medium, and of its rival
_RIPPLE_ERRORS_SHOWN = 3  # Points whose error exceeds this multiple of the smallest error do not widen the axis.
_FIT_LINE_POINTS = 40
_MSD_CHART_HEIGHT = 1.4  # relative to the ratio chart below it
_HIGHEST_RATIO_FLOOR = 0.9
_RATIO_HEADROOM = 0.14  # above 1, as a share of the range below it
_LOW_ASYMPTOTE = 0.8  # the line of a D_w below this would cross a low label, so t_ξ is written higher
_HIGH_LABEL = 0.55


class Plotted(NamedTuple):
    curve: KeptCurve
    colour: str
    name: str  # its title, and whatever else tells it from the other curves


def _free_rate(curve: KeptCurve) -> int:
    """⟨R²⟩ / t on a free lattice, on the curve's clock."""
    return 2 * curve.dim if curve.clock == "time" else 1


def _fitted(curve: KeptCurve) -> tuple[np.ndarray, np.ndarray]:
    """t and the fitted ⟨R²⟩ across the window. With no fit they are empty, so that the chart keeps its series."""
    if curve.d_w is None or curve.D0 is None:
        return np.zeros(0), np.zeros(0)
    t = np.geomspace(*curve.window, _FIT_LINE_POINTS)
    return t, power_law(t, curve.dim, curve.d_w.value, curve.D0.value)


def window_in_words(curve: KeptCurve) -> str:
    start, end = curve.window
    return f"{plain_number(start)} ≤ {'t' if curve.clock == 'time' else 'n'} ≤ {plain_number(end)}"


def _name(curve: KeptCurve, curves: Sequence[KeptCurve]) -> str:
    """A curve's name in the legend: its title, plus the settings that differ if another curve has the same title."""
    title = short_title(curve.title)
    namesakes = [other for other in curves if other is not curve and short_title(other.title) == title]
    differences = [
        str(value) if key == "picture_options" else f"{key.replace('_', ' ')} {value}"
        for key, value in curve.identifiers
        if any((key, value) not in other.identifiers for other in namesakes)
    ]
    return f"{title} ({', '.join(differences)})" if differences else title


def _ratio_range(series: Sequence[Series]) -> tuple[float, float]:
    lowest = min([_HIGHEST_RATIO_FLOOR, *(min(drawn.y, default=1) for drawn in series)])
    floor = max(0.0, math.floor(lowest * 10 - 0.25) / 10)  # in tenths, so that the axis holds still
    return floor, 1 + _RATIO_HEADROOM * (1 - floor)


def _on_a_log_axis(chart: Chart) -> Chart:
    """A copy of the ratio chart with a logarithmic y axis.

    There a power law is straight, and steeper for a larger d_w, however far the ratio has fallen.
    """
    series = []
    for drawn in chart.series:
        y_err = None if drawn.y_err is None else drawn.y_err / drawn.y
        series.append(drawn._replace(y=np.log(drawn.y), y_err=y_err))
    lowest = min(math.log(_HIGHEST_RATIO_FLOOR), *(min(drawn.y, default=0) for drawn in series))
    low = math.floor(lowest * 10 - 0.5) / 10  # in tenths, so that the axis holds still
    high = -_RATIO_HEADROOM * low
    return replace(chart, series=tuple(series), y_range=(low, high), y_ticks=ratio_ticks(low, high))


@dataclass(frozen=True, eq=False)
class FitPlot(Sendable):
    """The data of the main plot, from which its charts and figure are built.

    `runs` are of a medium and any rival, and `diffusivity` is the first's exact D_w, if known.
    """

    runs: Sequence[Run]
    kept: Sequence[KeptCurve] = ()
    diffusivity: float | None = None
    exact: ExactCurve | None = None  # of the first medium
    ripple: bool = False  # the lower plot shows the first medium's log-periodic ripple

    @cached_property
    def plotted(self) -> list[Plotted]:
        """The curves to draw: the kept ones, and then the running ones. A medium that is running is not drawn twice."""
        running = [(KeptCurve.of(run), colour) for run, colour in zip(self.runs, COLOURS, strict=False)]
        fingerprints, clock = {curve.fingerprint for curve, _ in running}, self.runs[0].settings.clock
        kept = [
            (curve, f"curve{index % MOST_KEPT + 1}")
            for index, curve in enumerate(self.kept)
            if curve.fingerprint not in fingerprints and curve.clock == clock
        ]
        curves = [curve for curve, _ in kept + running]
        return [Plotted(curve, colour, _name(curve, curves)) for curve, colour in kept + running]

    @property
    def has_several_windows(self) -> bool:
        """Whether the curves were fitted over different ranges."""
        return len({entry.curve.window for entry in self.plotted}) > 1

    @property
    def compares(self) -> bool:
        """Whether the plot shows any kept curve beside the running ones."""
        return len(self.plotted) > len(self.runs)

    @property
    def _own(self) -> KeptCurve:
        return self.plotted[-len(self.runs)].curve

    @property
    def _counts_time(self) -> bool:
        return self._own.clock == "time"

    @property
    def _asymptote(self) -> float | None:
        """The exact diffusivity at long times, where it is worth drawing.

        It is a slope against time, and among several curves it would not be clear whose it is.
        """
        medium = self.runs[0].settings.medium
        if medium.is_uniform or is_limited_by_its_lattice(medium):
            return None
        return self.diffusivity if self._counts_time and not self.compares else None

    @property
    def _ends(self) -> np.ndarray:
        """The first and the last lag."""
        return np.array(
            [1.0, max(self.runs[0].settings.horizon, *(max(entry.curve.t, default=1) for entry in self.plotted))]
        )

    @property
    def _time_range(self) -> tuple[float, float]:
        first, last = np.log(self._ends)
        return first - TIME_MARGIN, last + TIME_MARGIN

    def _band(self, alone: bool) -> tuple[float, float] | None:
        """The range in ln t to shade as the running fit's window.

        In a standalone figure (`alone`) it is None unless all curves share that window.
        """
        if alone and self.has_several_windows:
            return None
        start, end = np.log(self._own.window)
        return start, end

    def _labels(self, entry: Plotted, alone: bool) -> tuple[str, str]:
        """The legend labels of a curve's fitted line and of its points.

        They are full only in a standalone figure (`alone`), since on screen the readout says most of it.
        """
        curve = entry.curve
        if len(self.plotted) > 1 and alone:
            label = f"{entry.name}: {curve.result}" if curve.result else entry.name
            return "", f"{label} ({window_in_words(curve)})" if self.has_several_windows else label
        if len(self.plotted) > 1:
            return "", ""
        line = "straight line, for comparison" if curve.d_w else ""
        if curve.quotable:
            d_w, error = curve.quotable.d_w
            line = f"fit, slope 2/d_w = {Estimate(2 / d_w, 2 * error / d_w**2)}"
        return line, f"mean of {count_in_words(curve.walks)} walks" if alone or curve.warning else ""

    def _curves(self, divisor: Callable[[KeptCurve, np.ndarray], np.ndarray] | None, alone: bool) -> list[Series]:
        """The series for every curve's fitted line and points: as ln⟨R²⟩, or as ⟨R²⟩ over `divisor(curve, t)`."""
        series = []
        for index, entry in enumerate(self.plotted):
            curve, colour = entry.curve, entry.colour
            line_label, points_label = self._labels(entry, alone)
            is_colour_taken = any(earlier.colour == colour for earlier in self.plotted[:index])
            t, msd, error = np.array([curve.t, curve.msd, curve.msd_err])
            line_t, fitted = _fitted(curve)
            if divisor:
                line, points, error = (
                    fitted / divisor(curve, line_t),
                    msd / divisor(curve, t),
                    error / divisor(curve, t),
                )
            else:
                line, points, error = np.log(fitted), np.log(msd), error / msd
            style = "rings" if is_colour_taken else "points"
            series.append(Series(style, np.log(t), points, colour, points_label, y_err=error))
            if not (self.exact and curve is self._own):  # the fitted line would only hide the exact curve
                series.append(Series("line", np.log(line_t), line, colour, line_label))
        return series

    def _exact_line(self, shown: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> list[Series]:
        """The exact curve's series, if there is one, to draw under the points. Its y values are `shown(t, msd)`."""
        if self.exact is None:
            return []
        t, msd = self.exact.line[:, self.exact.line[1] > 0]
        return [Series("line", np.log(t), shown(t, msd), "exact", exact_label(self.exact))]

    @property
    def rule_note(self) -> str:
        """A note on how residence-rule points differ from the exact curve. Empty if that does not apply."""
        return RULE_NOTE if self.exact and self.runs[0].settings.rule == "residence" else ""

    def _chart(self, alone: bool, legend: bool) -> Chart:
        """An empty chart with the settings that the upper and lower charts share."""
        place: Corner = "outside" if alone and len(self.plotted) > 1 else "upper left"
        return Chart(
            x_label="",
            y_label="",
            x_range=self._time_range,
            y_range=(0, 1),
            series=(),
            legend=place if legend else "none",
            band=self._band(alone),
            shows_the_time=self._counts_time,
            band_label=f"fit window, {window_in_words(self._own)}" if alone else "",
        )

    def _msd_chart(self, alone: bool) -> Chart:
        ends, free_rate, medium = np.log(self._ends), _free_rate(self._own), self.runs[0].settings.medium
        where = f" in {medium.dim}D" if any(entry.curve.dim != medium.dim for entry in self.plotted) else ""
        series = [Series("dashed", ends, ends + math.log(free_rate), "normal", f"normal diffusion{where}, slope 1")]
        series += self._exact_line(lambda _, msd: np.log(msd)) + self._curves(None, alone)
        marks = []
        if self._asymptote:
            series.append(
                Series("dashed", ends, ends + math.log(free_rate * self._asymptote), "third", "exact asymptote")
            )
            if medium.crossover_length:
                xi, t_xi = crossover(medium, self._asymptote)
                marks.append(Mark(vertical=True, at=math.log(t_xi), label=""))
                marks.append(Mark(vertical=False, at=2 * math.log(xi), label=f"ξ = {xi:,}"))
        return replace(
            self._chart(alone, legend=True),
            x_label="ln t" if self._counts_time else "ln n",
            y_label="ln ⟨R²⟩",
            y_range=padded([drawn.y for drawn in series], below=0.05, above=0.1),
            series=tuple(series),
            marks=tuple(marks),
            height=1.0 if self.compares or self.ripple else _MSD_CHART_HEIGHT,
        )

    def _crossover_time_mark(self, diffusivity: float) -> Mark:
        _, t_xi = crossover(self.runs[0].settings.medium, diffusivity)
        label = f"t_ξ = {t_xi:.1f}" if t_xi < 10 else f"t_ξ = {t_xi:,.0f}"
        height = _HIGH_LABEL if diffusivity < _LOW_ASYMPTOTE else LOW_LABEL
        return Mark(vertical=True, at=math.log(t_xi), label=label, height=height)

    def _ratio_chart(self, alone: bool, legend: bool) -> Chart:
        """The chart of ⟨R²⟩ divided by that of a free lattice, which shows a slope's small difference from 1."""
        ends = np.log(self._ends)
        series = [Series("dashed", ends, np.ones(2), "normal", "normal diffusion")]
        series += self._exact_line(lambda t, msd: msd / (_free_rate(self._own) * t))
        series += self._curves(lambda curve, t: _free_rate(curve) * t, alone)
        marks = []
        if self._asymptote:
            series.append(Series("dashed", ends, np.full(2, self._asymptote), "third", "exact asymptote"))
            if self.runs[0].settings.medium.crossover_length:
                marks.append(self._crossover_time_mark(self._asymptote))
        return replace(
            self._chart(alone, legend),
            x_label="time t" if self._counts_time else "steps n",
            y_label="⟨R²⟩ / (2d·t)" if self._counts_time else "⟨R²⟩ / n",
            y_range=_ratio_range(series),
            series=tuple(series),
            marks=tuple(marks),
            x_ticks=decades(*self._time_range),
        )

    def _ripple_chart(self, alone: bool, legend: bool) -> Chart:
        """The chart of ⟨R²⟩ divided by its power law, which leaves only the log-periodic ripple."""
        own = self._own
        estimate = (ripple_d_w(self.exact) if self.exact else None) or own.d_w
        d_w = estimate.value if estimate else 2.0
        t, msd, error = np.array([own.t, own.msd, own.msd_err])
        y, y_err = msd / t ** (2 / d_w), error / t ** (2 / d_w)
        lines = self._exact_line(lambda t, msd: msd / t ** (2 / d_w))
        label = f"mean of {count_in_words(own.walks)} walks"
        settled = t >= min(RIPPLE_FROM, own.window[0])
        certain = settled & (y_err <= _RIPPLE_ERRORS_SHOWN * y_err[settled].min(initial=np.inf))
        in_view = [y[certain] - y_err[certain], y[certain] + y_err[certain]]
        in_view += [line.y[line.x >= math.log(RIPPLE_FROM)] for line in lines]
        return replace(
            self._chart(alone, legend),
            x_label="time t" if self._counts_time else "steps n",
            y_label=ripple_label(d_w),
            y_range=padded(in_view, below=0.3, above=0.3),
            series=(*lines, Series("points", np.log(t), y, COLOURS[0], label, y_err=y_err)),
            x_ticks=decades(*self._time_range),
        )

    def _lower_chart(self, alone: bool, legend: bool) -> Chart:
        if self.ripple:
            return self._ripple_chart(alone, legend)
        chart = self._ratio_chart(alone, legend)
        return _on_a_log_axis(chart) if self.compares else chart

    def charts(self) -> tuple[Chart, Chart]:
        """The upper and lower charts as the window shows them, below the readout."""
        return self._msd_chart(alone=False), self._lower_chart(alone=False, legend=False)

    def only_as_in(self, panel: str) -> "FitPlot":
        """A copy with only the curves that an audience sees in `panel`.

        The ripple chart shows the first medium alone.
        """
        return replace(self, runs=self.runs[:1], kept=()) if self.ripple and panel != "upper" else self

    def for_an_audience(self, panel: str) -> Chart:
        """The one chart, with few labels, that a slide shows.

        If `panel` is "auto", it is the lower chart for a ripple or a comparison, and otherwise the upper.
        """
        upper, lower = self.charts()
        is_lower = panel == "lower" or (panel == "auto" and (self.ripple or self.compares))
        chart = lower if is_lower else upper
        labels = {"normal": "normal diffusion", "exact": "exact", "third": "exact asymptote"}
        series = tuple(drawn._replace(label=labels.get(drawn.colour, "")) for drawn in chart.series)
        return replace(chart, series=series, legend="upper left", band=None)

    def _title(self) -> str:
        own = self._own
        if len(self.plotted) > 1:
            return f"Mean squared displacement on {len(self.plotted)} media"
        if own.quotable:
            return f"{own.title}: d_w = {own.quotable.d_w}, D₀ = {own.quotable.D0}"
        return f"{own.title}: {own.behaviour}" if own.behaviour else own.title

    @property
    def cautions(self) -> list[str]:
        """The warnings and notes that a reader needs before quoting the plot, the most pressing first."""
        remarks = [(entry.name, entry.curve.warning) for entry in self.plotted]
        for run, entry in zip(self.runs, self.plotted[-len(self.runs) :], strict=True):
            if run.settings.medium.is_self_similar:  # a picture's notes say only how it was read
                remarks += [(entry.name, note) for note in run.notes]
        remarks += [(entry.name, entry.curve.lattice_note) for entry in self.plotted]
        cautions = [f"{name}: {remark}" if len(self.plotted) > 1 else remark for name, remark in remarks if remark]
        if left_out := [curve for curve in self.kept if curve.clock != self._own.clock]:
            titles = "; ".join(curve.title for curve in left_out)
            cautions.append(f"Not drawn, since their clock counts {left_out[0].clock}: {titles}.")
        return cautions

    def _notes(self) -> tuple[str, ...]:
        return (*self.cautions, self.rule_note) if self.rule_note else tuple(self.cautions)

    def figure(self, panels: str = "both") -> Figure:
        """The plot as a standalone figure, with a title, full legend and notes. `panels` is a key of PANELS."""
        charts = [self._msd_chart(alone=True), self._lower_chart(alone=True, legend=panels == "lower")]
        return Figure(self._title(), tuple(charts[PANELS[panels]]), self._notes())
