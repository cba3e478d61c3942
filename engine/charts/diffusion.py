"""Charts of ⟨R²⟩ and of what follows from it directly."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sierpinski.engine.analysis.curve import Curve
from sierpinski.engine.analysis.distribution import Distribution
from sierpinski.engine.analysis.estimate import Estimate, count_in_words
from sierpinski.engine.analysis.published import published
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.chart import LOW_LABEL, Chart, Mark, Series, decades, padded
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation.trajectory import Trajectory
from sierpinski.engine.transport.scaling import crossover

COLOURS = ("first", "second")  # of the medium, and of its rival
_LONGEST_TITLE = 30
_TIME_MARGIN = 0.3  # in ln t, beside the first and last points

_FIT_LINE_POINTS = 40
_MSD_CHART_HEIGHT = 1.4  # against the ratio below it
_HIGHEST_RATIO_FLOOR = 0.9
_RATIO_HEADROOM = 0.14  # above 1, as a share of the range below it
_LOW_ASYMPTOTE = 0.8  # a D_w below this runs through a low label, so t_ξ is written higher
_HIGH_LABEL = 0.55

_FEWEST_DELTA_STEPS = 10
_DELTA_X_RANGE = (1.9, 12.0)  # ln n, around 10 to 10⁵ steps
_USUAL_DELTAS = (2.0, 2.2)

_DISTRIBUTION_X_RANGE = (-5.0, 5.0)
_DISTRIBUTION_Y_RANGE = (-12.5, 2.0)
_LOWEST_DENSITY = 1e-12

_WALKER_POINTS = 300
_ZERO_SQUARE = 0.2  # where R² = 0 is drawn on a logarithmic axis
_ZERO_TIME = 0.1
_WALKER_LEFT, _WALKER_BOTTOM = -2.4, -2.0  # just short of the logarithms of those two
_WALKER_SHORTEST_LN_T = 3.0


class _LogPoints(NamedTuple):
    ln_t: np.ndarray
    ln_msd: np.ndarray
    error: np.ndarray  # of ln_msd


def _log_points(curve: Curve) -> _LogPoints:
    moved = curve.msd > 0
    return _LogPoints(np.log(curve.t[moved]), np.log(curve.msd[moved]), curve.msd_err[moved] / curve.msd[moved])


def short_title(title: str) -> str:
    """Cut short to fit a legend."""
    return title if len(title) <= _LONGEST_TITLE else title[: _LONGEST_TITLE - 1] + "…"


def _counts_time(run: Run) -> bool:
    return run.settings.clock == "time"


def _free_rate(run: Run) -> int:
    """⟨R²⟩ / t on a free lattice, on the run's clock."""
    return 2 * run.settings.medium.dim if _counts_time(run) else 1


def _ln_ends(run: Run) -> np.ndarray:
    """ln t at the first and the last lag."""
    return np.array([0, math.log(run.settings.horizon)])


def _time_range(run: Run) -> tuple[float, float]:
    first, last = _ln_ends(run)
    return first - _TIME_MARGIN, last + _TIME_MARGIN


def _ln_window(run: Run) -> tuple[float, float]:
    start, end = np.log(run.window)
    return start, end


def _fit_line(run: Run, ln_window: tuple[float, float]) -> tuple[np.ndarray, np.ndarray]:
    """ln t and the fitted ln⟨R²⟩ across the window. With no fit they are empty, so the chart keeps its series."""
    if run.fit is None:
        return np.zeros(0), np.zeros(0)
    ln_t = np.linspace(*ln_window, _FIT_LINE_POINTS)
    return ln_t, np.log(run.fit.msd(np.exp(ln_t), run.settings.medium.dim))


def _legend_labels(run: Run, side_by_side: bool) -> tuple[str, str]:
    """Those of the fitted line and of the points."""
    if side_by_side:
        return "", short_title(run.settings.medium.title)
    line = f"fit, slope 2/d_w = {run.fit.slope}" if run.fit else "fit"
    # The readout counts the walks, unless a warning has taken its place.
    points = f"unseen ensemble, {count_in_words(run.tally.walks)} walks" if run.warning else ""
    return line, points


