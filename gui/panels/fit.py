"""The main tab: the readout and the running fit."""

import math
import time
from typing import Any

import numpy as np

from sierpinski.engine.analysis.fit import FEWEST_POINTS
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.diffusion import fit_charts
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.gui.model import Model
from sierpinski.gui.panels.panel import Panel
from sierpinski.gui.panels.readout import Readout


class FitPanel(Panel):
    key, title, tip = "fit", "Fit", "⟨R²⟩ against time, and the running fit"

    def __init__(self, model: Model) -> None:
        super().__init__(model, plots=2)
        self.readout, self._cursor_due = Readout(model.theme), 0.0
        self.column.setContentsMargins(0, 0, 0, 4)
        self.column.setSpacing(0)
        self.column.addWidget(self.readout)
        self.column.addWidget(self.plots, 1)
        for plot in self.plots.plots:
            plot.band_moved.connect(self._move_window)
            plot.setToolTip("<p>Drag the shaded fit window or its edges. The bright line is the scene's time.</p>")

    def _move_window(self, left: float, right: float) -> None:
        """Its edges snap to points, and it keeps enough of them."""
        lags = schedule_for(self.model.experiment.settings.horizon).lags
        first, last = (int(abs(np.log(lags) - edge).argmin()) for edge in (left, right))
        first = min(first, len(lags) - FEWEST_POINTS)
        self.model.change(window=(float(lags[first]), float(lags[max(last, first + FEWEST_POINTS - 1)])))
        self.redraw()

    def depends_on(self, run: Run) -> Any:
        return self.model.runs, self.model.diffusivity

    def refresh(self, run: Run, result: Any) -> None:
        self.readout.show_runs(self.model.runs)
        self.plots.show_charts(fit_charts(self.model.runs, self.model.diffusivity))

    def each_tick(self, seconds: float) -> None:
        snapshot, now = self.model.snapshot, time.perf_counter()
        if snapshot and now >= self._cursor_due + 0.3 * self.model.tick_is_slow:
            self._cursor_due = now + 0.1
            timed = snapshot.time > 0 and snapshot.experiment.settings.clock == "time"
            for plot in self.plots.plots:
                plot.set_cursor(math.log(snapshot.time) if timed else None)

    def restyle(self, scale: float, presenting: bool) -> None:
        super().restyle(scale, presenting)
        self.readout.restyle(self.model.theme, scale)
