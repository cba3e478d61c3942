"""Charts, drawn by pyqtgraph."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QFontMetrics, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from sierpinski.engine.charts.chart import Chart, Series, Ticks, rich, round_ticks
from sierpinski.gui.theme import Theme, font

_CORNERS = {"upper left": (0, 0), "upper right": (1, 0), "lower left": (0, 1), "lower right": (1, 1)}
_KEYS = {"points": "●", "rings": "○", "line": "━", "thin": "━", "dashed": "╍"}


class Plot(pg.PlotWidget):
    """One chart. Items are kept and refilled for as long as the chart keeps its make-up."""

    band_moved = Signal(float, float)
    clicked = Signal(float)

    def __init__(self, theme: Theme, scale: float) -> None:
        super().__init__(enableMenu=False)
        self.chart: Chart | None = None
        self._theme, self._scale = theme, scale
        self._make_up: Any = None
        self._drawn: list[tuple[Any, Any]] = []
        self._marks: list[Any] = []
        self._ticks: list[Any] = [None, None]
        self._legend, self._legend_text = pg.TextItem(), ""
        self._legend.setParentItem(self.plotItem.vb)
        self._legend.setZValue(1000)
        self.band = pg.LinearRegionItem(swapMode="block")
        self.band.sigRegionChangeFinished.connect(lambda: self.band_moved.emit(*self.band.getRegion()))
        self.cursor_line = pg.InfiniteLine(angle=90)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFrameStyle(0)
        self.setMinimumHeight(90)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plotItem.vb.sigResized.connect(self._place_legend)
        self.restyle(theme, scale)

    def _pen(self, role: str, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> Any:
        """Always opaque: wide translucent pens are a hundred times slower (pyqtgraph 533)."""
        # Its pens are in device pixels. Off screen, for a film, those are the film's own.
        ratio = 1 if self.window().testAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen) else self.devicePixelRatioF()
        return pg.mkPen(self._theme.colour(role), width=width * ratio, style=style)

    def restyle(self, theme: Theme, scale: float) -> None:
        self._theme, self._scale, self._make_up = theme, scale, None
        self.setBackground(theme.colour("background"))
        self.plotItem.setContentsMargins(0, round(4 * scale), round(12 * scale), 0)
        for side in ("left", "bottom"):
            axis = self.getAxis(side)
            axis.setPen(self._pen("frame", max(1, round(scale))))
            axis.setTickPen(self._pen("frame", max(1, round(scale))))
            axis.enableAutoSIPrefix(False)  # it would rescale the label, but not our ticks
            axis.setTextPen(theme.colour("muted"))
            axis.setStyle(tickFont=font(13 * scale), tickLength=-round(5 * scale), tickAlpha=255, maxTextLevel=0)
            axis.setStyle(hideOverlappingLabels=False, textFillLimits=[(0, 2.0)], tickTextOffset=round(4 * scale))
        self.getAxis("bottom").setHeight(round(42 * scale))
        self._legend.fill = pg.mkBrush(theme.colour("background"))
        self.band.setBrush(theme.colour("accent", 0.07))
        self.band.setHoverBrush(theme.colour("accent", 0.12))
        for line in self.band.lines:
            line.setPen(self._pen("border", 2 * scale))
            line.setHoverPen(self._pen("accent", 4 * scale))
            line.setCursor(Qt.CursorShape.SizeHorCursor)
        self.cursor_line.setPen(self._pen("accent", 1.6 * scale))
        if self.chart:
            self.show_chart(self.chart)

    def _new_items(self, series: Series) -> tuple[Any, Any]:
        theme, scale, role = self._theme, self._scale, series.colour
        if series.style == "points":
            item = pg.ScatterPlotItem(size=7 * scale, pen=None, brush=theme.colour(role), antialias=True)
        elif series.style == "rings":
            item = pg.ScatterPlotItem(size=13 * scale, pen=self._pen(role, 2 * scale), brush=None, antialias=True)
        else:
            dashes = Qt.PenStyle.DashLine if series.style == "dashed" else Qt.PenStyle.SolidLine
            width = 1 if series.style == "thin" else 2 * scale
            item = pg.PlotCurveItem(pen=self._pen(role, width, dashes), antialias=True)
            item.setSegmentedLineMode("off")
        bars = pg.ErrorBarItem(x=np.zeros(0), y=np.zeros(0), pen=self._pen(role, 1.5 * scale))
        self.addItem(bars)
        self.addItem(item)
        return item, bars

    def _rebuild(self, chart: Chart) -> None:
        self.plotItem.clear()
        self._ticks, self._legend_text, size = [None, None], "", round(14 * self._scale)
        for side, label in (("bottom", chart.x_label), ("left", chart.y_label)):
            self.setLabel(side, rich(label), color=self._theme.hex["text"], **{"font-size": f"{size}px"})
        if chart.band:
            self.band.setZValue(-10)
            self.addItem(self.band)
        self._drawn = [self._new_items(series) for series in chart.series]
        self._marks = []
        for mark in chart.marks:
            pen = self._pen(mark.colour, 1.6 * self._scale, Qt.PenStyle.DotLine)
            line = pg.InfiniteLine(angle=90 * mark.vertical, pen=pen)
            text = f'<span style="color: {self._theme.hex[mark.colour]}; font-size: {size}px">{rich(mark.label)}</span>'
            label = pg.TextItem(html=text, fill=self._theme.colour("background") if mark.label else None)
            label.setZValue(10)
            self.addItem(line)
            self.addItem(label)
            self._marks.append((line, label))
        self.addItem(self.cursor_line)
        self.cursor_line.hide()

    def _set_ticks(self, chart: Chart) -> None:
        metrics = QFontMetrics(font(13 * self._scale))
        tall = max(2, int((self.height() - 46 * self._scale) / (30 * self._scale)))
        y: Ticks = round_ticks(*chart.y_range, tall) if chart.y_ticks is None else chart.y_ticks
        x: Ticks = round_ticks(*chart.x_range, 6) if chart.x_ticks is None else chart.x_ticks
        y = y[:: math.ceil(len(y) / (1.6 * tall)) or 1] if chart.y_label else y
        if [x, y] != self._ticks:
            self._ticks = [x, y]
            self.getAxis("bottom").setTicks([list(x)])
            self.getAxis("left").setTicks([list(y)])
            widest = max(metrics.horizontalAdvance(label) for label in ("0.00", *(label for _, label in y)))
            self.getAxis("left").setWidth(widest + round((34 if chart.y_label else 12) * self._scale))

    def _set_legend(self, chart: Chart) -> None:
        rows = [
            f'<span style="color: {self._theme.hex[s.colour]}">{_KEYS[s.style]} {rich(s.label)}</span>'
            for s in chart.series
            if s.label and chart.legend != "none"
        ]
        text = f'<div style="font-size: {round(13 * self._scale)}px">{"<br>".join(rows)}</div>'
        if text != self._legend_text:
            self._legend_text = text
            self._legend.setHtml(text)
            self._legend.setVisible(bool(rows))
        self._place_legend()

    def _place_legend(self) -> None:
        if self.chart and self.chart.legend != "none":
            x, y = _CORNERS[self.chart.legend]
            box = self.plotItem.vb.rect()
            self._legend.setAnchor((x, y))
            self._legend.setPos(x * box.width() + (6 - 8 * x) * self._scale, y * (box.height() - 4 * self._scale))

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        styles = [(series.style, series.colour) for series in chart.series]
        make_up = (chart.x_label, chart.y_label, bool(chart.band), styles, [(m.vertical, m.label) for m in chart.marks])
        if make_up != self._make_up:
            self._make_up = make_up
            self._rebuild(chart)
        for series, (item, bars) in zip(chart.series, self._drawn, strict=True):
            x, y = np.asarray(series.x, float), np.asarray(series.y, float)
            item.setData(x=x, y=y)
            if series.y_err is not None or series.x_err is not None:
                height, width = (None if error is None else 2 * error for error in (series.y_err, series.x_err))
                bars.setData(x=x, y=y, height=height, width=width)
        (left, right), (bottom, top) = chart.x_range, chart.y_range
        for mark, (line, label) in zip(chart.marks, self._marks, strict=True):
            line.setPos(mark.at)
            label.setAnchor((int(not mark.vertical or mark.at > 0.3 * left + 0.7 * right), int(mark.vertical)))
            label.setPos(*((mark.at, bottom + mark.height * (top - bottom)) if mark.vertical else (right, mark.at)))
        if chart.band and not (self.band.moving or any(line.moving for line in self.band.lines)):
            self.band.blockSignals(True)
            self.band.setBounds((0, right - 0.3))
            self.band.setRegion(chart.band)
            self.band.blockSignals(False)
        self.setRange(xRange=chart.x_range, yRange=chart.y_range, padding=0)
        self._set_ticks(chart)
        self._set_legend(chart)

    def set_cursor(self, x: float | None) -> None:
        """Moves only by a visible amount, since each move repaints the plot."""
        left, right = self.chart.x_range if self.chart else (0, 0)
        shown = x is not None and bool(left < x < right)
        if shown != self.cursor_line.isVisible():
            self.cursor_line.setVisible(shown)
        if shown and abs(x - self.cursor_line.value()) > 2 * (right - left) / self.width():
            self.cursor_line.setPos(x)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if chart := self.__dict__.get("chart"):  # pyqtgraph resizes before __init__ has finished
            self._set_ticks(chart)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self.clicked.emit(self.plotItem.vb.mapSceneToView(QPointF(self.mapToScene(event.position().toPoint()))).x())


class Plots(QWidget):
    """A column of charts."""

    def __init__(self, count: int, theme: Theme) -> None:
        super().__init__()
        self.plots = [Plot(theme, 1.0) for _ in range(count)]
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        for plot in self.plots:
            self._column.addWidget(plot)

    @property
    def charts(self) -> list[Chart]:
        return [plot.chart for plot in self.plots if plot.chart]

    def show_charts(self, charts: Sequence[Chart]) -> None:
        for index, (plot, chart) in enumerate(zip(self.plots, charts, strict=True)):
            self._column.setStretch(index, round(10 * chart.height))
            plot.show_chart(chart)

    def restyle(self, theme: Theme, scale: float) -> None:
        for plot in self.plots:
            plot.restyle(theme, scale)
