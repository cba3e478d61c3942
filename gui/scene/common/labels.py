"""Text and lines over the scene, painted by Qt. Lengths and font sizes are in pixels at scale 1."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QFont,
    QFontMetricsF,
    QPainter,
    QPen,
    QRegion,
)

from sierpinski.gui.style.theme import Theme, font

Anchor = tuple[float, float]  # a point of a label, as fractions of its width and height
TOP_LEFT, TOP, BOTTOM_LEFT, BOTTOM, BOTTOM_RIGHT, CENTRE = (0, 0), (0.5, 0), (0, 1), (0.5, 1), (1, 1), (0.5, 0.5)
SMALL_TYPE, LEGEND_TYPE, USUAL_TYPE, STATUS_TYPE, TITLE_TYPE = 12, 13, 14, 15, 17
_MARGIN, _PADDING, _CORNER_RADIUS = 10, 6, 5
_VERTICAL_PADDING = 0.7  # of the padding at one side, for top and bottom together
_BACKING_ALPHA = 0.84
_MOST_SHRINKING = 0.7  # text that is too wide shrinks by up to this factor, and then its middle is elided
_SMALLEST_TYPE_PIXELS = 6
_SMALLEST_PANE = 300  # its shorter side, for labels at their full size
_LINE_GAP, _MOST_LINES = 3, 3  # of a heading


class Place(NamedTuple):
    """A position for a label: a point in pixels, and the anchor of the label that goes there."""

    x: float
    y: float
    anchor: Anchor


def scale_in_a_pane(width: float, height: float, scale: float) -> float:
    """The scale of a pane's labels. It is less than the scene's in a pane so small that words would fill it."""
    return min(scale, min(width, height) / _SMALLEST_PANE)


class Labels:
    """Paints plain-text labels on translucent backgrounds, so that they are legible over any medium.

    `pane` is the area available, and `taken` lists the rectangles in it that labels must avoid.
    """

    def __init__(
        self, painter: QPainter, theme: Theme, pane: QRectF, scale: float, taken: Iterable[QRectF] = ()
    ) -> None:
        self.painter, self.theme, self.scale = painter, theme, scale
        self.margin, self.padding = _MARGIN * scale, _PADDING * scale
        self.drawn: list[QRectF] = []  # the rectangles of the labels drawn so far
        self._pane, self._taken = pane, list(taken)
        self.width = pane.width()
        self._heading_top = self.margin
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def text_width(self, text: str, size: float) -> float:
        return QFontMetricsF(font(size * self.scale)).horizontalAdvance(text)

    def is_clear(self, box: QRectF) -> bool:
        return self._pane.contains(box) and not any(box.intersects(other) for other in (*self._taken, *self.drawn))

    def keep_clear(self, box: QRectF) -> None:
        """Have later labels avoid this rectangle."""
        self._taken.append(box)

    def backing(self, box: QRectF) -> None:
        self.drawn.append(box)
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(self.theme.colour("background", _BACKING_ALPHA))
        self.painter.drawRoundedRect(box, _CORNER_RADIUS * self.scale, _CORNER_RADIUS * self.scale)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)

    def _font(self, size: float) -> QFont:
        return font(size * self.scale, bold=size >= TITLE_TYPE)

    def _fitted(self, text: str, size: float, room: float) -> tuple[str, QFont]:
        """The text and font that fit a width of `room`: the font is shrunk first, and then the middle is elided."""
        face = self._font(size)
        width = QFontMetricsF(face).horizontalAdvance(text)
        if width > room:
            shrinking = max(_MOST_SHRINKING, room / width)
            face.setPixelSize(max(_SMALLEST_TYPE_PIXELS, int(face.pixelSize() * shrinking)))
        return QFontMetricsF(face).elidedText(text, Qt.TextElideMode.ElideMiddle, room + 2), face

    def _box(self, text: str, face: QFont, place: Place) -> QRectF:
        metrics = QFontMetricsF(face)
        width = metrics.horizontalAdvance(text) + 2 * self.padding
        height = metrics.height() + _VERTICAL_PADDING * self.padding
        return QRectF(place.x - place.anchor[0] * width, place.y - place.anchor[1] * height, width, height)

    def _write(self, text: str, face: QFont, box: QRectF, role: str) -> None:
        self.painter.setFont(face)
        self.painter.setPen(self.theme.colour(role))
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def put(
        self,
        text: str,
        x: float,
        y: float,
        anchor: Anchor,
        size: float = USUAL_TYPE,
        role: str = "text",
        backed: bool = True,
    ) -> None:
        """Draw a label with its `anchor` at (x, y)."""
        text, face = self._fitted(text, size, self._pane.width() - 2 * (self.margin + self.padding))
        box = self._box(text, face, Place(x, y, anchor))
        if backed:
            self.backing(box)
        self._write(text, face, box, role)

    def put_clear(self, text: str, places: Iterable[Place], size: float = USUAL_TYPE, role: str = "text") -> bool:
        """Draw a label at the first of `places` where it overlaps nothing, and return whether there was one."""
        face = self._font(size)
        for box in (self._box(text, face, place) for place in places):
            if self.is_clear(box):
                self.backing(box)
                self._write(text, face, box, role)
                return True
        return False

    def _room_for_a_heading(self) -> float:
        edges = [
            other.left() for other in self._taken if other.intersects(self._pane) and other.bottom() > self._heading_top
        ]
        return min([self._pane.right(), *edges]) - self._pane.left() - 2 * (self.margin + self.padding)

    def put_heading(self, text: str, size: float, role: str = "text") -> None:
        """Draw a heading at the top left, below the previous one. It wraps rather than run under anything."""
        words, metrics = text.split(" "), QFontMetricsF(self._font(size))
        for line_number in range(1, _MOST_LINES + 1):
            room, count = self._room_for_a_heading(), len(words)
            while line_number < _MOST_LINES and count > 1 and metrics.horizontalAdvance(" ".join(words[:count])) > room:
                count -= 1
            line, face = self._fitted(" ".join(words[:count]), size, room)
            box = self._box(line, face, Place(self._pane.left() + self.margin, self._heading_top, TOP_LEFT))
            self.backing(box)
            self._write(line, face, box, role)
            words, self._heading_top = words[count:], box.bottom() + _LINE_GAP * self.scale
            if not words:
                return

    def draw_circle(self, middle: QPointF, radius: float) -> None:
        """Draw a circle with the present pen. It passes behind the labels that have been drawn."""
        unlabelled = QRegion(self._pane.toAlignedRect())
        for box in self.drawn:
            unlabelled -= QRegion(box.toRect())
        self.painter.save()
        self.painter.setClipRegion(unlabelled)
        self.painter.drawEllipse(middle, radius, radius)
        self.painter.restore()

    def set_pen(self, role: str, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> None:
        self.painter.setPen(QPen(self.theme.colour(role), width * self.scale, style, Qt.PenCapStyle.FlatCap))


def places_around(middle: Sequence[float], distance: float, first: str = "below") -> list[Place]:
    """Eight candidate label positions just outside a circle, starting from `first`: "below" or "above"."""
    x, y = middle
    down = 1 if first == "below" else -1
    ways = [(0, down), (1, down), (-1, down), (1, 0), (-1, 0), (1, -down), (-1, -down), (0, -down)]
    return [
        Place(
            x + distance * dx / math.hypot(dx, dy), y + distance * dy / math.hypot(dx, dy), ((1 - dx) / 2, (1 - dy) / 2)
        )
        for dx, dy in ways
    ]
