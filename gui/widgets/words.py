"""A scene that is words alone, such as a title or a summary, in a talk or a film."""

from PySide6.QtCore import QRect
from PySide6.QtGui import QPainter, QPaintEvent, QTextDocument
from PySide6.QtWidgets import QWidget

from sierpinski.engine.charts.chart import rich_caption
from sierpinski.gui.style.theme import Theme, font

_TYPE, _HEADING_TYPE = 1 / 17, 1.6  # as a share of the height; and relative to that
_MARGIN = 0.07  # of the width and of the height
_SHRINKING, _SMALLEST_TYPE_PIXELS = 0.94, 4


def _laid_out(text: str, room: QRect, pixels: float, theme: Theme) -> QTextDocument:
    heading, *lines = (rich_caption(line) for line in text.strip().splitlines() if line.strip())
    style = f"font-size: {round(_HEADING_TYPE * pixels)}px; font-weight: 600; color: {theme.hex('accent')}"
    line_style = f"margin-top: {round(pixels)}px; color: {theme.hex('text')}"
    paragraphs = [f'<p style="{style}">{heading}</p>', *(f'<p style="{line_style}">{line}</p>' for line in lines)]
    document = QTextDocument()
    document.setDocumentMargin(0)
    document.setDefaultFont(font(pixels))
    document.setHtml(f'<div align="center">{"".join(paragraphs)}</div>')
    document.setTextWidth(room.width())
    return document


def paint_words(painter: QPainter, box: QRect, text: str, theme: Theme) -> None:
    """Fill `box` with the first line of `text` as a heading, above the other lines, in type that fits."""
    painter.fillRect(box, theme.colour("background"))
    if box.isEmpty() or not text.strip():
        return
    across, down = round(_MARGIN * box.width()), round(_MARGIN * box.height())
    room, pixels = box.adjusted(across, down, -across, -down), _TYPE * box.height()
    document = _laid_out(text, room, pixels, theme)
    while document.size().height() > room.height() and pixels > _SMALLEST_TYPE_PIXELS:
        pixels *= _SHRINKING
        document = _laid_out(text, room, pixels, theme)
    painter.save()
    painter.translate(room.left(), room.center().y() - document.size().height() / 2)
    document.drawContents(painter)
    painter.restore()


class Words(QWidget):
    """Shows a scene's words in place of its picture. It is hidden while it has none."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.set_text("", theme)

    def set_text(self, text: str, theme: Theme) -> None:
        self.text, self._theme = text.strip(), theme
        self.setVisible(bool(self.text))
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_words(painter, self.rect(), self.text, self._theme)
