"""An inspected or pinned walker's path, as coloured segments."""

import numpy as np

from sierpinski.engine.simulation.trajectory import Trajectory
from sierpinski.gui.scene.common.camera import Camera, contains
from sierpinski.gui.scene.common.legends import Legend
from sierpinski.gui.state.frame import Frame

_MARGIN, _MOST_ZOOMING_IN = 0.08, 1.5  # the margin around the view; and the zoom factor that forces a rebuild
_SHORTEST_RANGE = 1e-9


class PathBox:
    """Tracks the region for which a path's drawing was built, to tell when it must be rebuilt."""

    def __init__(self) -> None:
        self.box = np.zeros((2, 2))  # in sites
        self._made_for: object = None

    def update(self, frame: Frame, path: Trajectory, camera: Camera) -> bool:
        """Move the box if the path's drawing must be rebuilt, and return whether it must.

        That is so when the path or its colouring has changed, or the view has left the box or zoomed far into it.
        """
        view = camera.visible()
        size = view[1] - view[0]
        wanted = frame.snapshot.number, path.walker, path.first, path.steps, frame.view.path, frame.theme.name
        too_coarse = (self.box[1] - self.box[0]).max() > _MOST_ZOOMING_IN * size.max()
        if wanted == self._made_for and contains(self.box, view) and not too_coarse:
            return False
        self._made_for, self.box = wanted, np.stack([view[0] - _MARGIN * size, view[1] + _MARGIN * size])
        return True


class PathLine:
    """The visible part of a path, as at most `most_segments` coloured segments. `ramp` is a key of themes.toml."""

    def __init__(self, most_segments: int, ramp: str) -> None:
        self.start = self.end = self.colours = np.zeros((0, 3))  # for each segment, the oldest first
        self.legend = Legend("", ramp, "", "")
        self._most_segments, self._ramp, self._made_in = most_segments, ramp, PathBox()

    def update(self, frame: Frame, path: Trajectory, camera: Camera) -> bool:
        """Rebuild the segments and legend if they are out of date, and return whether they were."""
        if not self._made_in.update(frame, path, camera):
            return False
        line = path.line(self._made_in.box, self._most_segments)
        simplified = "; zoom in for every hop" if line.gap > 1 else ""
        if frame.view.path == "residence":
            # The scale spans at least the residence times of a site with no blocked neighbours and one with two.
            low = line.residence.min(initial=1 / (2 * frame.dim))
            high = line.residence.max(initial=1 / (2 * frame.dim - 2))
            shares = (line.residence - low) / (high - low)
            self.legend = Legend(f"residence time{simplified}", self._ramp, f"{low:,.2f}", f"{high:,.2f}")
        else:
            low, high = path.ends.t
            shares = (line.t - low) / max(high - low, _SHORTEST_RANGE)
            self.legend = Legend(f"time{simplified}", self._ramp, f"{low:,.0f}", f"{high:,.0f}")
        self.start, self.end, self.colours = line.start, line.end, frame.theme.ramp(self._ramp, shares)
        return True
