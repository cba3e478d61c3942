"""Labels, rows and columns."""

from PySide6.QtCore import QCoreApplication, QEvent, Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSlider, QVBoxLayout, QWidget

from sierpinski.engine.charts.chart import rich

STRETCH = None  # in a row
GAP = ""
_ROW_SPACING = 6
_SLIDER_STRETCH = 3
_MOST_NESTED_LAYOUTS = 6


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """A rich-text label, styled by the name `role` in style.qss.

    It takes HTML: pass later text through `rich`, as this does with `text`.
    """
    widget = QLabel(rich(text))
    widget.setTextFormat(Qt.TextFormat.RichText)
    widget.setObjectName(role)
    widget.setWordWrap(wrap)
    return widget


def row(*items: QWidget | str | None, margins: tuple[int, int, int, int] = (0, 0, 0, 0)) -> QWidget:
    """A widget that holds `items` side by side.

    A string becomes a label. Sliders and any STRETCH share the spare width.
    """
    widget = QWidget()
    layout = QHBoxLayout(widget)
    layout.setContentsMargins(*margins)
    layout.setSpacing(_ROW_SPACING)
    for item in items:
        if isinstance(item, QWidget):
            layout.addWidget(item, _SLIDER_STRETCH if isinstance(item, QSlider) else 0)
        elif isinstance(item, str):
            layout.addWidget(label(item, "muted"))
        else:
            layout.addStretch(1)
    return widget


def joined(*buttons: QWidget) -> QWidget:
    """Buttons of which one is chosen, set edge to edge as one control."""
    widget = QWidget()
    layout = QHBoxLayout(widget)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for button in buttons:
        button.setObjectName("joined")
        layout.addWidget(button)
    return widget


def tight_column(parent: QWidget) -> QVBoxLayout:
    """A layout for `parent`, with no margins and no spacing."""
    column = QVBoxLayout(parent)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    return column


def fill(column: QVBoxLayout, *widgets: QWidget, growing: QWidget | None = None) -> None:
    """Add `widgets` from the top down. `growing` is the one of them that takes the spare height."""
    for widget in widgets:
        column.addWidget(widget, 1 if widget is growing else 0)


def column(*widgets: QWidget, growing: QWidget) -> QWidget:
    """A widget that holds `widgets` one below another. `growing` takes the spare height."""
    widget = QWidget()
    layout = tight_column(widget)
    layout.setSpacing(_ROW_SPACING)
    fill(layout, *widgets, growing=growing)
    return widget


def finish_layouts() -> None:
    """Process pending layout requests now. Otherwise Qt may first paint a frame in which new text is clipped."""
    for _ in range(_MOST_NESTED_LAYOUTS):  # a layout that changes asks the one around it to follow, in the next round
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
