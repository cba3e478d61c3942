"""The main tab: the readout and the running fit."""

import math
import time

import numpy as np

from sierpinski.engine.analysis.fit import FEWEST_POINTS
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.chart import Figure
from sierpinski.engine.charts.fit import FitPlot
from sierpinski.engine.charts.fit_headline import headline_at_a_desk, headline_for_an_audience
from sierpinski.engine.exact.curve import ExactCurve
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.gui.plots.readout import Readout
from sierpinski.gui.state.model import Model
from sierpinski.gui.state.studies import Study, comparison_study, exact_curve_study
from sierpinski.gui.tabs.base import Tab
from sierpinski.gui.widgets.inputs import (
    set_tip,
)
from sierpinski.gui.widgets.layout import fill

_JOB_BAR_MARGINS = (12, 4, 8, 0)
_CURSOR_SECONDS = 0.1
_CURSOR_PATIENCE_SECONDS = 0.3  # more, rather than lengthen a frame that is already late


class FitTab(Tab):
    title = "Fit"
    tip = "⟨R²⟩ against time, and the running fit"

    def __init__(self, model: Model) -> None:
        super().__init__(model, plot_count=2)
        self.readout = Readout(model.theme)
        self._next_cursor_move = 0.0
        self.column.setContentsMargins(0, 0, 0, 4)
        self.column.setSpacing(0)
        self.job_bar.setContentsMargins(*_JOB_BAR_MARGINS)
        fill(self.column, self.readout, self.plots, self.job_bar, growing=self.plots)
        for plot in self.plots.plots:
            plot.band_moved.connect(self._move_window)
            set_tip(plot, "Drag the shaded fit window or its edges. The bright line is the scene's time.")

    def _move_window(self, left: float, right: float) -> None:
        """The edges are in ln t. They snap to points, and keep enough of them between."""
        lags = schedule_for(self.model.experiment.settings.horizon).lags
        first, last = (int(abs(np.log(lags) - edge).argmin()) for edge in (left, right))
        first = min(first, len(lags) - FEWEST_POINTS)
        last = max(last, first + FEWEST_POINTS - 1)
        self.model.change_experiment(window=(float(lags[first]), float(lags[last])))
        self.refresh_soon()

    def depends_on(self, run: Run) -> object:
        view = self.model.view
        return self.model.runs, view.kept, view.ripple, view.panel, self.model.diffusivity

    def study(self) -> Study[ExactCurve] | None:
        return exact_curve_study(self.model.runs[0].settings) if self.model.view.exact and self.model.runs else None

    def studies(self) -> list[Study[object] | None]:
        return [self.study(), comparison_study(self.model.view)]

    def refresh(self, run: Run) -> None:
        plot, panel = self.plot(), self.model.view.panel
        if self.model.presenting:
            plot = plot.only_as_in(panel)
        headline = headline_for_an_audience(plot) if self.model.presenting else headline_at_a_desk(plot)
        self.readout.show_headline(headline, self.model.presenting)
        self.plots.show_charts([plot.for_an_audience(panel)] if self.model.presenting else plot.charts())

    def plot(self) -> FitPlot:
        model = self.model
        kept = (*(model.studies.result(comparison_study(model.view)) or ()), *model.view.kept)
        return FitPlot(model.runs, kept, model.diffusivity, model.studies.result(self.study()), model.view.ripple)

    def figure(self, panels: str) -> Figure:
        return self.plot().figure(panels)

    def each_tick(self, seconds: float) -> None:
        frame, now = self.model.frame(), time.perf_counter()
        patience = _CURSOR_PATIENCE_SECONDS if self.model.timer.is_late else 0
        if frame and now >= self._next_cursor_move + patience:
            self._next_cursor_move = now + _CURSOR_SECONDS
            is_on_the_axis = frame.time > 0 and frame.snapshot.experiment.settings.clock == "time"
            self.plots.set_cursor(math.log(frame.time) if is_on_the_axis else None)

    def restyle(self, scale: float) -> None:
        super().restyle(scale)
        self.readout.restyle(self.model.theme, scale)
