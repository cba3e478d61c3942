"""Draws one chart with pyqtgraph. Lengths and font sizes are in pixels at scale 1."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFontMetrics, QMouseEvent, QPen
from PySide6.QtWidgets import QGraphicsTextItem, QSizePolicy, QWidget

from sierpinski.engine.charts.chart import (
    Chart,
    Mark,
    Series,
    Ticks,
    at_one_scale,
    rich,
    round_ticks,
    y_range_clear_of_legend,
)
from sierpinski.gui.plots.end_labels import EndLabels, margin_for
from sierpinski.gui.plots.items import CORNERS, MarkItems, SeriesItems, have_the_same_data
from sierpinski.gui.style.rich_text import coloured
from sierpinski.gui.style.theme import Theme, font
from sierpinski.gui.widgets.inputs import set_tip

_LEGEND_SYMBOLS = {"points": "●", "rings": "○", "line": "━", "thin": "━", "dashed": "╍"}
_LEGEND_LEFT, _LEGEND_RIGHT, _LEGEND_BOTTOM = 6, 2, 4  # its distance from each edge
_SMALLEST_TYPE, _SMALL_TYPE, _LABEL_TYPE = 8, 13, 14
_LOWEST_PLOT = 90
_TOP_MARGIN, _RIGHT_MARGIN, _BOTTOM_AXIS = 4, 12, 42
_SHARED_AXIS, _TOP_AXIS = 8, 22  # the heights of a bottom axis with no labels, and of one along the top
_LEFT_MARGIN = 4
_FINE_RANGE = 0.1  # a narrower y axis may need three decimals
_LEFT_AXIS_WITH_LABEL, _LEFT_AXIS_BARE = 34, 12  # besides its widest number
_TICK_LENGTH, _TICK_TEXT_GAP = 5, 4
_MOST_X_TICKS, _X_TICK_SPACING, _Y_TICK_SPACING = 6, 34, 24
_MOST_CROWDING = 1.6  # a chart's own y ticks are thinned once they are this many times denser than that
_POINT, _RING, _HEAD = 7, 13, 11  # diameters
_LINE, _ERROR_BAR, _MARKER_LINE, _HOVERED_EDGE = 2, 1.5, 1.6, 4  # widths
_THIN_LINE = 1.0  # in whole pixels, since a one-pixel pen is by far the fastest
_BAND_ALPHA, _HOVERED_BAND_ALPHA = 0.07, 0.12
_BAND_CLEARANCE = 0.3  # in ln t, from the right edge, where the walks end
_BEHIND_ALL, _OVER_DATA, _OVER_ALL = -10, 10, 1000  # z values


def _ticks_to_leave_room_for(stack: Sequence[Chart]) -> list[str]:
    """Labels as wide as any on the y axes of stacked charts. All leave room for them, so that their axes line up."""
    is_fine = any(np.ptp(chart.y_range) < _FINE_RANGE for chart in stack)
    return ["0.000" if is_fine else "0.00", *(text for chart in stack for _, text in chart.y_ticks or ())]


def _structure(chart: Chart) -> tuple[object, ...]:
    """A key for everything in a chart except its data. The plot's items can be reused while it stays the same."""
    styles = [(series.style, series.colour) for series in chart.series]
    marks = [(mark.vertical, mark.label) for mark in chart.marks]
    axes = chart.shares_x_axis, chart.shares_y_axis, chart.is_a_picture, bool(chart.top_ticks)
    return chart.title, chart.x_label, chart.y_label, chart.band is None, axes, styles, marks


