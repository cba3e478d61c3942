"""The labels, rings and outlines that are painted over one pane. Lengths are in pixels at scale 1."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from sierpinski.engine.kernels.paths import SHIFTS
from sierpinski.engine.notation import plain_number
from sierpinski.engine.simulation.scene import LAST_TIME
from sierpinski.engine.simulation.trajectory import Trajectory, hop_odds
from sierpinski.gui.scene.common.boxes import draw_boxes, label_boxes
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.labels import CENTRE, LEGEND_TYPE, STATUS_TYPE, TITLE_TYPE, Labels
from sierpinski.gui.scene.common.legends import Legend, draw_axes, draw_legend, draw_scale_bar, sites_in_words
from sierpinski.gui.scene.common.rings import (
    Ring,
    as_far_in_words,
    distance_in_words,
    draw_earlier_rings,
    draw_rings,
    draw_ruler,
)
from sierpinski.gui.scene.common.stay_marks import mark_the_path, outline_the_stay
from sierpinski.gui.state.display import Aim, Construction
from sierpinski.gui.state.frame import Frame

_HOP_PIXELS = 26  # a site must be this wide before hop probabilities are shown,
_MOST_HOP_SCALING = 1.2  # and hardly wider on a larger screen
_ODDS_LABEL = np.array([46, 24])  # the width and height of one probability's label
_ODDS_NUDGE = 3
_ODDS_REACH = {2: 1.0, 3: 1.6}  # by dimension, in hops. In 3D they stand past the balls that mark the neighbours.
_FARTHEST_RING = 8  # in widths of the pane
_BUILD_OUTLINE, _PULLBACK_OUTLINE = 1.5, 3


def _how_far_behind(frame: Frame, pane: int) -> str:
    """How far a released crowd has got, beside free diffusion."""
    crowd = frame.snapshot.crowds[pane]
    return f"{as_far_in_words(crowd)} as free diffusion" if crowd.free_rms and not frame.media[pane].is_free else ""


def _draw_spread(labels: Labels, frame: Frame, pane: int, camera: Camera) -> None:
    """Draw how far a released crowd has spread: as rings, or in the solid view, on a ruler."""
    crowd = frame.snapshot.crowds[pane]
    if not frame.display.has_rings:
        draw_ruler(labels, camera, crowd)
        return
    middle, rim = camera.project(np.stack([np.zeros(frame.dim), camera.basis[0, : frame.dim]]))
    if abs(middle).max() >= _FARTHEST_RING * camera.width:
        return
    pixels_per_site = float(np.linalg.norm(rim - middle))
    rings = [
        Ring(crowd.rms, f"RMS distance {distance_in_words(crowd.rms)}", "text"),
        Ring(frame.free_radius, f"free diffusion {distance_in_words(frame.free_radius)}", "normal", is_dashed=True),
    ]
    draw_rings(labels, QPointF(*middle), pixels_per_site, rings)
    draw_earlier_rings(labels, QPointF(*middle), pixels_per_site, crowd)


def _clear_of(taken: list[np.ndarray], place: np.ndarray, scale: float) -> np.ndarray:
    """`place`, moved straight away from the first of `taken` until its label overlaps none of theirs."""
    outwards = place - taken[0] + 1e-6  # never zero, even for a neighbour that lies straight behind
    outwards /= math.hypot(*outwards)
    while any((abs(place - other) < scale * _ODDS_LABEL).all() for other in taken):
        place = place + _ODDS_NUDGE * scale * outwards
    return place


def _draw_odds(labels: Labels, frame: Frame, camera: Camera, chances: np.ndarray) -> None:
    """Label each neighbour of the inspected walker's site with the probability of hopping there."""
    shift = frame.site
    assert shift is not None
    here, *neighbours = camera.project(
        np.vstack([shift, shift + _ODDS_REACH[frame.dim] * SHIFTS[: 2 * frame.dim, : frame.dim]])
    )
    nearest_first = sorted(zip(chances, neighbours, strict=True), key=lambda pair: math.dist(pair[1], here))
    places = [here]
    for _, neighbour in nearest_first:
        places.append(_clear_of(places, neighbour, labels.scale))
    for (chance, _), (x, y) in zip(nearest_first, places[1:], strict=True):
        labels.put(f"{chance:.0%}", x, y, CENTRE, LEGEND_TYPE, "text" if chance else "warning")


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


