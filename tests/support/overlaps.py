"""Finds whatever in the window covers something else, or is cut off."""

import itertools

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox, QLabel, QLineEdit, QSlider, QTabBar, QWidget

from sierpinski.gui.plots.plot import Plot
from sierpinski.gui.plots.readout import Readout
from sierpinski.gui.widgets.number_table import NumberTable
from sierpinski.gui.widgets.timeline import Timeline

_PARTS = (
    QLabel,
    QAbstractButton,
    QComboBox,
    QLineEdit,
    QAbstractSpinBox,
    QSlider,
    QTabBar,
    Plot,
    Readout,
    Timeline,
    NumberTable,
)
_SLACK = 1.5  # pixels


def _name(widget):
    text = widget.currentText() if isinstance(widget, QComboBox) else getattr(widget, "text", lambda: "")()
    return f"{type(widget).__name__} {text[:40]!r}"


def _box(widget, window):
    return QRectF(QPointF(widget.mapTo(window, widget.rect().topLeft())), widget.size().toSizeF())


def _inner(box):
    return box.adjusted(_SLACK, _SLACK, -_SLACK, -_SLACK)


def _crossings(boxes):
    return [
        f"{a} overlaps {b}"
        for (a, one), (b, other) in itertools.combinations(boxes, 2)
        if _inner(one).intersects(other)
    ]


def _is_empty_label(widget):
    return isinstance(widget, QLabel) and not widget.text()


def _is_cut_short(widget):
    if isinstance(widget, QLabel) and widget.wordWrap():
        return (
            widget.heightForWidth(widget.width()) > widget.height() or widget.minimumSizeHint().width() > widget.width()
        )
    if isinstance(widget, QLabel | QAbstractButton | QComboBox | QTabBar):
        return widget.sizeHint().width() > widget.width() or widget.sizeHint().height() > widget.height()
    return False


class PaintWatcher(QObject):
    """Names the parts of `parent` as they are painted, to catch a fault that lasts only for one frame."""

    def __init__(self, parent):
        super().__init__(parent)
        self.whole, self.cut_short = [], []
        for widget in parent.findChildren(QWidget):
            if isinstance(widget, _PARTS):
                widget.installEventFilter(self)

    def eventFilter(self, widget, event):
        if event.type() == QEvent.Type.Paint and not _is_empty_label(widget):
            names = self.cut_short if _is_cut_short(widget) else self.whole
            names.append(_name(widget))
        return False


def _plot_faults(plot):
    if plot.chart is None:
        return []
    faults, view = [], plot.plotItem.vb
    whole = QRectF(plot.rect()).adjusted(-4, -4, 4, 4)  # a label's box has a margin of its own
    labels = [(f"the {side} label", plot.getAxis(side).label) for side in ("left", "bottom")]
    for name, item in [
        *labels,
        ("the legend", plot._legend.textItem),
        *(("a mark", m.label.textItem) for m in plot._mark_items),
        *(("an end label", label.textItem) for label in plot.end_labels.in_view),
    ]:
        if item.isVisible() and item.toPlainText().strip():
            margin = item.document().documentMargin()
            box = item.mapRectToScene(item.boundingRect().adjusted(margin, margin, -margin, -margin))
            if not whole.contains(box) and (name != "a mark" or box.intersects(view.sceneBoundingRect())):
                faults.append(f"{name} of {plot.chart.y_label!r} is cut off")
            if name == "the legend":
                for series in (series for series in plot.chart.series if len(series.x)):
                    x = np.linspace(series.x.min(), series.x.max(), 80)
                    if any(
                        box.contains(view.mapViewToScene(QPointF(*p)))
                        for p in zip(x, np.interp(x, series.x, series.y), strict=True)
                    ):
                        faults.append(f"the legend of {plot.chart.y_label!r} covers a curve")
    ends = [label.textItem.sceneBoundingRect().adjusted(1, 1, -1, -1) for label in plot.end_labels.in_view]
    if any(one.intersects(other) for one, other in itertools.combinations(ends, 2)):
        faults.append(f"two end labels of {plot.chart.y_label!r} overlap")
    return faults


def faults(window):
    """As sentences."""
    parts = [
        w for w in window.findChildren(QWidget) if isinstance(w, _PARTS) and w.isVisible() and w.window() is window
    ]
    parts = [w for w in parts if not any(other.isAncestorOf(w) for other in parts if other is not w)]
    parts = [w for w in parts if not _is_empty_label(w)]
    found = [f"{_name(w)} is cut short" for w in parts if _is_cut_short(w)]
    for widget in parts:
        parent = widget
        while parent := parent.parentWidget():
            if not _box(parent, window).contains(_inner(_box(widget, window))):
                found.append(f"{_name(widget)} sticks out of {type(parent).__name__}")
        if isinstance(widget, Plot):
            found += _plot_faults(widget)
    scene = _box(window.scene_widget, window)
    labels = [
        (f"the scene's label at {box.topLeft().toTuple()}", box.translated(scene.topLeft()))
        for box in window.scene_widget.label_boxes
    ]
    found += [f"{name} is cut off" for name, box in labels if not scene.contains(_inner(box))]
    return found + _crossings([(_name(w), _box(w, window)) for w in parts] + labels)
