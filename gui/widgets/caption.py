"""The line of text under a scene, in a talk or a film."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QTextDocument
from PySide6.QtWidgets import QWidget

from sierpinski.engine.charts.chart import rich_caption
from sierpinski.gui.style.theme import Theme, font

_HEIGHTS_TO_A_SCREEN, _HEIGHTS_TO_A_WIDTH = 9.5, 14
_MARGIN, _TYPE, _COUNTER_TYPE = 0.9, 0.42, 0.18  # as fractions of the caption's height
_MOST_SHRINKING = 0.65  # to stay on one line
_FULLEST_LINE, _FULLEST_HEIGHT = 0.97, 0.92
_SMALLEST_TYPE_PIXELS = 7


def caption_height(width: int, height: int) -> int:
    """The caption's height in pixels, for a window or a film of this size."""
    return round(min(height / _HEIGHTS_TO_A_SCREEN, width / _HEIGHTS_TO_A_WIDTH))


def _fitted(html: str, room: QRect, colour: str) -> QTextDocument:
    """Lay out the caption to fit `room`: on one line if it stays legible, and otherwise on two or more."""
    document, pixels = QTextDocument(), _TYPE * room.height()
    document.setDocumentMargin(0)
    document.setDefaultFont(font(pixels))
    document.setHtml(f'<div align="center" style="color: {colour}">{html}</div>')
    pixels *= min(1.0, max(_MOST_SHRINKING, _FULLEST_LINE * room.width() / max(1, document.idealWidth())))
    document.setTextWidth(room.width())
    document.setDefaultFont(font(pixels))
    while pixels > _SMALLEST_TYPE_PIXELS and document.size().height() > _FULLEST_HEIGHT * room.height():
        pixels -= 1
        document.setDefaultFont(font(pixels))
    return document


def paint_caption(painter: QPainter, box: QRect, text: str, counter: str, theme: Theme, question: str = "") -> None:
    """Paint a caption, centred in `box`.

    `text` is plain, except for subscripts such as d_w. `counter`, such as 3/9, goes in the right margin. A backup
    scene's `question` goes on a line above.
    """
    if box.isEmpty():
        return
    painter.fillRect(box, theme.colour("panel"))
    margin = int(_MARGIN * box.height())
    room = box.adjusted(margin, 0, -margin, 0)
    asked = f'<b style="color: {theme.hex("accent")}">{rich_caption(question)}</b>' if question else ""
    document = _fitted("<br>".join(filter(None, [asked, rich_caption(text)])), room, theme.hex("text"))
    painter.save()
    painter.translate(room.left(), room.center().y() - document.size().height() / 2)
    document.drawContents(painter)
    painter.restore()
    painter.setFont(font(_COUNTER_TYPE * box.height()))
    painter.setPen(theme.colour("muted"))
    painter.drawText(QRect(room.right(), box.top(), margin, box.height()), Qt.AlignmentFlag.AlignCenter, counter)


class Caption(QWidget):
    """The strip under the scene that shows a talk's caption. It is hidden while it has no text."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.set_text("", "", theme)

    def set_text(self, text: str, counter: str, theme: Theme, question: str = "") -> None:
        self.text, self.counter, self._theme, self.question = text, counter, theme, question
        self.setVisible(bool(text or question))
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_caption(painter, self.rect(), self.text, self.counter, self._theme, self.question)
