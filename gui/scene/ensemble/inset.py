"""One small view: a walker of the ensemble in its own surroundings. Lengths are in pixels at scale 1."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QTransform

from sierpinski.engine.media.medium import Medium
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.painting import on_screen, paint_arrow, paint_dots, paint_start
from sierpinski.gui.state.frame import Frame
from sierpinski.gui.style.theme import Theme

_FEWEST_SITES_ACROSS, _RMS_DISTANCES_ACROSS, _REACHES_ACROSS = 11, 2.6, 2.25
_SMALLEST_CELL_PIXELS, _SHARP_FROM_PIXELS = 1.2, 4  # of the medium: finer levels are left out, and small ones smoothed
_SMALLEST_HOLE_PIXELS = 0.3
_SPARE = 1.25  # the medium's image is so much wider than the view, which can then grow for a while
_HOPS_FROM_PIXELS = 4  # a site must be this wide for hops to be drawn as lines. Otherwise the sites visited are dots.
_SLICE_SHARE = 0.42  # in 3D: half the side of the slice, as a share of the view's
_SLICE_OPACITY, _TRACK_OPACITY = 0.8, 0.65
_TRACK_WIDTH, _ARROW_WIDTH, _START_RADIUS, _FRAME_WIDTH, _CORNER_RADIUS = 1.3, 2.6, 2.6, 1.3, 5


def _slice_axes(camera: Camera) -> list[int]:
    """The two axes of the plane that is drawn. In 3D it is the one that most nearly faces the eye."""
    dim = len(camera.centre)
    return [axis for axis in range(dim) if dim == 2 or axis != abs(camera.basis[2]).argmax()]


class Inset:
    """Paints the medium about one walker's start, where the walker has been, and an arrow to where it is.

    In 3D the medium is a slice through the start, which the walker passes in front of and behind.
    """

    def __init__(self, pane: int, walker: int) -> None:
        self._pane, self._walker = pane, walker
        self._image, self._made_for = QImage(), object()
        self._corner, self._reach = np.zeros(2), 0.0  # of the image, in sites from the start

    def _update_image(
        self, medium: Medium, start: np.ndarray, axes: list[int], reach: float, depth: int, theme: Theme
    ) -> None:
        wanted = medium, tuple(start), axes, depth, theme.name
        if wanted == self._made_for and reach <= self._reach <= _SPARE**2 * reach:
            return
        self._made_for, self._reach = wanted, _SPARE * reach
        cell, half = medium.base**depth, math.ceil(self._reach)
        first, last = (start - half) // cell, (start + half) // cell
        grid = [np.array([site]) for site in start]
        for axis in axes:
            grid[axis] = np.arange(first[axis], last[axis] + 1) * cell + cell // 2
        is_kept = medium.sample(grid, depth).reshape(len(grid[axes[1]]), len(grid[axes[0]]))
        pixels = np.where(is_kept, theme.colour("kept").rgba(), 0).astype(np.uint32)
        rows, columns = pixels.shape
        self._image = QImage(pixels.data, columns, rows, QImage.Format.Format_ARGB32_Premultiplied).copy()
        self._corner = (first * cell - start - 0.5)[axes]

    def _paint_medium(self, painter: QPainter, frame: Frame, camera: Camera, box: QRectF, per_site: float) -> None:
        medium, axes, tracks = frame.media[self._pane], _slice_axes(camera), frame.tracks(self._pane)
        depth = max(0, math.ceil(math.log(_SMALLEST_CELL_PIXELS / per_site, medium.base)))
        if medium.level and medium.base ** (medium.level - 1) * per_site >= _SMALLEST_HOLE_PIXELS:
            depth = min(depth, medium.level - 1)  # a finite level keeps its largest holes, or it would look free
        cell, reach = medium.base**depth, box.width() / per_site * (0.5 if frame.dim == 2 else _SLICE_SHARE)
        self._update_image(medium, tracks.starts[self._walker], axes, reach, depth, frame.theme)
        across, down = on_screen(np.eye(frame.dim)[axes], camera, per_site, QPointF())  # one site along each axis
        painter.save()
        painter.setTransform(
            QTransform(across[0], across[1], down[0], down[1], box.center().x(), box.center().y()), True
        )
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, cell * per_site < _SHARP_FROM_PIXELS)
        shown = QRectF(-reach, -reach, 2 * reach, 2 * reach)
        left, top = ((-reach - self._corner) / cell).tolist()
        painter.setOpacity(1.0 if frame.dim == 2 else _SLICE_OPACITY)
        painter.drawImage(shown, self._image, QRectF(left, top, 2 * reach / cell, 2 * reach / cell))
        if frame.dim == 3:
            painter.setPen(QPen(frame.theme.colour("frame"), 0))
            painter.drawRect(shown)
        painter.restore()

    def paint(self, painter: QPainter, frame: Frame, camera: Camera, box: QRectF, scale: float, colour: QColor) -> None:
        crowd, tracks, theme = frame.snapshot.crowds[self._pane], frame.tracks(self._pane), frame.theme
        shift, sites = crowd.shifts[self._walker, None], tracks.sites[self._walker]
        reach = max(float(abs(on_screen(part, camera, 1, QPointF())).max()) for part in (sites, shift))
        per_site = box.width() / max(_FEWEST_SITES_ACROSS, _RMS_DISTANCES_ACROSS * crowd.rms, _REACHES_ACROSS * reach)
        points = on_screen(sites, camera, per_site, box.center())
        outline = QPainterPath()
        outline.addRoundedRect(box, _CORNER_RADIUS * scale, _CORNER_RADIUS * scale)
        faint = QColor(colour)
        faint.setAlphaF(_TRACK_OPACITY)

        def paint_track(is_drawn: np.ndarray) -> None:
            if tracks.has_every_hop and per_site >= _HOPS_FROM_PIXELS * scale:
                hops = np.unique(np.hstack([points[:-1], points[1:]])[is_drawn[1:]], axis=0)
                painter.setPen(QPen(faint, _TRACK_WIDTH * scale, c=Qt.PenCapStyle.FlatCap))
                painter.drawLines([QLineF(*hop) for hop in hops.tolist()])
            elif is_drawn.any():
                paint_dots(painter, box, points[is_drawn], max(1, round(_TRACK_WIDTH * scale)), faint)

        is_behind = np.zeros(len(sites), bool)
        if frame.dim == 3:
            (normal,) = {0, 1, 2} - set(_slice_axes(camera))
            is_behind = sites[:, normal] * camera.basis[2, normal] < 0
        painter.save()
        painter.setClipRect(box)
        paint_track(is_behind)
        self._paint_medium(painter, frame, camera, box, per_site)
        paint_track(~is_behind)
        tip, background = QPointF(*on_screen(shift, camera, per_site, box.center())[0]), theme.colour("background")
        paint_arrow(painter, box.center(), tip, _ARROW_WIDTH * scale, colour, background)
        paint_start(painter, box.center(), _START_RADIUS * scale, theme.colour("text"), background)
        painter.restore()
        painter.strokePath(outline, QPen(colour, _FRAME_WIDTH * scale))
