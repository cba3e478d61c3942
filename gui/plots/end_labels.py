"""The labels at the ends of a plot's curves. Lengths and font sizes are in pixels at scale 1."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QFontMetricsF, QTextOption

from sierpinski.engine.charts.chart import Chart
from sierpinski.engine.charts.end_labels import EndLabel, label_x, labelled_ends, spread_apart
from sierpinski.gui.style.rich_text import coloured
from sierpinski.gui.style.theme import Theme, font

_TYPE, _SMALLEST_TYPE, _GAP = 13, 10, 7
_BACKING_ALPHA = 0.8  # so that a curve that runs on behind a label does not strike it out
_SLACK = 3  # so that rounding never breaks the longest word
_NARROWEST, _WIDEST, _USUAL_SHARE = 64, 130, 0.14  # of the margin that they stand in; the last is of the plot's width
_HEAD_LABEL_DROP = 0.45  # of its height. A head's label hangs below it, clear of the lines that it follows.


def _kept_together(label: str) -> str:
    """The label with no place to wrap inside an equation, such as p = 0.7."""
    return label.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")


def margin_for(charts: Sequence[Chart], plot_width: float, scale: float) -> float:
    """The width of the right margin that these charts' end labels need, if they wrap at spaces. 0 if there are none."""
    if not any(chart.legend == "ends" for chart in charts):
        return 0.0
    metrics = QFontMetricsF(font(_TYPE * scale))
    labels = [_kept_together(series.label) for chart in charts for series in chart.series if series.style != "head"]
    longest = max((metrics.horizontalAdvance(word) for label in labels for word in label.split(" ")), default=0.0)
    return max(_NARROWEST * scale, _USUAL_SHARE * plot_width, min(longest + (_GAP + _SLACK) * scale, _WIDEST * scale))


def _wrapping_only_at_spaces() -> QTextOption:
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WordWrap)
    return option


class EndLabels:
    """Keeps one text item for each labelled curve of a plot. They may reach past the axes into the right margin."""

    def __init__(self, plot: pg.PlotItem) -> None:
        self._plot = plot
        self._items: list[pg.TextItem] = []
        self._shown: list[tuple[str, int]] = []  # each item's HTML, and the width that it wraps at
        self._sized_for: object = None
        self._type_size = _TYPE

    def _item(self, index: int, html: str, room: int) -> pg.TextItem:
        if index == len(self._items):
            item = pg.TextItem(anchor=(0, 0.5), ensureInBounds=False)
            item.textItem.document().setDocumentMargin(0)
            item.textItem.document().setDefaultTextOption(_wrapping_only_at_spaces())
            item.setParentItem(self._plot)
            self._items.append(item)
            self._shown.append(("", 0))
        item = self._items[index]
        if self._shown[index] != (html, room):
            self._shown[index] = html, room
            item.setTextWidth(-1)
            item.setHtml(html)
            item.setTextWidth(min(room, item.textItem.boundingRect().width() + 1))
        return item

    @property
    def in_view(self) -> list[pg.TextItem]:
        return [item for item in self._items if item.isVisible()]

    def _lay_out(self, chart: Chart, theme: Theme, scale: float, type_size: int) -> bool:
        """Place the labels in type of this size, hiding any that there is no room for. Returns whether all fit."""
        axes, whole = self._plot.vb.geometry(), self._plot.geometry()
        boxes = []
        for index, series in enumerate(labelled_ends(chart)):
            left = np.interp(label_x(series, chart), chart.x_range, (axes.left(), axes.right())) + _GAP * scale
            middle = np.interp(series.y[-1], chart.y_range, (axes.bottom(), axes.top()))
            text = coloured(_kept_together(series.label), theme, series.colour)
            html = f'<div style="font-size: {round(type_size * scale)}px">{text}</div>'
            item = self._item(index, html, room=int(min(whole.width() - left, 2 * _WIDEST * scale)))
            item.fill = pg.mkBrush(theme.colour("background", _BACKING_ALPHA))
            size = item.textItem.boundingRect()
            drop = _HEAD_LABEL_DROP * size.height() if series.style == "head" else 0.0
            boxes.append(EndLabel(float(left), float(middle) + drop, size.width(), size.height()))
        middles = spread_apart(boxes, axes.top(), axes.bottom())
        for item, box, middle in zip(self._items, boxes, middles, strict=False):
            item.setPos(round(box.left), round(middle))
            item.setVisible(middle + box.height / 2 <= axes.bottom() + 1)
        for item in self._items[len(boxes) :]:
            item.hide()
        return len(self.in_view) == len(boxes)

    def place(self, chart: Chart, theme: Theme, scale: float) -> None:
        """Label the chart's curves. In a low plot with many curves, the type is smaller."""
        crowding = len(labelled_ends(chart)), self._plot.vb.geometry().size(), scale
        if crowding != self._sized_for:
            self._sized_for, self._type_size = crowding, _TYPE
        while not self._lay_out(chart, theme, scale, self._type_size) and self._type_size > _SMALLEST_TYPE:
            self._type_size -= 1
