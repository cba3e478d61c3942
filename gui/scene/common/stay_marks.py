"""The marks on an inspected path: its start, its numbered stays, and one stay's way in and out.

Lengths are in pixels at scale 1.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPen

from sierpinski.engine.geometry.walls import walls_near
from sierpinski.engine.notation import plain_number
from sierpinski.engine.simulation.trajectory import Trajectory
from sierpinski.gui.scene.common.boxes import FAR_OFF_SCREEN, draw_edges
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.labels import CENTRE, LEGEND_TYPE, USUAL_TYPE, Labels, places_around
from sierpinski.gui.scene.common.painting import paint_arrow
from sierpinski.gui.state.frame import Frame

BADGE_RADIUS = 10
_BADGE_RISE = 22  # above the middle of its stay
_START_RADIUS, _START_LINE, _OUTLINE = 7, 2, 1.2
_ARROW_WIDTH, _SHORTEST_ARROW, _SMALL_ARROWS = 6, 46, 0.55  # the last is a factor
_WALL_LINE, _WALL_SHARE = 2.5, 0.18  # its width; and at most this share of a site
WALLS_FROM = 6  # pixels to a site


class Way(NamedTuple):
    """The hop by which the walker entered a stay, or left it."""

    name: str
    role: str  # of its colour
    sites: np.ndarray  # (2, d): from and to
    is_out: bool


def ways_of(frame: Frame, pane: int) -> list[Way]:
    """The ways in and out of the stay that is shown. One at either end of the range lacks that way."""
    stay, path = frame.stay, frame.faint_path
    if stay is None or path is None or not frame.path_in(pane):
        return []
    ways = []
    if stay.first > path.first:
        ways.append(Way("way in", "way_in", path.at([stay.first - 1, stay.first]).shift, is_out=False))
    if stay.last < path.steps:
        ways.append(Way("way out", "stay", path.at([stay.last, stay.last + 1]).shift, is_out=True))
    if len(ways) == 2 and np.array_equal(ways[0].sites, ways[1].sites[::-1]):
        return [ways[1]._replace(name="way in and out")]
    return ways


def draw_ways(
    labels: Labels, ways: Sequence[Way], project: Callable[[np.ndarray], np.ndarray], is_small: bool = False
) -> None:
    """Draw an arrow along each way, with its name unless it `is_small`. A short one is lengthened outwards."""
    scale, theme = labels.scale * (_SMALL_ARROWS if is_small else 1), labels.theme
    for way in ways:
        tail, tip = project(way.sites)
        along = (tip - tail) * max(1.0, _SHORTEST_ARROW * scale / max(1e-6, float(np.linalg.norm(tip - tail))))
        tail, tip = (tail, tail + along) if way.is_out else (tip - along, tip)
        colour, edge = theme.colour(way.role), theme.colour("background")
        paint_arrow(labels.painter, QPointF(*tail), QPointF(*tip), _ARROW_WIDTH * scale, colour, edge)
        if not is_small:
            end, outwards = (tip, along) if way.is_out else (tail, -along)
            places = places_around(end.tolist(), _ARROW_WIDTH * scale)
            places.sort(key=lambda place: -float(np.subtract(place[:2], end) @ outwards))
            labels.put_clear(way.name, places, USUAL_TYPE, way.role)


def draw_walls_met(
    labels: Labels, frame: Frame, sites: np.ndarray, axes: list[int], project: Callable[[np.ndarray], np.ndarray]
) -> None:
    """Outline the walls beside `sites` (n, d) of the inspected path, which lie in a plane with these two `axes`."""
    assert frame.path
    walls = walls_near(frame.path.medium, frame.path.origin, sites, reach=0)
    across, upright = np.eye(frame.dim)[axes] / 2
    along = np.outer(walls.normals[:, axes[0]], upright) + np.outer(walls.normals[:, axes[1]], across)
    lines = np.hstack([project(walls.centres - along), project(walls.centres + along)])[along.any(axis=1)]
    site_pixels = np.linalg.norm(lines[:, 2:] - lines[:, :2], axis=1).max(initial=0)
    labels.painter.setPen(
        QPen(frame.theme.colour("wall_met"), min(_WALL_LINE * labels.scale, _WALL_SHARE * site_pixels))
    )
    labels.painter.drawLines([QLineF(*line) for line in lines.tolist()])


def outline_the_stay(labels: Labels, frame: Frame, camera: Camera) -> None:
    """Draw the bounds of the 2D stay that is shown, and if its sites can be seen, the walls that it met."""
    assert frame.stay and frame.bright_path
    _outline(labels, camera, frame.stay.box, Qt.PenStyle.DotLine)
    if camera.pixels_per_site >= WALLS_FROM * labels.scale:
        bonds = frame.bright_path.bonds(np.rint(camera.visible()))
        draw_walls_met(labels, frame, np.vstack([bonds.start, bonds.end]), [0, 1], camera.project)


def stay_badges(frame: Frame, camera: Camera, scale: float) -> dict[int, np.ndarray]:
    """The pixel (2,) of each stay's numbered badge, by rank. Badges that would overlap are set side by side."""
    badges: dict[int, np.ndarray] = {}
    for rank, stay in frame.stays.items() if frame.stay is None else ():
        place = camera.project(stay.box.mean(axis=0))[0] - (0, _BADGE_RISE * scale)
        while any(np.linalg.norm(place - other) < 2 * BADGE_RADIUS * scale for other in badges.values()):
            place += (BADGE_RADIUS * scale / 2, 0)
        if abs(place).max() < FAR_OFF_SCREEN * camera.width:
            badges[rank] = place
    return badges


