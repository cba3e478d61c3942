"""Plain controls. Each takes a tool tip, and an action that is called when the user changes it."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLineEdit,
    QPushButton,
    QSlider,
    QSpinBox,
    QStyledItemDelegate,
    QWidget,
)

from sierpinski.engine.charts.chart import rich
from sierpinski.engine.errors import InputError
from sierpinski.gui.system.error_reports import errors_reported

T = TypeVar("T", bound=Hashable)
_MOST_VISIBLE_CHOICES = 16
_SHORTEST_SLIDER_PIXELS = 60
_LONGEST_NUMBER = 24  # characters
_NUMBER_CHARACTERS = set("0123456789.,+-eE")
_KEYS_THAT_LEAVE = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_COMMANDS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier  # such as Paste


def set_tip(widget: QWidget, tip: str) -> None:
    """Set a widget's tool tip and accessible description. The tip is a paragraph, so that Qt wraps it."""
    widget.setToolTip(f"<p>{rich(tip)}</p>" if tip else "")
    widget.setAccessibleDescription(tip)


def button(text: str, tip: str, action: Callable[[], object], checkable: bool = False) -> QPushButton:
    """A push button that calls `action`. Clicking it leaves the keyboard focus with the scene."""
    widget = QPushButton(text)
    widget.setCheckable(checkable)
    widget.setAutoDefault(False)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    widget.clicked.connect(lambda: action())
    set_tip(widget, tip)
    return widget


def check_box(text: str, tip: str, action: Callable[[bool], object] | None = None) -> QCheckBox:
    widget = QCheckBox(text)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if action:
        widget.clicked.connect(lambda: action(widget.isChecked()))
    set_tip(widget, tip)
    return widget


def slider(tip: str, top: int, action: Callable[[int], object]) -> QSlider:
    """A horizontal slider from 0 to `top`. Changes made by code call `action` too, unless in `signals_blocked`."""
    widget = QSlider(Qt.Orientation.Horizontal)
    widget.setRange(0, top)
    widget.setMinimumWidth(_SHORTEST_SLIDER_PIXELS)
    widget.valueChanged.connect(action)
    set_tip(widget, tip)
    return widget


class _OnlyNumbers(QObject):
    """An event filter that makes a number field give up the focus on Enter, or on a key that may be a shortcut."""

    def __init__(self, field: QLineEdit | QSpinBox) -> None:
        super().__init__(field)
        field.installEventFilter(self)

    def eventFilter(self, field: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or not isinstance(field, QWidget):
            return False
        is_foreign = event.text().isprintable() and not set(event.text()) <= _NUMBER_CHARACTERS
        if event.type() == QEvent.Type.KeyPress and event.key() in _KEYS_THAT_LEAVE:
            field.clearFocus()  # which finishes the editing
        elif event.type() == QEvent.Type.ShortcutOverride and is_foreign and not event.modifiers() & _COMMANDS:
            field.clearFocus()
            return True
        return False


def spin_box(tip: str, low: int, high: int, action: Callable[[int], object] | None = None) -> QSpinBox:
    """An integer field from `low` to `high`. Changes made by code call `action` too, unless in `signals_blocked`."""
    widget = QSpinBox()
    widget.setRange(low, high)
    widget.setKeyboardTracking(False)
    _OnlyNumbers(widget)
    if action:
        widget.valueChanged.connect(action)
    set_tip(widget, tip)
    return widget


@contextmanager
def signals_blocked(*widgets: QWidget) -> Iterator[None]:
    """Block the widgets' signals, so that values set by code are not mistaken for the user's changes."""
    for widget in widgets:
        widget.blockSignals(True)
    try:
        yield
    finally:
        for widget in widgets:
            widget.blockSignals(False)


class Choice(QComboBox, Generic[T]):
    """A drop-down list of values, each with its text. Only the user's choices call `action`."""

    def __init__(
        self, tip: str, action: Callable[[T], object] | None = None, options: Mapping[T, str] | None = None
    ) -> None:
        super().__init__()
        self.options: dict[T, str] = {}
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMaxVisibleItems(_MOST_VISIBLE_CHOICES)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setItemDelegate(QStyledItemDelegate(self))  # the default one ignores the style sheet
        if action:
            self.activated.connect(lambda index: action(list(self.options)[index]))
        if options:
            self.offer(options, next(iter(options)))
        set_tip(self, tip)

    @property
    def value(self) -> T:
        return list(self.options)[self.currentIndex()]

    def offer(self, options: Mapping[T, str], chosen: T | None) -> None:
        if list(options.items()) != list(self.options.items()):
            self.options = dict(options)
            self.clear()
            self.addItems(list(options.values()))
        self.pick(chosen)

    def pick(self, chosen: T | None) -> None:
        """Select the option `chosen`, without calling the action. If it is not an option, the box is left blank."""
        values: list[T | None] = list(self.options)
        self.setCurrentIndex(values.index(chosen) if chosen in values else -1)

    def set_width_in_characters(self, count: int) -> None:
        """Size the box for `count` characters, instead of for its longest option."""
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(count)


def _parse_number(text: str) -> float:
    """Parse a typed number. It is an int if it is written as one, since a float cannot hold every seed."""
    plain = text.strip().replace(",", ".")
    try:
        return int(plain) if plain.isdecimal() else float(plain)
    except ValueError:
        raise InputError(f"{text!r} is not a number") from None


def _typed(value: float) -> str:
    """Format a number for a field: to six significant figures, with an exponent only if very small or large."""
    return f"{float(f'{value:.6g}'):.10g}".replace("e-0", "e-").replace("e+", "e")


class NumberField(QLineEdit):
    """A text field for a number, which accepts 1e-3 and a decimal point or comma.

    If the action raises, the old value is restored.
    """

    def __init__(self, tip: str, action: Callable[[float], object], value: float = 0.0, width: int = 70) -> None:
        super().__init__()
        self._action = action
        self.setFixedWidth(width)
        self.setMaxLength(_LONGEST_NUMBER)
        self.set_value(value)
        _OnlyNumbers(self)
        self.editingFinished.connect(self._edited)
        set_tip(self, tip)

    def set_value(self, value: float) -> None:
        """Set the field's value, without overwriting any text that the user is still typing."""
        self.value = value
        if not self.isModified():
            self.setText(str(value) if isinstance(value, int) else _typed(value))
            self.setCursorPosition(0)

    def _edited(self) -> None:
        if not self.isModified():
            return
        self.setModified(False)
        accepted = self.value
        with errors_reported("reading a number"):
            self.value = _parse_number(self.text())
            self._action(self.value)
            accepted = self.value
        self.set_value(accepted)
