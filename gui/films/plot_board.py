"""A tab's plots, off screen, for a film."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QApplication,
    QVBoxLayout,
    QWidget,
)

from sierpinski.engine.analysis.kept import quotable_d_w
from sierpinski.engine.charts.chart import Chart
from sierpinski.engine.charts.diffusion import earlier_chart
from sierpinski.engine.charts.fit import FitPlot
from sierpinski.engine.charts.fit_headline import headline_at_a_desk
from sierpinski.engine.charts.walker import walker_chart
from sierpinski.engine.jobs import ignore_progress
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.simulation.simulation import Snapshot
from sierpinski.engine.transport.scaling import quick_diffusivity
from sierpinski.gui.films.tab_charts import worked_out
from sierpinski.gui.plots.plot import PlotColumn
from sierpinski.gui.plots.readout import Readout
from sierpinski.gui.state.studies import QUICK_UNKNOWNS, asymptote_study, comparison_study, exact_curve_study
from sierpinski.gui.style.theme import Theme
from sierpinski.gui.widgets.layout import fill

_ROOM_AT_SCALE_1 = QSize(440, 560)
_MARGINS_TO_A_HEIGHT = 80
_LIVE_TABS, _TABS_AGAINST_TIME = ("fit", "inspect", "exponents"), ("fit", "inspect")


class PlotBoard(QWidget):
    """`charts` are the open tab's, if there is a window. They are used if that tab shows the result of a study."""

    def __init__(self, scene: Scene, theme: Theme, width: int, height: int, charts: Sequence[Chart] | None) -> None:
        super().__init__()
        self._view, medium = scene.view, scene.experiment.medium
        self._readout, self._plots = Readout(theme), PlotColumn(2 if scene.view.plot == "fit" else 1, theme)
        is_wanted = scene.view.plot == "fit" and asymptote_study(medium)
        self._diffusivity = quick_diffusivity(medium, QUICK_UNKNOWNS) if is_wanted else None
        study = exact_curve_study(scene.experiment.settings) if scene.view.plot == "fit" and scene.view.exact else None
        self._exact = study.work(progress=ignore_progress) if study else None
        others = comparison_study(scene.view)
        self._kept = (*(others.work(progress=ignore_progress) if others else ()), *scene.view.kept)
        self._runs: tuple[object, ...] = ()
        self._still_charts: Sequence[Chart] = ()
        if scene.view.plot not in _LIVE_TABS:
            self._still_charts = charts or [worked_out(scene)]
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, height // _MARGINS_TO_A_HEIGHT)
        fill(column, self._readout, self._plots, growing=self._plots)
        scale = min(width / _ROOM_AT_SCALE_1.width(), height / _ROOM_AT_SCALE_1.height())
        self._readout.restyle(theme, scale)
        self._plots.restyle(theme, scale)
        for plot in self._plots.plots:
            plot.setMinimumHeight(0)
        self.setFixedSize(width, height)
        self.show()

    def _charts(self, snapshot: Snapshot, plot: FitPlot) -> Sequence[Chart]:
        run = snapshot.runs[0]
        if self._view.plot == "inspect":
            return [walker_chart(snapshot)]
        if self._view.plot == "exponents":
            return [earlier_chart(run.settings.medium, quotable_d_w(run))]
        return self._still_charts or plot.charts()

    def show_snapshot(self, snapshot: Snapshot) -> None:
        if snapshot.runs != self._runs or self._view.plot == "inspect":
            kept = self._kept if self._view.plot == "fit" else ()
            plot = FitPlot(snapshot.runs, kept, self._diffusivity, self._exact, self._view.ripple)
            self._runs = snapshot.runs
            self._readout.show_headline(headline_at_a_desk(plot))
            self._plots.show_charts(self._charts(snapshot, plot))
            QApplication.processEvents()  # pyqtgraph lays itself out by posted events
        if self._view.plot in _TABS_AGAINST_TIME:
            self._plots.set_cursor(math.log(snapshot.time) if snapshot.time else None)
