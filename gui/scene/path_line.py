"""The inspected walker's path up to the timeline's step, as coloured segments."""

import numpy as np

from sierpinski.gui.scene.camera import Camera, contains
from sierpinski.gui.scene.legends import Legend
from sierpinski.gui.state.frame import Frame

_MARGIN, _MOST_ZOOMING_IN = 0.08, 1.5  # a path is made for a little more than the view, and lasts this long


class PathBox:
    """The box that something was made for, which says when that must be done again."""

    def __init__(self) -> None:
        self.box = np.zeros((2, 2))  # in sites
        self._made_for: object = None

    def update(self, frame: Frame, camera: Camera) -> bool:
        """Returns whether the path, its step or its colouring has changed, or the view has left the box."""
        path, moment, view = frame.snapshot.trajectory, frame.moment, camera.visible()
        assert path and moment
        size = view[1] - view[0]
        wanted = frame.snapshot.number, path.walker, int(moment.step[0]), frame.view.path, frame.theme.name
        too_coarse = (self.box[1] - self.box[0]).max() > _MOST_ZOOMING_IN * size.max()
        if wanted == self._made_for and contains(self.box, view) and not too_coarse:
            return False
        self._made_for, self.box = wanted, np.stack([view[0] - _MARGIN * size, view[1] + _MARGIN * size])
        return True


class PathLine:
    """It is thinned to at most `most_segments`. `ramp` is a role in themes.toml."""

    def __init__(self, most_segments: int, ramp: str) -> None:
        self.start = self.end = self.colours = np.zeros((0, 3))  # for each segment, the oldest first
        self.legend = Legend("", ramp, "", "")
        self._most_segments, self._ramp, self._made_in = most_segments, ramp, PathBox()

    def update(self, frame: Frame, camera: Camera) -> bool:
        """Returns whether it has changed."""
        if not self._made_in.update(frame, camera):
            return False
        path, moment = frame.snapshot.trajectory, frame.moment
        assert path and moment
        line = path.line(int(moment.step[0]), self._made_in.box, self._most_segments)
        thinned = f", thinned to {line.gap} sites" if line.gap > 1 else ""
        if frame.view.path == "residence":
            # At least from the residence time on an open site to that on one with two neighbours fewer
            low = line.residence.min(initial=1 / (2 * frame.dim))
            high = line.residence.max(initial=1 / (2 * frame.dim - 2))
            shares = (line.residence - low) / (high - low)
            self.legend = Legend(f"residence time{thinned}", self._ramp, f"{low:.2g}", f"{high:.2g}")
        else:
            shares = line.t / max(moment.t[0], 1e-9)
            self.legend = Legend(f"time{thinned}", self._ramp, "0", f"{moment.t[0]:,.0f}")
        self.start, self.end, self.colours = line.start, line.end, frame.theme.ramp(self._ramp, shares)
        return True
