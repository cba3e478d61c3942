"""Which of the shown walkers' paths are wanted as data, and walking them again to get those paths."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, get_args

import numpy as np

from sierpinski.engine.errors import InputError, choice, flag, number, positive, whole
from sierpinski.engine.kernels.lanes import WIDTH
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.modes import Mode
from sierpinski.engine.progress import Progress, ignore_progress
from sierpinski.engine.simulation.crowd import Crowd
from sierpinski.engine.simulation.scene import LAST_TIME, MOST_WALKERS, Experiment, Scene
from sierpinski.engine.simulation.simulation import crowd_of
from sierpinski.engine.walk.walkers import Walkers

MOST_ROWS = 30_000_000
_USUAL_END = 1000.0
_ROWS_AT_ONCE = 100_000  # of one walker's hops
_SAMPLES_AT_ONCE, _STEPS_AT_ONCE = 1_000_000, 2e7  # of all the walkers together, between reports of progress
_SAMPLE_SLACK = 1e-9  # so that rounding does not lose a sample at the very end


class Piece(NamedTuple):
    """Consecutive rows of one walker's path."""

    walker: int
    first_frame: int
    times: np.ndarray  # (n,)
    sites: np.ndarray  # (n, d)


@dataclass(frozen=True)
class PathRequest:
    """Paths of an experiment's shown walkers: the very ones that the window shows for it.

    Attributes:
        experiment: The medium, rule, seed, mode and number of walkers.
        until: The time at which the paths end.
        every: The time between samples, from t = 0. None gives a row for each hop.
        absolute: Whether positions are the medium's own coordinates, and not displacements from each start.
        pane: 1 for the walkers on the rival medium.
        only: The one walker that is wanted, or None for all.
        start: The time from which rows are wanted.
    """

    experiment: Experiment
    until: float
    every: float | None = None
    absolute: bool = False
    pane: int = 0
    only: int | None = None
    start: float = 0.0

    def __post_init__(self) -> None:
        number("the time at which the paths end", self.until, self.start, LAST_TIME)
        flag("absolute", self.absolute)
        if self.every is not None and positive("the time between samples", self.every) < 1 / TICKS:
            raise InputError(f"samples can be no closer in time than 1/{TICKS}, not {self.every!r}")
        if self.every and not len(self.frames):
            raise InputError(f"no sample every {self.every:g} falls between t = {self.start:g} and {self.until:g}")

    @property
    def particles(self) -> range:
        """The numbers of the walkers that are wanted."""
        return range(self.experiment.walkers) if self.only is None else range(self.only, self.only + 1)

    @property
    def frames(self) -> range:
        """At equal times, the numbers of the samples that are wanted. Sample k is at t = k × `every`."""
        assert self.every
        first = math.ceil(self.start / self.every - _SAMPLE_SLACK)
        return range(first, math.floor(self.until / self.every + _SAMPLE_SLACK) + 1)

    @property
    def sample_times(self) -> np.ndarray:
        """At equal times, the time of each of the `frames`."""
        assert self.every
        return self.every * np.arange(self.frames.start, self.frames.stop, dtype=float)

    def every_that_fits(self, most_rows: int = MOST_ROWS) -> float:
        """The shortest round time between samples, 1, 2 or 5 times a power of ten, that gives at most so many rows."""
        intervals = max(1, most_rows // len(self.particles) - 1)
        shortest = max((self.until - self.start) / intervals, 1 / TICKS)
        power = math.floor(math.log10(shortest))
        return next(every for digit in (1, 2, 5, 10) if (every := float(f"{digit}e{power}")) >= shortest)

    def refuse_if_too_long(self, rows: int) -> None:
        """Raise InputError if `rows` is too many. The message gives a sampling that would do."""
        if rows > MOST_ROWS:
            advice = f"Equal times, with --every {self.every_that_fits():.10g}, would fit"
            raise InputError(f"that is past the limit of {MOST_ROWS:,} rows. {advice}")


class PathWalker:
    """Walks the walkers of a request again. It refuses at once a request for too many samples."""

    def __init__(self, request: PathRequest) -> None:
        if request.every:
            request.refuse_if_too_long(len(request.particles) * len(request.frames))
        self._request = request
        self._crowd: Crowd = crowd_of(request.experiment, request.pane, trails=False)
        self._wanted = slice(request.particles.start, request.particles.stop)
        self.starts = np.array(self._crowd.starts[self._wanted])  # (walkers, d), in the medium's coordinates
        self._lanes = max(WIDTH, len(self.starts))  # a kernel takes as long, and as much memory, for fewer
        self._time_at_once = _STEPS_AT_ONCE / self._lanes / self._crowd.beats_per_time

    def _walk_to(self, walkers: Walkers, time: float) -> Iterator[float]:
        """Advance the walkers to `time` a slice at a time, and yield the time reached after each slice."""
        for stop in [*np.arange(walkers.ticks / TICKS + self._time_at_once, time, self._time_at_once).tolist(), time]:
            walkers.advance(walkers.gaps_to(np.array([stop * TICKS])))
            yield stop

    def samples(self, progress: Progress = ignore_progress) -> np.ndarray:
        """The positions (walkers, samples, d) at equal times."""
        request, walkers = self._request, self._crowd.walkers_at_their_start(self._wanted)
        assert request.every
        times = request.sample_times
        positions = np.empty((walkers.count, len(times), walkers.dim), np.int64 if request.absolute else np.int32)
        at_once = max(1, min(_SAMPLES_AT_ONCE // self._lanes, int(self._time_at_once / request.every)))
        for first in range(0, len(times), at_once):
            for reached in self._walk_to(walkers, times[first]):
                progress(reached / request.until if request.until else 1.0)
            stops = times[first : first + at_once] * TICKS
            positions[:, first : first + at_once] = walkers.advance(walkers.gaps_to(stops))
        if request.absolute:
            positions += self.starts[:, None]
        return positions

    def _steps(self, progress: Progress) -> list[range]:
        """Each walker's steps in the request's time. Walking stops as soon as there are too many."""
        request, walkers = self._request, self._crowd.walkers_at_their_start(self._wanted)
        for _ in self._walk_to(walkers, request.start) if request.start else ():
            progress(0.0)
        first = walkers.moves
        for _ in self._walk_to(walkers, request.until):
            request.refuse_if_too_long(int((walkers.moves - first + 1).sum()))
            progress(0.0)
        return [range(begin, end + 1) for begin, end in zip(first.tolist(), walkers.moves.tolist(), strict=True)]

    def _hops(self, progress: Progress) -> Iterator[Piece]:
        all_steps = self._steps(progress)
        rows, done = sum(map(len, all_steps)), 0
        for walker, start, steps in zip(self._request.particles, self.starts, all_steps, strict=True):
            trajectory = self._crowd.replay(walker).upto(steps[-1])
            for first in steps[::_ROWS_AT_ONCE]:
                times, shifts = trajectory.every_step(first, min(first + _ROWS_AT_ONCE - 1, steps[-1]))
                yield Piece(walker, first, times, shifts + start if self._request.absolute else shifts)
                done += len(times)
                progress(done / rows)

    def _equal_times(self, progress: Progress) -> Iterator[Piece]:
        request, frames, times = self._request, self._request.frames, self._request.sample_times
        positions = self.samples(lambda share: progress(share / 2))
        for index, walker in enumerate(request.particles):
            for first in range(0, len(frames), _ROWS_AT_ONCE):
                rows = slice(first, first + _ROWS_AT_ONCE)
                yield Piece(walker, frames[first], times[rows], positions[index, rows])
                progress((1 + (index + first / len(frames)) / len(positions)) / 2)

    def pieces(self, progress: Progress = ignore_progress) -> Iterator[Piece]:
        """Every row, in pieces of bounded size, one walker after another."""
        return self._equal_times(progress) if self._request.every else self._hops(progress)


def request_for(
    scene: Scene, mode: Mode | None, walkers: int | None, until: float | None, every: float | None, absolute: bool
) -> PathRequest:
    """A request for a scene's walkers. Whatever is None is as the scene has it, or else as the window's default.

    With no mode, more walkers than Follow shows are those of a release.
    """
    experiment = scene.experiment
    if mode is not None:
        choice("the mode", mode, get_args(Mode))
    elif walkers is not None and experiment.mode == "follow":
        count = whole("the number of walkers", walkers, 1, MOST_WALKERS["release"])
        mode = "release" if count > MOST_WALKERS["follow"] else "follow"
    experiment = experiment.with_mode(mode or experiment.mode)
    if walkers is not None:
        experiment = replace(experiment, walkers=walkers)
    usual_end = scene.time or _USUAL_END
    return PathRequest(experiment, usual_end if until is None else until, every, absolute)
