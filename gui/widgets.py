"""Small builders for plain controls."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QSlider,
    QSpinBox,
    QStyledItemDelegate,
    QWidget,
)

from sierpinski.engine.charts.chart import rich
from sierpinski.engine.errors import InputError
from sierpinski.gui import faults
from sierpinski.gui.jobs import Job


def _finish(widget: QWidget, tip: str) -> None:
    widget.setToolTip(f"<p>{rich(tip)}</p>" if tip else "")
    widget.setAccessibleDescription(tip)


def button(text: str, tip: str, action: Callable[[], Any], checkable: bool = False) -> QPushButton:
    widget = QPushButton(text)
    widget.setCheckable(checkable)
    widget.setAutoDefault(False)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    widget.clicked.connect(lambda: action())
    _finish(widget, tip)
    return widget


def check(text: str, tip: str, action: Callable[[bool], Any]) -> QCheckBox:
    widget = QCheckBox(text)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    widget.clicked.connect(lambda: action(widget.isChecked()))
    _finish(widget, tip)
    return widget


class Choice(QComboBox):
    """Calls `action` with the value that the user picks, and never when the program sets it."""

    def __init__(self, tip: str, action: Callable[[Any], Any], options: dict[Any, str] | None = None) -> None:
        super().__init__()
        self.options: dict[Any, str] = {}
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMaxVisibleItems(16)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setItemDelegate(QStyledItemDelegate(self))  # the default one ignores the style sheet
        self.activated.connect(lambda index: action(list(self.options)[index]))
        self.offer(options or {}, next(iter(options or [None])))
        _finish(self, tip)

    @property
    def value(self) -> Any:
        return list(self.options)[self.currentIndex()]

    def offer(self, options: dict[Any, str], chosen: Any) -> None:
        if list(options.items()) != list(self.options.items()):
            self.options = options
            self.clear()
            self.addItems(list(options.values()))
        self.pick(chosen)

    def pick(self, chosen: Any) -> None:
        self.setCurrentIndex(list(self.options).index(chosen) if chosen in self.options else -1)


def slider(tip: str, top: int, action: Callable[[int], Any]) -> QSlider:
    widget = QSlider(Qt.Orientation.Horizontal)
    widget.setRange(0, top)
    widget.setMinimumWidth(60)
    widget.valueChanged.connect(action)
    _finish(widget, tip)
    return widget


def spin(tip: str, low: int, high: int, action: Callable[[int], Any]) -> QSpinBox:
    widget = QSpinBox()
    widget.setRange(low, high)
    widget.setKeyboardTracking(False)
    widget.valueChanged.connect(action)
    _finish(widget, tip)
    return widget


class Number(QLineEdit):
    """Takes 1e-3, and a point or a comma for the decimals, whatever the locale."""

    def __init__(self, tip: str, action: Callable[[Any], Any], value: float = 0.0, width: int = 70) -> None:
        super().__init__()
        self._action, self.value = action, value
        self.setFixedWidth(width)
        self.setMaxLength(24)
        self.display(value)
        self.editingFinished.connect(self._edited)
        _finish(self, tip)

    def display(self, value: float) -> None:
        self.value = value
        if not self.isModified():
            self.setText(str(value) if isinstance(value, int) else f"{value:.6g}")
            self.setCursorPosition(0)

    def _edited(self) -> None:
        if not self.isModified():
            return
        text, before = self.text().strip().replace(",", "."), self.value
        self.setModified(False)
        with faults.reported("reading a number"):
            try:
                try:
                    self.value = int(text) if text.isdecimal() else float(text)
                except ValueError:
                    raise InputError(f"{self.text()!r} is not a number") from None
                self._action(self.value)
                before = self.value
            finally:
                self.display(before)


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """Rich text: pass whatever a user wrote through `rich` first, as this does with `text`."""
    widget = QLabel(rich(text))
    widget.setTextFormat(Qt.TextFormat.RichText)
    widget.setObjectName(role)
    widget.setWordWrap(wrap)
    return widget


def row(*items: QWidget | str | None, margins: tuple[int, int, int, int] = (0, 0, 0, 0)) -> QWidget:
    """Strings become labels, and None a stretch."""
    widget = QWidget()
    layout = QHBoxLayout(widget)
    layout.setContentsMargins(*margins)
    layout.setSpacing(6)
    for item in items:
        if item is None:
            layout.addStretch(1)
        else:
            layout.addWidget(label(item, "muted") if isinstance(item, str) else item, 3 * isinstance(item, QSlider))
    return widget


@contextmanager
def quietly(*widgets: QWidget) -> Iterator[None]:
    """Set values without their being taken for the user's."""
    for widget in widgets:
        widget.blockSignals(True)
    try:
        yield
    finally:
        for widget in widgets:
            widget.blockSignals(False)


class JobBar(QWidget):
    """Progress and Cancel while a job runs; afterwards, why it failed and a way to start again."""

    def __init__(self, restart: Callable[[], Any] | None = None) -> None:
        super().__init__()
        self._job: Job | None = None
        self._restart = restart
        self._text, self._bar = label(role="muted", wrap=True), QProgressBar(textVisible=False, maximum=1000)
        self.button = button("Cancel", "Stop this work, or start it again", self._pressed)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(row(self._text, self._bar, self.button))
        self.hide()

    def _pressed(self) -> None:
        if self._job and self._job.running:
            self._job.cancel()
        elif self._restart:
            self._restart()

    def watch(self, job: Job | None) -> None:
        self._job = job
        self.setVisible(job is not None and job.state != "done")
        if job:
            self._text.setText(rich(f"{job.title}…" if job.running else job.error or "Cancelled."))
            self._text.setWordWrap(not job.running)
            self._bar.setVisible(job.running)
            self._bar.setValue(round(1000 * job.share))
            self.button.setText("Cancel" if job.running else "Try again")
