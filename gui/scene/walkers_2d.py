"""Walkers in 2D, their trails, and the inspected walker's path."""

from typing import NamedTuple

import numpy as np

from sierpinski.gui.scene.annotations import PANE_COLOURS
from sierpinski.gui.scene.camera import Camera
from sierpinski.gui.scene.gl import Programs, with_alpha
from sierpinski.gui.scene.legends import visits_legend
from sierpinski.gui.scene.medium_2d import draw_section
from sierpinski.gui.scene.path_line import PathBox, PathLine
from sierpinski.gui.scene.primitives import Dots, Ribbons, Section, SectionStyle
from sierpinski.gui.state.frame import Frame


class Size(NamedTuple):
    """Of something that grows with the sites as the camera closes in, within limits."""

    sites: float
    least: float  # pixels at scale 1
    most: float

    def pixels(self, camera: Camera, scale: float) -> float:
        return float(np.clip(self.sites * camera.pixels_per_site, self.least * scale, self.most * scale))


_TRAIL_WIDTH, _HEAD_RADIUS = Size(0.45, 2, 7), Size(0.3, 7, 14)
_PATH_WIDTH, _INSPECTED_RADIUS = Size(0.3, 1.8, 7), Size(0.3, 8, 15)
_DIMMED = 0.2  # the other walkers, while one is inspected
_TRAIL_BRIGHTNESS, _TRAIL_FADING = 1.25, 1.6  # alpha is (brightness × youth), at most 1, to this power
# A released walker's radius falls as a power of their number
_LONE_DOT_RADIUS, _DOT_SHRINKING, _SMALLEST_DOT, _LARGEST_DOT = 19, -0.27, 1.1, 5
_DOT_SITES, _DOT_ALPHA = 0.15, 0.9
_MOST_SEGMENTS = 10_000
_HEAT_CELLS_ACROSS = 400


class CrowdLayer:
    def __init__(self, programs: Programs) -> None:
        self._trails, self._dots = Ribbons(programs), Dots(programs)

    def draw(self, frame: Frame, pane: int, camera: Camera, scale: float) -> None:
        crowd, theme, inspected = frame.snapshot.crowds[pane], frame.theme, frame.snapshot.trajectory
        count = len(crowd.heads)
        strength = np.full(count, _DIMMED if inspected else 1.0, np.float32)
        if inspected and pane == 0:
            strength[inspected.walker] = 0  # the path layer draws it
        if frame.released:
            radius = float(np.clip(_LONE_DOT_RADIUS * count**_DOT_SHRINKING, _SMALLEST_DOT, _LARGEST_DOT))
            self._dots.set(crowd.heads, with_alpha(theme.rgb(PANE_COLOURS[pane]), _DOT_ALPHA * strength, count))
            self._dots.draw(camera, Size(_DOT_SITES, radius, 2 * radius).pixels(camera, scale))
            return
        palette = theme.rgb("walkers")
        colours = palette[np.arange(count) % len(palette)]
        if trails := crowd.trails:
            alpha = np.clip(_TRAIL_BRIGHTNESS * (1 - trails.age), 0, 1) ** _TRAIL_FADING * strength[trails.owner]
            self._trails.set(trails.start, trails.end, with_alpha(colours[trails.owner], alpha, len(alpha)))
            self._trails.draw(camera, _TRAIL_WIDTH.pixels(camera, scale))
        self._dots.set(crowd.heads, with_alpha(colours, strength, count))
        self._dots.draw(camera, _HEAD_RADIUS.pixels(camera, scale), theme.rgb("head"))


class PathLayer:
    """The inspected walker's path up to the timeline's step, as a line or as a heat map."""

    def __init__(self, programs: Programs) -> None:
        self._line = PathLine(_MOST_SEGMENTS, "ramp")
        self.legend = self._line.legend  # for whatever was last drawn
        self._ribbons, self._head, self._heat_map = Ribbons(programs), Dots(programs), Section(programs)
        self._heat_box = PathBox()
        self._heat_corner, self._heat_cell, self._most_visits = np.zeros(2), 1, 0

    def _draw_line(self, frame: Frame, camera: Camera, scale: float) -> None:
        line = self._line
        if line.update(frame, camera):
            self._ribbons.set(line.start, line.end, with_alpha(line.colours, 1, len(line.colours)))
        self._ribbons.draw(camera, _PATH_WIDTH.pixels(camera, scale))
        self.legend = line.legend

    def _draw_heat_map(self, frame: Frame, camera: Camera) -> None:
        path, moment, theme = frame.snapshot.trajectory, frame.moment, frame.theme
        assert path and moment
        if self._heat_box.update(frame, camera):
            box = np.clip(self._heat_box.box, *path.bounds())
            visits, corner, self._heat_cell = path.visits(int(moment.step[0]), box, _HEAT_CELLS_ACROSS)
            self._heat_corner, self._most_visits = corner - 0.5, int(visits.max())
            shares = np.log1p(visits) / np.log1p(max(self._most_visits, 2))
            self._heat_map.set(np.ones(visits.shape, bool), shades=(255 * shares).astype(np.uint8), present=visits > 0)
        corner, cell = self._heat_corner, self._heat_cell
        box = np.stack([corner, corner + cell * np.array(self._heat_map.shape)])
        style = SectionStyle(theme.rgb("kept"), theme.rgb("hole"), theme.rgb("heat"))
        draw_section(self._heat_map, camera, corner, cell, box, style)
        self.legend = visits_legend(cell, 2, self._most_visits)

    def draw(self, frame: Frame, camera: Camera, scale: float) -> None:
        assert frame.subject is not None
        if frame.shows_heat_map:
            self._draw_heat_map(frame, camera)
        else:
            self._draw_line(frame, camera, scale)
        self._head.set(frame.subject[None], with_alpha(frame.theme.rgb("first"), 1, 1))
        self._head.draw(camera, _INSPECTED_RADIUS.pixels(camera, scale), frame.theme.rgb("head"))
