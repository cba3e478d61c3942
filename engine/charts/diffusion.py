"""Charts of ⟨R²⟩ and of what follows from it directly."""

import math
from collections.abc import Sequence

import numpy as np

from sierpinski.engine.analysis.curve import Curve
from sierpinski.engine.analysis.distribution import Distribution
from sierpinski.engine.analysis.estimate import Estimate, count_in_words
from sierpinski.engine.analysis.published import published
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.chart import Chart, Mark, Series, decades, padded
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation.trajectory import Trajectory
from sierpinski.engine.transport.scaling import crossover

COLOURS = ("first", "second")
_AT_THE_START = 0.2  # where R² = 0 is drawn on a logarithmic axis


def _logs(curve: Curve) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    seen = curve.msd > 0
    return np.log(curve.t[seen]), np.log(curve.msd[seen]), curve.msd_err[seen] / curve.msd[seen]


def short_title(title: str) -> str:
    return title if len(title) <= 30 else title[:29] + "…"


def fit_charts(runs: Sequence[Run], diffusivity: float | None = None) -> tuple[Chart, Chart]:
    """ln⟨R²⟩, and below it ⟨R²⟩/2dt. `diffusivity` is the first medium's exact D_w, if known."""
    settings, window = runs[0].settings, np.log(runs[0].window)
    medium, timed = settings.medium, settings.clock == "time"
    free = 2 * medium.dim if timed else 1  # ⟨R²⟩ / t on a free lattice
    ends, name = np.array([0, math.log(settings.horizon)]), "t" if timed else "n"
    upper = [Series("dashed", ends, ends + math.log(free), "normal", "normal diffusion, slope 1")]
    lower = [Series("dashed", ends, np.ones(2), "normal")]
    for run, colour in zip(runs, COLOURS, strict=False):
        x, y, error = _logs(run.curve)
        along = np.linspace(window[0], window[1], 40 * bool(run.fit))
        fitted = np.log(run.fit.msd(np.exp(along), medium.dim)) if run.fit else along
        slope = f"fit, slope 2/d_w = {run.fit.slope}" if run.fit else "fit"
        alone, ratio = len(runs) == 1, np.exp(y - x) / free
        upper.append(Series("line", along, fitted, colour, slope * alone))
        # The readout counts the walks, unless a warning has taken its place.
        walks = f"unseen ensemble, {count_in_words(run.tally.walks)} walks" * bool(run.warning)
        upper.append(Series("points", x, y, colour, walks if alone else short_title(run.settings.medium.title), error))
        lower.append(Series("line", along, np.exp(fitted - along) / free, colour))
        lower.append(Series("points", x, ratio, colour, "", ratio * error))
    upper_marks, lower_marks = [], []
    if diffusivity and timed:
        upper.append(Series("dashed", ends, ends + math.log(free * diffusivity), "third", "exact asymptote"))
        lower.append(Series("dashed", ends, np.full(2, diffusivity), "third"))
        if medium.crossover_length:
            xi, t_xi = crossover(medium, diffusivity)
            upper_marks = [Mark(True, math.log(t_xi), ""), Mark(False, 2 * math.log(xi), f"ξ = {xi:,}")]
            lower_marks = [
                Mark(
                    True,
                    math.log(t_xi),
                    f"t_ξ = {t_xi:,.{int(t_xi < 10)}f}",
                    height=0.55 if diffusivity < 0.8 else 0.02,
                )
            ]
    x_range, band = (-0.3, ends[1] + 0.3), (window[0], window[1])
    y_range = padded([series.y for series in upper], 0.05, 0.1)
    lowest = min([0.9, *(min(series.y, default=1) for series in lower)])
    floor = max(0.0, math.floor(lowest * 10 - 0.25) / 10)  # in tenths, so that the axis holds still
    ratio_range = (floor, 1 + 0.14 * (1 - floor))
    return (
        Chart(f"ln {name}", "ln ⟨R²⟩", x_range, y_range, tuple(upper), tuple(upper_marks), band=band, height=1.4),
        Chart(
            "time t" if timed else "steps n",
            "⟨R²⟩ / (2d·t)" if timed else "⟨R²⟩ / n",
            x_range,
            ratio_range,
            tuple(lower),
            tuple(lower_marks),
            decades(*x_range),
            legend="none",
            band=band,
        ),
    )


