"""The pyqtgraph items that draw a chart's series and reference lines."""

from typing import NamedTuple

import numpy as np
import pyqtgraph as pg

from sierpinski.engine.charts.chart import Chart, Mark, Series

CORNERS = {"upper left": (0, 0), "upper right": (1, 0), "lower left": (0, 1), "lower right": (1, 1)}
_LABEL_FLIPS_AT = 0.7  # of the width: a vertical mark past this has its label on the left


class SeriesItems(NamedTuple):
    """The pyqtgraph items that draw one series: its points or line, and its error bars."""

    data: pg.GraphicsObject
    error_bars: pg.ErrorBarItem

    def fill(self, series: Series) -> None:
        x, y = np.asarray(series.x, float), np.asarray(series.y, float)
        self.data.setData(x=x, y=y)
        if series.y_err is not None or series.x_err is not None:
            height = None if series.y_err is None else 2 * series.y_err
            width = None if series.x_err is None else 2 * series.x_err
            self.error_bars.setData(x=x, y=y, height=height, width=width)


class MarkItems(NamedTuple):
    """The pyqtgraph items that draw one reference line and its label."""

    line: pg.InfiniteLine
    label: pg.TextItem

    def place(self, mark: Mark, chart: Chart) -> None:
        (left, right), (bottom, top) = chart.x_range, chart.y_range
        self.line.setPos(mark.at)
        if mark.vertical:
            near_the_right = mark.at > left + _LABEL_FLIPS_AT * (right - left)
            self.label.setAnchor(CORNERS["lower right" if near_the_right else "lower left"])
            self.label.setPos(mark.at, bottom + mark.height * (top - bottom))
        else:
            self.label.setAnchor(CORNERS["upper right"])
            self.label.setPos(right, mark.at)


def have_the_same_data(series: Series, other: Series) -> bool:
    pairs = (series.x, other.x), (series.y, other.y), (series.y_err, other.y_err), (series.x_err, other.x_err)
    return all(
        np.array_equal(np.asarray(ours, float), np.asarray(theirs, float), equal_nan=True) for ours, theirs in pairs
    )
