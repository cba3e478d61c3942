"""The Inspect page: one walker's statistics at the displayed moment, and its own squared displacement R²(t)."""

import math
from dataclasses import dataclass

import numpy as np

from sierpinski.engine.analyses.base import Analysis, Inputs
from sierpinski.engine.analyses.page import Page, Table
from sierpinski.engine.charts.chart import Chart, Series, decades
from sierpinski.engine.notation import plain_number
from sierpinski.engine.simulation.inspection import Inspection
from sierpinski.engine.simulation.inspector import Findings
from sierpinski.engine.simulation.simulation import Snapshot
from sierpinski.engine.simulation.trajectory import Trajectory, hop_odds

_POINTS = 300
_ZERO_SQUARE = 0.2  # where R² = 0 is drawn on a logarithmic axis
_ZERO_TIME = 0.1
_LEFT, _BOTTOM = -2.4, -2.0  # the axes' limits, just below the logarithms of the two values above
_SHORTEST_LN_T, _TIME_MARGIN = 3.0, 0.3


def _walker_series(path: Trajectory, colour: str, label: str) -> Series:
    moments = path.at(np.unique(np.geomspace(1, path.steps, _POINTS).round()))
    squares = (moments.shift.astype(float) ** 2).sum(axis=1)
    ln_t = np.log(np.maximum(moments.t, _ZERO_TIME))
    return Series("thin", ln_t, np.log(np.maximum(squares, _ZERO_SQUARE)), colour, label)


def walker_chart(snapshot: Snapshot) -> Chart:
    """A chart of R²(t) for the inspected walker and any pinned one, against the ensemble's ⟨R²⟩ on the same medium."""
    findings, series = snapshot.findings, []
    if findings and findings.pinned_path and findings.pinned_path.steps:
        series.append(_walker_series(findings.pinned_path, "pinned", f"walker {findings.pinned_path.walker}, pinned"))
    if findings and findings.path.steps:
        series.append(_walker_series(findings.path, "first", f"walker {findings.path.walker}"))
    last_ln_t = max([_SHORTEST_LN_T, *(drawn.x[-1] for drawn in series)])
    run = snapshot.plotted_runs[findings.inspection.walker.pane if findings else 0]
    if run.settings.clock == "time":
        moved = run.curve.msd > 0
        series.append(
            Series("line", np.log(run.curve.t[moved]), np.log(run.curve.msd[moved]), "normal", "ensemble ⟨R²⟩")
        )
    peaks = [drawn.y[drawn.x <= last_ln_t].max(initial=0) for drawn in series]
    top = max([last_ln_t + 3, *(peak + 1 for peak in peaks)])  # at least e³ t, so that the axis seldom moves
    x_range, y_range = (_LEFT, last_ln_t + _TIME_MARGIN), (_BOTTOM, top)
    return Chart(
        x_label="time t",
        y_label="R²",
        x_range=x_range,
        y_range=y_range,
        series=tuple(series),
        shows_the_time=True,
        x_ticks=decades(*x_range),
        y_ticks=((math.log(_ZERO_SQUARE), "0"), *decades(*y_range)),
    )


def _distance(path: Trajectory) -> str:
    return f"{np.linalg.norm(path.last_site):,.1f}"


def walker_facts(findings: Findings, requested: Inspection | None) -> Table:
    """A table of the inspected walker's statistics, at the moment and over the range that were last `requested`."""
    inspection = findings.inspection.at_the_times_of(requested)
    path = inspection.so_far(findings.path)
    chances, residence = hop_odds(path.medium, path.origin + path.last_site)
    wait = f"residence {plain_number(residence, 3)}" if chances.any() else "sealed in"
    facts = {
        "walker": str(path.walker),
        "step": f"{path.steps:,} of {findings.path.steps:,}",
        "time": f"{path.ends.t[-1]:,.2f}",
        "position": ", ".join(map(str, path.last_site)),
        "distance": _distance(path),
        "sites seen": f"{path.ends.distinct[-1]:,}",
        "neighbours": f"{np.count_nonzero(chances)} open, {wait}",
    }
    if inspection.has_range:
        start, end = inspection.in_range(findings.path).ends.t
        facts["range"] = f"{start:,.0f} to {end:,.0f}"
    for rank, stay in enumerate(findings.stays, 1):
        if stay.first <= path.steps <= stay.last:
            facts[f"stay {rank}"] = f"{stay.duration:,.1f}, from {stay.start:,.0f}"
    if pinned := findings.pinned_path:
        facts["pinned"] = f"{pinned.walker}, at distance {_distance(inspection.so_far(pinned))}"
    return Table(list(facts.items()), muted_columns=[0])


@dataclass(frozen=True)
class Inspect(Analysis):
    title = "Inspect"
    tip = "Follow one walker through its whole path"

    def live_part(self, snapshot: Snapshot) -> object:
        """The parts of a snapshot that the chart depends on.

        The displayed moment is left out, so that the chart is not redrawn for each step of a rewind.
        """
        findings = snapshot.findings
        paths = (findings.path, findings.pinned_path) if findings else ()
        walked = [path and (path.medium, path.walker, path.steps) for path in paths]
        return snapshot.plotted_runs, snapshot.time, snapshot.number, walked

    def page(self, inputs: Inputs) -> Page:
        chart, findings = walker_chart(inputs.snapshot), inputs.snapshot.findings
        if findings is None:
            return Page(about="Click a walker in the scene, or choose one from the list.", charts=[chart])
        facts = walker_facts(findings, inputs.scene.inspection)
        return Page(charts=[chart], table=facts, title=findings.path.medium.title)
