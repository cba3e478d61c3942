"""Which walker a 3D camera follows, and how it follows smoothly."""

import math

import numpy as np

from sierpinski.engine.simulation.scene import HOP_SPAN
from sierpinski.gui.state.frame import Frame

_LAG_SECONDS = 1.0  # the camera aims at where the walker has lately been, which moves far more calmly
_RIDE_SPAN, _LEAST_RIDE_SPAN = 2.8, 20.0  # times the RMS distance of a free walker in a second; and in sites
_WIDER_IN_A_ROCK = 2.0  # since its grains are many sites across
_MOST_LAG = 0.26  # of the span, so that the walker stays in view
_ARRIVED = 2e-3  # of the span


def leading_walker(frame: Frame, pane: int) -> np.ndarray:
    """The drawn position (3,) of the inspected walker, or else of the first walker, relative to the origin."""
    if pane == frame.inspected_pane and frame.subject is not None:
        return frame.subject
    return frame.snapshot.crowds[pane].heads[0].astype(float)


def leading_site(frame: Frame, pane: int) -> np.ndarray:
    """The lattice site (3,) of the inspected walker, or else of the first walker, in the medium's coordinates."""
    if pane == frame.inspected_pane and frame.site is not None:
        return frame.origin(pane) + frame.site
    return frame.origin(pane) + frame.snapshot.crowds[pane].shifts[0].astype(np.int64)


def widening(frame: Frame) -> float:
    """The factor by which to widen a view of walkers, so that it shows the structure around them."""
    medium = frame.media[0]
    return 1.0 if medium.is_self_similar or medium.is_sparse else _WIDER_IN_A_ROCK


def ride_span(frame: Frame) -> float:
    """The span, in sites, of a camera that follows a walker. It grows with the pace."""
    span = max(_LEAST_RIDE_SPAN, _RIDE_SPAN * math.sqrt(2 * frame.dim * frame.snapshot.experiment.pace))
    return widening(frame) * span


class Ride:
    """A smoothed camera target that lags behind a moving walker."""

    def __init__(self) -> None:
        self.has_arrived = True
        self._aim: np.ndarray | None = None

    def stop(self) -> None:
        self.has_arrived, self._aim = True, None

    def follow(self, walker: np.ndarray, span: float, seconds: float) -> np.ndarray:
        """Move the target towards `walker`, `seconds` after the last call, and return its position (3,)."""
        lag = np.zeros(3) if self._aim is None or span < HOP_SPAN else self._aim - walker
        lag *= math.exp(-seconds / _LAG_SECONDS)
        length = float(np.linalg.norm(lag))
        self.has_arrived = length < _ARRIVED * span
        self._aim = walker if self.has_arrived else walker + lag * min(1.0, _MOST_LAG * span / length)
        return self._aim