def _outline(labels: Labels, camera: Camera, box: np.ndarray, style: Qt.PenStyle) -> None:
    """Draw the edges of the square or cube round the sites of `box` (2, d)."""
    labels.set_pen("stay", _OUTLINE, style)
    draw_edges(labels, camera, box + np.array([[-0.5], [0.5]]))


def _draw_badges(labels: Labels, frame: Frame, camera: Camera) -> None:
    badges, radius = stay_badges(frame, camera, labels.scale), BADGE_RADIUS * labels.scale
    for rank, place in badges.items():
        box = frame.stays[rank].box
        if frame.dim == 2:
            _outline(labels, camera, box, Qt.PenStyle.SolidLine)
        labels.set_pen("stay", _START_LINE)
        labels.painter.drawLine(QLineF(*place, *camera.project(box.mean(axis=0))[0]))
    for rank, (x, y) in badges.items():
        labels.set_pen("background", _OUTLINE)
        labels.painter.setBrush(labels.theme.colour("stay"))
        labels.painter.drawEllipse(QPointF(x, y), radius, radius)
        labels.painter.setBrush(Qt.BrushStyle.NoBrush)
        labels.put(str(rank), x, y, CENTRE, USUAL_TYPE, "background", backed=False)
        labels.keep_clear(QRectF(x - radius, y - radius, 2 * radius, 2 * radius))


def _mark_the_start(labels: Labels, path: Trajectory, camera: Camera) -> None:
    place, radius = camera.project(path.ends.shift[0])[0], _START_RADIUS * labels.scale
    x, y = place.tolist()
    if not labels.is_clear(QRectF(x - radius, y - radius, 2 * radius, 2 * radius)):
        return
    for role, width in (("background", 2.5 * _START_LINE), ("text", _START_LINE)):  # so that it shows on any path
        labels.set_pen(role, width)
        labels.painter.drawEllipse(QPointF(*place), radius, radius)
    words = f"from t = {plain_number(path.ends.t[0])}" if path.first else "start"
    labels.put_clear(words, places_around(place.tolist(), radius + _START_LINE * labels.scale), LEGEND_TYPE)


def mark_the_path(labels: Labels, frame: Frame, pane: int, camera: Camera) -> None:
    """Mark the inspected path's start and its stays, or the ways in and out of the one stay that is shown."""
    assert frame.path
    if frame.stay is None:
        _draw_badges(labels, frame, camera)
        _mark_the_start(labels, frame.path, camera)
        return
    draw_ways(labels, ways_of(frame, pane), camera.project)