def delta_chart(medium: Medium, curve: Curve | None, d_w: Estimate | None) -> Chart:
    series = []
    if table := published(medium).get("delta"):
        n, value, deviation = np.array(table, float).T
        series.append(Series("rings", np.log(n), value, "second", "Table II, ± its deviation", deviation))
    if curve is not None:
        delta, error = curve.delta()
        shown = (curve.t >= 10) & np.isfinite(delta + error)
        series.append(Series("points", np.log(curve.t[shown]), delta[shown], "first", "δ(n), ours", error[shown]))
    x_range = (1.9, 12.0)
    if d_w:
        series.append(Series("dashed", np.array(x_range), np.full(2, d_w.value), "third", f"d_w = {d_w}"))
    y_range = padded([s.y for s in series] or [(2.0, 2.2)], 0.15, 0.45, 0.01)
    return Chart("steps n", "δ(n)", x_range, y_range, tuple(series), x_ticks=decades(*x_range), legend="upper right")


def earlier_chart(medium: Medium, d_w: Estimate | None) -> Chart:
    """The live d_w beside the results that the paper's Section V collects."""
    entry, rows = published(medium), []
    for result in entry.get("earlier", ()):
        if "d_w" in result:
            rows.append((result["who"], float(result["d_w"]), float(result.get("error", 0))))
        elif medium.hausdorff is not None:  # a measured t/ν = d - H + d_w - 2
            value = float(result["t_over_nu"]) + 2 + medium.hausdorff - medium.dim
            rows.append((f"{result['who']}, by t/ν", value, float(result["error"])))
    if "d_w" in entry:
        rows.append((entry["source"], float(entry["d_w"]), 0.0))
    values, errors = np.array([row[1:] for row in rows]).reshape(-1, 2).T
    series = [Series("rings", values, -np.arange(len(rows)), "second", x_err=errors)]
    marks = []
    if d_w:
        series.append(Series("points", np.array([d_w.value]), np.array([-len(rows)]), x_err=np.array([d_w.error])))
        marks.append(Mark(True, d_w.value, "", "first"))
    if medium.hausdorff is not None:
        marks.append(Mark(True, 2 + medium.dim - medium.hausdorff, "bound"))
    ticks = tuple((-i, name) for i, name in enumerate([row[0] for row in rows] + ["this run"]))
    x_range = padded(
        [*(s.x + sign * s.x_err for s in series for sign in (-1, 1)), [mark.at for mark in marks]], 0.1, 0.2, 0.02
    )
    return Chart("d_w", "", x_range, (-len(rows) - 0.6, 0.8), tuple(series), tuple(marks), y_ticks=ticks, legend="none")


def distribution_chart(result: Distribution | None) -> Chart:
    series: tuple[Series, ...] = ()
    x_range, y_range = (-5.0, 5.0), (-12.5, 2.0)
    if result:
        x, error = result.x / result.rms, result.density_err / result.density
        normal = np.log(np.maximum(result.gaussian * result.rms, 1e-12))
        series = (
            Series("dashed", x, normal, "normal", "Gaussian of the same width"),
            Series("points", x, np.log(result.density * result.rms), "first", f"walkers at t = {result.t:,}", error),
        )
    return Chart("x / rms", "probability density", x_range, y_range, series, y_ticks=decades(*y_range))


def walker_chart(trajectory: Trajectory | None, run: Run) -> Chart:
    """One walker's own R²(t) against the ensemble's mean."""
    x, y, _ = _logs(run.curve)
    series = [Series("line", x, y, "second", "ensemble ⟨R²⟩")] if run.settings.clock == "time" else []
    end = 3.0
    if trajectory and trajectory.steps:
        moments = trajectory.at(np.unique(np.geomspace(1, trajectory.steps, 300).round()))
        times, squares = np.log(np.maximum(moments.t, 0.1)), (moments.shift.astype(float) ** 2).sum(axis=1)
        series.insert(0, Series("thin", times, np.log(np.maximum(squares, _AT_THE_START)), "first", "this walker"))
        end = max(end, times[-1])
    x_range = (-2.4, end + 0.3)
    y_range = (-2.0, max([end + 3, *(s.y[s.x <= end].max(initial=0) + 1 for s in series)]))
    y_ticks = ((math.log(_AT_THE_START), "0"), *decades(*y_range))
    return Chart("time t", "R²", x_range, y_range, tuple(series), x_ticks=decades(*x_range), y_ticks=y_ticks)