def _msd_chart(runs: Sequence[Run], diffusivity: float | None) -> Chart:
    first = runs[0]
    ends = _ln_ends(first)
    free_rate = _free_rate(first)
    series = [Series("dashed", ends, ends + math.log(free_rate), "normal", "normal diffusion, slope 1")]
    for run, colour in zip(runs, COLOURS, strict=False):
        line_label, points_label = _legend_labels(run, side_by_side=len(runs) > 1)
        ln_t, ln_fitted = _fit_line(run, _ln_window(first))
        points = _log_points(run.curve)
        series.append(Series("line", ln_t, ln_fitted, colour, line_label))
        series.append(Series("points", points.ln_t, points.ln_msd, colour, points_label, y_err=points.error))
    marks = []
    if diffusivity:
        series.append(Series("dashed", ends, ends + math.log(free_rate * diffusivity), "third", "exact asymptote"))
        if first.settings.medium.crossover_length:
            xi, t_xi = crossover(first.settings.medium, diffusivity)
            marks.append(Mark(vertical=True, at=math.log(t_xi), label=""))
            marks.append(Mark(vertical=False, at=2 * math.log(xi), label=f"ξ = {xi:,}"))
    return Chart(
        x_label="ln t" if _counts_time(first) else "ln n",
        y_label="ln ⟨R²⟩",
        x_range=_time_range(first),
        y_range=padded([drawn.y for drawn in series], below=0.05, above=0.1),
        series=tuple(series),
        marks=tuple(marks),
        band=_ln_window(first),
        height=_MSD_CHART_HEIGHT,
    )


def _crossover_time_mark(medium: Medium, diffusivity: float) -> Mark:
    _, t_xi = crossover(medium, diffusivity)
    label = f"t_ξ = {t_xi:.1f}" if t_xi < 10 else f"t_ξ = {t_xi:,.0f}"
    height = _HIGH_LABEL if diffusivity < _LOW_ASYMPTOTE else LOW_LABEL
    return Mark(vertical=True, at=math.log(t_xi), label=label, height=height)


def _ratio_range(series: Sequence[Series]) -> tuple[float, float]:
    lowest = min([_HIGHEST_RATIO_FLOOR, *(min(drawn.y, default=1) for drawn in series)])
    floor = max(0.0, math.floor(lowest * 10 - 0.25) / 10)  # in tenths, so that the axis holds still
    return floor, 1 + _RATIO_HEADROOM * (1 - floor)


def _ratio_chart(runs: Sequence[Run], diffusivity: float | None) -> Chart:
    """⟨R²⟩ over that of a free lattice, which shows a slope's small difference from 1."""
    first = runs[0]
    ends = _ln_ends(first)
    free_rate = _free_rate(first)
    series = [Series("dashed", ends, np.ones(2), "normal")]
    for run, colour in zip(runs, COLOURS, strict=False):
        ln_t, ln_fitted = _fit_line(run, _ln_window(first))
        points = _log_points(run.curve)
        ratio = np.exp(points.ln_msd - points.ln_t) / free_rate
        series.append(Series("line", ln_t, np.exp(ln_fitted - ln_t) / free_rate, colour))
        series.append(Series("points", points.ln_t, ratio, colour, y_err=ratio * points.error))
    marks = []
    if diffusivity:
        series.append(Series("dashed", ends, np.full(2, diffusivity), "third"))
        if first.settings.medium.crossover_length:
            marks.append(_crossover_time_mark(first.settings.medium, diffusivity))
    return Chart(
        x_label="time t" if _counts_time(first) else "steps n",
        y_label="⟨R²⟩ / (2d·t)" if _counts_time(first) else "⟨R²⟩ / n",
        x_range=_time_range(first),
        y_range=_ratio_range(series),
        series=tuple(series),
        marks=tuple(marks),
        x_ticks=decades(*_time_range(first)),
        legend="none",
        band=_ln_window(first),
    )


def fit_charts(runs: Sequence[Run], diffusivity: float | None = None) -> tuple[Chart, Chart]:
    """ln⟨R²⟩, and below it ⟨R²⟩/2dt, of one run or two. `diffusivity` is the first medium's exact D_w, if known."""
    if not _counts_time(runs[0]):
        diffusivity = None  # it is a slope against time
    return _msd_chart(runs, diffusivity), _ratio_chart(runs, diffusivity)


def delta_chart(medium: Medium, curve: Curve | None, d_w: Estimate | None) -> Chart:
    """δ(n) of a curve counted in steps, beside the paper's Table II and the d_w that it tends to."""
    series = []
    if table := published(medium).get("delta"):
        n, value, deviation = np.array(table, float).T
        series.append(Series("rings", np.log(n), value, "second", "Table II, ± its deviation", y_err=deviation))
    if curve is not None:
        delta, error = curve.delta()
        shown = (curve.t >= _FEWEST_DELTA_STEPS) & np.isfinite(delta + error)
        series.append(Series("points", np.log(curve.t[shown]), delta[shown], "first", "δ(n), ours", y_err=error[shown]))
    if d_w:
        series.append(Series("dashed", np.array(_DELTA_X_RANGE), np.full(2, d_w.value), "third", f"d_w = {d_w}"))
    return Chart(
        x_label="steps n",
        y_label="δ(n)",
        x_range=_DELTA_X_RANGE,
        y_range=padded([drawn.y for drawn in series] or [np.array(_USUAL_DELTAS)], below=0.15, above=0.45, least=0.01),
        series=tuple(series),
        x_ticks=decades(*_DELTA_X_RANGE),
        legend="upper right",
    )


