"""Shaded tubes and balls, which are truly in front of or behind other things."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from vispy import gloo

from sierpinski.gui.scene.camera import Camera
from sierpinski.gui.scene.gl import Programs, Vertices, set_state
from sierpinski.gui.style.theme import Theme

_FOG_RANGE = (0.0, 1.6)  # in spans behind the centre
_START, _END, _COLOUR, _HIDDEN_ALPHA, _GIRTH = slice(0, 3), slice(3, 6), slice(6, 9), 9, slice(10, 13)  # of a row
_COLUMNS = 13
LANDMARK_ALPHA = 0.85  # what is this plain when hidden, such as a walker, shows through other tubes too


class Girth(NamedTuple):
    """A radius that grows with the sites as the camera closes in, within limits."""

    sites: float
    least: float  # pixels at scale 1
    most: float


class Tubes:
    """`add` all of a frame's, and then `draw` them together."""

    def __init__(self, programs: Programs) -> None:
        self._programs = programs
        attributes = {"start": 3, "end": 3, "colour": 4, "girth": 3, "corner": 2}
        self._all, self._landmarks = Vertices(attributes, quads=True), Vertices(attributes, quads=True)
        self._added: list[np.ndarray] = []

    def add(
        self,
        start: np.ndarray,
        end: np.ndarray,
        rgb: ArrayLike,
        girth: Girth,
        hidden_alpha: float,
        taper: ArrayLike = 1.0,
    ) -> None:
        """`start` and `end` are (n, 3); where they are the same, it is a ball. `taper` scales each one's radius."""
        rows = np.empty((len(start), _COLUMNS))
        rows[:, _START], rows[:, _END], rows[:, _COLOUR], rows[:, _HIDDEN_ALPHA] = start, end, rgb, hidden_alpha
        rows[:, _GIRTH] = np.multiply.outer(taper, girth)
        self._added.append(rows)

    def _upload(self, camera: Camera) -> None:
        """The nearest first."""
        rows, self._added = np.concatenate([np.empty((0, _COLUMNS)), *self._added]), []
        rows[:, _START] -= camera.centre
        rows[:, _END] -= camera.centre
        nearness = (rows[:, _START] + rows[:, _END]) @ camera.basis[2]
        rows = rows[np.argsort(-nearness)]
        is_a_landmark = rows[:, _HIDDEN_ALPHA] >= LANDMARK_ALPHA
        self._landmarks.upload_quads(rows[is_a_landmark][::-1])
        rows[is_a_landmark, _HIDDEN_ALPHA] = 0
        self._all.upload_quads(rows)

    def draw(self, camera: Camera, scale: float, theme: Theme) -> None:
        """After the medium, whose depth decides what is hidden. The stencil buffer must be clear."""
        self._upload(camera)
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
        set_state(blend=True, depth="greater", write_depth=False)
        gloo.set_state(stencil_test=True, stencil_func=("equal", 0, 0xFF), stencil_op=("keep", "keep", "incr"))
        self._all.draw(self._programs.get("tube", "HIDDEN"), **uniforms)
        gloo.set_state(stencil_test=False)
        set_state(blend=False, depth="less")
        self._all.draw(self._programs.get("tube"), **uniforms)
        set_state(blend=True, depth="greater", write_depth=False)
        self._landmarks.draw(self._programs.get("tube", "HIDDEN"), **uniforms)
