"""Everything that moves in a scene, driven by plain calls. The window's worker and films both use it."""

import math
import time as wall_clock
from collections.abc import Callable
from dataclasses import dataclass

from sierpinski.engine.measurement.run import Run
from sierpinski.engine.simulation.clock import seconds_to_reach, time_after
from sierpinski.engine.simulation.crowd import Crowd, Positions
from sierpinski.engine.simulation.inspection import Inspection, WalkerId
from sierpinski.engine.simulation.inspector import Findings, Inspector
from sierpinski.engine.simulation.path_statistics import Question
from sierpinski.engine.simulation.scene import LAST_TIME, Experiment, Scene
from sierpinski.engine.simulation.stays import USUAL_STAY_WIDTH
from sierpinski.engine.simulation.steady_crowd import SteadyCrowd
from sierpinski.engine.simulation.surveyor import Survey, Surveyed, Surveyor
from sierpinski.engine.simulation.warmup import prepare_experiment
from sierpinski.engine.walk.ensemble import Ensemble
from sierpinski.engine.walk.pools import Pool
from sierpinski.engine.walk.tally import Tally

_MOST_STEPS_A_SECOND = 6e7  # for the shown walkers, so that frames never wait for them
_CATCH_UP_STEPS = 2e7  # in one slice of running on to a saved time, or of rewinding
_CATCH_UP_SECONDS = 0.05
_REFIT_SECONDS = 0.25
_LANDED = 0.75  # of a beat: by then a hop has been drawn to its end
_MOST_BEATS_FOR_A_HOP = 1000  # a walker may have no way out
_STEPS_A_SLICE = 4e6  # of an Ensemble crowd's walking, between looks at the wall clock
_SECONDS_BEFORE_TAKING_OVER = 4.0  # for which Ensemble mode holds on the crowd's own fit
# A gradual ensemble goes from too few walks to a settled fit in about fifteen seconds.
_GRADUAL_FIRST_STEPS, _GRADUAL_GROWTH_A_SECOND = 1.5e6, 0.5
_LARGEST_EXPONENT = 100


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A simulation at one moment, for any thread. Tuples have an entry for the medium, and one for any rival."""

    experiment: Experiment
    number: int  # changes whenever the shown walkers start afresh
    time: float  # of the shown walkers
    runs: tuple[Run, ...]
    crowds: tuple[Positions, ...]  # at the inspection's moment, if it has one
    present_crowds: tuple[Positions, ...]
    findings: Findings | None  # if a walker is being inspected
    goal: float  # the time that the walkers are being fast-forwarded to, if it is later than `time`
    started_from: Scene  # the scene that was started, with the runs that `runs` continue
    crowd_runs: tuple[Run, ...] = ()  # in Ensemble mode, what the shown crowds have measured themselves
    is_taken_over: bool = False  # in Ensemble mode: the crowds have finished, and `runs` are now more precise
    surveys: tuple[Survey, ...] = ()  # of the shown walkers' paths, if those are wanted

    @property
    def plotted_runs(self) -> tuple[Run, ...]:
        """The measurements whose points are on the plot: the shown crowds' own, or else the unseen ensembles'."""
        return self.crowd_runs if self.crowd_runs and not self.is_taken_over else self.runs


def crowd_of(experiment: Experiment, pane: int, trails: bool) -> Crowd:
    """Make the shown walkers of one pane, at their start. On a rival medium, the seed always chooses the origin."""
    settings, origin = experiment.all_settings[pane], None if pane else experiment.origin
    if experiment.mode == "ensemble":
        return SteadyCrowd(settings, experiment.walkers)
    return Crowd(settings, experiment.walkers, origin, trails)


def _is_tighter(run: Run, crowd_run: Run) -> bool:
    """Whether an unseen ensemble's fit is more precise than that of the shown crowd."""
    return run.fit is not None and (crowd_run.fit is None or run.fit.d_w.error < crowd_run.fit.d_w.error)


