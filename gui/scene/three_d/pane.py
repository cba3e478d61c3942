"""Draws one 3D medium with its walkers, from inside or as a solid block."""

import math
from collections.abc import Hashable
from concurrent.futures import Executor
from functools import partial

import numpy as np

from sierpinski.engine.geometry.cavities import Cavities, make_cavities
from sierpinski.engine.geometry.surfaces import Surface, SurfaceOrder, make_surface
from sierpinski.engine.media.presets import is_cluster
from sierpinski.engine.simulation.trajectory import HeatMap
from sierpinski.gui.background.builder import Builder
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.colouring import Colouring, Paint
from sierpinski.gui.scene.common.gl import Programs
from sierpinski.gui.scene.common.legends import Legend
from sierpinski.gui.scene.common.path_marks import PathMarks
from sierpinski.gui.scene.three_d.cavity_layer import CavityLayer, cavity_order
from sierpinski.gui.scene.three_d.subject import leading_walker
from sierpinski.gui.scene.three_d.surface_layer import Look, SurfaceLayer
from sierpinski.gui.scene.three_d.walkers import Walkers3D
from sierpinski.gui.scene.three_d.wall_layers import GlassBlock, NearWalls, VisitedParts
from sierpinski.gui.state.display import Aim, Space, Walkers
from sierpinski.gui.state.frame import Frame

_FADE_SECONDS = 0.45


def _look(frame: Frame, glass: bool) -> Look:
    """The colours and opacity of a surface.

    A block is muted behind dye or trails, which it would otherwise outshine.
    """
    if glass:
        return Look("glass", "glass", frame.theme.number("glass_opacity"))
    if frame.display.space is not Space.SOLID:
        return Look("ground", "ground_cut")
    shades_itself = frame.media[0].is_sparse
    is_plainer = frame.display.walkers is not Walkers.HIDDEN and not shades_itself
    return Look("quiet_block", "quiet_block") if is_plainer else Look("block", "block_cut")


