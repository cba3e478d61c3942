"""Which walker a 3D camera follows, and how it follows smoothly."""

import math

import numpy as np

from sierpinski.engine.simulation.scene import HOP_SPAN
from sierpinski.engine.simulation.trails import Trails
from sierpinski.engine.simulation.trajectory import Footprint
from sierpinski.gui.state.display import Space
from sierpinski.gui.state.frame import Frame

LEADERS_HOPS = 360  # that are drawn of the leading walker's trail
NEARBY = 0.55  # of the span: how far from the camera's centre a path has walls
_CELLS_SAMPLED = 64  # across a box
_LAG_SECONDS = 1.0  # the camera aims at where the walker has lately been, which moves far more calmly
_RIDE_SPAN, _LEAST_RIDE_SPAN = 2.8, 20.0  # times the RMS distance of a free walker in a second; and in sites
_SPAN_AMONG_WALLS = 20.0  # sites, for an inspected walker. Any more of a long path would be a tangle.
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


def latest_hops(trails: Trails, walker: int) -> np.ndarray:
    """The rows of one walker's hops in the trails, the newest first."""
    return np.flatnonzero(trails.owner == walker)[::-1]


def leading_bonds(frame: Frame, pane: int, box: np.ndarray) -> Footprint:
    """The bonds within `box` (2, 3) of the inspected path or stay, or else of the first walker's trail.

    For a trail, `t` counts the hops from its tail.
    """
    if frame.path_in(pane) and frame.bright_path:
        return frame.bright_path.bonds(box).within(box)
    trails = frame.snapshot.crowds[pane].trails
    if trails is None:
        return Footprint.empty(3)
    rows = latest_hops(trails, 0)[:LEADERS_HOPS][::-1]
    ends = np.rint([trails.start[rows], trails.end[rows]]).astype(np.int64)
    hops = np.arange(len(rows), dtype=float)
    return Footprint(ends.min(axis=0), ends.max(axis=0), hops, np.zeros(len(rows)), cell=None).within(box)


def drawn_sites(frame: Frame, pane: int, box: np.ndarray) -> np.ndarray:
    """Some sites (n, 3) in `box` (2, 3) that are spread over all of the leading walker's path or trail there."""
    walker = leading_site(frame, pane) - frame.origin(pane)
    if frame.path_in(pane) and frame.bright_path:
        return np.vstack([walker, frame.bright_path.cells(np.rint(box), _CELLS_SAMPLED).end])
    return np.vstack([walker, leading_bonds(frame, pane, box).end])


def widening(frame: Frame) -> float:
    """The factor by which to widen a view of walkers, so that it shows the structure around them."""
    medium = frame.media[0]
    return 1.0 if medium.is_self_similar or medium.is_sparse or frame.display.space is Space.WALLS else _WIDER_IN_A_ROCK


def ride_span(frame: Frame) -> float:
    """The span, in sites, of a camera that follows a walker. It grows with the pace."""
    span = max(_LEAST_RIDE_SPAN, _RIDE_SPAN * math.sqrt(2 * frame.dim * frame.snapshot.experiment.pace))
    return _SPAN_AMONG_WALLS if frame.path and frame.display.space is Space.WALLS else widening(frame) * span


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
