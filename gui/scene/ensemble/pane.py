"""One medium's pane in Ensemble mode: small views beside the cloud. Lengths are in pixels at scale 1."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from sierpinski.engine.notation import mean_square_in_words
from sierpinski.engine.simulation.steady_crowd import TRACKED
from sierpinski.gui.scene.common.annotations import clock_in_words
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.labels import BOTTOM, LEGEND_TYPE, SMALL_TYPE, STATUS_TYPE, TITLE_TYPE, TOP, Labels
from sierpinski.gui.scene.common.painting import on_screen, paint_arrow, paint_dots, paint_start
from sierpinski.gui.scene.common.rings import Ring, as_far_in_words, distance_in_words, draw_rings
from sierpinski.gui.scene.ensemble.inset import Inset
from sierpinski.gui.state.frame import Frame

_GAP = 7
_MOST_INSET_SHARE, _NARROW_PANE = 0.25, 0.9  # of the width; and the width over the height
_ABOVE_THE_CLOUD, _BELOW_THE_CLOUD, _NOTE_LINE = 52, 42, 20  # kept for words
_DOT_SIDE, _DOT_OPACITY, _USUAL_CROWD, _DOT_GROWTH, _LARGEST_DOT = 1.15, 0.85, 20_000, 0.25, 4
_ARROW_WIDTH, _START_RADIUS = 3.2, 3.2
_EQUATOR_POINTS, _EQUATOR_WIDTH = 72, 1.0


class Arrangement(NamedTuple):
    """Where the parts of a pane are."""

    insets: list[QRectF]
    room: QRectF  # the rest of the pane
    cloud: QRectF  # the part of that which is clear of words


def arrange(width: float, height: float, scale: float) -> Arrangement:
    """Put the small views in a column on the left, or in a narrow pane, in a row along the bottom."""
    gap = _GAP * scale
    if width >= _NARROW_PANE * height:
        side = min((height - gap) / TRACKED - gap, _MOST_INSET_SHARE * width)
        top = (height - TRACKED * (side + gap) + gap) / 2
        corners = [(gap, top + index * (side + gap)) for index in range(TRACKED)]
        room = QRectF(side + gap, 0, width - side - gap, height)
    else:
        side = (width - gap) / TRACKED - gap
        corners = [(gap + index * (side + gap), height - gap - side) for index in range(TRACKED)]
        room = QRectF(0, 0, width, height - gap - side)
    insets = [QRectF(round(left), round(top), max(1, int(side)), max(1, int(side))) for left, top in corners]
    words_share = min(1.0, room.height() / (2 * (_ABOVE_THE_CLOUD + _BELOW_THE_CLOUD) * scale))
    cloud = room.adjusted(0, words_share * _ABOVE_THE_CLOUD * scale, 0, -words_share * _BELOW_THE_CLOUD * scale)
    return Arrangement(insets, room, cloud)


def cloud_points(frame: Frame, pane: int, camera: Camera, cloud: QRectF) -> np.ndarray:
    """The pixel (n, 2) of every walker's displacement. A dot is scattered within its site, as in a release."""
    return on_screen(frame.snapshot.crowds[pane].heads, camera, _pixels_per_site(camera, cloud), cloud.center())


def _pixels_per_site(camera: Camera, cloud: QRectF) -> float:
    return replace(camera, width=cloud.width(), height=cloud.height()).pixels_per_site


def _newest_point_in_words(frame: Frame, pane: int) -> str:
    if frame.snapshot.is_taken_over:
        return "Finished. Unseen walks now tighten the fit."
    curve = frame.snapshot.crowd_runs[pane].curve
    if not len(curve.t):
        return ""
    return f"● Point at t = {curve.t[-1]:,}: mean R² = {mean_square_in_words(curve.msd[-1])}"


