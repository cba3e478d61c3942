"""Walkers in 2D, their trails, and the inspected walker's path."""

from typing import NamedTuple

import numpy as np

from sierpinski.engine.simulation.trajectory import HeatMap, Trajectory
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.gl import Programs, with_alpha
from sierpinski.gui.scene.common.legends import heat_legend
from sierpinski.gui.scene.common.path_line import PathBox, PathLine
from sierpinski.gui.scene.common.primitives import Dots, Ribbons, Section, SectionStyle
from sierpinski.gui.scene.two_d.medium import draw_section
from sierpinski.gui.state.display import PathAs, Walkers
from sierpinski.gui.state.frame import Frame


class Size(NamedTuple):
    """A length in sites, clamped to a range in pixels, so that it grows within limits as the camera zooms in."""

    sites: float
    least: float  # pixels at scale 1
    most: float

    def pixels(self, camera: Camera, scale: float) -> float:
        return float(np.clip(self.sites * camera.pixels_per_site, self.least * scale, self.most * scale))


_TRAIL_WIDTH, _HEAD_RADIUS = Size(0.45, 2, 7), Size(0.3, 7, 14)
_PATH_WIDTH, _INSPECTED_RADIUS = Size(0.3, 1.8, 7), Size(0.3, 8, 15)
_DIMMED_TRAIL, _DIMMED_HEAD = 0.2, 0.5  # the other walkers, while one is inspected. They are grey too.
_TRAIL_BRIGHTNESS, _TRAIL_FADING = 1.25, 1.6  # alpha is (brightness × (1 - age)), at most 1, to this power
# A released walker's radius falls as a power of their number
_LONE_DOT_RADIUS, _DOT_SHRINKING, _SMALLEST_DOT, _LARGEST_DOT = 19, -0.27, 1.1, 5
_DOT_SITES, _DOT_ALPHA = 0.15, 0.9
_MOST_SEGMENTS = 10_000
_HEAT_CELLS_ACROSS = 400


class CrowdLayer:
    """Draws the shown walkers in 2D: as heads with trails, or as a released crowd's dots."""

    def __init__(self, programs: Programs) -> None:
        self._trails, self._dots = Ribbons(programs), Dots(programs)

    def draw(self, frame: Frame, pane: int, camera: Camera, scale: float) -> None:
        crowd, theme, inspected = frame.snapshot.crowds[pane], frame.theme, frame.inspection
        count = len(crowd.heads)
        strength = np.full(count, _DIMMED_HEAD if inspected else 1.0, np.float32)
        for walker in (inspected.walker, inspected.pinned) if inspected else ():
            if walker and walker.pane == pane:
                strength[walker.number] = 0  # it is drawn with its path
        if frame.display.walkers is Walkers.DOTS:
            radius = float(np.clip(_LONE_DOT_RADIUS * count**_DOT_SHRINKING, _SMALLEST_DOT, _LARGEST_DOT))
            colour = theme.rgb("muted" if inspected else frame.colours[pane])
            self._dots.draw(
                crowd.heads,
                with_alpha(colour, _DOT_ALPHA * strength, count),
                camera,
                Size(_DOT_SITES, radius, 2 * radius).pixels(camera, scale),
            )
            return
        palette = theme.rgb("muted")[None] if inspected else theme.rgb("walkers")
        colours = palette[np.arange(count) % len(palette)]
        if (trails := crowd.trails) and frame.display.path is not PathAs.HEAT_MAP:
            alpha = np.clip(_TRAIL_BRIGHTNESS * (1 - trails.age), 0, 1) ** _TRAIL_FADING * strength[trails.owner]
            if inspected:
                alpha *= _DIMMED_TRAIL / _DIMMED_HEAD
            self._trails.set(trails.start, trails.end, with_alpha(colours[trails.owner], alpha, len(alpha)))
            self._trails.draw(camera, _TRAIL_WIDTH.pixels(camera, scale))
        self._dots.draw(
            crowd.heads,
            with_alpha(colours, strength, count),
            camera,
            _HEAD_RADIUS.pixels(camera, scale),
            theme.rgb("head"),
        )


class PathLayer:
    """Draws the inspected walker's path, as a line or as a heat map."""

    def __init__(self, programs: Programs) -> None:
        self._line = PathLine(_MOST_SEGMENTS, "ramp")
        self.legend = self._line.legend  # for whatever was last drawn
        self.heat_map: HeatMap | None = None  # the latest
        self._ribbons, self._head, self._heat_section = Ribbons(programs), Dots(programs), Section(programs)
        self._heat_box = PathBox()

    def _draw_line(self, frame: Frame, path: Trajectory, camera: Camera, scale: float) -> None:
        line = self._line
        if line.update(frame, path, camera):
            self._ribbons.set(line.start, line.end, with_alpha(line.colours, 1, len(line.colours)))
        self._ribbons.draw(camera, _PATH_WIDTH.pixels(camera, scale))
        self.legend = line.legend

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

    def draw(self, frame: Frame, camera: Camera, scale: float) -> None:
        assert frame.path and frame.subject is not None
        if frame.display.path is PathAs.HEAT_MAP:
            self._draw_heat_map(frame, frame.path, camera)
        else:
            self._draw_line(frame, frame.path, camera, scale)
        self._head.draw(
            frame.subject[None],
            with_alpha(frame.theme.rgb("first"), 1, 1),
            camera,
            _INSPECTED_RADIUS.pixels(camera, scale),
            frame.theme.rgb("head"),
        )


class PinnedLayer:
    """Draws the pinned walker's path, in one colour."""

    def __init__(self, programs: Programs) -> None:
        self._line = PathLine(_MOST_SEGMENTS // 2, "ramp")
        self._ribbons, self._head = Ribbons(programs), Dots(programs)

    def draw(self, frame: Frame, path: Trajectory, camera: Camera, scale: float) -> None:
        line, colour = self._line, frame.theme.rgb("pinned")
        if line.update(frame, path, camera):
            self._ribbons.set(line.start, line.end, with_alpha(colour, 1, len(line.start)))
        self._ribbons.draw(camera, _PATH_WIDTH.pixels(camera, scale))
        self._head.draw(
            path.last_site[None],
            with_alpha(colour, 1, 1),
            camera,
            _INSPECTED_RADIUS.pixels(camera, scale),
            frame.theme.rgb("head"),
        )
