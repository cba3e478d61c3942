"""The shown walkers of Ensemble mode: they start all over the medium, and their own ⟨R²⟩ is what is plotted."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.measurement.curve import Curve
from sierpinski.engine.measurement.fit import FitWindow
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.simulation.crowd import STARTS_PART, Crowd, Positions, Tracks
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.seeds import Purpose, generator_for
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.engine.walk.tally import GROUPS, Tally
from sierpinski.engine.walk.walkers import Walkers

_STARTS_AT_ONCE = 1000  # so that walker k has the same start in a crowd of any size
TRACKED = 4  # the first few walkers, which are also shown in their own surroundings
_MOST_TRACK_SITES = 8000  # for each of them


@dataclass(frozen=True, eq=False)
class CrowdRun(Run):
    """The measurement that a shown crowd has made so far.

    Its tally has one piece from each walker, from its start, and only for the lags that the clock has passed.
    """

    @cached_property
    def curve(self) -> Curve:
        lags = schedule_for(self.settings.horizon).lags[: self.tally.squares.shape[1]]
        return Curve.of_pieces(self.tally, lags, repeats=np.ones(len(lags)))


class _Tracker:
    """Walks a few of a crowd's walkers again, and remembers their sites at evenly spaced beats."""

    def __init__(self, walkers: Walkers, ticks_a_beat: float) -> None:
        self.sites = np.zeros((walkers.count, 1, walkers.dim), np.int32)  # from each one's start
        self.stride = 1  # beats from one remembered site to the next
        self._walkers, self._ticks_a_beat = walkers, ticks_a_beat

    def advance_to(self, beat: int) -> None:
        while new := min(beat // self.stride, _MOST_TRACK_SITES) + 1 - self.sites.shape[1]:
            shifts = self._walkers.advance(np.full(new, self.stride * self._ticks_a_beat))
            self.sites = np.concatenate([self.sites, shifts], axis=1)
            if self.sites.shape[1] > _MOST_TRACK_SITES:
                self.sites, self.stride = self.sites[:, ::2], 2 * self.stride


class SteadyCrowd(Crowd):
    """Walkers that each start on a site of their own, drawn from the steady state. One thread owns it."""

    is_off_the_beat = False  # ⟨R²⟩ is taken at exactly each lag
    scatter = 0.5  # over the whole site, or the gaps between sites would make a moiré in the cloud

    def __init__(self, settings: WalkSettings, count: int) -> None:
        self._settings = settings
        super().__init__(settings, count, origin=None, trails=False)
        self._sampled_beats = schedule_for(settings.horizon).lags * self.beats_per_time
        self._group_of = np.arange(count) % GROUPS
        self._squares: list[np.ndarray] = []  # for each lag that has been passed: sums by group, as (groups, d)
        self._run: CrowdRun | None = None
        self._tracker = _Tracker(self.walkers_at_their_start(slice(TRACKED)), TICKS / self.beats_per_time)

    def _choose_starts(self, seed: int, count: int, origin: tuple[int, ...] | None) -> np.ndarray:
        rng = generator_for(seed, Purpose.SHOWN_WALKERS, STARTS_PART)
        parts = [self._medium.starts(rng, _STARTS_AT_ONCE) for _ in range(0, count, _STARTS_AT_ONCE)]
        return np.concatenate(parts)[:count]

    def _take_sample(self, shifts: np.ndarray) -> None:
        squares = np.square(shifts, dtype=float)
        self._squares.append(np.stack([np.bincount(self._group_of, axis, GROUPS) for axis in squares.T], axis=1))

    def positions(self, time: float) -> Positions:
        self._tracker.advance_to(self.beat)
        tracks = Tracks(self.starts[:TRACKED], self._tracker.sites, has_every_hop=self._tracker.stride == 1)
        return replace(super().positions(time), tracks=tracks)

    def run(self, window: FitWindow, time: float) -> Run:
        """The points that had landed by `time`, and their fit. It is the same object until another point lands.

        Its window ends at its last point, so that it is never quoted for times that have not been measured.
        """
        landed = min(len(self._squares), int(np.searchsorted(self._sampled_beats, time * self.beats_per_time, "right")))
        start, end = window
        last_lag = self._sampled_beats[landed - 1] / self.beats_per_time if landed else 0.0
        window = (start, min(end, float(last_lag))) if last_lag > start else window
        if self._run is None or (self._run.tally.squares.shape[1], self._run.window) != (landed, window):
            squares = np.array(self._squares[:landed]).reshape(landed, GROUPS, self._medium.dim).swapaxes(0, 1)
            tally = Tally(squares, walks=len(self.starts), steps=int(self._walkers.moves.sum()))
            self._run = CrowdRun(self._settings, tally, window)
        return self._run