class EnsemblePane:
    """Paints one pane of Ensemble mode. The painter's origin is the pane's corner, and `camera` has its size."""

    def __init__(self, pane: int) -> None:
        self._pane = pane
        self._insets = [Inset(pane, walker) for walker in range(TRACKED)]

    def paint(self, painter: QPainter, frame: Frame, camera: Camera, scale: float) -> None:
        theme, crowd = frame.theme, frame.snapshot.crowds[self._pane]
        insets, room, cloud = arrange(camera.width, camera.height, scale)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        growth = min(_LARGEST_DOT, max(1.0, _USUAL_CROWD / len(crowd.heads)) ** _DOT_GROWTH)
        points, dot = cloud_points(frame, self._pane, camera, cloud), max(1, round(_DOT_SIDE * growth * scale))
        paint_dots(painter, QRectF(room.toRect()), points, dot, theme.colour(frame.colours[self._pane], _DOT_OPACITY))
        tracked = range(min(TRACKED, len(crowd.heads)))
        colours = [theme.colour(frame.walker_colour(self._pane, number)) for number in tracked]
        tips = on_screen(crowd.shifts[: len(colours)], camera, _pixels_per_site(camera, cloud), cloud.center())
        painter.save()
        painter.setClipRect(room.adjusted(_GAP * scale, 0, 0, 0))
        for tip, colour in zip(tips, colours, strict=True):
            paint_arrow(
                painter, cloud.center(), QPointF(*tip), _ARROW_WIDTH * scale, colour, theme.colour("background")
            )
        paint_start(painter, cloud.center(), _START_RADIUS * scale, theme.colour("text"), theme.colour("background"))
        painter.restore()
        for inset, box, colour in zip(self._insets, insets, colours, strict=False):
            inset.paint(painter, frame, camera, box, scale, colour)

    def _draw_equator(self, labels: Labels, frame: Frame, camera: Camera, cloud: QRectF) -> None:
        """In 3D a ring is the outline of a sphere. Draw the near half of the RMS sphere's equator, to show that."""
        angles = np.linspace(0, 2 * np.pi, _EQUATOR_POINTS + 1) - np.radians(camera.azimuth)
        circle = np.stack([np.cos(angles), np.sin(angles), 0 * angles], axis=1)
        rms = frame.snapshot.crowds[self._pane].rms
        points = [
            QPointF(*at) for at in on_screen(rms * circle, camera, _pixels_per_site(camera, cloud), cloud.center())
        ]
        half = _EQUATOR_POINTS // 2
        for part, style in ((points[: half + 1], Qt.PenStyle.SolidLine), (points[half:], Qt.PenStyle.DotLine)):
            labels.set_pen("text", _EQUATOR_WIDTH, style)
            labels.painter.drawPolyline(part)

    def annotate(self, labels: Labels, frame: Frame, camera: Camera) -> None:
        """Paint the words and rings. The `labels` must be confined to the arrangement's `room`."""
        crowd, scale = frame.snapshot.crowds[self._pane], labels.scale
        _, room, cloud = arrange(camera.width, camera.height, scale)
        labels.put_heading(frame.media[self._pane].title, TITLE_TYPE, frame.colours[self._pane])
        labels.put_heading(clock_in_words(frame.time), STATUS_TYPE)
        middle, bottom = room.center().x(), room.bottom() - _GAP * scale
        count = len(crowd.heads)
        what = "1 walker" if count == 1 else f"{count:,} walkers"
        labels.put(
            f"{what}, each start moved to the centre", middle, bottom - _NOTE_LINE * scale, BOTTOM, LEGEND_TYPE, "muted"
        )
        if newest := _newest_point_in_words(frame, self._pane):
            labels.put(newest, middle, bottom - _NOTE_LINE * scale, TOP, STATUS_TYPE)
        per_site = _pixels_per_site(camera, cloud)
        free = f"free diffusion: {distance_in_words(crowd.free_rms)} sites"
        if frame.dim == 3:
            labels.put_heading("small views: slices", SMALL_TYPE, "muted")
            self._draw_equator(labels, frame, camera, cloud)
        rings = [
            Ring(crowd.rms, f"RMS distance: {as_far_in_words(crowd)}", "text", STATUS_TYPE),
            Ring(crowd.free_rms, free, "normal", STATUS_TYPE, is_dashed=True),
        ]
        for ring in draw_rings(labels, cloud.center(), per_site, rings) if crowd.free_rms else ():
            labels.put_heading(ring.label, LEGEND_TYPE, ring.role)
