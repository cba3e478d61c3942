"""How far a crowd has spread: now, at earlier times, and beside free diffusion. Lengths are in pixels at scale 1."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, Qt

from sierpinski.engine.simulation.crowd import Positions
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.labels import SMALL_TYPE, USUAL_TYPE, Labels, Place, places_around

RING_LINE = 2.4
_LABEL_GAP, _EARLIER_LINE, _TICK = 5, 1.2, 7
_SMALLEST_RING, _SMALLEST_EARLIER = 1, 9  # radii
LARGEST_RING = 4  # in widths of the pane. Qt is slow to clip a larger one.
_EARLIER_BY = 1.3  # a past time is marked once the present is this many times later
_LEFT_MIDDLE = (0, 0.5)


class Ring(NamedTuple):
    """A labelled circle about the origin, such as the one at the RMS distance."""

    radius: float  # in sites
    label: str
    role: str  # its colour's key in themes.toml
    type_size: float = USUAL_TYPE
    is_dashed: bool = False


def distance_in_words(sites: float) -> str:
    return f"{sites:.1f}" if sites < 10 else f"{sites:,.0f}"


def as_far_in_words(crowd: Positions) -> str:
    """How far a crowd has got, as a share of free diffusion's RMS distance. Empty at the start."""
    return f"{100 * crowd.rms / crowd.free_rms:.0f} % as far" if crowd.free_rms else ""


def draw_rings(labels: Labels, middle: QPointF, pixels_per_site: float, rings: Sequence[Ring]) -> list[Ring]:
    """Draw labelled circles. A dashed one is labelled above if there is room, and a solid one below.

    Returns the rings whose labels found no room.
    """
    radii = {ring: ring.radius * pixels_per_site for ring in rings}
    drawn = {ring: radius for ring, radius in radii.items() if _SMALLEST_RING < radius < LARGEST_RING * labels.width}
    for ring, radius in drawn.items():
        labels.set_pen(ring.role, RING_LINE, Qt.PenStyle.DashLine if ring.is_dashed else Qt.PenStyle.SolidLine)
        labels.draw_circle(middle, radius)
    labelled = []
    for ring, radius in drawn.items():  # last, so that no ring strikes out the other's label
        side = "above" if ring.is_dashed else "below"
        places = places_around((middle.x(), middle.y()), radius + _LABEL_GAP * labels.scale, side)
        if labels.put_clear(ring.label, places, ring.type_size, ring.role):
            labelled.append(ring)
    return [ring for ring in rings if ring not in labelled]


def _earlier_distances(crowd: Positions) -> dict[int, float]:
    """The crowd's RMS distance at each power of ten that its time has well passed, the latest first."""
    times, mean_squares = crowd.mean_squares
    powers = range(int(math.log10(max(1.0, times[-1] / _EARLIER_BY))), 0, -1)
    return {10**power: math.sqrt(np.interp(10**power, times, mean_squares)) for power in powers}


def draw_earlier_rings(labels: Labels, middle: QPointF, pixels_per_site: float, crowd: Positions) -> None:
    """Draw faint rings where the RMS ring was at t = 10, 100 and so on. They shrink as the camera pulls back."""
    for time, distance in _earlier_distances(crowd).items():
        radius = distance * pixels_per_site
        if _SMALLEST_EARLIER * labels.scale < radius < LARGEST_RING * labels.width:
            labels.set_pen("text", _EARLIER_LINE, Qt.PenStyle.DotLine)
            labels.draw_circle(middle, radius)
            labels.put_clear(f"t = {time:,}", places_around((middle.x(), middle.y()), radius, "above"), SMALL_TYPE)


def draw_ruler(labels: Labels, camera: Camera, crowd: Positions) -> None:
    """Mark the RMS distance, now and at earlier times, on a vertical line from the release site.

    It serves the solid view, where a ring would seem to lie on the block's face. The marks close up as the camera
    pulls back. The line runs down from a site on top of the block, and otherwise up.
    """
    way = np.array([0, 0, -1 if camera.centre[2] < -crowd.rms / 2 else 1])
    marks = {"RMS distance": crowd.rms} | {
        f"t = {time:,}": distance for time, distance in _earlier_distances(crowd).items()
    }
    start, *ticks = (QPointF(*at) for at in camera.project(np.outer([0, *marks.values()], way)))
    if max(start.manhattanLength(), ticks[0].manhattanLength()) > LARGEST_RING * labels.width:
        return
    half = QPointF(_TICK * labels.scale, 0)
    apart = [(text, at) for text, at in zip(marks, ticks, strict=True) if abs(at.y() - start.y()) > half.x()]
    for role, width in (("background", 2 * RING_LINE), ("text", RING_LINE)) if apart else ():
        labels.set_pen(role, width)
        labels.painter.drawLine(start, ticks[0])
        for _, at in apart:
            labels.painter.drawLine(at - half, at + half)
    for text, at in apart:
        labels.put_clear(text, [Place(at.x() + half.x() + _LABEL_GAP, at.y(), _LEFT_MIDDLE)], SMALL_TYPE)