class Pane3D:
    """Builds and draws one pane of a 3D scene.

    Surfaces and cavities are built by `executor`, or synchronously if that is None. A new surface fades in over the
    last.
    """

    def __init__(self, pane: int, programs: Programs, executor: Executor | None) -> None:
        self.surface: Surface | None = None  # None while cavities are shown
        self.faded_in = 1.0  # from 0 to 1
        self._pane = pane
        self._surfaces: Builder[Surface] = Builder(executor)
        self._cavities: Builder[Cavities] = Builder(executor)
        self._colouring = Colouring(pane, executor)
        self._outgoing: Surface | None = None
        self._layer, self._outgoing_layer = SurfaceLayer(programs), SurfaceLayer(programs)
        self._glass_layer, self._outgoing_glass_layer = SurfaceLayer(programs), SurfaceLayer(programs)
        self._cavity_layer, self._walkers = CavityLayer(programs), Walkers3D(pane, programs)
        self.walls, self._glass_block = NearWalls(programs, executor), GlassBlock(programs, executor)
        self._visited_parts = VisitedParts(programs, executor)
        self._wall_layers = self.walls, self._glass_block, self._visited_parts
        self._shows: object = None
        self._space = Space.INSIDE

    @property
    def ready(self) -> bool:
        """Whether there is a medium to draw yet."""
        is_built = self.surface is not None or self._cavities.value is not None
        return is_built or self._space not in (Space.INSIDE, Space.SOLID)

    @property
    def busy(self) -> bool:
        """Whether the picture will change even if the frame does not."""
        is_growing = self._cavities.value is not None and not self._cavity_layer.finest.is_integer()
        is_building = self._surfaces.busy or self._cavities.busy or self._colouring.busy
        is_building |= any(layer.builder.busy for layer in self._wall_layers)
        return is_building or is_growing or self.faded_in < 1

    @property
    def paint(self) -> Paint | None:
        return self._colouring.paint

    @property
    def heat_map(self) -> HeatMap | None:
        """The most recently built heat map, if any."""
        return self._colouring.heat_map

    def key(self, frame: Frame) -> str:
        """The caption that says what the solid shapes are, since the inside and solid views draw opposite phases."""
        medium, cavities = frame.media[self._pane], self._cavities.value
        if medium.is_free or frame.display.walkers is Walkers.HIDDEN:
            return ""
        if self._space is Space.HIDDEN:
            return "The medium is hidden"
        if self._space is Space.SEE_THROUGH and medium.is_self_similar:
            return "Walkers move inside the glass; its finest holes are left out"
        if self._space.has_near_walls:
            return "The holes conduct too" if medium.hole_sigma else "Panels are the walls by the path"
        shows_holes = self.surface.shows_holes if self.surface else bool(cavities and len(cavities.levels))
        if not shows_holes:
            return "No holes are large enough to draw"
        if medium.hole_sigma:
            return "The holes conduct too"
        if frame.display.space is not Space.SOLID:
            return "Blocks are holes; hidden trails are faint"
        is_picture = not (medium.is_self_similar or is_cluster(medium))
        return "The pore space is drawn; walkers are inside" if is_picture else "Walkers are inside the medium"

    @property
    def path_marks(self) -> PathMarks:
        """What was last drawn of the inspected path."""
        return self._walkers.path

    def legend(self, frame: Frame) -> Legend | None:
        return self._colouring.legend or (self._walkers.path.legend if frame.path_in(self._pane) else None)

    def update(self, frame: Frame, order: SurfaceOrder | None, camera: Camera, seconds: float) -> None:
        """Request the geometry that this frame needs, and collect whatever has been built. It makes no OpenGL calls."""
        medium, shows = frame.media[self._pane], (frame.place, frame.display.space)
        is_new, self._space = shows != self._shows, frame.display.space
        if is_new:
            self._shows, self.surface, self._outgoing, self.faded_in = shows, None, None, 1.0
            self._cavities.clear()
            for layer in self._wall_layers:
                layer.builder.clear()
            built = self._surfaces.value
            if self._surfaces.busy or built is None or order is None or built.order != order:
                self._surfaces.clear()
        self.faded_in = min(1.0, self.faded_in + seconds / _FADE_SECONDS)
        if order and self._space is Space.SEE_THROUGH and medium.is_self_similar:
            self._visited_parts.update(frame, self._pane, order.block)
        elif self._space.has_near_walls:
            self.walls.update(frame, self._pane, camera)
        if order is None and self._space is Space.INSIDE:
            self._cavity_layer.approach_detail(medium.base, camera.span, math.inf if is_new else seconds)
            wanted = cavity_order(medium, frame.origin(self._pane), camera, math.floor(self._cavity_layer.finest))
            self._cavities.want(wanted, partial(make_cavities, wanted))
        elif order and self._space is Space.SEE_THROUGH:
            self._glass_block.update(frame, self._pane, order.block)
        elif order:
            self._surfaces.want(order, partial(make_surface, order))
            self._take(self._surfaces.value)
        self._colouring.update(frame, order.block if order else None)

    def _take(self, built: Surface | None) -> None:
        if built is None or built is self.surface or self.faded_in < 1:
            return
        if self.surface is not None:
            self._outgoing, self.faded_in = self.surface, 0.0
            self._layer, self._outgoing_layer = self._outgoing_layer, self._layer
            self._glass_layer, self._outgoing_glass_layer = self._outgoing_glass_layer, self._glass_layer
        self.surface = built

    def medium_key(self, frame: Frame, camera: Camera) -> Hashable:
        """A cache key for the medium's image, or None while that keeps changing.

        With the same key and `paint`, `draw_medium` draws the same image.
        """
        glass, parts = self._glass_block.builder.value, self._visited_parts.builder.value
        if (self.surface is None and glass is None) or self.faded_in < 1:
            return None
        place = tuple(camera.centre), camera.span, camera.azimuth, camera.elevation
        return (frame.place, frame.theme.name, self.surface, glass, parts, place, _look(frame, glass=False))

    def _lamp(self, frame: Frame) -> np.ndarray:
        return np.zeros(3) if frame.display.aim is Aim.CROWD else leading_walker(frame, self._pane)

    def draw_medium(self, frame: Frame, camera: Camera, scale: float, outgoing: bool) -> None:
        """Draw the medium's surface or opaque cavities. With `outgoing`, draw the surface that is fading out."""
        theme, origin, paint = frame.theme, frame.origin(self._pane), self._colouring.paint
        surface, layer, glass_layer = self.surface, self._layer, self._glass_layer
        if outgoing and self.faded_in < 1:
            surface, layer, glass_layer = self._outgoing, self._outgoing_layer, self._outgoing_glass_layer
        if surface:
            layer.draw(surface, paint, origin, camera, theme, _look(frame, glass=False))
            if surface.glass:
                glass_layer.draw(surface.glass, paint, origin, camera, theme, _look(frame, glass=True))
        elif self._space is Space.SEE_THROUGH:
            self._glass_block.draw(frame, camera, scale)
            self._visited_parts.draw(frame, camera, scale)
        elif self._cavities.value:
            self._cavity_layer.set(self._cavities.value, frame.media[self._pane].base, camera, theme)
            self._cavity_layer.draw(camera, theme, self._lamp(frame), scale, glass=False)

    def draw_walkers(self, frame: Frame, camera: Camera, scale: float, at_hop_scale: bool) -> None:
        """Draw the walkers, among any walls, and then whatever is transparent. Call it after `draw_medium`."""
        self.walls.draw_facing(frame, camera, scale)
        if frame.display.walkers is not Walkers.HIDDEN:
            block = self.surface.order.block if self.surface and frame.display.space is Space.SOLID else None
            paint = self._colouring.paint
            self._walkers.draw(frame, camera, scale, at_hop_scale, block, paint.field if paint else None)
        self.walls.draw_from_behind(frame, camera, scale)
        if self._cavities.value:
            self._cavity_layer.draw(camera, frame.theme, self._lamp(frame), scale, glass=True)
