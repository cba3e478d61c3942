"""Charts of single walkers' paths: R²(t), the time-averaged MSD, and the sites seen."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sierpinski.engine.charts.chart import Chart, Mark, Series, decades, padded
from sierpinski.engine.charts.colours import faint, walker_colour
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.notation import plain_number
from sierpinski.engine.simulation.path_statistics import NOISY_PAST, PathStatistics, Question
from sierpinski.engine.simulation.simulation import Snapshot
from sierpinski.engine.simulation.surveyor import Survey

_ZERO_SQUARE = 0.2  # where R² = 0 is drawn on a logarithmic axis
_ZERO_TIME = 0.1
_LEFT, _BOTTOM = -2.4, -2.0  # of the chart of R², just below the logarithms of the two values above
_SHORTEST_LN_T, _TIME_MARGIN = 3.0, 0.3
_LN_STEP = 0.5  # axes end at multiples of this, so that they seldom move
_MOST_SQUARES = 4  # paths whose R² is drawn while none is inspected. More would hide one another.


class Drawn(NamedTuple):
    """One path on a chart. Only the inspected and pinned ones have names."""

    statistics: PathStatistics
    colour: str
    name: str = ""


class PlottedPaths(NamedTuple):
    """The paths that the Inspect page plots, with the range that they cover and the ensemble on their medium."""

    others: list[Drawn]
    named: list[Drawn]  # the inspected one last
    sample: list[PathStatistics]  # all that are plotted of the inspected walker's medium
    question: Question
    run: Run

    @property
    def since(self) -> str:
        return f" since t = {plain_number(self.question.start, 6)}" if self.question.start else " t"


def plotted_paths(snapshot: Snapshot) -> PlottedPaths:
    """What a snapshot with surveys has to plot: the inspected walker's medium, or else the first."""
    inspection = snapshot.findings.inspection if snapshot.findings else None
    pane = inspection.walker.pane if inspection else 0
    survey: Survey = snapshot.surveys[pane]
    colours = {number: walker_colour(snapshot.experiment, pane, number) for number in survey.plotted}
    named = []
    if inspection and (pinned := inspection.compared) and pinned.number in snapshot.surveys[pinned.pane].plotted:
        statistics = snapshot.surveys[pinned.pane].plotted[pinned.number]
        named.append(Drawn(statistics, "pinned", f"walker {pinned.number}, pinned"))
    if inspection and (number := inspection.walker.number) in survey.plotted:
        named.append(Drawn(survey.plotted[number], colours[number], f"walker {number}"))
    others = [
        Drawn(statistics, faint(colours[number]) if inspection else colours[number])
        for number, statistics in survey.plotted.items()
        if not any(statistics is drawn.statistics for drawn in named)
    ]
    return PlottedPaths(others, named, list(survey.plotted.values()), survey.question, snapshot.plotted_runs[pane])


def _ensemble(run: Run) -> list[Series]:
    moved = run.curve.msd > 0
    curve = Series("dashed", np.log(run.curve.t[moved]), np.log(run.curve.msd[moved]), "text", "ensemble ⟨R²⟩")
    return [curve] if run.settings.clock == "time" else []


def _chart(paths: PlottedPaths, series: list[Series], x_label: str, y_label: str, left: float = -_TIME_MARGIN) -> Chart:
    length = paths.question.end - paths.question.start
    right = _LN_STEP * math.ceil(max(_SHORTEST_LN_T, math.log(max(length, 1)) + _TIME_MARGIN) / _LN_STEP)
    low, high = padded([drawn.y[drawn.x <= right] for drawn in series], least=1.0)
    y_range = _LN_STEP * math.floor(low / _LN_STEP), _LN_STEP * math.ceil(high / _LN_STEP)
    ticks = {"x_ticks": decades(left, right), "y_ticks": decades(*y_range)}
    return Chart(x_label, y_label, (left, right), y_range, tuple(series), **ticks)  # type: ignore[arg-type]


def _against_time(chart: Chart, paths: PlottedPaths) -> Chart:
    return replace(chart, shows_the_time=True, time_origin=paths.question.start)


def squares_chart(paths: PlottedPaths) -> Chart:
    """A chart of R²(t) for the inspected and pinned walkers, or else the first few, against the ensemble's ⟨R²⟩."""
    series = []
    for statistics, colour, name in paths.named or paths.others[:_MOST_SQUARES]:
        times, squares = statistics.squares
        ln_t, ln_squares = np.log(np.maximum(times, _ZERO_TIME)), np.log(np.maximum(squares, _ZERO_SQUARE))
        series.append(Series("thin", ln_t, ln_squares, colour, name))
    chart = _chart(paths, [*series, *_ensemble(paths.run)], f"time{paths.since}", "R²", _LEFT)
    y_range = _BOTTOM, max(chart.y_range[1], chart.x_range[1] + 2)  # at least e² t, so that the axis seldom moves
    y_ticks = ((math.log(_ZERO_SQUARE), "0"), *decades(*y_range))
    return _against_time(replace(chart, y_range=y_range, y_ticks=y_ticks), paths)


def _at_the_lags(paths: PlottedPaths, values_of: Callable[[PathStatistics], np.ndarray]) -> list[Series]:
    """A line for each path: thin for the others, and then bold for those with names."""
    series = []
    for statistics, colour, name in (*paths.others, *paths.named):
        values = values_of(statistics)
        lags, values = statistics.lags[values > 0], values[values > 0]
        series.append(Series("line" if name else "thin", np.log(lags), np.log(values), colour, name))
    return series


def _with_exponent(drawn: Drawn) -> Drawn:
    exponent = drawn.statistics.exponent
    return drawn if math.isnan(exponent) else drawn._replace(name=f"{drawn.name}: own α = {exponent:.2f}")


def time_average_chart(paths: PlottedPaths) -> Chart:
    """A chart of each path's time-averaged MSD against the lag, over the ensemble's ⟨R²⟩."""
    paths = paths._replace(named=[_with_exponent(drawn) for drawn in paths.named])
    series = _at_the_lags(paths, lambda statistics: statistics.time_averaged_msd)
    chart = _chart(paths, [*series, *_ensemble(paths.run)], "lag Δ", "time-averaged MSD")
    noisy_from = NOISY_PAST * (paths.question.end - paths.question.start)
    return (
        replace(chart, marks=(Mark(True, math.log(noisy_from), "noisy from here", "muted"),))
        if noisy_from > 1
        else chart
    )


def sites_seen_chart(paths: PlottedPaths) -> Chart:
    """A chart of how many different sites each path has been on, below what it would be with no site seen twice."""
    series = _at_the_lags(paths, lambda statistics: statistics.sites_seen_by)
    for statistics, _, _ in (paths.named or paths.others)[-1:]:
        ln_t, ln_most = np.log(statistics.lags), np.log(statistics.hops_by + 1)
        series.append(Series("dashed", ln_t, ln_most, "text", "if every hop found a new site"))
    return _against_time(_chart(paths, series, f"time{paths.since}", "sites seen"), paths)
