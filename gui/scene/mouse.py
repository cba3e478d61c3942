"""What the mouse does in the scene: pan, orbit, zoom, pick a walker, and choose where they start."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF

from sierpinski.engine.geometry.block import first_site_along
from sierpinski.engine.simulation.scene import View
from sierpinski.gui.scene.camera import FARTHEST, NEAREST, Camera
from sierpinski.gui.scene.framing_3d import Framing
from sierpinski.gui.scene.renderer import Pane
from sierpinski.gui.state.frame import Frame
from sierpinski.gui.state.model import Model

_PICK_PIXELS = 14  # at scale 1
_PICK_PIXELS_IN_A_CROWD = 2  # where nearly every click is near someone, it must land on the dot itself
_DEGREES_A_PIXEL = 0.4
_STEEPEST_DEGREES = 89
_FARTHEST_CENTRE = 1e14  # sites. Beyond this, float64 would no longer resolve one.
_WIDEST_3D_SPAN = 1e6


class Pointer(NamedTuple):
    """A place in one pane."""

    pane: int
    camera: Camera  # as last drawn
    pixel: np.ndarray  # (2,), from the pane's top left


def pointer_at(point: QPointF, panes: Sequence[Pane]) -> Pointer | None:
    """A point outside every pane counts as the nearest one's. None if nothing has been drawn."""
    if not panes:
        return None
    index = max([0, *(i for i, pane in enumerate(panes) if point.x() >= pane.left and point.y() >= pane.top)])
    pane = panes[index]
    return Pointer(index, pane.camera, np.array([point.x() - pane.left, point.y() - pane.top]))


def _requested_camera(view: View, drawn: Camera) -> Camera:
    """With any move that has not been drawn yet."""
    if view.centre is not None and len(view.centre) == len(drawn.centre):
        drawn = replace(drawn, centre=np.array(view.centre))
    return replace(drawn, span=view.span or drawn.span)


def _fix_camera(model: Model, centre: np.ndarray, span: float) -> None:
    model.change_view(centre=tuple(np.clip(centre, -_FARTHEST_CENTRE, _FARTHEST_CENTRE).tolist()), span=span)


def pan(model: Model, pointer: Pointer, moved: QPointF) -> None:
    camera = _requested_camera(model.view, pointer.camera)
    _fix_camera(model, camera.unproject(camera.width / 2 - moved.x(), camera.height / 2 - moved.y()), camera.span)


def orbit(model: Model, moved: QPointF) -> None:
    elevation = np.clip(model.view.elevation + _DEGREES_A_PIXEL * moved.y(), -_STEEPEST_DEGREES, _STEEPEST_DEGREES)
    model.change_view(azimuth=(model.view.azimuth - _DEGREES_A_PIXEL * moved.x()) % 360, elevation=float(elevation))


def zoom(model: Model, pointer: Pointer, factor: float, about_the_pointer: bool) -> None:
    """Widen the view by `factor`. In 3D, or while following a walker, the centre stays where it is."""
    camera = _requested_camera(model.view, pointer.camera)
    is_3d = len(camera.centre) == 3
    span = float(np.clip(camera.span * factor, NEAREST, _WIDEST_3D_SPAN if is_3d else FARTHEST))
    following = model.selected is not None and model.view.centre is None
    if is_3d or following or not about_the_pointer:
        model.change_view(span=span)
    else:
        point = camera.unproject(*pointer.pixel)
        _fix_camera(model, point + (camera.centre - point) * span / camera.span, span)


def _release_on_the_block(model: Model, frame: Frame, pointer: Pointer, solid: Framing) -> None:
    """From the site that is seen there, on the surface or on the cut. A click beside the block does nothing."""
    assert solid.order
    block, camera = solid.order.block, pointer.camera
    direction = camera.unproject(*pointer.pixel) - camera.eye
    eye = camera.eye + (frame.origin(0) - block.corner)
    site = first_site_along(frame.media[0], block, eye, direction / np.linalg.norm(direction))
    if site is not None:
        model.release_from(site, solid.blocks.lasting_anchor(frame.media[0]))


def click(model: Model, frame: Frame, pointer: Pointer, solid: Framing | None, scale: float, shifted: bool) -> None:
    """Pick a walker, else let go of one, else release a crowd from there. With Shift, always start from there.

    `solid` is the framing of the solid view, if that is the one shown.
    """
    if model.starting or not frame.walkers_shown or pointer.pane != 0:
        return
    distances = np.linalg.norm(pointer.camera.project(frame.snapshot.crowds[0].heads) - pointer.pixel, axis=1)
    choosing_site = frame.released and model.view.plot != "inspect"
    reach = scale * (_PICK_PIXELS_IN_A_CROWD if choosing_site else _PICK_PIXELS)
    can_pick = not shifted and not (choosing_site and frame.shows_dye)
    if can_pick and distances.min() <= reach:
        model.select(int(distances.argmin()))
    elif not shifted and model.selected is not None:
        model.select(None)
    elif (shifted or choosing_site) and solid:
        _release_on_the_block(model, frame, pointer, solid)
    elif shifted or choosing_site:
        model.release_from(frame.origin(0) + np.rint(pointer.camera.unproject(*pointer.pixel)).astype(np.int64))