class Plot(pg.PlotWidget):
    """A widget that draws one chart. The band is the fit window, and the cursor a vertical line at the scene's time."""

    band_moved = Signal(float, float)  # its left and right edge
    clicked = Signal(float)  # x
    chart: Chart | None = None  # here, since pyqtgraph resizes before __init__ has finished

    def __init__(self, theme: Theme, scale: float, parent: QWidget) -> None:
        super().__init__(parent, enableMenu=False)
        self._built_for: tuple[object, ...] | None = None
        self._series_items: list[SeriesItems] = []
        self._mark_items: list[MarkItems] = []
        self._ticks: tuple[Ticks, Ticks, Ticks] | None = None
        self._y_label_pixels, self._margins = 0, (0, 0)
        self._stack: Sequence[Chart] = ()
        self.end_labels = EndLabels(self.plotItem)
        self._legend, self._legend_html = pg.TextItem(), ""
        self._legend_width = 0  # unwrapped
        self._legend.setParentItem(self.plotItem.vb)
        self._legend.setZValue(_OVER_ALL)
        self._title = QGraphicsTextItem(self.plotItem)
        self._title.document().setDocumentMargin(0)
        self.band = pg.LinearRegionItem(swapMode="block")
        self.band.setZValue(_BEHIND_ALL)
        self.band.sigRegionChangeFinished.connect(lambda: self.band_moved.emit(*self.band.getRegion()))
        self.cursor_line = pg.InfiniteLine(angle=90)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFrameStyle(0)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plotItem.setMinimumSize(1, 1)  # or a passing need for more room would leave it larger than the widget
        self.plotItem.vb.sigResized.connect(self._fit_to_size)
        self.restyle(theme, scale)

    def _pixels(self, length: float) -> int:
        return round(length * self._scale)

    def _pen(self, role: str, pixels: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
        """A pen in a theme colour. It is always opaque: wide translucent pens are 100 times slower (pyqtgraph 533)."""
        # pyqtgraph's pens are in device pixels. Off screen, for a film, those are the film's own.
        off_screen = self.window().testAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        ratio = 1 if off_screen else self.devicePixelRatioF()
        return pg.mkPen(self._theme.colour(role), width=pixels * ratio, style=style)

    def _restyle_axis(self, axis: pg.AxisItem) -> None:
        pen = self._pen("frame", max(1, self._pixels(1)))
        axis.setPen(pen)
        axis.setTickPen(pen)
        axis.enableAutoSIPrefix(False)  # it would rescale the label, but not our ticks
        axis.setTextPen(self._theme.colour("muted"))
        axis.setStyle(
            tickFont=font(_SMALL_TYPE * self._scale),
            tickLength=-self._pixels(_TICK_LENGTH),
            tickTextOffset=self._pixels(_TICK_TEXT_GAP),
            tickAlpha=255,
            maxTextLevel=0,
            hideOverlappingLabels=False,
            textFillLimits=[(0, 2.0)],
        )

    def restyle(self, theme: Theme, scale: float) -> None:
        self._theme, self._scale, self._built_for = theme, scale, None
        self.setMinimumHeight(round(_LOWEST_PLOT * min(1.0, scale)))
        self.setBackground(theme.colour("background"))
        for side in ("left", "bottom", "top"):
            self._restyle_axis(self.getAxis(side))
        self._legend.fill = pg.mkBrush(theme.colour("background"))
        self.band.setBrush(theme.colour("accent", _BAND_ALPHA))
        self.band.setHoverBrush(theme.colour("accent", _HOVERED_BAND_ALPHA))
        for edge in self.band.lines:
            edge.setPen(self._pen("border", _LINE * scale))
            edge.setHoverPen(self._pen("accent", _HOVERED_EDGE * scale))
            edge.setCursor(Qt.CursorShape.SizeHorCursor)
        self.cursor_line.setPen(self._pen("accent", _MARKER_LINE * scale))
        if self.chart:
            self.show_chart(self.chart, self._stack)

    # Building the items

    def _add_series(self, series: Series) -> SeriesItems:
        scale, role = self._scale, series.colour
        if series.style == "points":
            data = pg.ScatterPlotItem(size=_POINT * scale, pen=None, brush=self._theme.colour(role), antialias=True)
        elif series.style == "head":
            outline = self._pen("background", _ERROR_BAR * scale)
            data = pg.ScatterPlotItem(size=_HEAD * scale, pen=outline, brush=self._theme.colour(role), antialias=True)
        elif series.style == "rings":
            data = pg.ScatterPlotItem(
                size=_RING * scale, pen=self._pen(role, _LINE * scale), brush=None, antialias=True
            )
        else:
            dashes = Qt.PenStyle.DashLine if series.style == "dashed" else Qt.PenStyle.SolidLine
            width = max(1, int(_THIN_LINE * scale)) if series.style == "thin" else _LINE * scale
            data = pg.PlotCurveItem(pen=self._pen(role, width, dashes), antialias=True, connect="finite")
            data.setSegmentedLineMode("off")
        error_bars = pg.ErrorBarItem(x=np.zeros(0), y=np.zeros(0), pen=self._pen(role, _ERROR_BAR * scale))
        self.addItem(error_bars)
        self.addItem(data)
        return SeriesItems(data, error_bars)

    def _add_mark(self, mark: Mark) -> MarkItems:
        pen = self._pen(mark.colour, _MARKER_LINE * self._scale, Qt.PenStyle.DotLine)
        line = pg.InfiniteLine(angle=90 if mark.vertical else 0, pen=pen)
        style = f"color: {self._theme.hex(mark.colour)}; font-size: {self._pixels(_LABEL_TYPE)}px"
        backing = self._theme.colour("background") if mark.label else None
        label = pg.TextItem(html=f'<span style="{style}">{rich(mark.label)}</span>', fill=backing)
        label.setZValue(_OVER_DATA)
        self.addItem(line)
        self.addItem(label)
        return MarkItems(line, label)

    def _set_title(self, chart: Chart) -> None:
        self._title.setVisible(bool(chart.title))
        if chart.title:
            words = coloured(chart.title, self._theme, chart.series[0].colour)
            style = f"font-size: {self._pixels(_LABEL_TYPE)}px; font-weight: bold"
            self._title.setHtml(f'<div align="center" style="{style}">{words}</div>')

    def _place_title(self, chart: Chart) -> int:
        """Centre any title above the axes, and return its height in pixels."""
        if not chart.title:
            return 0
        self._title.setTextWidth(self.width())
        return math.ceil(self._title.boundingRect().height())

    def _rebuild(self, chart: Chart) -> None:
        self.plotItem.clear()
        self._built_for, self._ticks, self._legend_html = _structure(chart), None, ""
        self._y_label_pixels, self._margins = 0, (0, 0)
        self.setLabel("bottom", rich(chart.x_label), **self._label_style(self._pixels(_LABEL_TYPE)))
        self._set_title(chart)
        self.getAxis("left").setStyle(showValues=not chart.shares_y_axis)
        for side in ("left", "bottom"):
            self.showAxis(side, not chart.is_a_picture)
        self.getAxis("bottom").setStyle(showValues=not chart.shares_x_axis)
        self.getAxis("bottom").setHeight(
            self._pixels(_SHARED_AXIS if chart.shares_x_axis or chart.is_a_picture else _BOTTOM_AXIS)
        )
        self.showAxis("top", bool(chart.top_ticks))
        self.getAxis("top").setHeight(self._pixels(_TOP_AXIS) if chart.top_ticks else 0)
        set_tip(self, "Drag the shaded band, or its edges, to change the fit window." if chart.band else "")
        if chart.band:
            self.addItem(self.band)
        self._series_items = [self._add_series(series) for series in chart.series]
        self._mark_items = [self._add_mark(mark) for mark in chart.marks]
        self.addItem(self.cursor_line)
        self.cursor_line.hide()

    # Filling the items with data

    def show_chart(self, chart: Chart, stack: Sequence[Chart] = ()) -> None:
        """Draw a chart. If it shares its x axis, `stack` is all the charts that do."""
        earlier, self.chart, self._stack = self.chart, chart, stack
        if _structure(chart) != self._built_for:
            earlier = None
            self._rebuild(chart)
        for index, series in enumerate(chart.series):
            if earlier is None or not have_the_same_data(series, earlier.series[index]):
                self._series_items[index].fill(series)
        self._place_band(chart)
        self._set_legend(chart)
        self._fit_to_size()

    def _fit_to_size(self) -> None:
        """Update everything that depends on the plot's size: the legend, axis ranges, marks, ticks and y label."""
        if self.chart is None:
            return
        self._set_margins(self.chart)
        chart, box = self.chart, self.plotItem.vb.rect()
        if self._legend.isVisible() and not box.isEmpty():
            self._place_legend(chart)
            size = self._legend.textItem.boundingRect()
            width = (size.width() + _LEGEND_LEFT * self._scale) / box.width()
            chart = replace(chart, y_range=y_range_clear_of_legend(chart, width, size.height() / box.height()))
        if chart.is_a_picture and not box.isEmpty():
            chart = at_one_scale(chart, box.width() / box.height())
        if not np.array_equal(self.viewRange(), [chart.x_range, chart.y_range]):  # setting it repaints everything
            self.setRange(xRange=chart.x_range, yRange=chart.y_range, padding=0)
        for mark, mark_items in zip(chart.marks, self._mark_items, strict=True):
            mark_items.place(mark, chart)
        self._set_ticks(chart)
        self._set_y_label(chart, box.height())
        self.end_labels.place(chart, self._theme, self._scale)

    def _set_margins(self, chart: Chart) -> None:
        right = round(max(_RIGHT_MARGIN * self._scale, margin_for(self._stack or [chart], self.width(), self._scale)))
        top = self._pixels(_TOP_MARGIN) + self._place_title(chart)
        if (top, right) != self._margins:
            self._margins = top, right
            self.plotItem.layout.setContentsMargins(self._pixels(_LEFT_MARGIN), top, right, 0)

    def _label_style(self, pixels: int) -> dict[str, str]:
        return {"color": self._theme.hex("text"), "font-size": f"{pixels}px"}

    def _set_y_label(self, chart: Chart, room: float) -> None:
        """Set the y axis's label, shrinking its font if it would be longer than the axis."""
        pixels = self._pixels(_LABEL_TYPE)
        length = QFontMetrics(font(pixels)).horizontalAdvance(chart.y_label)
        pixels = max(_SMALLEST_TYPE, min(pixels, int(pixels * room / max(1, length))))
        if pixels != self._y_label_pixels and not chart.is_a_picture:
            self._y_label_pixels = pixels
            self.setLabel("left", rich(chart.y_label), **self._label_style(pixels))
            self.getAxis("left").resizeEvent()  # which centres the label again

    def _place_band(self, chart: Chart) -> None:
        being_dragged = self.band.moving or any(edge.moving for edge in self.band.lines)
        if chart.band and not being_dragged:
            self.band.blockSignals(True)
            self.band.setBounds((0, chart.x_range[1] - _BAND_CLEARANCE))
            self.band.setRegion(chart.band)
            self.band.blockSignals(False)

    def _set_ticks(self, chart: Chart) -> None:
        axis_length = self.plotItem.vb.height()
        room = max(2, int(axis_length / (_Y_TICK_SPACING * self._scale)))
        x = round_ticks(*chart.x_range, _MOST_X_TICKS) if chart.x_ticks is None else chart.x_ticks
        y = round_ticks(*chart.y_range, room) if chart.y_ticks is None else chart.y_ticks
        if (chart.y_label or chart.shares_y_axis) and y:  # otherwise the ticks are names, and all are needed
            y = y[:: math.ceil(len(y) / (_MOST_CROWDING * room))]
        tick_share = _X_TICK_SPACING * self._scale / max(1, self.plotItem.vb.width())
        x = x[:: math.ceil(max(1, len(x)) * tick_share)]
        top = chart.top_ticks[:: math.ceil(max(1, len(chart.top_ticks)) * tick_share)]
        self._make_room_for_y_ticks(chart, y)
        if (x, y, top) == self._ticks:
            return
        self._ticks = x, y, top
        self.getAxis("top").setTicks([list(top)])
        self.getAxis("bottom").setTicks([list(x)])
        self.getAxis("left").setTicks([list(y)])

    def _make_room_for_y_ticks(self, chart: Chart, y: Ticks) -> None:
        metrics = QFontMetrics(font(_SMALL_TYPE * self._scale))
        texts = _ticks_to_leave_room_for(self._stack) if self._stack else ["0.00", *(text for _, text in y)]
        widest = max(map(metrics.horizontalAdvance, texts))
        besides = _LEFT_AXIS_WITH_LABEL if chart.y_label else _LEFT_AXIS_BARE
        width = (
            self._pixels(_SHARED_AXIS) if chart.shares_y_axis or chart.is_a_picture else widest + self._pixels(besides)
        )
        if width != self.getAxis("left").fixedWidth:
            self.getAxis("left").setWidth(width)

    def _set_legend(self, chart: Chart) -> None:
        rows = [
            coloured(f"{_LEGEND_SYMBOLS[series.style]} {series.label}", self._theme, series.colour)
            for series in chart.series
            if series.label and chart.legend in CORNERS
        ]
        html = f'<div style="font-size: {self._pixels(_SMALL_TYPE)}px">{"<br>".join(rows)}</div>'
        if html != self._legend_html:
            self._legend_html = html
            self._legend.setTextWidth(-1)
            self._legend.setHtml(html)
            self._legend_width = math.ceil(self._legend.textItem.boundingRect().width())
            self._legend.setVisible(bool(rows))

    def _place_legend(self, chart: Chart) -> None:
        """Put the legend in its corner, wrapping its text if it is too wide for the plot."""
        on_the_right, at_the_bottom = corner = CORNERS[chart.legend]
        box = self.plotItem.vb.rect()
        room = box.width() - (_LEGEND_LEFT + _LEGEND_RIGHT) * self._scale
        self._legend.setTextWidth(min(room, self._legend_width))
        x = box.width() - _LEGEND_RIGHT * self._scale if on_the_right else _LEGEND_LEFT * self._scale
        y = box.height() - _LEGEND_BOTTOM * self._scale if at_the_bottom else 0
        self._legend.setAnchor(corner)
        self._legend.setPos(x, y)

    def set_cursor(self, x: float | None) -> None:
        """Move the vertical time cursor to `x`, or hide it with None.

        Moves of under two pixels are skipped, since each one repaints the plot.
        """
        left, right = self.chart.x_range if self.chart else (0, 0)
        in_view = x is not None and bool(left < x < right)
        if in_view != self.cursor_line.isVisible():
            self.cursor_line.setVisible(in_view)
        if in_view and abs(x - self.cursor_line.value()) > 2 * (right - left) / self.width():
            self.cursor_line.setPos(x)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        in_scene = self.mapToScene(event.position().toPoint())
        self.clicked.emit(self.plotItem.vb.mapSceneToView(in_scene).x())
