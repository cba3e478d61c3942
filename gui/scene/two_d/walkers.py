"""Draws the shown walkers in 2D, and their trails."""

from typing import NamedTuple

import numpy as np

from sierpinski.engine.simulation.trails import Trails, Visits
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.gl import Programs, with_alpha
from sierpinski.gui.scene.common.primitives import Dots, Ribbons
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
_VISIT_RADIUS = Size(0.4, 1.3, 5)
_DIMMED_TRAIL, _DIMMED_HEAD = 0.2, 0.5  # the other walkers, while one is inspected. Their trails are grey too.
_TRAIL_BRIGHTNESS, _TRAIL_FADING = 1.25, 1.6  # alpha is (brightness × (1 - age)), at most 1, to this power
# A released walker's radius falls as a power of their number
_LONE_DOT_RADIUS, _DOT_SHRINKING, _SMALLEST_DOT, _LARGEST_DOT = 19, -0.27, 1.1, 5
_DOT_SITES, _DOT_ALPHA = 0.15, 0.9


class CrowdLayer:
    """Draws the shown walkers in 2D: as heads with trails, or as a released crowd's dots."""

    def __init__(self, programs: Programs) -> None:
        self._trails, self._visits, self._dots = Ribbons(programs), Dots(programs), Dots(programs)

    def _draw_trails(self, trails: Trails, colours: np.ndarray, camera: Camera, scale: float) -> None:
        """Draw the earlier sites as dots, and the latest hops as lines. `colours` has each walker's RGBA."""

        def faded(marks: Trails | Visits) -> np.ndarray:
            rgba = colours.take(marks.owner, axis=0)
            rgba[:, 3] *= np.clip(_TRAIL_BRIGHTNESS * (1 - marks.age), 0, 1) ** _TRAIL_FADING
            return rgba

        self._visits.draw(trails.earlier.sites, faded(trails.earlier), camera, _VISIT_RADIUS.pixels(camera, scale))
        self._trails.set(trails.start, trails.end, faded(trails))
        self._trails.draw(camera, _TRAIL_WIDTH.pixels(camera, scale))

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
        colours = np.array([theme.rgb(frame.walker_colour(pane, number)) for number in range(count)])
        if crowd.trails and frame.display.path is not PathAs.HEAT_MAP:
            dimmed = with_alpha(theme.rgb("muted"), strength * _DIMMED_TRAIL / _DIMMED_HEAD, count)
            self._draw_trails(crowd.trails, dimmed if inspected else with_alpha(colours, 1, count), camera, scale)
        self._dots.draw(
            crowd.heads,
            with_alpha(colours, strength, count),
            camera,
            _HEAD_RADIUS.pixels(camera, scale),
            theme.rgb("head"),
        )
