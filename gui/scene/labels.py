"""Text and lines over the scene, painted by Qt. Lengths and sizes of type are in pixels at scale 1."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import (
    QFont,
    QFontMetricsF,
    QPainter,
    QPen,
)

from sierpinski.gui.style.theme import Theme, font

Anchor = tuple[float, float]  # a point of a label, as shares of its width and height
TOP_LEFT, TOP, BOTTOM_LEFT, BOTTOM, BOTTOM_RIGHT, CENTRE = (0, 0), (0.5, 0), (0, 1), (0.5, 1), (1, 1), (0.5, 0.5)
SMALL_TYPE, LEGEND_TYPE, USUAL_TYPE, STATUS_TYPE, TITLE_TYPE = 12, 13, 14, 15, 17
_MARGIN, _PADDING, _CORNER_RADIUS = 10, 6, 5
_VERTICAL_PADDING = 0.7  # of the padding at one side, for top and bottom together
_BACKING_ALPHA = 0.84
_MOST_SHRINKING = 0.7  # of text that is too wide, before its middle is left out
_SMALLEST_TYPE_PIXELS = 6


class Labels:
    """Plain text on a backing, so that it reads over any medium. `width` is that of the pane, in pixels."""

    def __init__(self, painter: QPainter, theme: Theme, width: float, scale: float) -> None:
        self.painter, self.theme, self.scale = painter, theme, scale
        self.margin, self.padding = _MARGIN * scale, _PADDING * scale
        self._room = width - 2 * (self.margin + self.padding)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def text_width(self, text: str, size: float) -> float:
        return QFontMetricsF(font(size * self.scale)).horizontalAdvance(text)

    def backing(self, box: QRectF) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(self.theme.colour("background", _BACKING_ALPHA))
        self.painter.drawRoundedRect(box, _CORNER_RADIUS * self.scale, _CORNER_RADIUS * self.scale)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)

    def _fitting_font(self, text: str, size: float) -> QFont:
        face = font(size * self.scale, bold=size >= TITLE_TYPE)
        width = QFontMetricsF(face).horizontalAdvance(text)
        if width > self._room:
            shrinking = max(_MOST_SHRINKING, self._room / width)
            face.setPixelSize(max(_SMALLEST_TYPE_PIXELS, int(face.pixelSize() * shrinking)))
        return face

    def put(
        self,
        text: str,
        x: float,
        y: float,
        anchor: Anchor,
        size: float = USUAL_TYPE,
        role: str = "text",
        backed: bool = True,
    ) -> QRectF:
        """Draw a label with its `anchor` at (x, y). Returns its box."""
        face = self._fitting_font(text, size)
        metrics = QFontMetricsF(face)
        text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, self._room + 2)
        width = metrics.horizontalAdvance(text) + 2 * self.padding
        height = metrics.height() + _VERTICAL_PADDING * self.padding
        box = QRectF(x - anchor[0] * width, y - anchor[1] * height, width, height)
        if backed:
            self.backing(box)
        self.painter.setFont(face)
        self.painter.setPen(self.theme.colour(role))
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        return box

    def set_pen(self, role: str, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> None:
        self.painter.setPen(QPen(self.theme.colour(role), width * self.scale, style, Qt.PenCapStyle.FlatCap))