def _published_d_w(medium: Medium) -> list[tuple[str, Estimate]]:
    """Who found what: the earlier results, and then the paper's own."""
    entry = published(medium)
    found = []
    for result in entry.get("earlier", ()):
        if "d_w" in result:
            found.append((result["who"], Estimate(float(result["d_w"]), float(result.get("error", 0)))))
        elif medium.hausdorff is not None:  # a measured t/ν = d - H + d_w - 2
            value = float(result["t_over_nu"]) + 2 + medium.hausdorff - medium.dim
            found.append((f"{result['who']}, by t/ν", Estimate(value, float(result["error"]))))
    if "d_w" in entry:
        found.append((entry["source"], Estimate(float(entry["d_w"]), 0.0)))
    return found


def earlier_chart(medium: Medium, d_w: Estimate | None) -> Chart:
    """The live d_w beside the results that the paper's Section V collects, one to a row from the top down."""
    theirs = _published_d_w(medium)
    names = [who for who, _ in theirs] + ["this run"]
    values = np.array([estimate.value for _, estimate in theirs])
    errors = np.array([estimate.error for _, estimate in theirs])
    our_row = -len(theirs)
    series = [Series("rings", values, -np.arange(len(theirs)), "second", x_err=errors)]
    extremes = [*(values - errors), *(values + errors)]
    marks = []
    if d_w:
        series.append(Series("points", np.array([d_w.value]), np.array([our_row]), x_err=np.array([d_w.error])))
        extremes += [d_w.value - d_w.error, d_w.value + d_w.error]
        marks.append(Mark(vertical=True, at=d_w.value, label="", colour="first"))
    if medium.hausdorff is not None:
        bound = 2 + medium.dim - medium.hausdorff
        extremes.append(bound)
        marks.append(Mark(vertical=True, at=bound, label="bound"))
    return Chart(
        x_label="d_w",
        y_label="",
        x_range=padded([extremes], below=0.1, above=0.2, least=0.02),
        y_range=(our_row - 0.6, 0.8),
        series=tuple(series),
        marks=tuple(marks),
        y_ticks=tuple((-row, name) for row, name in enumerate(names)),
        legend="none",
    )


def distribution_chart(result: Distribution | None) -> Chart:
    """The density of x / rms on a logarithmic axis, where a Gaussian is a parabola. None gives empty axes."""
    series = []
    if result:
        x = result.x / result.rms
        ln_gaussian = np.log(np.maximum(result.gaussian * result.rms, _LOWEST_DENSITY))
        ln_density = np.log(result.density * result.rms)
        error = result.density_err / result.density
        series.append(Series("dashed", x, ln_gaussian, "normal", "Gaussian of the same width"))
        series.append(Series("points", x, ln_density, "first", f"walkers at t = {result.t:,}", y_err=error))
    return Chart(
        x_label="x / rms",
        y_label="probability density",
        x_range=_DISTRIBUTION_X_RANGE,
        y_range=_DISTRIBUTION_Y_RANGE,
        series=tuple(series),
        y_ticks=decades(*_DISTRIBUTION_Y_RANGE),
    )


def _walker_series(trajectory: Trajectory) -> Series:
    steps = np.unique(np.geomspace(1, trajectory.steps, _WALKER_POINTS).round())
    moments = trajectory.at(steps)
    squares = (moments.shift.astype(float) ** 2).sum(axis=1)
    ln_t = np.log(np.maximum(moments.t, _ZERO_TIME))
    return Series("thin", ln_t, np.log(np.maximum(squares, _ZERO_SQUARE)), "first", "this walker")


def walker_chart(trajectory: Trajectory | None, run: Run) -> Chart:
    """One walker's own R²(t) against the ensemble's mean."""
    series = []
    last_ln_t = _WALKER_SHORTEST_LN_T
    if trajectory and trajectory.steps:
        walker = _walker_series(trajectory)
        series.append(walker)
        last_ln_t = max(last_ln_t, walker.x[-1])
    if _counts_time(run):
        points = _log_points(run.curve)
        series.append(Series("line", points.ln_t, points.ln_msd, "second", "ensemble ⟨R²⟩"))
    peaks = [drawn.y[drawn.x <= last_ln_t].max(initial=0) for drawn in series]
    top = max([last_ln_t + 3, *(peak + 1 for peak in peaks)])  # at least e³ t, so that the axis seldom moves
    x_range = (_WALKER_LEFT, last_ln_t + _TIME_MARGIN)
    y_range = (_WALKER_BOTTOM, top)
    return Chart(
        x_label="time t",
        y_label="R²",
        x_range=x_range,
        y_range=y_range,
        series=tuple(series),
        x_ticks=decades(*x_range),
        y_ticks=((math.log(_ZERO_SQUARE), "0"), *decades(*y_range)),
    )
