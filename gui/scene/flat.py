"""A 2D medium, crisp at every zoom."""

import math
from typing import Any

import numpy as np

from sierpinski.engine.media.fractal import Fractal
from sierpinski.gui.scene.camera import Camera
from sierpinski.gui.scene.frame import SECONDS_A_LEVEL, Frame
from sierpinski.gui.scene.layers import Section, blend

_SMALLEST_CELL = 1.4  # pixels. Finer levels are left out, or the carpet would fade to its holes' colour.


def draw_flat(section: Section, camera: Camera, corner: np.ndarray, cell: float, box: np.ndarray, **style: Any) -> None:
    """The part of `section` inside `box`. Its first cell's outer corner is at `corner`."""
    view = camera.visible()
    low, high = np.maximum(box[0], view[0]), np.minimum(box[1], view[1])
    if (low < high).all():  # in float64, since the view may be 10¹³ sites from the origin
        points = np.array([low, (high[0], low[1]), high, (low[0], high[1])])
        clip = (points - camera.centre) / (view[1] - camera.centre) * (1, -1)
        section.draw(np.eye(4), clip, (points - corner) / cell, **style)


class FlatMedium:
    """Keeps a texture of a little more than the view, and remakes it when the view leaves it."""

    def __init__(self, programs: dict[Any, Any]) -> None:
        self._section = Section(programs)
        self._key: Any = None
        self._box = np.zeros((2, 2))

    def _refresh(self, frame: Frame, pane: int, view: np.ndarray, depth: int) -> None:
        medium, origin = frame.media[pane], frame.snapshot.crowds[pane].origin
        current, cell = frame.current if pane == 0 else None, medium.base**depth
        key = medium, tuple(origin), depth, id(current)
        if key == self._key and (self._box[0] <= view[0]).all() and (view[1] <= self._box[1]).all():
            return
        margin = 0.08 * (view[1] - view[0]) + cell
        first, last = (np.floor([view[0] - margin, view[1] + margin]).astype(np.int64) + origin) // cell
        axes = [np.arange(a, b + 1) * cell + cell // 2 for a, b in zip(first, last, strict=True)]
        kept = medium.sample(axes, depth)
        coarse = medium.sample(axes, depth + 1) if isinstance(medium, Fractal) else None
        if current is None:
            self._section.set(kept, coarse)
        else:
            self._section.set(kept | bool(medium.hole_sigma), None, medium.look_up(current, axes))
        self._key, self._box = key, np.stack([first, last + 1]) * cell - origin - 0.5

    def draw(self, frame: Frame, pane: int, camera: Camera, scale: float) -> None:
        medium, pixels, box = frame.media[pane], camera.pixels_per_site, camera.visible()
        smallest = max(_SMALLEST_CELL if isinstance(medium, Fractal) else 1.0, max(camera.width, camera.height) / 1500)
        depth = max(0, math.ceil(math.log(smallest / pixels, medium.base)))
        finest = min(1.0, (pixels * medium.base**depth / smallest - 1) / (min(medium.base, 2.2) - 1))
        if frame.lesson and pane == 0:
            levels, drawn = frame.lesson_stage
            if frame.lesson == "build":
                box = frame.block(pane, levels)
                if levels - drawn >= depth:
                    since = frame.seconds - drawn * SECONDS_A_LEVEL["build"]
                    depth, finest = levels - drawn, min(1.0, since / 0.5)
        self._refresh(frame, pane, camera.visible(), depth)
        theme = frame.theme
        blend()
        draw_flat(
            self._section,
            camera,
            self._box[0],
            medium.base**depth,
            box,
            heat=theme.rgb("heat"),
            solid=theme.rgb("solid"),
            hole=theme.rgb("hole"),
            finest=finest,
            grid=float(np.clip((pixels / scale - 10) / 60, 0, 0.3)) * (depth == 0),
        )
