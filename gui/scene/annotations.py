"""What is written and outlined over one pane. Lengths are in pixels at scale 1."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt

from sierpinski.engine.kernels.paths import SHIFTS
from sierpinski.engine.simulation.scene import LAST_TIME
from sierpinski.engine.simulation.trajectory import hop_odds
from sierpinski.gui.scene.camera import Camera
from sierpinski.gui.scene.labels import (
    BOTTOM,
    CENTRE,
    LEGEND_TYPE,
    STATUS_TYPE,
    TITLE_TYPE,
    TOP,
    TOP_LEFT,
    Labels,
)
from sierpinski.gui.scene.legends import Legend, draw_axes, draw_legend, draw_scale_bar, sites_in_words
from sierpinski.gui.state.frame import Construction, Frame

PANE_COLOURS = ("first", "second")
_HOP_PIXELS = 26  # a site must be this wide before its odds are written,
_MOST_HOP_SCALING = 1.2  # and hardly wider on a larger screen
_ODDS_LABEL = np.array([46, 24])  # the room that one takes
_ODDS_NUDGE = 3
_ODDS_REACH = {2: 1.0, 3: 1.6}  # by dimension, in hops. In 3D they stand past the balls that mark the neighbours.
_RING_LINE, _RING_LABEL_GAP = 2.4, 5
_SMALLEST_RING, _SMALLEST_NAMED_RING = 3, 40  # radii
_LARGEST_RING, _FARTHEST_RING = 4, 8  # in widths of the pane. Qt is slow to clip a larger one.
_BUILD_OUTLINE, _PULLBACK_OUTLINE = 1.5, 3
_LINE_GAP = 3


def _draw_ring(labels: Labels, camera: Camera, radius: float, name: str, role: str, dashed: bool) -> None:
    """About the origin. A dashed ring is named above, and a full one below."""
    middle, rim = camera.project(np.outer([0, radius], camera.basis[0, : len(camera.centre)]))
    pixels = float(np.linalg.norm(rim - middle))
    if not _SMALLEST_RING < pixels < _LARGEST_RING * camera.width or abs(middle).max() >= _FARTHEST_RING * camera.width:
        return
    labels.set_pen(role, _RING_LINE, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
    labels.painter.drawEllipse(QPointF(*middle), pixels, pixels)
    if pixels > _SMALLEST_NAMED_RING * labels.scale:
        text = f"{name} {radius:.1f}" if radius < 10 else f"{name} {radius:,.0f}"
        reach = pixels + _RING_LABEL_GAP * labels.scale
        if dashed:
            labels.put(text, middle[0], middle[1] - reach, BOTTOM, role=role)
        else:
            labels.put(text, middle[0], middle[1] + reach, TOP, role=role)


def _clear_of(taken: list[np.ndarray], place: np.ndarray, scale: float) -> np.ndarray:
    """`place`, moved straight away from the first of `taken` until its label overlaps none of theirs."""
    outwards = place - taken[0] + 1e-6  # never zero, even for a neighbour that lies straight behind
    outwards /= math.hypot(*outwards)
    while any((abs(place - other) < scale * _ODDS_LABEL).all() for other in taken):
        place = place + _ODDS_NUDGE * scale * outwards
    return place


def _draw_odds(labels: Labels, frame: Frame, camera: Camera) -> float:
    """Mark each neighbour of the inspected walker with the chance of hopping there. Returns the residence time."""
    assert frame.moment
    shift = frame.moment.shift[0]
    chances, residence = hop_odds(frame.media[0], frame.origin(0) + shift)
    here, *neighbours = camera.project(
        np.vstack([shift, shift + _ODDS_REACH[frame.dim] * SHIFTS[: 2 * frame.dim, : frame.dim]])
    )
    nearest_first = sorted(zip(chances, neighbours, strict=True), key=lambda pair: math.dist(pair[1], here))
    places = [here]
    for _, neighbour in nearest_first:
        places.append(_clear_of(places, neighbour, labels.scale))
    for (chance, _), (x, y) in zip(nearest_first, places[1:], strict=True):
        labels.put(f"{chance:.0%}", x, y, CENTRE, LEGEND_TYPE, "text" if chance else "warning")
    return residence


def _outline_blocks(labels: Labels, frame: Frame, pane: int, camera: Camera, construction: Construction) -> None:
    def outline(levels: int, role: str, width: float) -> None:
        labels.set_pen(role, width)
        low, high = camera.project(frame.block(pane, levels))
        labels.painter.drawRect(QRectF(QPointF(*low), QPointF(*high)))

    if construction.motion == "build":
        outline(construction.block_levels, "frame", _BUILD_OUTLINE)
    else:
        outline(construction.block_levels, "text", _PULLBACK_OUTLINE)
        outline(construction.block_levels - 1, "first", _PULLBACK_OUTLINE)


def _status(frame: Frame) -> str:
    if frame.construction and frame.construction.motion == "build":
        return f"level {frame.construction.levels_drawn}"
    if frame.construction:
        return f"{sites_in_words(frame.media[0].base ** frame.construction.block_levels)} across"
    if frame.current is not None:
        return "exact current density"
    t = frame.snapshot.time
    if frame.moment is not None and frame.timeline_step is not None:
        t = frame.moment.t[0]
    clock = f"t = {t:.2f}" if t < 100 else f"t = {t:,.0f}"
    return f"{clock}, the end: Reset starts again" if t >= LAST_TIME else clock


def at_hop_scale(camera: Camera, scale: float) -> bool:
    """Whether sites are large enough for the inspected walker's ways out to be shown."""
    return camera.pixels_per_site >= _HOP_PIXELS * min(scale, _MOST_HOP_SCALING)


def annotate(labels: Labels, frame: Frame, pane: int, camera: Camera, legend: Legend | None, key: str) -> None:
    notes = [_status(frame)]
    if frame.construction and frame.dim == 2:
        _outline_blocks(labels, frame, pane, camera, frame.construction)
    if frame.shows_dye and frame.dim == 3:  # rings would lie across the block, and seem to be on it
        notes.append(f"RMS distance {frame.snapshot.crowds[pane].rms:,.1f}")
    elif frame.released and frame.walkers_shown and frame.subject is None:
        _draw_ring(labels, camera, frame.free_radius, "free diffusion", "normal", dashed=True)
        _draw_ring(labels, camera, frame.snapshot.crowds[pane].rms, "RMS distance", "text", dashed=False)
    if frame.shows_path_in(pane) and at_hop_scale(camera, labels.scale):
        residence = _draw_odds(labels, frame, camera)
        notes.append(f"residence time here {residence:.3g}")

    role = PANE_COLOURS[pane] if len(frame.media) > 1 else "text"
    box = labels.put(frame.media[pane].title, labels.margin, labels.margin, TOP_LEFT, TITLE_TYPE, role)
    for note in notes:
        box = labels.put(note, labels.margin, box.bottom() + _LINE_GAP * labels.scale, TOP_LEFT, STATUS_TYPE)
    if key:
        labels.put(key, labels.margin, box.bottom() + _LINE_GAP * labels.scale, TOP_LEFT, LEGEND_TYPE)
    if legend:
        draw_legend(labels, camera, legend)
    draw_scale_bar(labels, camera, frame.media[0].base)
    if frame.dim == 3:
        draw_axes(labels, camera)
