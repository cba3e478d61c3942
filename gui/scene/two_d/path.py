"""Draws an inspected or pinned walker's path in 2D: as bonds, as cells, or as a heat map."""

import numpy as np
from vispy import gloo

from sierpinski.engine.simulation.trajectory import Footprint, HeatMap, Trajectory
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.gl import Programs, ramp_uniforms, with_alpha
from sierpinski.gui.scene.common.legends import heat_legend
from sierpinski.gui.scene.common.path_marks import PathBox, PathMarks
from sierpinski.gui.scene.common.primitives import Dots, Section, SectionStyle
from sierpinski.gui.scene.two_d.medium import draw_section, quad_in_view
from sierpinski.gui.scene.two_d.walkers import Size
from sierpinski.gui.state.display import PathAs
from sierpinski.gui.state.frame import Frame

_PATH_WIDTH, _FAINT_WIDTH, _HEAD_RADIUS = Size(0.3, 1.6, 9), Size(0.12, 1, 3), Size(0.3, 8, 15)
_HEAT_CELLS_ACROSS = 400
_RAMP_COLOURS = 5


class _MarksLayer:
    """Draws one path's bonds or cells. Either is a texture on one quad, so a long path costs no more than a short."""

    def __init__(self, programs: Programs) -> None:
        self.marks = PathMarks("ramp")
        self._programs, self._cells = programs, Section(programs)
        self._bonds = gloo.Texture2D(np.zeros((1, 1, 4), np.uint8))
        self._corner, self._shape = np.zeros(2), np.ones(2)  # of the texture: its outer corner, and its texels

    def _upload(self, footprint: Footprint, shares: np.ndarray) -> None:
        cell, shades = footprint.cell or 1, (1 + 254 * shares).astype(np.uint8)
        first = footprint.start.min(axis=0) // cell - 1  # with an empty border
        start, end = footprint.start // cell - first, footprint.end // cell - first
        self._corner, self._shape = first * cell - 0.5, end.max(axis=0) + 2
        texels = np.zeros((*self._shape[::-1], 4), np.uint8)
        if footprint.cell:
            texels[start[:, 1], start[:, 0], 0] = shades
            visited = texels[..., 0]
            self._cells.set(np.ones(visited.shape, bool), shades=visited, present=visited > 0)
            return
        channel = 2 * (end[:, 1] - start[:, 1])  # as bonds.frag has them
        texels[start[:, 1], start[:, 0], channel] = texels[end[:, 1], end[:, 0], channel + 1] = shades
        self._bonds.set_data(texels)

    def draw(self, frame: Frame, path: Trajectory, camera: Camera, scale: float, role: str, width: Size) -> None:
        """Draw the path in the colour, or the colour map, that has this role."""
        has_changed, footprint = self.marks.update(frame, path, camera, scale), self.marks.footprint
        if not len(footprint.t):
            return
        if has_changed:
            self._upload(footprint, self.marks.shares_of(footprint))
        ramp, cell = np.broadcast_to(frame.theme.rgb(role), (_RAMP_COLOURS, 3)), footprint.cell or 1
        box = np.stack([self._corner, self._corner + cell * self._shape])
        if footprint.cell:
            style = SectionStyle(frame.theme.rgb("kept"), frame.theme.rgb("hole"), ramp)
            draw_section(self._cells, camera, self._corner, cell, box, style)
        elif quad := quad_in_view(camera, self._corner, cell, box):
            pixel, program = 1 / camera.pixels_per_site, self._programs.get("bonds")
            program.set(position=quad.corners, texel=quad.texels, bonds=self._bonds, shape=self._shape)
            program.set(radius=pixel * width.pixels(camera, scale) / 2, pixel=pixel, **ramp_uniforms(ramp))
            program.draw("triangle_fan")


class PathLayer:
    """Draws the inspected and pinned walkers of one pane, with their paths."""

    def __init__(self, pane: int, programs: Programs) -> None:
        self._pane = pane
        self.bright, self._faint, self._pinned = (_MarksLayer(programs) for _ in range(3))
        self.legend = self.bright.marks.legend  # for whatever was last drawn
        self.heat_map: HeatMap | None = None  # the latest
        self._heads, self._heat_section, self._heat_box = Dots(programs), Section(programs), PathBox()

    def _draw_heat_map(self, frame: Frame, path: Trajectory, camera: Camera) -> None:
        if self._heat_box.update(frame, path, camera) or self.heat_map is None:
            box = np.clip(self._heat_box.box, *path.bounds)
            self.heat_map = path.heat_map(box, _HEAT_CELLS_ACROSS, is_time=frame.view.path == "time_spent")
            values = self.heat_map.values
            shades = (255 * np.log1p(values) / np.log1p(max(values.max(), 2))).astype(np.uint8)
            self._heat_section.set(np.ones(values.shape, bool), shades=shades, present=values > 0)
        corner, cell, theme = self.heat_map.corner - 0.5, self.heat_map.cell, frame.theme
        box = np.stack([corner, corner + cell * np.array(self._heat_section.shape)])
        style = SectionStyle(theme.rgb("kept"), theme.rgb("hole"), theme.rgb("heat"))
        draw_section(self._heat_section, camera, corner, cell, box, style)
        self.legend = heat_legend(self.heat_map, "heat")

    def _draw_head(self, frame: Frame, place: np.ndarray, role: str, camera: Camera, scale: float) -> None:
        colour, radius = with_alpha(frame.theme.rgb(role), 1, 1), _HEAD_RADIUS.pixels(camera, scale)
        self._heads.draw(place[None], colour, camera, radius, frame.theme.rgb("head"))

    def draw(self, frame: Frame, camera: Camera, scale: float) -> None:
        if pinned := frame.pinned_path_in(self._pane):
            self._pinned.draw(frame, pinned, camera, scale, "pinned", _PATH_WIDTH)
            self._draw_head(frame, pinned.last_site, "pinned", camera, scale)
        if not frame.path_in(self._pane):
            return
        assert frame.bright_path and frame.subject is not None
        if frame.faint_path:
            self._faint.draw(frame, frame.faint_path, camera, scale, "faint_path", _FAINT_WIDTH)
        if frame.display.path is PathAs.HEAT_MAP:
            self._draw_heat_map(frame, frame.bright_path, camera)
        else:
            self.bright.draw(frame, frame.bright_path, camera, scale, "ramp", _PATH_WIDTH)
            self.legend = self.bright.marks.legend
        self._draw_head(frame, frame.subject, frame.walker_colour(self._pane, frame.bright_path.walker), camera, scale)
