"""The line of text under a scene, in a talk or a film."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from sierpinski.gui.style.theme import Theme, font

_HEIGHTS_TO_A_SCREEN, _HEIGHTS_TO_A_WIDTH = 9.5, 14
_MARGIN, _TYPE, _COUNTER_TYPE = 0.9, 0.42, 0.18  # as shares of the caption's height
_MOST_SHRINKING = 0.65  # to stay on one line
_FULLEST_LINE = 0.97
_SMALLEST_TYPE_PIXELS = 7
_CENTRED_AND_WRAPPED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


def caption_height(width: int, height: int) -> int:
    """For a window or a film of this size."""
    return round(min(height / _HEIGHTS_TO_A_SCREEN, width / _HEIGHTS_TO_A_WIDTH))


def _fitting_pixels(text: str, room: QRect) -> float:
    """The size of type: on one line if it can be read so, and otherwise on two or more."""
    pixels = _TYPE * room.height()
    one_line = max(1, QFontMetrics(font(pixels)).horizontalAdvance(text))
    pixels *= min(1.0, max(_MOST_SHRINKING, _FULLEST_LINE * room.width() / one_line))
    while pixels > _SMALLEST_TYPE_PIXELS:
        if room.contains(QFontMetrics(font(pixels)).boundingRect(room, _CENTRED_AND_WRAPPED, text)):
            break
        pixels -= 1
    return pixels


def paint_caption(painter: QPainter, box: QRect, text: str, counter: str, theme: Theme) -> None:
    """`text` is plain. `counter`, such as 3/9, goes in the right margin."""
    if box.isEmpty():
        return
    painter.fillRect(box, theme.colour("panel"))
    margin = int(_MARGIN * box.height())
    room = box.adjusted(margin, 0, -margin, 0)
    painter.setFont(font(_fitting_pixels(text, room)))
    painter.setPen(theme.colour("text"))
    painter.drawText(room, _CENTRED_AND_WRAPPED, text)
    painter.setFont(font(_COUNTER_TYPE * box.height()))
    painter.setPen(theme.colour("muted"))
    painter.drawText(QRect(room.right(), box.top(), margin, box.height()), Qt.AlignmentFlag.AlignCenter, counter)


class Caption(QWidget):
    """Hidden while it has no text."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.set_text("", "", theme)

    def set_text(self, text: str, counter: str, theme: Theme) -> None:
        self.text, self._counter, self._theme = text, counter, theme
        self.setVisible(bool(text))
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_caption(painter, self.rect(), self.text, self._counter, self._theme)
