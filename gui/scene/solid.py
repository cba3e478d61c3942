"""A 3D medium: see-through, or cut open."""

import itertools
import math
from typing import Any

import numpy as np

from sierpinski.engine.media.fractal import Fractal
from sierpinski.engine.simulation import region as regions
from sierpinski.engine.simulation.region import Region
from sierpinski.gui.scene.camera import Camera
from sierpinski.gui.scene.frame import Frame
from sierpinski.gui.scene.layers import Dots, Quads, Ribbons, Section, blend, tinted

_LIGHT = np.array([0.62, 0.8, 1.0], np.float32)  # on faces normal to x, y and z
_FACE_ALPHA, _EDGE_ALPHA = (0.2, 0.085, 0.035), (0.9, 0.5)
_CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))
_EDGES = np.array([(a, b) for a, b in itertools.combinations(_CORNERS, 2) if abs(a - b).sum() == 1])
_ROUND = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


def cut_layer(frame: Frame, pane: int, region: Region) -> int:
    """The highest layer left by the cut. In a fractal it passes through the centres of cavities."""
    medium, top = frame.media[pane], region.size[2] - 1
    middle = regions.middle_layer(medium, frame.snapshot.crowds[pane].origin, region, 2)
    pitch = medium.base ** max(1, region.levels - 3) if isinstance(medium, Fractal) and region.levels else 1
    return min(top, int(np.interp(frame.view.cut, (0, 0.5, 1), (0, middle, top))) // pitch * pitch + pitch // 2)


class SolidMedium:
    """Geometry is rebuilt only when the region, the cut or the theme changes."""

    def __init__(self, programs: dict[Any, Any]) -> None:
        self._sections = [Section(programs) for _ in range(6)]
        self._faces, self._edges, self._haze = Quads(), Ribbons(), Dots()
        self._key: Any = None
        self._cell, self._box = 1, np.zeros((2, 3))

    def _slice(self, frame: Frame, pane: int, region: Region, index: int, layer: int, openings: int | None) -> None:
        """Section `index` (two for each axis) becomes the region's `layer` along that axis."""
        medium, origin, axis = frame.media[pane], frame.snapshot.crowds[pane].origin, index // 2
        depth = round(math.log(self._cell, medium.base))
        axes = regions.centres(origin, region, self._cell)
        axes[axis] = np.array([origin[axis] + region.corner[axis] + layer])

        def sample(depth: int) -> np.ndarray:
            return medium.sample(axes, depth).squeeze(2 - axis)

        present = None if openings is None else sample(openings)
        if frame.current is not None and pane == 0:
            shades = medium.look_up(frame.current, axes).squeeze(2 - axis)
            self._sections[index].set(sample(depth) | bool(medium.hole_sigma), None, shades, present)
        else:
            self._sections[index].set(sample(depth), None, None, present)

    def _see_through(self, frame: Frame, pane: int, region: Region) -> list[tuple[np.ndarray, np.ndarray]]:
        medium, origin, theme = frame.media[pane], frame.snapshot.crowds[pane].origin, frame.theme
        for axis in range(3):
            self._slice(frame, pane, region, 2 * axis, regions.middle_layer(medium, origin, region, axis), None)
        corners, colours, edges = [np.zeros((0, 4, 3))], [np.zeros((0, 4))], []
        for generation, (cell, faces) in enumerate(regions.generations(medium, origin, region)):
            rgb = theme.rgb("large_cavity" if (large := not generation and cell > region.size[0] / 8) else "cavity")
            # Many cavities in a row would add up to a glare.
            crowding = max(1.0, len(faces.axis) * (cell / region.size[0]) ** 2 / (0.8 if large else 3))
            corners.append(region.box[0] + faces.corners * cell)
            colours.append(tinted(rgb, _FACE_ALPHA[generation] * _LIGHT[faces.axis] / crowding, len(faces.axis)))
            if generation < 2 and len(lines := regions.creases(faces)) < 2500:
                edges.append(
                    (region.box[0] + lines * cell, tinted(rgb, _EDGE_ALPHA[generation] / crowding**0.5, len(lines)))
                )
        self._faces.set(np.concatenate(corners), np.concatenate(colours)[:, None])
        points = regions.interface_points(
            medium, origin, region, 15_000 * (len(corners) == 1 and not isinstance(medium, Fractal))
        )
        self._haze.set(points, tinted(theme.rgb("cavity"), 0.3, len(points)))
        return edges

    def _cut_away(self, frame: Frame, pane: int, region: Region, layer: int) -> None:
        medium, origin, theme = frame.media[pane], frame.snapshot.crowds[pane].origin, frame.theme
        opened = regions.cut_open(medium, origin, region, layer)
        for index, at in enumerate((0, region.size[0] - 1, 0, region.size[1] - 1, 0, layer)):
            self._slice(frame, pane, region, index, at, opened[0] if opened else None)
        corners, colours = np.zeros((0, 4, 3)), np.zeros((0, 4, 4))
        if opened:
            depth, faces = opened
            corners = np.minimum(region.box[0] + faces.corners * medium.base**depth, self._box[1])
            below = np.clip((self._box[1, 2] - corners[..., 2]) / region.size[2] * 5, 0, 1)[..., None]
            wall = (0.45 * theme.rgb("cavity") + 0.25 * theme.rgb("hole")) if theme.dark else 1.25 * theme.rgb("hole")
            shade = np.array([0.48, 0.72, 0.42])[faces.axis, None, None] + 0.3 * (not theme.dark)
            colours = np.concatenate([wall * shade * (1 - 0.25 * below), np.ones_like(below)], axis=2)
        self._faces.set(corners, colours)

    def _rebuild(self, frame: Frame, pane: int, region: Region, layer: int | None) -> None:
        medium = frame.media[pane]
        most = 170 if isinstance(medium, Fractal) and layer is None else 250 if isinstance(medium, Fractal) else 520
        self._cell = medium.base ** max(0, math.ceil(math.log(max(region.size) / most, medium.base)))
        self._box, edges = region.box, []
        if layer is None:
            edges = self._see_through(frame, pane, region)
        else:
            self._box[1, 2] = self._box[0, 2] + layer + 1
            self._cut_away(frame, pane, region, layer)
        outline = region.box[0] + _EDGES * region.size
        if layer is not None:  # only what was cut away, since lines are not hidden by the block
            outline = outline[outline[..., 2].max(axis=1) > region.box[0, 2]]
            outline[..., 2] = np.maximum(outline[..., 2], self._box[1, 2])
        edges.append((outline, tinted(frame.theme.rgb("frame"), 0.85 if layer is None else 0.45, len(outline))))
        lines, colours = (np.concatenate(part) for part in zip(*edges, strict=True))
        self._edges.set(lines[:, 0], lines[:, 1], colours)

    def _wall(self, frame: Frame, camera: Camera, section: Section, axis: int, end: int, **style: Any) -> None:
        across = [other for other in range(3) if other != axis]
        corners = np.full((4, 3), self._box[end, axis])
        corners[:, across] = self._box[0, across] + _ROUND * (self._box[1] - self._box[0])[across]
        texels = (corners - self._box[0])[:, across] / self._cell
        section.draw(camera.matrix, corners, texels, frame.theme.rgb("heat") * _LIGHT[axis], **style)

    def draw(self, frame: Frame, pane: int, camera: Camera, scale: float, region: Region) -> None:
        theme, layer = frame.theme, cut_layer(frame, pane, region) if frame.view.cutaway else None
        key = (
            frame.media[pane],
            tuple(frame.snapshot.crowds[pane].origin),
            region,
            layer,
            theme.name,
            id(frame.current),
        )
        if key != self._key:
            self._rebuild(frame, pane, region, layer)
            self._key = key
        solid, hole, eye = theme.rgb("solid"), theme.rgb("hole"), camera.eye
        if theme.dark and not isinstance(frame.media[pane], Fractal):  # or its holes would merge with the night
            solid, hole = 1.3 * solid, 0.4 * solid
        blend(depth=layer is not None)
        for axis, end in itertools.product(range(3), range(2)):
            outside = eye[axis] > self._box[1, axis] if end else eye[axis] < self._box[0, axis]
            light = _LIGHT[axis] if theme.dark else 1 - 1.6 * (1.05 - _LIGHT[axis]) * (1 - hole)
            if layer is None and not outside:
                faint = (0.75 if theme.dark else 0.42) if frame.current is None else 1.0
                colours = {"solid": solid * light * (0.8 if theme.dark else 1), "hole": hole}
                self._wall(frame, camera, self._sections[2 * axis], axis, end, opacity=faint, **colours)
            elif layer is not None and outside:
                bright = solid * light * (1.25 if theme.dark else 1)
                self._wall(frame, camera, self._sections[2 * axis + end], axis, end, solid=bright, hole=hole * light)
        if layer is None:
            blend(additive=theme.dark)
            self._haze.draw(camera, 0.8 * scale)
        self._faces.draw(camera)
        blend()
        self._edges.draw(camera, 1.3 * scale)
