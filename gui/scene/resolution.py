"""Adaptive resolution: the scene is drawn as finely as this machine can within each frame's time budget."""

from typing import NamedTuple

import numpy as np

from sierpinski.gui.state.frame import Frame

FULL = 2.0  # drawn at twice the size and shrunk, which smooths every edge
_STEPS = (0.5, 0.6, 0.75, 1.0, 1.4, FULL)  # drawn pixels to each pixel of the screen, along a side
_FRAME_SECONDS = 0.025  # the time budget for a frame while things move
_DYE_FRAME_SECONDS = 0.036  # the budget for a frame with new dye, since the frames between are quick
_FLAT_FRAME_SECONDS = 0.03  # the budget in 2D, where blur is more noticeable
_HITCH_SECONDS, _REST_SECONDS = 0.04, 0.07  # the budgets for an occasional slow frame, and for a frame at rest
_WORTH_SHEDDING = 0.4  # if pixels take less than this fraction of a frame, a lower resolution gains little
_CAUTION = 1.2  # a safety factor before raising the resolution, so that it does not oscillate
_FRAMES_JUDGED = 5  # by their median, since any one may be held up by something else


class FrameCost(NamedTuple):
    """The time taken to draw a frame, in seconds, split into a fixed part and a part that scales with pixels."""

    fixed: float
    pixels: float  # the part that grows with the number of pixels


class Resolution:
    """Chooses the rendering resolution from the measured cost of recent frames, to stay within `frame_seconds`."""

    def __init__(self, frame_seconds: float = _FRAME_SECONDS, finest: float = FULL) -> None:
        self._frame_seconds = frame_seconds
        self._last_step = _STEPS.index(finest)
        self._step = _STEPS.index(1.0)
        self._costs: list[FrameCost] = []  # of the latest frames, as if they had a resolution of 1
        self._typical = FrameCost(0.0, _FRAME_SECONDS)
        self._is_judged = False  # whether `_typical` is of the present scene

    def start_over(self) -> None:
        """Discard the timings, for a new scene that may be far slower to draw."""
        self._step, self._costs, self._is_judged = min(self._step, _STEPS.index(1.0)), [], False

    @property
    def moving(self) -> float:
        return _STEPS[self._step]

    @property
    def now_and_then(self) -> float:
        """The highest resolution at which an occasional frame can be drawn without a visible stall."""
        return self._finest_within(_HITCH_SECONDS) if self._is_judged else self.moving

    @property
    def at_rest(self) -> float:
        """The resolution to use once nothing moves. It is never below the screen's own."""
        return max(1.0, self._finest_within(_REST_SECONDS))

    def _finest_within(self, seconds: float) -> float:
        fixed, pixels = self._typical
        return max([self.moving, *(step for step in _STEPS if fixed + pixels * step**2 <= seconds)])

    def _suits(self, resolution: float, caution: float = 1.0) -> bool:
        fixed, pixels = self._typical.fixed, caution * self._typical.pixels * resolution**2
        gains_little = resolution <= 1 and pixels < _WORTH_SHEDDING * (fixed + pixels)
        return gains_little or fixed + pixels <= self._frame_seconds

    def note_frame(self, cost: FrameCost, resolution: float) -> None:
        self._costs.append(FrameCost(cost.fixed, cost.pixels / resolution**2))
        if len(self._costs) < _FRAMES_JUDGED:
            return
        self._typical, self._costs = FrameCost(*np.median(self._costs, axis=0).tolist()), []
        self._is_judged = True
        if not self._suits(self.moving):
            self._step = max(0, self._step - 1)
        elif self._step < self._last_step and self._suits(_STEPS[self._step + 1], _CAUTION):
            self._step += 1


class Pacing:
    """Chooses each frame's resolution, with a separate `Resolution` for each way of drawing, since costs differ."""

    def __init__(self) -> None:
        self._flat = Resolution(_FLAT_FRAME_SECONDS, finest=1.0)
        self._changing = Resolution()  # the medium is drawn anew for each frame
        self._steady = Resolution()  # the medium's image is cached
        self._dyeing = Resolution(_DYE_FRAME_SECONDS)  # it is drawn anew for each new field
        self._in_use = self._changing
        self._timed_kind: object = None  # the kind of scene that the timings are for

    def choose(self, frame: Frame, is_steady: bool) -> float:
        """The resolution for this moving frame. `is_steady` is whether the medium and the camera are still."""
        kind = frame.media, frame.view.viewpoint, frame.snapshot.experiment.mode
        if kind != self._timed_kind:
            self._timed_kind = kind
            for resolution in (self._changing, self._steady, self._dyeing):
                resolution.start_over()
        if not frame.display.has_viewpoints:
            self._in_use = self._flat
        elif not is_steady:
            self._in_use = self._changing
        elif frame.display.colours_the_medium:
            self._in_use = self._dyeing
        else:
            self._in_use = self._steady
            return min(self._steady.moving, self._changing.now_and_then)  # the medium is drawn at it too, once
        return self._in_use.moving

    def note_frame(self, cost: FrameCost, resolution: float, drew_the_medium: bool) -> None:
        if drew_the_medium or self._in_use is self._steady:
            self._in_use.note_frame(cost, resolution)

    @property
    def at_rest(self) -> float:
        return 1.0 if self._in_use is self._flat else self._changing.at_rest
