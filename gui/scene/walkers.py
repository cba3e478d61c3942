"""Walkers, their trails, and the inspected walker's path."""

from typing import NamedTuple

import numpy as np

from sierpinski.engine.simulation.trajectory import Trajectory
from sierpinski.gui.scene.annotations import PANE_COLOURS
from sierpinski.gui.scene.camera import Camera, contains
from sierpinski.gui.scene.legends import Legend
from sierpinski.gui.scene.medium_2d import draw_section
from sierpinski.gui.scene.primitives import (
    Dots,
    Ribbons,
    Section,
    SectionPrograms,
    SectionStyle,
    set_blending,
    with_alpha,
)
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
_PATH_MARGIN, _MOST_ZOOMING_IN = 0.08, 1.5  # a path is made for a little more than the view, and lasts this long
_HEAT_CELLS_ACROSS = {2: 400, 3: 40}  # by dimension
_MOST_HEAT_DOTS, _COLDEST_ALPHA, _LARGEST_HEAT_DOT = 25_000, 0.35, 20


class CrowdLayer:
    """In each `draw`, whatever lies below the height `ground` is faint."""

    def __init__(self) -> None:
        self._trails, self._dots = Ribbons(), Dots()

    def draw(self, frame: Frame, pane: int, camera: Camera, scale: float, ground: float) -> None:
        crowd, theme, inspected = frame.snapshot.crowds[pane], frame.theme, frame.snapshot.trajectory
        count = len(crowd.heads)
        strength = np.full(count, _DIMMED if inspected else 1.0, np.float32)
        if inspected and pane == 0:
            strength[inspected.walker] = 0  # the path layer draws it
        if frame.released:
            radius = float(np.clip(_LONE_DOT_RADIUS * count**_DOT_SHRINKING, _SMALLEST_DOT, _LARGEST_DOT))
            self._dots.set(crowd.heads, with_alpha(theme.rgb(PANE_COLOURS[pane]), _DOT_ALPHA * strength, count))
            self._dots.draw(camera, Size(_DOT_SITES, radius, 2 * radius).pixels(camera, scale), ground=ground)
            return
        palette = theme.rgb("walkers")
        colours = palette[np.arange(count) % len(palette)]
        if trails := crowd.trails:
            alpha = np.clip(_TRAIL_BRIGHTNESS * (1 - trails.age), 0, 1) ** _TRAIL_FADING * strength[trails.owner]
            self._trails.set(trails.start, trails.end, with_alpha(colours[trails.owner], alpha, len(alpha)))
            self._trails.draw(camera, _TRAIL_WIDTH.pixels(camera, scale), ground)
        self._dots.set(crowd.heads, with_alpha(colours, strength, count))
        self._dots.draw(camera, _HEAD_RADIUS.pixels(camera, scale), theme.rgb("head"), ground)


class PathLayer:
    """The inspected walker's path up to the timeline's step, as a line or as a heat map."""

    def __init__(self, programs: SectionPrograms) -> None:
        self.legend = Legend("", "ramp", "", "")  # for whatever was last drawn
        self._line, self._head = Ribbons(), Dots()
        self._heat_map, self._heat_dots = Section(programs), Dots()  # in 2D and in 3D
        self._made_for: object = None
        self._box = np.zeros((2, 2))  # that it was made for, in sites
        self._heat_corner, self._heat_cell = np.zeros(2), 1

    def _make_line(self, frame: Frame, path: Trajectory, step: int, t: float) -> None:
        line = path.line(step, self._box, _MOST_SEGMENTS)
        thinned = f", thinned to {line.gap} sites" if line.gap > 1 else ""
        if frame.view.path == "time":
            shares = line.t / max(t, 1e-9)
            self.legend = Legend(f"time{thinned}", "ramp", "0", f"{t:,.0f}")
        else:
            # At least from the residence time on an open site to that on one with two neighbours fewer
            low = line.residence.min(initial=1 / (2 * frame.dim))
            high = line.residence.max(initial=1 / (2 * frame.dim - 2))
            shares = (line.residence - low) / (high - low)
            self.legend = Legend(f"residence time{thinned}", "ramp", f"{low:.2g}", f"{high:.2g}")
        self._line.set(line.start, line.end, with_alpha(frame.theme.ramp("ramp", shares), 1, len(shares)))

    def _make_heat_map(self, frame: Frame, path: Trajectory, step: int) -> None:
        visits, corner, cell = path.visits(step, np.clip(self._box, *path.bounds()), _HEAT_CELLS_ACROSS[frame.dim])
        shares = np.log1p(visits) / np.log1p(max(visits.max(), 2))
        if frame.dim == 2:
            self._heat_map.set(np.ones(visits.shape, bool), shades=(255 * shares).astype(np.uint8), present=visits > 0)
        else:
            hottest_last = np.argsort(visits[visits > 0])[-_MOST_HEAT_DOTS:]
            points = np.argwhere(visits)[hottest_last, ::-1] * cell + corner + (cell - 1) / 2
            heat = shares[visits > 0][hottest_last]
            alpha = _COLDEST_ALPHA + (1 - _COLDEST_ALPHA) * heat
            self._heat_dots.set(points, with_alpha(frame.theme.ramp("heat", heat), alpha, len(heat)))
        self._heat_corner, self._heat_cell = corner - 0.5, cell
        title = f"visits to each {'×'.join([str(cell)] * frame.dim)} block" if cell > 1 else "visits"
        self.legend = Legend(title, "heat", "1", f"{visits.max():,}")

    def _update(self, frame: Frame, view: np.ndarray) -> None:
        path, moment = frame.snapshot.trajectory, frame.moment
        assert path and moment
        step, size = int(moment.step[0]), view[1] - view[0]
        wanted = frame.snapshot.number, path.walker, step, frame.view.path, frame.theme.name
        too_coarse = (self._box[1] - self._box[0]).max() > _MOST_ZOOMING_IN * size.max()
        if wanted == self._made_for and contains(self._box, view) and not too_coarse:
            return
        self._made_for, self._box = wanted, np.stack([view[0] - _PATH_MARGIN * size, view[1] + _PATH_MARGIN * size])
        if frame.view.path == "heat":
            self._make_heat_map(frame, path, step)
        else:
            self._make_line(frame, path, step, moment.t[0])

    def draw(self, frame: Frame, camera: Camera, scale: float, ground: float) -> None:
        assert frame.subject is not None
        self._update(frame, camera.visible())
        theme, corner, cell = frame.theme, self._heat_corner, self._heat_cell
        set_blending()
        if frame.view.path != "heat":
            self._line.draw(camera, _PATH_WIDTH.pixels(camera, scale), ground)
        elif frame.dim == 2:
            box = np.stack([corner, corner + cell * np.array(self._heat_map.shape)])
            style = SectionStyle(theme.rgb("kept"), theme.rgb("hole"), theme.rgb("heat"))
            draw_section(self._heat_map, camera, corner, cell, box, style)
        else:
            self._heat_dots.draw(camera, Size(cell / 2, 1, _LARGEST_HEAT_DOT).pixels(camera, scale), ground=ground)
        self._head.set(frame.subject[None], with_alpha(theme.rgb("first"), 1, 1))
        self._head.draw(camera, _INSPECTED_RADIUS.pixels(camera, scale), theme.rgb("head"))
