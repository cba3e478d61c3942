"""Dots and arrows, painted by Qt. Lengths are in pixels."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from sierpinski.gui.scene.common.camera import Camera

_LONE_DOT_SHARE = 0.55  # of the opacity of the most crowded cell
_FEWEST_IN_THE_DENSEST = 4
_HEAD_LENGTH, _HEAD_HALF_WIDTH, _OUTLINE = 3.6, 1.7, 0.8  # of an arrow, in widths of its shaft


def on_screen(shifts: np.ndarray, camera: Camera, pixels_per_site: float, middle: QPointF) -> np.ndarray:
    """The pixels (n, 2) of displacements (n, d) from a point that is drawn at `middle`.

    In 3D there is no perspective, so that a displacement looks the same wherever it is drawn.
    """
    right_and_down = camera.basis[:2, : shifts.shape[-1]].T * (pixels_per_site, -pixels_per_site)
    return shifts @ right_and_down + (middle.x(), middle.y())


def paint_dots(painter: QPainter, box: QRectF, points: np.ndarray, side: int, colour: QColor) -> None:
    """Paint a square dot at each of the `points` (n, 2) that is in `box`.

    They are counted into the cells of one image, which is far quicker than painting each. A cell's opacity rises with
    the logarithm of its count, to that of `colour` in the most crowded.
    """
    columns, rows = math.ceil(box.width() / side), math.ceil(box.height() / side)
    x, y = np.floor((points - (box.left(), box.top())) / side).astype(np.int64).T
    is_inside = (x >= 0) & (x < columns) & (y >= 0) & (y < rows)
    cells, counts = np.unique(y[is_inside] * columns + x[is_inside], return_counts=True)
    crowding = np.log(counts) / math.log(counts.max(initial=_FEWEST_IN_THE_DENSEST))
    opacity = colour.alphaF() * (_LONE_DOT_SHARE + (1 - _LONE_DOT_SHARE) * crowding)
    premultiplied = np.outer(opacity, (colour.red(), colour.green(), colour.blue(), 255)).astype(np.uint8)
    pixels = np.zeros(rows * columns, np.uint32)
    pixels[cells] = premultiplied.view(np.uint32)[:, 0]
    image = QImage(pixels.data, columns, rows, QImage.Format.Format_RGBA8888_Premultiplied)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)
    painter.drawImage(QRectF(box.left(), box.top(), columns * side, rows * side), image)


def paint_arrow(painter: QPainter, start: QPointF, end: QPointF, width: float, colour: QColor, edge: QColor) -> None:
    """Paint an arrow whose tip is at `end`, outlined in `edge` so that it shows on anything."""
    length = math.hypot((end - start).x(), (end - start).y())
    if length < 1:
        return
    along = (end - start) / length
    across = QPointF(-along.y(), along.x())
    head = min(1.0, length / (_HEAD_LENGTH * width)) * width  # a short arrow is all head
    neck = end - along * _HEAD_LENGTH * head
    shaft, barb = across * head / 2, across * _HEAD_HALF_WIDTH * head
    outline = QPolygonF([start + shaft, neck + shaft, neck + barb, end, neck - barb, neck - shaft, start - shaft])
    painter.setBrush(colour)
    painter.setPen(QPen(edge, _OUTLINE * width, j=Qt.PenJoinStyle.RoundJoin))
    painter.drawPolygon(outline)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.drawPolygon(outline)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def paint_start(painter: QPainter, at: QPointF, radius: float, colour: QColor, edge: QColor) -> None:
    painter.setPen(QPen(edge, radius / 3))
    painter.setBrush(colour)
    painter.drawEllipse(at, radius, radius)
    painter.setBrush(Qt.BrushStyle.NoBrush)
