"""Shaded tubes and balls, drawn with correct depth so that they pass in front of and behind other things."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.gl import Programs, Vertices, set_state
from sierpinski.gui.style.theme import Theme

_FOG_RANGE = (0.0, 1.6)  # in spans behind the centre
_START, _END, _COLOUR, _HIDDEN_ALPHA, _GIRTH = slice(0, 3), slice(3, 6), slice(6, 9), 9, slice(10, 13)  # columns
_COLUMNS = 13


class Girth(NamedTuple):
    """A radius in sites, clamped to a range in pixels, so that it grows within limits as the camera zooms in."""

    sites: float
    least: float  # pixels at scale 1
    most: float


def _nearest_first(added: list[np.ndarray], camera: Camera) -> np.ndarray:
    """Join the added tubes into one array of rows, relative to the camera's centre and sorted nearest first."""
    rows = np.concatenate([np.empty((0, _COLUMNS)), *added])
    rows[:, _START] -= camera.centre
    rows[:, _END] -= camera.centre
    return rows[np.argsort(-(rows[:, _START] + rows[:, _END]) @ camera.basis[2])]


class Tubes:
    """A batch of tubes and balls. `add` all of a frame's, and then `draw` them together."""

    def __init__(self, programs: Programs) -> None:
        self._programs = programs
        attributes = {"start": 3, "end": 3, "colour": 4, "girth": 3, "corner": 2}
        self._all, self._landmarks = Vertices(attributes, quads=True), Vertices(attributes, quads=True)
        self._added: list[np.ndarray] = []
        self._added_landmarks: list[np.ndarray] = []

    def add(
        self,
        start: np.ndarray,
        end: np.ndarray,
        rgb: ArrayLike,
        girth: Girth,
        hidden_alpha: float,
        taper: ArrayLike = 1.0,
    ) -> None:
        """Queue tubes from `start` to `end`, both (n, 3). `taper` scales each one's radius."""
        rows = np.empty((len(start), _COLUMNS))
        rows[:, _START], rows[:, _END], rows[:, _COLOUR], rows[:, _HIDDEN_ALPHA] = start, end, rgb, hidden_alpha
        rows[:, _GIRTH] = np.multiply.outer(taper, girth)
        self._added.append(rows)

    def add_balls(
        self, centres: np.ndarray, rgb: ArrayLike, girth: Girth, hidden_alpha: float, taper: ArrayLike = 1.0
    ) -> None:
        """Queue balls that mark points such as walkers.

        They show faintly through other tubes, as well as the medium.
        """
        self.add(centres, centres, rgb, girth, hidden_alpha=0, taper=taper)
        landmarks = self._added[-1].copy()
        landmarks[:, _HIDDEN_ALPHA] = hidden_alpha
        self._added_landmarks.append(landmarks)

    def draw(self, camera: Camera, scale: float, theme: Theme) -> None:
        """Draw and clear the queued tubes.

        Call it after drawing the medium, whose depth decides what is hidden. The stencil buffer must be clear.
        """
        self._all.upload(_nearest_first(self._added, camera))
        self._landmarks.upload(_nearest_first(self._added_landmarks, camera)[::-1])
        self._added, self._added_landmarks = [], []
        if not self._all.count:
            return
        uniforms: dict[str, ArrayLike] = {
            "viewport": (camera.width, camera.height),
            "girth_units": (1 / camera.span, scale, scale),
            "background": theme.rgb("background"),
            "fog_range": _FOG_RANGE,
            **camera.lens(camera.centre),
        }
        # Only the first hidden tube at a pixel tints it, so that a tangle stays faint.
        set_state(blend=True, depth="greater", write_depth=False, once=True)
        self._all.draw(self._programs.get("tube", "HIDDEN"), **uniforms)
        set_state(blend=False, depth="less")
        self._all.draw(self._programs.get("tube"), **uniforms)
        set_state(blend=True, depth="greater", write_depth=False)
        self._landmarks.draw(self._programs.get("tube", "HIDDEN"), **uniforms)
