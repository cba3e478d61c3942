"""What covers the whole window: a blank screen, or the list of keys."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from sierpinski.gui.model import Model
from sierpinski.gui.theme import font

_KEYS = (
    ("F5, Shift+F5", "Present the tour, or this view"),
    ("PageDown  →  ↓", "Next scene, when presenting"),
    ("PageUp  ←  ↑", "Previous scene"),
    ("Home, End", "First and last scene"),
    ("B", "Blank the screen"),
    ("Esc", "Leave; or let go of a walker"),
    ("Space", "Play or pause"),
    (".  and  ,", "One hop on, or back, when paused"),
    ("R", "Start afresh"),
    ("[  and  ]", "Slower, faster"),
    ("M", "Follow a few, or release thousands"),
    ("V", "Side by side"),
    ("C", "Cut away, in 3D"),
    ("F,  +  and  −", "Zoom to the walkers; in and out"),
    ("T,  H", "Dark or light; hide the plot"),
    ("Drag, wheel", "Pan or orbit; zoom"),
    ("Click", "Inspect a walker"),
    ("Shift+click", "Start the walkers from there"),
    ("?", "These keys"),
)


class Curtain(QWidget):
    def __init__(self, window: QWidget, model: Model) -> None:
        super().__init__(window)
        self._model, self.showing = model, ""  # "", "blank" or "keys"
        self.hide()

    def draw(self, what: str) -> None:
        """Or withdraw it, if that is already showing."""
        self.showing = "" if what == self.showing else what
        self.setGeometry(self.window().rect())
        self.setVisible(bool(self.showing))
        self.setCursor(Qt.CursorShape.BlankCursor if self.showing == "blank" else Qt.CursorShape.ArrowCursor)
        self.raise_()
        self.update()

    def mousePressEvent(self, _: QMouseEvent) -> None:
        self.draw("")

    def paintEvent(self, _: QPaintEvent) -> None:
        theme = self._model.theme
        with QPainter(self) as painter:
            if self.showing == "blank":
                painter.fillRect(self.rect(), Qt.GlobalColor.black)
                return
            painter.fillRect(self.rect(), theme.colour("background"))
            line = min(self.height() / (len(_KEYS) + 2), self.width() / 24)
            top, split, middle = (
                (self.height() - line * len(_KEYS)) / 2,
                0.41 * self.width(),
                Qt.AlignmentFlag.AlignVCenter,
            )
            for index, (keys, meaning) in enumerate(_KEYS):
                painter.setFont(font(0.56 * line, bold=True))
                painter.setPen(theme.colour("accent"))
                painter.drawText(QRectF(0, top + index * line, split, line), middle | Qt.AlignmentFlag.AlignRight, keys)
                painter.setFont(font(0.56 * line))
                painter.setPen(theme.colour("text"))
                painter.drawText(QRectF(split + line, top + index * line, self.width(), line), middle, meaning)
