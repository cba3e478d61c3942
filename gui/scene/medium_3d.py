"""A 3D medium: see-through, or cut open."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from sierpinski.engine.media.medium import AXES
from sierpinski.engine.simulation import region as regions
from sierpinski.engine.simulation.region import Region
from sierpinski.gui.scene.camera import Camera
from sierpinski.gui.scene.primitives import (
    Dots,
    Quads,
    Ribbons,
    Section,
    SectionPrograms,
    SectionStyle,
    set_blending,
    with_alpha,
)
from sierpinski.gui.state.frame import Frame

_LIGHT = np.array([0.62, 0.8, 1.0], np.float32)  # on faces normal to x, y and z
_FACE_ALPHA, _EDGE_ALPHA = (0.2, 0.085, 0.035), (0.9, 0.5)  # by generation of cavities
_LARGE_CAVITY = 1 / 8  # of the region
_FACES_IN_A_ROW, _LARGE_FACES_IN_A_ROW = 3, 0.8  # more than this along a line of sight would add up to a glare
_MOST_EDGES, _HAZE_POINTS, _HAZE_ALPHA = 2500, 15_000, 0.3
_HAZE_RADIUS, _EDGE_WIDTH = 0.8, 1.3  # pixels at scale 1
_FRAME_ALPHA, _CUT_FRAME_ALPHA = 0.85, 0.45
_DEPTHS_TO_A_REGION, _DARKENING_WITH_DEPTH = 5, 0.25  # of a cavity's walls, below the cut
_CELLS_SEE_THROUGH, _CELLS_CUT_OPEN, _CELLS_OF_A_SCAN = 170, 250, 520  # the most across a section
_CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))
_EDGES = np.array([(a, b) for a, b in itertools.combinations(_CORNERS, 2) if abs(a - b).sum() == 1])
_ROUND_A_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


class _Lines(NamedTuple):
    ends: np.ndarray  # (n, 2, 3)
    colours: np.ndarray  # (n, 4)


def cut_layer(frame: Frame, pane: int, region: Region) -> int:
    """The highest layer left by the cut. In a fractal it passes through the centres of cavities."""
    medium, top = frame.media[pane], region.size[2] - 1
    middle = regions.middle_layer(medium, frame.origin(pane), region, 2)
    pitch = medium.base ** max(1, region.levels - 3) if medium.is_self_similar and region.levels else 1
    return min(top, int(np.interp(frame.view.cut, (0, 0.5, 1), (0, middle, top))) // pitch * pitch + pitch // 2)


class Medium3D:
    """Geometry is rebuilt only when the region, the cut or the theme changes."""

    def __init__(self, programs: SectionPrograms) -> None:
        self._sections = [[Section(programs), Section(programs)] for _ in AXES]  # for the low and the high side
        self._faces, self._edges, self._haze = Quads(), Ribbons(), Dots()
        self._made_for: object = None
        self._cell = 1  # sites across a cell of a section
        self._box = np.zeros((2, 3))

    def _fill_section(
        self, frame: Frame, pane: int, region: Region, axis: int, side: int, layer: int, openings: int | None = None
    ) -> None:
        """With the region's `layer` along `axis`. Holes of depth `openings` and larger are left open."""
        medium, origin = frame.media[pane], frame.origin(pane)
        axes = regions.centres(origin, region, self._cell)
        axes[axis] = np.array([origin[axis] + region.corner[axis] + layer])
        kept = medium.sample(axes, round(math.log(self._cell, medium.base))).squeeze(2 - axis)
        present = None if openings is None else medium.sample(axes, openings).squeeze(2 - axis)
        if current := frame.current_in(pane):
            shades = medium.look_up(current.shades, axes).squeeze(2 - axis)
            self._sections[axis][side].set(kept | bool(medium.hole_sigma), shades=shades, present=present)
        else:
            self._sections[axis][side].set(kept, present=present)

    def _build_see_through(self, frame: Frame, pane: int, region: Region) -> list[_Lines]:
        """Returns the cavities' edges."""
        medium, origin, theme = frame.media[pane], frame.origin(pane), frame.theme
        for axis in range(3):
            self._fill_section(frame, pane, region, axis, 0, regions.middle_layer(medium, origin, region, axis))
        corners, colours, edges = [np.zeros((0, 4, 3))], [np.zeros((0, 4))], []
        for generation, (cell, faces) in enumerate(regions.generations(medium, origin, region)):
            large = generation == 0 and cell > _LARGE_CAVITY * region.size[0]
            rgb = theme.rgb("large_cavity" if large else "cavity")
            in_a_row = len(faces.axis) * (cell / region.size[0]) ** 2
            crowding = max(1.0, in_a_row / (_LARGE_FACES_IN_A_ROW if large else _FACES_IN_A_ROW))
            corners.append(region.box[0] + faces.corners * cell)
            colours.append(with_alpha(rgb, _FACE_ALPHA[generation] * _LIGHT[faces.axis] / crowding, len(faces.axis)))
            if generation >= len(_EDGE_ALPHA):
                continue
            creases = regions.creases(faces)
            if len(creases) < _MOST_EDGES:
                alpha = _EDGE_ALPHA[generation] / crowding**0.5
                edges.append(_Lines(region.box[0] + creases * cell, with_alpha(rgb, alpha, len(creases))))
        self._faces.set(np.concatenate(corners), np.concatenate(colours)[:, None])
        needs_haze = len(corners) == 1 and not medium.is_self_similar
        points = regions.interface_points(medium, origin, region, _HAZE_POINTS if needs_haze else 0)
        self._haze.set(points, with_alpha(theme.rgb("cavity"), _HAZE_ALPHA, len(points)))
        return edges

    def _build_cut_open(self, frame: Frame, pane: int, region: Region, layer: int) -> None:
        medium = frame.media[pane]
        opened = regions.cut_open(medium, frame.origin(pane), region, layer)
        for axis, last in enumerate((region.size[0] - 1, region.size[1] - 1, layer)):
            for side, at in enumerate((0, last)):
                self._fill_section(frame, pane, region, axis, side, at, opened[0] if opened else None)
        corners, colours = np.zeros((0, 4, 3)), np.zeros((0, 4, 4))
        if opened:
            depth, faces = opened
            corners = np.minimum(region.box[0] + faces.corners * medium.base**depth, self._box[1])
            below = (self._box[1, 2] - corners[..., 2:]) / region.size[2] * _DEPTHS_TO_A_REGION
            rgb = frame.theme.rgb("cavity_wall")[faces.axis, None] * (1 - _DARKENING_WITH_DEPTH * np.clip(below, 0, 1))
            colours = np.concatenate([rgb, np.ones_like(below)], axis=2)
        self._faces.set(corners, colours)

    def _build(self, frame: Frame, pane: int, region: Region, layer: int | None) -> None:
        medium = frame.media[pane]
        most_cells = _CELLS_OF_A_SCAN
        if medium.is_self_similar:
            most_cells = _CELLS_SEE_THROUGH if layer is None else _CELLS_CUT_OPEN
        self._cell = medium.base ** max(0, math.ceil(math.log(max(region.size) / most_cells, medium.base)))
        self._box, outline = region.box, region.box[0] + _EDGES * region.size
        if layer is None:
            edges, alpha = self._build_see_through(frame, pane, region), _FRAME_ALPHA
        else:
            self._box[1, 2] = self._box[0, 2] + layer + 1
            self._build_cut_open(frame, pane, region, layer)
            edges, alpha = [], _CUT_FRAME_ALPHA
            # Only round what was cut away, since lines are not hidden by the block
            outline = outline[outline[..., 2].max(axis=1) > region.box[0, 2]]
            outline[..., 2] = np.maximum(outline[..., 2], self._box[1, 2])
        edges.append(_Lines(outline, with_alpha(frame.theme.rgb("frame"), alpha, len(outline))))
        ends = np.concatenate([lines.ends for lines in edges])
        self._edges.set(ends[:, 0], ends[:, 1], np.concatenate([lines.colours for lines in edges]))

    def _draw_wall(self, frame: Frame, pane: int, camera: Camera, axis: int, side: int) -> None:
        """Cut open, the sides that face the eye are drawn. Otherwise the far sides are, with the middle sections."""
        theme, cut_open = frame.theme, frame.view.cutaway
        faces_the_eye = camera.eye[axis] > self._box[1, axis] if side else camera.eye[axis] < self._box[0, axis]
        if faces_the_eye != cut_open:
            return
        role = ("cut" if cut_open else "wall") + ("" if frame.media[pane].is_self_similar else "_of_scan")
        style = SectionStyle(
            theme.rgb(f"{role}_kept")[axis], theme.rgb(f"{role}_hole")[axis], theme.rgb("heat") * _LIGHT[axis]
        )
        if not cut_open and frame.current is None:
            style = style._replace(opacity=theme.number("wall_opacity"))
        across = [other for other in range(3) if other != axis]
        corners = np.full((4, 3), self._box[side, axis])
        corners[:, across] = self._box[0, across] + _ROUND_A_SQUARE * (self._box[1] - self._box[0])[across]
        texels = (corners - self._box[0])[:, across] / self._cell
        self._sections[axis][side if cut_open else 0].draw(camera.matrix, corners, texels, style)

    def draw(self, frame: Frame, pane: int, camera: Camera, scale: float, region: Region) -> None:
        layer = cut_layer(frame, pane, region) if frame.view.cutaway else None
        wanted = frame.media[pane], tuple(frame.origin(pane)), region, layer, frame.theme.name, frame.current
        if wanted != self._made_for:
            self._build(frame, pane, region, layer)
            self._made_for = wanted
        set_blending(depth_test=frame.view.cutaway)
        for axis, side in itertools.product(range(3), range(2)):
            self._draw_wall(frame, pane, camera, axis, side)
        if not frame.view.cutaway:
            set_blending(additive=bool(frame.theme.number("cavities_glow")))
            self._haze.draw(camera, _HAZE_RADIUS * scale)
        self._faces.draw(camera)
        set_blending()
        self._edges.draw(camera, _EDGE_WIDTH * scale)
