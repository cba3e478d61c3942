"""Three cross-sections through the leading walker, site by site, with the hops that lie in each.

They are painted by Qt, in a strip below a 3D pane. Lengths are in pixels at scale 1.
"""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from sierpinski.engine.media.medium import AXES
from sierpinski.engine.simulation.trajectory import Footprint
from sierpinski.gui.scene.common.labels import BOTTOM, LEGEND_TYPE, SMALL_TYPE, TOP, Labels
from sierpinski.gui.scene.common.painting import paint_start
from sierpinski.gui.scene.common.path_marks import PathMarks
from sierpinski.gui.scene.common.stay_marks import WALLS_FROM, draw_walls_met, draw_ways, ways_of
from sierpinski.gui.scene.three_d.subject import leading_bonds, leading_site
from sierpinski.gui.state.frame import Frame

_MOST_SHARE = 0.36  # of a pane's height
_HEIGHT_TO_A_SLICE = 1.15  # with its words
_PLANES = ((0, 1, 2), (0, 2, 1), (1, 2, 0))  # the axis that runs across each slice, the upright one, and its normal
_REACH, _AROUND_A_STAY, _FARTHEST = 9, 2, 48  # sites from a slice's middle to its edge
_GAP, _TITLE_HEIGHT, _KEY_HEIGHT = 8, 22, 20
_KEY = "Blue sites are open. A ring is where the path leaves the slice."
_GRID_FROM, _GRID_ALPHA = 5, 0.3  # pixels to a site; and the lines' opacity
_HOP_WIDTH, _RING_RADIUS, _WALKER_RADIUS = 0.24, 0.2, 0.38  # in sites


def strip_height(width: int, height: int) -> int:
    """The height in pixels that the slices take from a pane of this size."""
    return round(min(_MOST_SHARE * height, _HEIGHT_TO_A_SLICE * width / len(_PLANES)))


class _Slice:
    """One cross-section: the square of sites within `reach` of `middle`, in the plane through `walker`."""

    def __init__(
        self, axes: tuple[int, int, int], middle: np.ndarray, walker: np.ndarray, reach: int, box: QRectF
    ) -> None:
        self.across, self.upright, self.normal = axes
        self.level = int(walker[self.normal])
        self._middle, self._reach, self._box = middle, reach, box
        self.site_pixels = box.width() / (2 * reach + 1)
        self._downwards = -1 if self.upright == 2 else 1  # z runs up, and y down as in 2D

    def project(self, sites: np.ndarray) -> np.ndarray:
        offsets = (sites - self._middle)[:, [self.across, self.upright]] * (1, self._downwards)
        return self._box.center().toTuple() + self.site_pixels * offsets

    def sites_of(self, bonds: Footprint) -> np.ndarray:
        """The ends (n, 3) of the bonds that lie in this plane."""
        sites = np.vstack([bonds.start, bonds.end])
        return sites[sites[:, self.normal] == self.level]

    def paint_medium(self, painter: QPainter, frame: Frame, pane: int, scale: float) -> None:
        origin, theme, box = frame.origin(pane), frame.theme, self._box
        axes = [centre + np.arange(-self._reach, self._reach + 1) for centre in origin + self._middle]
        axes[self.normal] = origin[self.normal] + np.array([self.level])
        side = 2 * self._reach + 1
        kept = frame.media[pane].sample(axes).reshape(side, side)[:: self._downwards]
        pixels = np.where(kept, theme.colour("kept").rgb(), theme.colour("hole").rgb()).astype(np.uint32)
        painter.drawImage(box, QImage(np.ascontiguousarray(pixels).data, side, side, QImage.Format.Format_RGB32))
        if self.site_pixels >= _GRID_FROM * scale:
            painter.setPen(QPen(theme.colour("hole", _GRID_ALPHA), 1))
            offsets = (self.site_pixels * np.arange(1, side)).tolist()
            painter.drawLines([QLineF(box.left() + at, box.top(), box.left() + at, box.bottom()) for at in offsets])
            painter.drawLines([QLineF(box.left(), box.top() + at, box.right(), box.top() + at) for at in offsets])

    def paint_path(self, painter: QPainter, bonds: Footprint, colours: np.ndarray, pierced: QColor) -> None:
        """Paint the bonds that lie in the plane as lines, and a ring wherever one enters or leaves it."""
        starts_here, ends_here = bonds.start[:, self.normal] == self.level, bonds.end[:, self.normal] == self.level
        lines, oldest_first = np.hstack([self.project(bonds.start), self.project(bonds.end)]), np.argsort(bonds.t)
        painter.setBrush(pierced)
        for row in oldest_first[(starts_here & ends_here)[oldest_first]].tolist():
            colour = QColor.fromRgbF(*colours[row].tolist())
            painter.setPen(QPen(colour, self.site_pixels * _HOP_WIDTH, c=Qt.PenCapStyle.RoundCap))
            painter.drawLine(QLineF(*lines[row].tolist()))
        radius = self.site_pixels * _RING_RADIUS
        for row in oldest_first[(starts_here != ends_here)[oldest_first]].tolist():
            painter.setPen(QPen(QColor.fromRgbF(*colours[row].tolist()), radius))
            painter.drawEllipse(QPointF(*lines[row, :2].tolist()), radius, radius)
        painter.setBrush(Qt.BrushStyle.NoBrush)


