"""What the mouse does in the scene: pan, orbit, zoom, pick a walker, and choose where they start."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF

from sierpinski.engine.geometry.block import first_site_along
from sierpinski.engine.simulation.inspection import WalkerId
from sierpinski.engine.simulation.scene import View
from sierpinski.engine.simulation.trajectory import HeatMap, Trajectory
from sierpinski.gui.scene.common.camera import FARTHEST, NEAREST, Camera
from sierpinski.gui.scene.common.labels import scale_in_a_pane
from sierpinski.gui.scene.common.stay_marks import BADGE_RADIUS, stay_badges
from sierpinski.gui.scene.ensemble.pane import arrange, cloud_points
from sierpinski.gui.scene.renderer import Pane, SceneRenderer
from sierpinski.gui.scene.three_d.framing import Framing
from sierpinski.gui.state.display import Space, Walkers
from sierpinski.gui.state.frame import Frame
from sierpinski.gui.state.model import Model

_PICK_PIXELS = 14  # at scale 1
_PICK_PIXELS_IN_A_CROWD = 2  # where nearly every click is near a walker, it must land on the dot itself
_CELL_REACH = 0.7  # how far from a heat map cell's centre a click may land, as a fraction of its side
_DEGREES_A_PIXEL = 0.4
_STEEPEST_DEGREES = 89
_FARTHEST_CENTRE = 1e14  # sites. Beyond this, float64 would no longer resolve one.
_WIDEST_3D_SPAN = 1e6


class Pointer(NamedTuple):
    """The mouse's position within one pane, with that pane's camera."""

    pane: int
    camera: Camera  # as last drawn
    pixel: np.ndarray  # (2,), from the pane's top left


def pointer_at(point: QPointF, panes: Sequence[Pane]) -> Pointer | None:
    """The pane under a point of the widget, and the position in it.

    A point outside every pane counts as in the nearest. Returns None if nothing has been drawn.
    """
    if not panes:
        return None
    index = max([0, *(i for i, pane in enumerate(panes) if point.x() >= pane.left and point.y() >= pane.top)])
    pane = panes[index]
    return Pointer(index, pane.camera, np.array([point.x() - pane.left, point.y() - pane.top]))


def _requested_camera(view: View, drawn: Camera) -> Camera:
    """The camera as last drawn, updated with any pan or zoom that has not been drawn yet."""
    if view.centre is not None and len(view.centre) == len(drawn.centre):
        drawn = replace(drawn, centre=np.array(view.centre))
    return replace(drawn, span=view.span or drawn.span)


def _fix_camera(model: Model, centre: np.ndarray, span: float) -> None:
    model.change_view(centre=tuple(np.clip(centre, -_FARTHEST_CENTRE, _FARTHEST_CENTRE).tolist()), span=span)


def pan(model: Model, pointer: Pointer, moved: QPointF) -> None:
    if model.display.space is Space.GATHERED:  # the cloud stays centred
        return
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
    following = model.display.space is Space.GATHERED or (model.inspection is not None and model.view.centre is None)
    if is_3d or following or not about_the_pointer:
        model.change_view(span=span)
    else:
        point = camera.unproject(*pointer.pixel)
        _fix_camera(model, point + (camera.centre - point) * span / camera.span, span)


def _release_on_the_block(model: Model, frame: Frame, pointer: Pointer, solid: Framing) -> None:
    """Release the walkers from the clicked site on the block's surface or cross-section.

    A click beside the block does nothing.
    """
    assert solid.order
    block, camera = solid.order.block, pointer.camera
    direction = camera.unproject(*pointer.pixel) - camera.eye
    eye = camera.eye + (frame.origin(0) - block.corner)
    site = first_site_along(frame.media[0], block, eye, direction / np.linalg.norm(direction))
    if site is not None:
        model.release_from(site, solid.blocks.lasting_anchor(frame.media[0]))


def heat_cell_at(heat: HeatMap, pointer: Pointer) -> tuple[int, ...] | None:
    """The index of the visited cell under the pointer. In 3D it is the nearest along the line of sight."""
    camera = pointer.camera
    if heat.values.ndim == 2:
        x, y = ((camera.unproject(*pointer.pixel) + 0.5 - heat.corner) // heat.cell).astype(int).tolist()
        is_inside = 0 <= y < heat.values.shape[0] and 0 <= x < heat.values.shape[1]
        return (y, x) if is_inside and heat.values[y, x] > 0 else None
    indices = np.argwhere(heat.values > 0)
    middles = heat.corner + heat.cell * (indices[:, ::-1] + 0.5) - 0.5
    reach = _CELL_REACH * heat.cell * camera.pixels_per_site
    under = np.flatnonzero(np.linalg.norm(camera.project(middles) - pointer.pixel, axis=1) <= reach)
    return tuple(indices[under[(middles[under] @ camera.basis[2]).argmax()]].tolist()) if len(under) else None


def hint(frame: Frame) -> str:
    """The hint that tells a new user what a click on the scene would do, or "" if none applies."""
    if frame.path or frame.display.walkers is Walkers.HIDDEN or frame.display.space is Space.GATHERED:
        return ""
    return (
        "Click a site to release the walkers from it"
        if frame.display.click_releases
        else "Click a walker to inspect it"
    )


def _go_to_a_stay(model: Model, frame: Frame, pointer: Pointer, scale: float) -> bool:
    """Show the stay whose badge was clicked, if any, and return whether there was one."""
    scale = scale_in_a_pane(pointer.camera.width, pointer.camera.height, scale)
    for rank, place in stay_badges(frame, pointer.camera, scale).items() if frame.path_in(pointer.pane) else ():
        if np.linalg.norm(place - pointer.pixel) <= BADGE_RADIUS * scale:
            model.show_stay(rank)
            return True
    return False


def _go_to_a_visit(model: Model, path: Trajectory, heat: HeatMap | None, pointer: Pointer) -> None:
    """Rewind to the walker's latest visit to the heat map's cell that was clicked."""
    if heat and (index := heat_cell_at(heat, pointer)):
        model.rewind_to(path.time_of(path.last_step_in(heat.box_of(index))))


def _pick_a_walker(model: Model, frame: Frame, pointer: Pointer, scale: float) -> bool:
    """Inspect the walker nearest to the click, if one is close enough, and return whether one was."""
    is_dye = frame.display.click_releases and frame.display.walkers is Walkers.DYE
    if is_dye or frame.display.walkers is Walkers.ELSEWHERE:
        return False
    heads = frame.snapshot.crowds[pointer.pane].heads
    distances = np.linalg.norm(pointer.camera.project(heads) - pointer.pixel, axis=1)
    if distances.min() > scale * (_PICK_PIXELS_IN_A_CROWD if frame.display.click_releases else _PICK_PIXELS):
        return False
    model.select(WalkerId(int(distances.argmin()), pointer.pane))
    return True


def _pick_from_the_ensemble(model: Model, frame: Frame, pointer: Pointer, scale: float) -> None:
    """Inspect the walker whose small view, or whose dot in the cloud, was clicked."""
    width, height = pointer.camera.width, pointer.camera.height
    insets, _, cloud = arrange(width, height, scale_in_a_pane(width, height, scale))
    distances = np.linalg.norm(cloud_points(frame, pointer.pane, pointer.camera, cloud) - pointer.pixel, axis=1)
    clicked = [walker for walker, box in enumerate(insets[: len(distances)]) if box.contains(QPointF(*pointer.pixel))]
    if clicked or distances.min() <= scale * _PICK_PIXELS_IN_A_CROWD:
        model.select(WalkerId(clicked[0] if clicked else int(distances.argmin()), pointer.pane))


def _start_from(model: Model, frame: Frame, pointer: Pointer, renderer: SceneRenderer) -> None:
    """Restart the walkers from the clicked site. Clicks in the second medium's pane are ignored."""
    if pointer.pane == 0 and frame.display.space is Space.SOLID:
        _release_on_the_block(model, frame, pointer, renderer.camera_control.framings[0])
    elif pointer.pane == 0:
        model.release_from(frame.origin(0) + np.rint(pointer.camera.unproject(*pointer.pixel)).astype(np.int64))


