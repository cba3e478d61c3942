"""Stacks the plots of a page."""

import math
from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from sierpinski.engine.charts.chart import Chart
from sierpinski.gui.plots.plot import Plot
from sierpinski.gui.style.theme import Theme
from sierpinski.gui.widgets.layout import tight_column


class PlotColumn(QWidget):
    """A vertical stack of plots, one for each chart that it is given. It forwards their signals."""

    band_moved = Signal(float, float)
    clicked = Signal(float)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.plots: list[Plot] = []
        self._column = tight_column(self)
        self.restyle(theme, 1.0)

    @property
    def charts(self) -> list[Chart]:
        return [plot.chart for plot in self.plots if plot.chart and not plot.isHidden()]

    def _add_plot(self) -> None:
        plot = Plot(self._theme, self._scale, self)
        self.plots.append(plot)
        plot.band_moved.connect(self.band_moved)
        plot.clicked.connect(self.clicked)
        self._column.addWidget(plot)

    def show_charts(self, charts: Sequence[Chart]) -> None:
        """Show each chart in its own plot, adding plots as needed and hiding any that are left over."""
        while len(self.plots) < len(charts):
            self._add_plot()
        for index, plot in enumerate(self.plots):
            plot.setVisible(index < len(charts))
        for index, (plot, chart) in enumerate(zip(self.plots, charts, strict=False)):
            self._column.setStretch(index, round(10 * chart.height))  # stretches are whole numbers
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
