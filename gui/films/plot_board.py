"""The Fit tab's readout and plots, off screen, for a film."""

import math

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QApplication,
    QVBoxLayout,
    QWidget,
)

from sierpinski.engine.charts.diffusion import fit_charts
from sierpinski.engine.simulation.simulation import Snapshot
from sierpinski.gui.plots.plot import PlotColumn
from sierpinski.gui.plots.readout import Readout
from sierpinski.gui.style.theme import Theme
from sierpinski.gui.widgets.layout import fill

_ROOM_AT_SCALE_1 = QSize(440, 560)
_MARGINS_TO_A_HEIGHT = 80


class PlotBoard(QWidget):
    """`diffusivity` is the medium's exact D_w, if it is known."""

    def __init__(self, theme: Theme, width: int, height: int, diffusivity: float | None) -> None:
        super().__init__()
        self._readout, self._plots, self._diffusivity = Readout(theme), PlotColumn(2, theme), diffusivity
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

    def show_snapshot(self, snapshot: Snapshot) -> None:
        if snapshot.runs != self._readout.runs:
            self._readout.show_runs(snapshot.runs)
            self._plots.show_charts(fit_charts(snapshot.runs, self._diffusivity))
            QApplication.processEvents()  # pyqtgraph lays itself out by posted events
        self._plots.set_cursor(math.log(snapshot.time) if snapshot.time else None)
