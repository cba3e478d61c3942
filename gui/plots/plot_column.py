"""Lays out the plots of a page."""

import math
from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from sierpinski.engine.charts.chart import Chart, grid_places
from sierpinski.gui.plots.plot import Plot
from sierpinski.gui.style.theme import Theme

_FIRST_COLUMN, _OTHER_COLUMNS = 13, 10  # their relative widths. The first has the y axis's labels too.


class PlotColumn(QWidget):
    """A plot for each chart that it is given, in one column or several. It forwards their signals."""

    band_moved = Signal(float, float)
    clicked = Signal(float)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.plots: list[Plot] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(0)
        self._placed_for: object = None
        self.restyle(theme, 1.0)

    @property
    def charts(self) -> list[Chart]:
        return [plot.chart for plot in self.plots if plot.chart and not plot.isHidden()]

    def _add_plot(self) -> None:
        plot = Plot(self._theme, self._scale, self)
        self.plots.append(plot)
        plot.band_moved.connect(self.band_moved)
        plot.clicked.connect(self.clicked)

    def _place(self, charts: Sequence[Chart]) -> None:
        for row in range(self._grid.rowCount()):
            self._grid.setRowStretch(row, 0)
        for column in range(self._grid.columnCount()):
            self._grid.setColumnStretch(column, 0)
        for plot, chart, (row, column) in zip(self.plots, charts, grid_places(charts), strict=False):
            self._grid.removeWidget(plot)
            self._grid.addWidget(plot, row, column)
            self._grid.setRowStretch(row, round(10 * chart.height))  # stretches are whole numbers
            self._grid.setColumnStretch(column, _OTHER_COLUMNS if column else _FIRST_COLUMN)

    def show_charts(self, charts: Sequence[Chart]) -> None:
        """Show each chart in its own plot, adding plots as needed and hiding any that are left over."""
        while len(self.plots) < len(charts):
            self._add_plot()
        for index, plot in enumerate(self.plots):
            plot.setVisible(index < len(charts))
        if (places := [(chart.column, chart.height) for chart in charts]) != self._placed_for:
            self._placed_for = places
            self._place(charts)
        for plot, chart in zip(self.plots, charts, strict=False):
            plot.show_chart(chart, stack=charts if charts[0].shares_x_axis else ())

    def mark_time(self, t: float) -> None:
        """Draw a vertical line at the scene's time, on each chart that shows time."""
        for plot in self.plots:
            since = t - plot.chart.time_origin if plot.chart and plot.chart.shows_the_time else 0.0
            plot.set_cursor(math.log(since) if since > 0 else None)

    def restyle(self, theme: Theme, scale: float) -> None:
        self._theme, self._scale = theme, scale
        for plot in self.plots:
            plot.restyle(theme, scale)