def paint_slices(painter: QPainter, frame: Frame, pane: int, marks: PathMarks, strip: QRectF, scale: float) -> None:
    """Paint the three slices in `strip`. They hold the whole of a stay, or else have the walker in their middle."""
    theme, walker = frame.theme, leading_site(frame, pane) - frame.origin(pane)
    middle, reach, stay = walker, _REACH, frame.stay if frame.path_in(pane) else None
    if stay and (half_side := int(np.ptp(stay.box, axis=0).max() + 1) // 2) + _AROUND_A_STAY <= _FARTHEST:
        middle, reach = stay.box.sum(axis=0) // 2, half_side + _AROUND_A_STAY
    bonds = leading_bonds(frame, pane, np.stack([middle - reach - 1, middle + reach + 1]))
    shares = marks.shares_of(bonds) if frame.path_in(pane) else bonds.t / bonds.t.max(initial=1)
    colours = theme.ramp("tube_ramp", shares)
    gap, top = _GAP * scale, strip.top() + _TITLE_HEIGHT * scale
    side = min(strip.bottom() - top - _KEY_HEIGHT * scale, (strip.width() - gap) / len(_PLANES) - gap)
    painter.fillRect(strip, theme.colour("panel"))
    key = Labels(painter, theme, strip, scale)
    key.put(_KEY, strip.center().x(), strip.bottom(), BOTTOM, SMALL_TYPE, "muted", backed=False)
    for index, axes in enumerate(_PLANES if side > 0 else ()):
        x = strip.left() + (index + 0.5) * strip.width() / len(_PLANES)
        box = QRectF(x - side / 2, top, side, side)
        section = _Slice(axes, middle, walker, reach, box)
        painter.save()
        labels = Labels(painter, theme, QRectF(0, 0, strip.width() / len(_PLANES), strip.height()), scale)
        title = f"{AXES[section.across]}–{AXES[section.upright]} slice, {AXES[section.normal]} = {section.level:,}"
        labels.put(title.replace("-", "−"), x, strip.top(), TOP, LEGEND_TYPE, "muted", backed=False)
        painter.setClipRect(box)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)
        section.paint_medium(painter, frame, pane, scale)
        if stay and section.site_pixels >= WALLS_FROM * scale:
            draw_walls_met(labels, frame, section.sites_of(bonds), list(axes[:2]), section.project)
        section.paint_path(painter, bonds, colours, theme.colour("hole"))
        place = QPointF(*section.project(walker[None])[0])
        paint_start(painter, place, _WALKER_RADIUS * section.site_pixels, theme.colour("ball"), theme.colour("hole"))
        in_the_plane = [way for way in ways_of(frame, pane) if (way.sites[:, section.normal] == section.level).all()]
        draw_ways(labels, in_the_plane, section.project, is_small=True)
        painter.restore()
        painter.setPen(QPen(theme.colour("frame"), 1))
        painter.drawRect(box)
