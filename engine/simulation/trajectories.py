"""Walkers' paths as plain arrays, and their time-averaged mean squared displacement."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sierpinski.engine.drawable import Drawable
from sierpinski.engine.errors import InputError
from sierpinski.engine.kernels.time_average import time_averaged_squares
from sierpinski.engine.media.medium import AXES, Medium
from sierpinski.engine.progress import Progress, ignore_progress
from sierpinski.engine.simulation.path_request import PathRequest, PathWalker
from sierpinski.engine.walk.schedule import schedule_for

_TIME_SLACK = 1e-6  # for the rounding in a hop's time, and in a lag that is a multiple of the sampling


class TimeAveragedMSD(NamedTuple):
    """Each path's mean of |r(t + lag) − r(t)|² over evenly spaced t."""

    lags: np.ndarray  # (lags,), as times
    msd: np.ndarray  # (walkers, lags)


@dataclass(frozen=True, eq=False)
class Trajectories(Drawable):
    """Walkers' paths, as `trajectories` returns them. Lengths are in sites.

    Attributes:
        medium: What they walked on.
        particles: (walkers,) each one's number in the window.
        starts: (walkers, d) each one's starting site, in the medium's own coordinates.
        t: `t[k]` is the times of walker k's rows. At equal times it is one array (walkers, samples).
        positions: `positions[k]` is (rows, d). At equal times it is one array (walkers, samples, d).
        until: The time at which the paths end.
        every: The time between samples, or None if there is a row for each hop.
        absolute: Whether `positions` are in the medium's coordinates, and not measured from each start.
        first_frames: (walkers,) the `frame` of each one's first row.
    """

    medium: Medium
    particles: np.ndarray
    starts: np.ndarray
    t: np.ndarray | Sequence[np.ndarray]
    positions: np.ndarray | Sequence[np.ndarray]
    until: float
    every: float | None
    absolute: bool
    first_frames: np.ndarray

    def __repr__(self) -> str:
        rows = f"every {self.every:g}" if self.every else "at each hop"
        return f"<Trajectories of {len(self.particles):,} walkers on {self.medium.title}, {rows} to t = {self.until:g}>"

    def table(self) -> dict[str, np.ndarray]:
        """The columns of the CSV export, for `pandas.DataFrame`: particle, frame, t, x, y and z, which is 0 in 2D."""
        rows = np.array([len(times) for times in self.t])
        sites = np.concatenate(self.positions)
        row_of_frame_0 = rows.cumsum() - rows - self.first_frames
        columns = {
            "particle": np.repeat(self.particles, rows),
            "frame": np.arange(rows.sum()) - np.repeat(row_of_frame_0, rows),
            "t": np.concatenate(self.t),
        }
        return columns | dict(zip(AXES, [*sites.T, np.zeros(len(sites), sites.dtype)], strict=False))

    def one(self, particle: int) -> "Trajectories":
        """The path of the walker with this number, alone."""
        if particle not in self.particles:
            raise InputError(f"the walkers are numbered {self.particles[0]} to {self.particles[-1]}, not {particle!r}")
        index = self.particles.tolist().index(particle)
        arrays = ("particles", "starts", "t", "positions", "first_frames")
        return replace(self, **{name: getattr(self, name)[index : index + 1] for name in arrays})

    def _at_equal_times(self, index: int) -> np.ndarray:
        """One walker's displacements (samples, d), as floats. A path of hops is sampled at each whole t."""
        sites = self.positions[index]
        if not self.every:
            sites = sites.take(np.searchsorted(self.t[index], self._whole_times + _TIME_SLACK) - 1, axis=0)
        return (sites - sites[0]).astype(np.float32)

    @cached_property
    def _whole_times(self) -> np.ndarray:
        return np.arange(np.ceil(self.t[0][0]), self.until + _TIME_SLACK)

    def time_averaged_msd(self, lags: ArrayLike | None = None) -> TimeAveragedMSD:
        """Each walker's time-averaged mean squared displacement. It is noisy past a tenth of the path's length.

        Args:
            lags: Times, each a multiple of `every`, or for paths of hops a whole number. By default, seven to a decade.
        """
        spacing = self.every or 1.0
        longest = len(self.t[0] if self.every else self._whole_times) - 1  # in samples
        if longest < 1:
            raise InputError("the paths are too short for a time average: they need two samples")
        counts = schedule_for(longest).lags if lags is None else _in_samples(lags, spacing, longest)
        msd = np.empty((len(self.particles), len(counts)))
        for index, means in enumerate(msd):
            coordinates = self._at_equal_times(index).ravel()
            time_averaged_squares(coordinates, self.medium.dim, counts.astype(np.int64), means)
        return TimeAveragedMSD(counts * spacing, msd)


def _in_samples(lags: ArrayLike, spacing: float, longest: int) -> np.ndarray:
    try:
        counts = np.ravel(np.asarray(lags, float)) / spacing
    except (TypeError, ValueError):
        raise InputError(f"the lags must be numbers, not {lags!r}") from None
    whole_counts = np.rint(counts)
    if not (np.isfinite(counts).all() and (abs(counts - whole_counts) < _TIME_SLACK).all()):
        raise InputError(f"each lag must be a multiple of {spacing:g}, the time between samples")
    if not ((whole_counts >= 1) & (whole_counts <= longest)).all():
        raise InputError(f"each lag must be from {spacing:g} to {longest * spacing:g}")
    return whole_counts


def trajectories_for(request: PathRequest, progress: Progress = ignore_progress) -> Trajectories:
    """Walk the paths that are asked for, and gather them as arrays."""
    walker, count = PathWalker(request), len(request.particles)
    t: np.ndarray | list[np.ndarray]
    positions: np.ndarray | list[np.ndarray]
    if request.every:
        positions, times = walker.samples(progress), request.sample_times
        t, first_frames = np.broadcast_to(times, (count, len(times))), [request.frames.start] * count
    else:
        t, positions, first_frames = [], [], []
        for _, its_pieces in itertools.groupby(walker.pieces(progress), key=lambda piece: piece.walker):
            _, firsts, all_times, all_sites = zip(*its_pieces, strict=True)
            t.append(np.concatenate(all_times))
            positions.append(np.concatenate(all_sites))
            first_frames.append(firsts[0])
    return Trajectories(
        medium=request.experiment.all_settings[request.pane].medium,
        particles=np.array(request.particles),
        starts=walker.starts,
        t=t,
        positions=positions,
        until=float(request.until),
        every=request.every,
        absolute=bool(request.absolute),
        first_frames=np.array(first_frames),
    )
