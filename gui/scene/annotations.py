"""The text, rings and scale bar over one pane."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QLinearGradient, QPainter, QPen

from sierpinski.engine.kernels.paths import SHIFTS
from sierpinski.engine.simulation.region import Region
from sierpinski.engine.simulation.scene import LAST_TIME
from sierpinski.engine.simulation.trajectory import hop_odds
from sierpinski.gui.scene.camera import Camera
from sierpinski.gui.scene.frame import Frame
from sierpinski.gui.theme import Theme, font

HOP_PIXELS = 26  # a site must be this wide, at scale 1, before its odds are written


def sites_in_words(count: float) -> str:
    return f"{count:,.0f} site{'s' * (count != 1)}" if count < 1e7 else f"{count:.1e} sites".replace("e+", "e")


class Labels:
    """Plain text on a backing, so that it reads over any medium."""

    def __init__(self, painter: QPainter, theme: Theme, width: float, scale: float) -> None:
        self.painter, self.theme, self.scale, self._width = painter, theme, scale, width
        self.margin = 10 * scale
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def backing(self, box: QRectF) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(self.theme.colour("background", 0.84))
        self.painter.drawRoundedRect(box, 5 * self.scale, 5 * self.scale)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)

    def put(
        self,
        text: str,
        x: float,
        y: float,
        anchor: tuple[float, float],
        size: float = 14,
        role: str = "text",
        backed: bool = True,
    ) -> QRectF:
        """`anchor` is the point of the label that goes at (x, y): (0, 0) its top left, (1, 1) its bottom right."""
        face, pad = font(size * self.scale, bold=size > 16), 6 * self.scale
        room = self._width - 2 * (self.margin + pad)
        if (wide := QFontMetricsF(face).horizontalAdvance(text)) > room:
            face.setPixelSize(max(6, int(face.pixelSize() * max(0.7, room / wide))))
        metrics = QFontMetricsF(face)
        text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, room + 2)
        width, height = metrics.horizontalAdvance(text) + 2 * pad, metrics.height() + 0.7 * pad
        box = QRectF(x - anchor[0] * width, y - anchor[1] * height, width, height)
        if backed:
            self.backing(box)
        self.painter.setFont(face)
        self.painter.setPen(self.theme.colour(role))
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        return box

    def pen(self, role: str, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> None:
        self.painter.setPen(QPen(self.theme.colour(role), width * self.scale, style, Qt.PenCapStyle.FlatCap))


def _scale_bar(labels: Labels, camera: Camera, base: int) -> None:
    most = min(170 * labels.scale, 0.35 * camera.width) / camera.pixels_per_site
    sites = base ** max(0, math.floor(math.log(most, base)))
    length, pad, bottom = sites * camera.pixels_per_site, 6 * labels.scale, camera.height - labels.margin
    text = sites_in_words(sites)
    width = max(length, QFontMetricsF(font(14 * labels.scale)).horizontalAdvance(text)) + 2 * pad
    labels.backing(QRectF(labels.margin, bottom - 35 * labels.scale, width, 35 * labels.scale))
    labels.put(text, labels.margin, bottom - 11 * labels.scale, (0, 1), backed=False)
    labels.pen("text", 4)
    y = bottom - 8 * labels.scale
    labels.painter.drawLine(QPointF(labels.margin + pad, y), QPointF(labels.margin + pad + length, y))


def _rings(labels: Labels, frame: Frame, pane: int, camera: Camera) -> None:
    rings = (
        (frame.free_radius, "normal", Qt.PenStyle.DashLine, "free diffusion", -1),
        (frame.snapshot.crowds[pane].rms, "text", Qt.PenStyle.SolidLine, "RMS distance", 1),
    )
    for radius, role, style, name, side in rings:
        middle, rim = camera.project(np.outer([0, radius], camera.basis[0, : frame.dim]))
        pixels = float(np.linalg.norm(rim - middle))
        if 3 < pixels < 4 * camera.width and abs(middle).max() < 8 * camera.width:
            labels.pen(role, 2.4, style)
            labels.painter.drawEllipse(QPointF(*middle), pixels, pixels)
            if pixels > 40 * labels.scale:
                y = middle[1] + side * (pixels + 5 * labels.scale)
                labels.put(f"{name} {radius:,.{int(radius < 10)}f}", middle[0], y, (0.5, side < 0), role=role)


def _odds(labels: Labels, frame: Frame, camera: Camera) -> float:
    """Mark each neighbour with the chance of hopping there. Returns the residence time."""
    assert frame.moment and frame.snapshot.trajectory
    shift = frame.moment.shift[0]
    chances, residence = hop_odds(frame.media[0], frame.snapshot.trajectory.origin + shift)
    here, *around = camera.project(np.vstack([shift, shift + SHIFTS[: 2 * frame.dim, : frame.dim]]))
    taken, texts = [here], []
    size = labels.scale * np.array([46, 24])  # of a label
    for chance, there in sorted(zip(chances, around, strict=True), key=lambda pair: math.dist(pair[1], here)):
        outwards = (there - here + 1e-6) / math.hypot(*(there - here + 1e-6))
        while any((abs(there - other) < size).all() for other in taken):
            there = there + 3 * labels.scale * outwards
        taken.append(there)
        if frame.dim == 3 and chance:
            labels.pen("text", 1.5)
            labels.painter.drawLine(QPointF(*(here + 0.3 * (there - here))), QPointF(*there))
        texts.append((f"{chance:.0%}", "text" if chance else "warning"))
    for (x, y), (text, role) in zip(taken[1:], texts, strict=True):
        labels.put(text, x, y, (0.5, 0.5), 13, role)
    return residence


def _legend(labels: Labels, camera: Camera, legend: tuple[str, str, str, str]) -> None:
    title, ramp, low, high = legend
    s, right, bottom = labels.scale, camera.width - labels.margin, camera.height - labels.margin
    width = max(150 * s, QFontMetricsF(font(13 * s)).horizontalAdvance(title) + 14 * s)
    box = QRectF(right - width, bottom - 52 * s, width, 52 * s)
    labels.backing(box)
    gradient, stops = QLinearGradient(box.left(), 0, right, 0), labels.theme.hex[ramp]
    for index, colour in enumerate(stops):
        gradient.setColorAt(index / (len(stops) - 1), QColor(colour))
    labels.painter.fillRect(box.adjusted(6 * s, 23 * s, -6 * s, -21 * s), gradient)
    labels.put(title, box.left(), box.top(), (0, 0), 13, backed=False)
    labels.put(low, box.left(), bottom, (0, 1), 12, "muted", backed=False)
    labels.put(high, right, bottom, (1, 1), 12, "muted", backed=False)


def _status(frame: Frame) -> str:
    if frame.lesson:
        levels, drawn = frame.lesson_stage
        return (
            f"level {drawn}" if frame.lesson == "build" else f"{sites_in_words(frame.media[0].base ** levels)} across"
        )
    if frame.current is not None:
        return "exact current density"
    t = frame.snapshot.time if frame.moment is None or frame.step is None else frame.moment.t[0]
    return f"t = {t:,.{2 * (t < 100)}f}" + ", the end: Reset starts again" * bool(t >= LAST_TIME)


def annotate(
    painter: QPainter,
    frame: Frame,
    pane: int,
    camera: Camera,
    scale: float,
    region: Region | None,
    legend: tuple[str, str, str, str],
) -> None:
    labels, medium = Labels(painter, frame.theme, camera.width, scale), frame.media[pane]
    inspected, notes = frame.subject is not None and pane == 0 and frame.walkers_shown, [_status(frame)]
    if frame.lesson:
        outlines = ((0, "text", 3), (1, "first", 3)) if frame.lesson == "pullback" else ((0, "frame", 1.5),)
        for lower, role, width in outlines:
            labels.pen(role, width)
            corners = camera.project(frame.block(pane, frame.lesson_stage[0] - lower))
            painter.drawRect(QRectF(QPointF(*corners[0]), QPointF(*corners[1])))
    if frame.released and frame.walkers_shown and frame.subject is None:
        _rings(labels, frame, pane, camera)
    if inspected and camera.pixels_per_site >= HOP_PIXELS * min(scale, 1.2):
        notes.append(f"residence time here {_odds(labels, frame, camera):.3g}")
    role = ("first", "second")[pane] if len(frame.media) > 1 else "text"
    box = labels.put(medium.title, labels.margin, labels.margin, (0, 0), 17, role)
    for note in notes:
        box = labels.put(note, labels.margin, box.bottom() + 3 * scale, (0, 0), 15)
    if inspected:
        _legend(labels, camera, legend)
    elif frame.current is not None and pane == 0:
        axis = "xyz"[int(np.argmax(medium.open_axes()))]
        _legend(labels, camera, (f"current, field along {axis}", "heat", "0", "high"))
    if region is None:
        _scale_bar(labels, camera, frame.media[0].base)
    else:
        size = "×".join(f"{side:,}" for side in region.size) if region.levels is None else f"{region.size[0]:,}³"
        about = "" if frame.view.cutaway or inspected else "; walls: middle sections"
        labels.put(f"{size} sites{about}", labels.margin, camera.height - labels.margin, (0, 1), 13, "muted")
