"""The nested boxes round the start, and the moment at which each walker left each. Lengths are in pixels at scale 1."""

import itertools

import numpy as np
from PySide6.QtCore import QLineF, QPointF

from sierpinski.engine.notation import plain_number
from sierpinski.engine.simulation.exits import box_radii
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.labels import BOTTOM_RIGHT, LEGEND_TYPE, USUAL_TYPE, Labels, Place, places_around
from sierpinski.gui.scene.common.painting import paint_start
from sierpinski.gui.state.frame import Frame

FAR_OFF_SCREEN = 4  # in widths of the pane
_LINE, _EXIT_RADIUS = 1.6, 4.5
_LARGEST_BOX = 0.7  # its radius, in spans
_SMALLEST_BOX, _SMALLEST_TIMED, _SMALLEST_NAMED = 4, 14, 32  # radii


def draw_edges(labels: Labels, camera: Camera, box: np.ndarray) -> None:
    """Draw the edges of the square or cube `box` (2, d) with the present pen."""
    choices = np.array(list(itertools.product((0, 1), repeat=box.shape[1])))
    corners = camera.project(np.where(choices, box[1], box[0]))
    if abs(corners).max() < FAR_OFF_SCREEN * camera.width:
        pairs = itertools.combinations(range(len(choices)), 2)
        edges = [(one, other) for one, other in pairs if (choices[one] != choices[other]).sum() == 1]
        labels.painter.drawLines([QLineF(*corners[one], *corners[other]) for one, other in edges])


def _boxes_to_draw(frame: Frame, pane: int, camera: Camera, least_pixels: float) -> dict[int, int]:
    """The radius of each box that is large enough to see and that fits the view, by its index."""
    radii = enumerate(box_radii(frame.media[pane]))
    return {
        index: r for index, r in radii if least_pixels <= r * camera.pixels_per_site and r < _LARGEST_BOX * camera.span
    }


def draw_boxes(labels: Labels, frame: Frame, pane: int, camera: Camera) -> None:
    """Draw the boxes, with a dot where each walker has left each. They go under every label."""
    for index, radius in _boxes_to_draw(frame, pane, camera, _SMALLEST_BOX * labels.scale).items():
        labels.set_pen("text", _LINE)
        draw_edges(labels, camera, np.array([[-radius] * frame.dim, [radius] * frame.dim]))
        if frame.exits is None:
            continue
        times, sites = frame.exits[pane]
        for walker in np.flatnonzero(times[:, index] <= frame.time).tolist():
            place, colour = QPointF(*camera.project(sites[walker, index])[0]), frame.walker_colour(pane, walker)
            paint_start(
                labels.painter,
                place,
                _EXIT_RADIUS * labels.scale,
                frame.theme.colour(colour),
                frame.theme.colour("text"),
            )


def label_boxes(labels: Labels, frame: Frame, pane: int, camera: Camera) -> None:
    """Write when the first walker left each box, and each box's radius, wherever there is room."""
    boxes = _boxes_to_draw(frame, pane, camera, _SMALLEST_TIMED * labels.scale)
    for index in reversed(boxes) if frame.exits else ():
        assert frame.exits
        time, site = frame.exits[pane].times[0, index], frame.exits[pane].sites[0, index]
        if time <= frame.time:
            place, middle = camera.project(np.stack([site, np.zeros(frame.dim)]))
            places = places_around(place.tolist(), 2 * _EXIT_RADIUS * labels.scale)
            places.sort(key=lambda at: -float(np.linalg.norm(at[:2] - middle)))  # outside the box, if possible
            labels.put_clear(f"left at t = {plain_number(time, 3)}", places, USUAL_TYPE, frame.walker_colour(pane, 0))
    for radius in reversed(_boxes_to_draw(frame, pane, camera, _SMALLEST_NAMED * labels.scale).values()):
        x, y = camera.project(np.full(frame.dim, radius))[0].tolist()
        labels.put_clear(f"r = {radius}", [Place(x - _LINE, y - _LINE, BOTTOM_RIGHT)], LEGEND_TYPE)
