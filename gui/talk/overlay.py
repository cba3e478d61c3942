"""The overlay that covers the whole window with a blank screen or the list of keyboard shortcuts."""

from enum import Enum, auto

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from sierpinski.gui.state.model import Model
from sierpinski.gui.style.theme import Theme, font
from sierpinski.gui.widgets.actions import ActionSet

DURING_A_TALK = "During a talk"
_MOUSE = (
    ("Drag", "Pan (2D) or orbit (3D)"),
    ("Wheel", "Zoom"),
    ("Click", "Inspect a walker"),
    ("Shift+click", "Start the walkers from there"),
)
_KEY_SYMBOLS = {"Right": "→", "Left": "←", "-": "−"}
_MOST_KEYS, _LONG_KEYS = 2, 16  # for one action; and in characters, past which only its first key is listed
_COLUMNS = 3
_LINES_TO_A_COLUMNS_WIDTH = 15  # so that the longest line fits
_KEY_SHARE = 0.4  # of a column's width
_TYPE = 0.52  # of a line's height

_Line = tuple[str, str]  # keys and what they do; or with no keys, a heading


def keys_in_words(keys: str) -> str:
    """An action's first one or two shortcuts, formatted for the list of keys."""
    first, *others = [_KEY_SYMBOLS.get(key, key) for key in keys.split()[:_MOST_KEYS]]
    both = "  or  ".join([first, *others])
    return both if len(both) <= _LONG_KEYS else first


def key_columns(actions: ActionSet) -> list[list[_Line]]:
    """The list of shortcuts and mouse actions, laid out in columns. Each group goes whole into the shortest one."""
    groups = {
        heading: [(keys_in_words(action.keys), action.name) for action in group if action.keys]
        for heading, group in actions.groups.items()
        if heading
    }
    groups[DURING_A_TALK].append(("12, Return", "Go to scene 12"))
    columns: list[list[_Line]] = [[] for _ in range(_COLUMNS)]
    for heading, lines in sorted((groups | {"Mouse": list(_MOUSE)}).items(), key=lambda group: -len(group[1])):
        min(columns, key=len).extend([("", heading), *lines, ("", "")])
    return columns


class Cover(Enum):
    """What the overlay shows: a blank screen, or the list of keys."""

    BLANK = auto()
    KEYS = auto()


class Overlay(QWidget):
    """A widget that covers the window with a blank screen or the list of keys, until it is dismissed."""

    changed = Signal()

    def __init__(self, window: QWidget, model: Model, actions: ActionSet) -> None:
        super().__init__(window)
        self._model, self._actions = model, actions
        self.cover: Cover | None = None
        self.hide()

    def toggle(self, cover: Cover) -> None:
        """Show this cover, or take it away if it is already showing."""
        self._set(None if cover is self.cover else cover)

    def dismiss(self) -> None:
        self._set(None)

    def _set(self, cover: Cover | None) -> None:
        self.cover = cover
        self.setGeometry(self.window().rect())
        self.setVisible(cover is not None)
        self.raise_()
        self.update()
        self.changed.emit()

    def mousePressEvent(self, _: QMouseEvent) -> None:
        self.dismiss()

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.cover is Cover.BLANK:
                painter.fillRect(self.rect(), Qt.GlobalColor.black)
            else:
                self._paint_keys(painter, self._model.theme)

    def _paint_keys(self, painter: QPainter, theme: Theme) -> None:
        painter.fillRect(self.rect(), theme.colour("background"))
        columns, width = key_columns(self._actions), self.width() / _COLUMNS
        rows = max(map(len, columns))
        line = min(self.height() / (rows + 1), width / _LINES_TO_A_COLUMNS_WIDTH)
        top, keys_width = (self.height() - line * (rows - 1)) / 2, _KEY_SHARE * width
        middle = Qt.AlignmentFlag.AlignVCenter
        for column, lines in enumerate(columns):
            for index, (keys, meaning) in enumerate(lines):
                box = QRectF(column * width, top + index * line, keys_width - line / 2, line)
                painter.setFont(font(_TYPE * line, bold=True))
                painter.setPen(theme.colour("accent"))
                painter.drawText(box, middle | Qt.AlignmentFlag.AlignRight, keys)
                painter.setFont(font(_TYPE * line, bold=not keys))
                painter.setPen(theme.colour("text" if keys else "muted"))
                painter.drawText(QRectF(box.left() + keys_width, box.top(), width, line), middle, meaning)