def clock_in_words(t: float) -> str:
    return f"t = {t:.2f}" if t < 100 else f"t = {t:,.0f}"


def _status(frame: Frame) -> str:
    construction = frame.display.construction
    if construction and construction.motion == "build":
        return f"level {construction.levels_drawn}"
    if construction:
        return f"{sites_in_words(frame.media[0].base ** construction.block_levels)} across"
    if frame.current is not None:
        return "exact current density"
    clock = clock_in_words(frame.time)
    return f"{clock}, the time limit: press Reset" if frame.time >= LAST_TIME else clock


def _on_the_inspected(frame: Frame, path: Trajectory) -> str:
    """The inspected walker's displacement from its start, or the length of the stay that is shown."""
    if (stay := frame.stay) and frame.inspection:
        return f"stay {frame.inspection.stay} lasted {stay.duration:,.1f}, in {stay.last - stay.first:,} hops"
    return f"walker {path.walker} is at ({', '.join(map(str, path.last_site))})".replace("-", "−")


def at_hop_scale(frame: Frame, camera: Camera, scale: float) -> bool:
    """Whether the view is zoomed in far enough to show the inspected walker's hop probabilities."""
    is_close = camera.pixels_per_site >= _HOP_PIXELS * min(scale, _MOST_HOP_SCALING)
    return is_close and frame.display.aim is not Aim.STAY


def annotate(labels: Labels, frame: Frame, pane: int, camera: Camera, legend: Legend | None, key: str) -> None:
    """Paint all of one pane's labels, legends and rings.

    Those with fixed positions are painted first, so that the others can avoid them.
    """
    if frame.display.construction and frame.dim == 2:
        _outline_blocks(labels, frame, pane, camera, frame.display.construction)
    crowd, path = frame.snapshot.crowds[pane], frame.path_in(pane)
    if frame.display.has_boxes:
        draw_boxes(labels, frame, pane, camera)
    if path and frame.stay and frame.dim == 2:
        outline_the_stay(labels, frame, camera)
    labels.put_heading(frame.media[pane].title, TITLE_TYPE, frame.colours[pane] if len(frame.media) > 1 else "text")
    labels.put_heading(_status(frame), STATUS_TYPE)
    if frame.display.aim is Aim.CROWD and not frame.display.has_rings:
        labels.put_heading(f"RMS distance {crowd.rms:,.1f}", STATUS_TYPE)
    if frame.display.aim is Aim.CROWD and (behind := _how_far_behind(frame, pane)):
        labels.put_heading(behind, STATUS_TYPE, frame.colours[pane])
    if path:
        labels.put_heading(_on_the_inspected(frame, path), STATUS_TYPE, "stay" if frame.stay else "text")
    if path and at_hop_scale(frame, camera, labels.scale):
        chances, residence = hop_odds(path.medium, path.origin + path.last_site)
        labels.put_heading(f"mean residence time here: {plain_number(residence, 3)}", STATUS_TYPE)
        _draw_odds(labels, frame, camera, chances)
    if pinned := frame.pinned_path_in(pane):
        labels.put_heading(f"pinned: walker {pinned.walker}", STATUS_TYPE, "pinned")
    if key:
        labels.put_heading(key, LEGEND_TYPE)
    if path and frame.stay:
        labels.put_heading("Grey is the rest of its path", LEGEND_TYPE)
    draw_scale_bar(labels, camera, frame.media[0].base)
    if frame.dim == 3:
        draw_axes(labels, camera)
    if legend:
        draw_legend(labels, camera, legend)
    if frame.display.has_boxes:
        label_boxes(labels, frame, pane, camera)
    if path:
        mark_the_path(labels, frame, pane, camera)
    elif frame.display.aim is Aim.CROWD:
        _draw_spread(labels, frame, pane, camera)