class Simulation:
    """Runs the ensembles and the shown walkers of the current experiment. One thread owns it."""

    def __init__(self, pool: Pool) -> None:
        self.playing = True  # whether its owner should keep calling `collect` and `advance`
        self.surveyed: Surveyed = "none"  # whose paths' statistics are wanted
        self._pool = pool
        self._is_measuring = True
        self._ensembles: list[Ensemble] = []
        self._runs: list[Run] = []
        self._crowds: list[Crowd] = []
        self._inspector = Inspector([], 0.0)
        self._number = self._fit_steps = 0
        self._time = self._goal = self._seconds_held = 0.0
        self._seconds_played = self._seconds_unfitted = 0.0

    @property
    def started(self) -> bool:
        return bool(self._crowds)

    def start(self, scene: Scene) -> None:
        """Restart the shown walkers, and continue the ensembles from the scene's runs.

        If this fails, nothing has changed.
        """
        experiment = scene.experiment
        prepare_experiment(experiment)
        trails = experiment.mode == "follow"
        crowds = [crowd_of(experiment, pane, trails) for pane in range(len(experiment.all_settings))]
        self.abandon_batches()
        earlier = {run.settings: run for run in scene.runs}
        self._runs, self._ensembles = [], []
        for settings in experiment.all_settings:
            run = earlier.get(settings) or Run(settings, Tally.empty(settings), experiment.window)
            self._runs.append(Run(settings, run.tally, experiment.window, run.walk_seconds))
            self._ensembles.append(Ensemble(settings, self._pool, run.tally))
        self._started_from, self._experiment, self._crowds = scene, experiment, crowds
        self._number += 1
        self._fit_steps = scene.fit_steps if scene.paused else 0
        self._time, self._goal = 0.0, min(scene.time, LAST_TIME)
        opens_after_the_hold = scene.taken_over and scene.time >= experiment.last_time
        self._seconds_held = _SECONDS_BEFORE_TAKING_OVER if opens_after_the_hold else 0.0
        self._seconds_played = self._seconds_unfitted = 0.0
        self._inspector = Inspector(crowds, _CATCH_UP_STEPS / self._steps_per_time)
        self._surveyor = Surveyor(len(crowds), experiment.walkers, experiment.medium.dim, self._inspector.replay_of)
        self.inspect(scene.inspection)

    def adjust(self, experiment: Experiment) -> None:
        """Take a new pace or fit window. An experiment with other walkers is ignored: it needs `start`."""
        if self.started and experiment.same_walkers(self._experiment):
            self._experiment = experiment
            self._refit()

    def play(self, playing: bool) -> None:
        """Play or pause. Pausing stops the ensembles, and lets any hop that is under way land."""
        self.playing = playing
        if playing:
            self._fit_steps = 0
        if playing or not self.started:
            return
        self.abandon_batches()
        self._refit()
        crowd = self._crowds[0]
        if crowd.beat and self._experiment.mode != "ensemble":
            self._move_to(max(self._time, (crowd.beat + _LANDED) / crowd.beats_per_time))

    def inspect(self, inspection: Inspection | None) -> None:
        """Set or clear the inspection. One that names a walker which does not exist is taken as None."""
        is_possible = self.started and inspection is not None and self._experiment.has_walkers_of(inspection)
        self._inspector.inspect(inspection if is_possible else None)

    def _ask_the_surveyor(self) -> None:
        inspection = self._inspector.inspection or Inspection(WalkerId(0))
        end = min(self._time, math.inf if inspection.end is None else inspection.end)
        width = inspection.stay_width or USUAL_STAY_WIDTH
        question = Question(min(inspection.start, end), end, width, self._experiment.window)
        inspected = [walker for walker in (inspection.walker, inspection.pinned) if walker]
        is_at_rest = not self.playing or self._time >= self._experiment.last_time
        self._surveyor.ask(
            question,
            inspected,
            is_growing=inspection.end is None and not is_at_rest,
            takes_everyone=self.surveyed == "all" and is_at_rest,
        )

    def survey_on(self) -> bool:
        """Do one slice of work on the paths' statistics. Returns whether there was any to do."""
        if self.surveyed == "none" or self._time < self._goal:
            return False
        self._ask_the_surveyor()
        return self._surveyor.work()

    @property
    def surveys(self) -> tuple[Survey, ...]:
        return () if self.surveyed == "none" else self._surveyor.surveys

    # The shown walkers

    @property
    def _steps_per_time(self) -> int:
        return 2 * self._experiment.medium.dim * self._experiment.walkers * len(self._crowds)

    def _move_to(self, time: float) -> None:
        self._time = min(time, LAST_TIME)
        for crowd in self._crowds:
            crowd.advance_to(self._time)

    @property
    def slices_behind(self) -> float:
        """Roughly how many calls of `catch_up` it will take to reach the scene's time and its fit."""
        walkers_steps = max(0.0, self._goal - self._time) * self._steps_per_time
        fit_steps = sum(self._fit_steps - ensemble.work for ensemble in self._short_of(self._fit_steps))
        return (walkers_steps + fit_steps) / _CATCH_UP_STEPS

    def catch_up(self) -> bool:
        """Do one slice of fast-forwarding to a saved time or fit, or of inspecting.

        Returns whether there was any to do.
        """
        if self._time < self._goal:
            self._move_to(min(self._goal, self._time + _CATCH_UP_STEPS / self._steps_per_time))
            return True
        return self._inspector.catch_up() or self._catch_up_the_fit()

    def _catch_up_the_fit(self) -> bool:
        """Walk the ensembles a little further towards a paused scene's saved number of steps.

        Once the same batches have been walked, the scene has the fit that it was added to its tour with. Returns
        whether there was any to do.
        """
        behind = self._short_of(self._fit_steps)
        for ensemble in behind:
            ensemble.collect(_CATCH_UP_SECONDS, work=self._fit_steps)
            if ensemble.work >= self._fit_steps:
                ensemble.rest()
            self._refit()
        return bool(behind)

    def advance(self, seconds: float, most_work_seconds: float = math.inf) -> None:
        """Move the shown walkers on by `seconds` of playing.

        An Ensemble crowd is large, and stops short once it has walked for `most_work_seconds` by the wall clock.
        """
        mode, last_time = self._experiment.mode, self._experiment.last_time
        goal = time_after(mode, seconds_to_reach(mode, self._time) + self._experiment.pace * seconds)
        if mode == "ensemble":
            goal, deadline = min(goal, last_time), wall_clock.perf_counter() + most_work_seconds
            while self._time < goal and wall_clock.perf_counter() < deadline:
                self._move_to(min(goal, self._time + _STEPS_A_SLICE / self._steps_per_time))
        else:
            self._move_to(
                max(self._time, min(goal, self._time + seconds * _MOST_STEPS_A_SECOND / self._steps_per_time))
            )
        self._let_pass(seconds)

    def advance_to(self, time: float, seconds: float) -> None:
        """Let `seconds` of playing pass, in which the walkers reach `time` whatever their pace. Then `catch_up`."""
        self._goal = min(time, LAST_TIME)
        self._let_pass(seconds)

    def walk_on_to(self, time: float) -> None:
        """Have the shown walkers go on to `time` as quickly as they can. `catch_up` takes them there."""
        self._goal = min(time, self._experiment.last_time)

    def _let_pass(self, seconds: float) -> None:
        self._seconds_played += seconds
        if max(self._time, self._goal) < self._experiment.last_time:
            self._seconds_held = 0.0
        elif self._time >= self._experiment.last_time:
            self._seconds_held += seconds
        if self._ensembles_may_walk:
            self._seconds_unfitted += seconds

    @property
    def _waits_for_the_crowd(self) -> bool:
        """Whether Ensemble mode is still showing its crowd's own measurement. The unseen ensembles rest meanwhile."""
        return self._experiment.mode == "ensemble" and self._seconds_held < _SECONDS_BEFORE_TAKING_OVER

    @property
    def _ensembles_may_walk(self) -> bool:
        return self._is_measuring and not self._waits_for_the_crowd

    def hop(self) -> None:
        """Run on until the inspected walker, or else the first, has made one more move."""
        if not self.started or self._time >= self._experiment.last_time:
            return
        inspection = self._inspector.inspection
        walker, pane = inspection.walker if inspection else WalkerId(0)
        crowd = self._crowds[pane]
        before = crowd.moves(walker)
        for _ in range(_MOST_BEATS_FOR_A_HOP):
            self._move_to((crowd.beat + 1 + _LANDED) / crowd.beats_per_time)
            if crowd.moves(walker) > before:
                break

    # The ensembles

    def _short_of(self, work: float) -> list[Ensemble]:
        return [ensemble for ensemble in self._ensembles if ensemble.work < work and not ensemble.immobile]

    def _most_steps(self) -> float:
        """The most steps that each ensemble may have made by now. It is unlimited unless the experiment is gradual."""
        if not self._experiment.gradual:
            return math.inf
        return _GRADUAL_FIRST_STEPS * math.exp(min(_GRADUAL_GROWTH_A_SECOND * self._seconds_played, _LARGEST_EXPONENT))

    def measure(self, is_measuring: bool) -> None:
        """Start or stop the ensembles, while the shown walkers go on."""
        self._is_measuring = is_measuring
        if self.started and not is_measuring:
            self.abandon_batches()
            self._refit()

    def collect(self) -> None:
        """Add the ensembles' finished batches to their tallies, without waiting."""
        if not self._ensembles_may_walk:
            return
        for ensemble in self._ensembles:
            ensemble.collect(0, work=self._most_steps())
        self._refit_if_due()

    def collect_until(self, steps: float, meanwhile: Callable[[], object] = lambda: None) -> None:
        """Wait for each ensemble's work to reach this total, so that the result is the same on a slow machine.

        `meanwhile` is called several times a second, and may raise.
        """
        steps = 0 if self._waits_for_the_crowd else min(steps, self._most_steps())
        while behind := self._short_of(steps):
            behind[0].collect(_CATCH_UP_SECONDS, work=steps)
            meanwhile()
        self._refit_if_due()

    def _refit_if_due(self) -> None:
        if self._seconds_unfitted >= _REFIT_SECONDS:
            self._refit()

    def _refit(self) -> None:
        """Update the runs from the ensembles' tallies and the fit window.

        A run that has not changed stays the same object, so that its plots are not drawn again.
        """
        window = self._experiment.window
        for index, (run, ensemble) in enumerate(zip(self._runs, self._ensembles, strict=True)):
            if run.tally is not ensemble.tally or run.window != window or self._seconds_unfitted:
                self._runs[index] = Run(run.settings, ensemble.tally, window, run.walk_seconds + self._seconds_unfitted)
        self._seconds_unfitted = 0.0

    def abandon_batches(self) -> None:
        """Stop the batches that are being walked. The next `collect` starts them again."""
        for ensemble in self._ensembles:
            ensemble.rest()

    def snapshot(self) -> Snapshot:
        inspection, window = self._inspector.inspection, self._experiment.window
        moment = self._time if inspection is None or inspection.moment is None else inspection.moment
        crowd_runs = [crowd.run(window, moment) for crowd in self._crowds if isinstance(crowd, SteadyCrowd)]
        has_finished = bool(crowd_runs) and not self._waits_for_the_crowd and moment >= self._experiment.last_time
        for run in (*self._runs, *crowd_runs):
            _ = run.fit, run.curve.msd_err  # these are cached, so the thread that draws need not compute them
        present = tuple(crowd.positions(self._time) for crowd in self._crowds)
        return Snapshot(
            experiment=self._experiment,
            number=self._number,
            time=self._time,
            runs=tuple(self._runs),
            crowds=self._inspector.past_crowds or present,
            present_crowds=present,
            findings=self._inspector.findings(),
            goal=self._goal,
            started_from=self._started_from,
            crowd_runs=tuple(crowd_runs),
            is_taken_over=has_finished and all(map(_is_tighter, self._runs, crowd_runs)),
            surveys=self.surveys,
        )