def click(model: Model, renderer: SceneRenderer, pointer: Pointer, scale: float, shifted: bool) -> None:
    """Handle a click on the scene.

    It does the first that applies: go to a stay or a visit, select a walker, leave a stay, deselect a walker, or
    release a crowd from there. With Shift, the walkers always start from there.
    """
    frame = renderer.frame
    is_on_the_slices = pointer.pixel[1] > pointer.camera.height
    if frame is None or model.starting or frame.display.walkers is Walkers.HIDDEN or is_on_the_slices:
        return
    if frame.display.space is Space.GATHERED:
        _pick_from_the_ensemble(model, frame, pointer, scale)
    elif shifted and frame.display.walkers is not Walkers.ELSEWHERE:
        _start_from(model, frame, pointer, renderer)
    elif _go_to_a_stay(model, frame, pointer, scale):
        return
    elif path := frame.heat_path_in(pointer.pane):
        _go_to_a_visit(model, path, renderer.heat_map_in(pointer.pane), pointer)
    elif _pick_a_walker(model, frame, pointer, scale):
        return
    elif model.inspection and model.inspection.stay:
        model.inspect(replace(model.inspection, stay=None))
    elif model.inspection:
        model.inspect(None)
    elif frame.display.click_releases:
        _start_from(model, frame, pointer, renderer)
