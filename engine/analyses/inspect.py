"""The Inspect page: single walkers' R²(t), time-averaged MSD or sites seen, over the inspected range."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from sierpinski.engine.analyses.base import Analysis, Inputs
from sierpinski.engine.analyses.page import Page, Pick
from sierpinski.engine.charts import paths
from sierpinski.engine.notation import plain_number
from sierpinski.engine.simulation.simulation import Snapshot

_NAMES = {"squares": "Squared displacement R²(t)", "time_average": "Time-averaged MSD", "sites_seen": "Sites seen"}
_CHARTS = {
    "squares": paths.squares_chart,
    "time_average": paths.time_average_chart,
    "sites_seen": paths.sites_seen_chart,
}


def _on_the_exponents(plotted: paths.PlottedPaths) -> str:
    """A sentence on how the paths' own exponents are fitted, and how far they scatter."""
    exponents = np.array([statistics.exponent for statistics in plotted.sample])
    exponents = exponents[np.isfinite(exponents)]
    if not len(exponents):
        return "The paths are too short for exponents of their own."
    least, greatest = (plain_number(max(1, lag), 2) for lag in plotted.question.fitted_lags)
    fitted = f"MSD ∝ Δ^(α) for {least} ≤ Δ ≤ {greatest}"
    if len(exponents) == 1:
        return f"{fitted}. One path's α is partly chance."
    return f"{fitted}; these {len(exponents)} paths have α from {exponents.min():.2f} to {exponents.max():.2f}."


@dataclass(frozen=True)
class Inspect(Analysis):
    title = "Inspect"
    tip = "Follow one walker through its whole path"

    path_plot: Literal["squares", "time_average", "sites_seen"] = "squares"

    def live_part(self, snapshot: Snapshot) -> object:
        """The parts of a snapshot that the page depends on.

        The displayed moment is left out, so that the chart is not redrawn for each step of a rewind.
        """
        inspection = snapshot.findings.inspection if snapshot.findings else None
        inspected = (inspection.walker, inspection.pinned) if inspection else None
        return snapshot.plotted_runs, snapshot.number, inspected, [survey.plots_made for survey in snapshot.surveys]

    def page(self, inputs: Inputs) -> Page:
        snapshot, findings = inputs.snapshot, inputs.snapshot.findings
        choice = Pick("", "What is plotted of each path", self.setter("path_plot"), self.path_plot, _NAMES)
        if not snapshot.surveys:
            return Page(controls=[[choice]])
        plotted = paths.plotted_paths(snapshot)
        notes = [_on_the_exponents(plotted)] if self.path_plot == "time_average" else []
        title = findings.path.medium.title if findings else ""
        return Page(controls=[[choice]], charts=[_CHARTS[self.path_plot](plotted)], notes=notes, title=title)
