"""Everything that moves in a scene, driven by plain calls. The window's worker and films both use it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from sierpinski.engine.analysis.run import Run
from sierpinski.engine.simulation.crowd import Crowd, Positions
from sierpinski.engine.simulation.scene import LAST_TIME, Experiment
from sierpinski.engine.simulation.trajectory import Replay, Trajectory
from sierpinski.engine.simulation.warmup import prepare_drawing, prepare_experiment
from sierpinski.engine.walk.ensemble import Ensemble
from sierpinski.engine.walk.pools import Pool

_MOST_STEPS_A_SECOND = 6e7  # for the shown walkers, so that frames never wait for them
_CATCH_UP_STEPS = 2e7
_REFIT_SECONDS = 0.25


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Tuples have an entry for the medium, and one for its rival if there is one."""

    experiment: Experiment
    number: int  # changes whenever the shown walkers start afresh
    time: float
    runs: tuple[Run, ...]
    crowds: tuple[Positions, ...]
    trajectory: Trajectory | None
    goal: float  # the time that the walkers are still being run on to, if it is later


class Simulation:
    """One thread owns it. Its snapshots may go anywhere."""

    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self._ensembles: list[Ensemble] = []
        self._runs: list[Run] = []
        self._crowds: list[Crowd] = []
        self._replay: Replay | None = None
        self._number, self._time, self._goal = 0, 0.0, 0.0
        self._played, self._unfitted = 0.0, 0.0  # seconds

    @property
    def started(self) -> bool:
        return bool(self._crowds)

    def start(
        self, experiment: Experiment, at: float = 0.0, runs: Sequence[Run] = (), keep_tallies: bool = False
    ) -> None:
        """Release the walkers afresh, to be run on to the time `at`. If this fails, nothing has changed."""
        prepare_experiment(experiment)
        crowds = [
            Crowd(
                s.medium,
                s.rule,
                s.seed,
                experiment.walkers,
                None if i else experiment.origin,
                experiment.mode == "follow",
            )
            for i, s in enumerate(experiment.all_settings)
        ]
        self.rest()
        known = {run.settings: run for run in (*(self._runs if keep_tallies else ()), *runs)}
        self._ensembles = [
            Ensemble(s, self._pool, known[s].tally if s in known else None) for s in experiment.all_settings
        ]
        self._runs = [
            Run(e.settings, e.tally, experiment.window, known[e.settings].walk_seconds if e.settings in known else 0.0)
            for e in self._ensembles
        ]
        self.experiment, self._crowds, self._replay = experiment, crowds, None
        self._number, self._time, self._goal, self._played = self._number + 1, 0.0, min(at, LAST_TIME), 0.0

    def change(self, experiment: Experiment) -> None:
        """Keep whatever the change leaves valid."""
        if self.started and experiment.same_walkers(self.experiment):
            self.experiment = experiment
            self._refit()
        else:
            self.start(experiment, keep_tallies=True)

    def select(self, walker: int | None) -> None:
        self._replay = None
        if walker is not None and 0 <= walker < self.experiment.walkers:
            self._replay = self._crowds[0].replay(walker)
            prepare_drawing(self._replay)

    @property
    def _steps_per_time(self) -> int:
        return 2 * self.experiment.medium.dim * self.experiment.walkers * len(self._crowds)

    def _move_to(self, moment: float) -> None:
        self._time = min(moment, LAST_TIME)
        for crowd in self._crowds:
            crowd.advance_to(self._time)

    def catch_up(self) -> bool:
        """Do a slice of any work that is owed. Returns whether there was some."""
        if self._time < self._goal:
            self._move_to(min(self._goal, self._time + _CATCH_UP_STEPS / self._steps_per_time))
            return True
        if self._replay:
            steps = self._crowds[0].moves(self._replay.walker)
            if self._replay.upto(steps, 0).steps < steps:
                self._replay.upto(steps, 500_000)
                return True
        return False

    def advance(self, seconds: float) -> None:
        """Move the shown walkers on by `seconds` of playing. In a release, time speeds up as it passes."""
        rate = self.experiment.pace * (0.25 + self._time / 50 if self.experiment.mode == "release" else 1)
        self._move_to(self._time + seconds * min(rate, _MOST_STEPS_A_SECOND / self._steps_per_time))
        self._played += seconds
        self._unfitted += seconds

    def hop(self) -> None:
        """Run on until the selected walker, or the first, has made one more move."""
        crowd, walker = self._crowds[0], self._replay.walker if self._replay else 0
        before = crowd.moves(walker)
        for _ in range(1000):  # a walker may have no way out
            self._move_to((crowd.beat + 1.75) / crowd.beats_per_time)
            if crowd.moves(walker) > before:
                break

    def collect(self, steps: float | None = None) -> None:
        """Take what the ensembles have finished. With `steps`, wait for exactly that total instead."""
        for ensemble in self._ensembles:
            if steps is None:
                ensemble.collect(0, self.gradual_steps() if self.experiment.gradual else math.inf)
            while steps is not None and ensemble.tally.steps < steps and not ensemble.immobile:
                ensemble.collect(1, steps)
        if self._unfitted >= _REFIT_SECONDS:
            self._refit()

    def gradual_steps(self) -> float:
        """From too few walks to a settled fit in about fifteen seconds."""
        return 1.5e6 * math.exp(min(0.5 * self._played, 100))

    def _refit(self) -> None:
        self._runs = [
            run
            if run.tally is e.tally and run.window == self.experiment.window and not self._unfitted
            else Run(e.settings, e.tally, self.experiment.window, run.walk_seconds + self._unfitted)
            for run, e in zip(self._runs, self._ensembles, strict=True)
        ]
        self._unfitted = 0.0

    def abandon_batches(self) -> None:
        for ensemble in self._ensembles:
            ensemble.rest()

    def rest(self) -> None:
        """Stop the ensembles, and let any hop that is under way land."""
        self.abandon_batches()
        if self._crowds:
            self._refit()
            crowd = self._crowds[0]
            self._move_to(max(self._time, (crowd.beat + 0.75) / crowd.beats_per_time) if crowd.beat else self._time)

    def snapshot(self) -> Snapshot:
        for run in self._runs:
            _ = run.fit, run.curve.msd_err  # here, so that the thread that draws need not
        replay = self._replay
        trajectory = replay.upto(self._crowds[0].moves(replay.walker), 100_000) if replay else None
        crowds = tuple(crowd.positions(self._time) for crowd in self._crowds)
        return Snapshot(self.experiment, self._number, self._time, tuple(self._runs), crowds, trajectory, self._goal)
