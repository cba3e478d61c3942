"""The line of text under a scene."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from sierpinski.gui.theme import Theme, font


def caption_height(width: int, height: int) -> int:
    return round(min(height / 9.5, width / 14))


def paint_caption(painter: QPainter, box: QRect, text: str, counter: str, theme: Theme) -> None:
    """Plain text, on one line if it can be read so, and otherwise on two or more."""
    if box.isEmpty():
        return
    painter.fillRect(box, theme.colour("panel"))
    margin = box.height() * 9 // 10
    room, pixels = box.adjusted(margin, 0, -margin, 0), 0.42 * box.height()
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    wide = QFontMetrics(font(pixels)).horizontalAdvance(text)
    pixels *= min(1.0, max(0.65, 0.97 * room.width() / max(wide, 1)))
    while pixels > 7 and not room.contains(QFontMetrics(font(pixels)).boundingRect(room, flags, text)):
        pixels -= 1
    painter.setFont(font(pixels))
    painter.setPen(theme.colour("text"))
    painter.drawText(room, flags, text)
    painter.setFont(font(0.18 * box.height()))
    painter.setPen(theme.colour("muted"))
    painter.drawText(QRect(room.right(), box.top(), margin, box.height()), Qt.AlignmentFlag.AlignCenter, counter)


class Caption(QWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.text, self._counter, self._theme = "", "", theme
        self.hide()

    def set(self, text: str, counter: str, theme: Theme) -> None:
        self.text, self._counter, self._theme = text, counter, theme
        self.setVisible(bool(text))
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_caption(painter, self.rect(), self.text, self._counter, self._theme)
