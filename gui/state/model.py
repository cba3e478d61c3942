"""What the window shows, and the only way to change it. Views read it and listen to it, in the GUI thread."""

import itertools
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal

from sierpinski.engine.analyses.base import Inputs
from sierpinski.engine.declared import Declared, Value
from sierpinski.engine.errors import InputError
from sierpinski.engine.files.inputs import files_of
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import free_lattice
from sierpinski.engine.modes import Mode
from sierpinski.engine.notation import plain_number
from sierpinski.engine.simulation.inspection import Inspection, WalkerId
from sierpinski.engine.simulation.scene import HEAT_MAPS, Experiment, Scene, View, for_inspecting, suited_view
from sierpinski.engine.simulation.simulation import Snapshot
from sierpinski.engine.simulation.stays import step_to_show
from sierpinski.engine.simulation.surveyor import Surveyed
from sierpinski.engine.studies import current_study, exits_study
from sierpinski.gui.background.commands import Adjust, Command, Hop, Inspect, Measure, Play, Start, Survey, WalkOn
from sierpinski.gui.background.tasks import Task
from sierpinski.gui.background.worker import Report, Worker
from sierpinski.gui.state.display import Display, resolve
from sierpinski.gui.state.frame import Frame, Held
from sierpinski.gui.state.frame_timer import FrameTimer
from sierpinski.gui.state.study_cache import StudyCache
from sierpinski.gui.state.venue import DESK, Venue
from sierpinski.gui.style.theme import Theme
from sierpinski.gui.system import error_reports

_NOTICE_AFTER_SECONDS = 0.4  # a start that is quicker than this needs no explaining
_WAIT_FOR_A_REWIND_SECONDS = 0.012  # waiting is quicker than drawing one frame before the rewind, and one after
_CLICK_REACH = 3  # sites, from a click in a hole to the site that is used


class Model(QObject):
    """The window's state: the `requested` scene, and the `running` snapshot that keeps catching up with it.

    A control changes `requested`, which sends a command to the worker. The worker's reports become `running`, at the
    timer's ticks. If the worker refuses an experiment, the request goes back to the one that is running.
    """

    changed = Signal()  # anything that a control displays
    ticked = Signal(float, bool)  # seconds since the last tick; whether there is anything new to draw
    remarked = Signal(str)  # a sentence for the user, on a change that they did not ask for
    theme_changed = Signal()
    venue_changed = Signal()

    def __init__(self, scene: Scene, theme: str) -> None:
        super().__init__()
        self.requested = scene  # its `time` and `runs` are those that it was started with
        self.running: Snapshot | None = None  # the worker's latest, playing or paused
        self.playing = True
        self.venue = DESK
        self.theme = Theme(theme)
        self.notice = ""  # why the scene is not moving yet
        self.held = Held()  # where the scene's camera and block have come to rest
        self.worker, self.studies, self.timer = Worker(), StudyCache(self), FrameTimer(self)
        self._unanswered: list[Command] = []  # sent to the worker, in order
        self._awaited: Task | None = None  # the task that is making or reading the next medium
        self._start_time = time.perf_counter()
        self._last_in_step = self._start_time  # when the crowds were last at the moment that is shown
        self._seconds_played = 0.0  # since the last start, which drives the view's motion
        self._needs_drawing = self._is_measuring = True
        self._surveyed: Surveyed = "none"
        self.timer.ticked.connect(self._tick)
        self.studies.changed.connect(self.request_redraw)
        self.open(scene)

    def start_threads(self) -> None:
        self.worker.start()
        self.timer.start()

    def stop_threads(self, seconds: float) -> bool:
        """Returns whether the worker stopped in time."""
        self.timer.stop()
        return self.worker.stop(seconds)

    # What views read

    @property
    def experiment(self) -> Experiment:
        return self.requested.experiment

    @property
    def view(self) -> View:
        return self.requested.view

    @property
    def inspection(self) -> Inspection | None:
        return self.requested.inspection

    @property
    def starting(self) -> bool:
        """Whether the requested walkers have yet to appear. Until they do, `running` is the previous scene's."""
        return self.running is None or any(isinstance(command, Start) for command in self._unanswered)

    @property
    def up_to_date(self) -> bool:
        return not self._unanswered

    @property
    def runs(self) -> tuple[Run, ...]:
        """The measurements that are on the plot."""
        return self.running.plotted_runs if self.running else ()

    @property
    def display(self) -> Display:
        """The decisions on how the requested scene is drawn, once it has started."""
        return resolve(self.experiment, self.view, self.inspection, self.view.current, self._seconds_played)

    def inputs(self) -> Inputs:
        """What the analyses make their pages from. Raises InputError while the walkers are starting."""
        if self.running is None or self.starting:
            raise InputError("the walkers are still being prepared; try again in a moment")
        return Inputs(self.requested, self.running, self.studies.result, self.venue.shows_slides)

    def input_files(self) -> Iterator[Path]:
        """The files that the media on screen, and any that are starting, were read from."""
        experiments = [self.experiment, *([self.running.experiment] if self.running else [])]
        media = {settings.medium for experiment in experiments for settings in experiment.all_settings}
        return files_of(medium.recipe for medium in media)

    def frame(self) -> Frame | None:
        """What to draw, or None while the walkers are starting."""
        if self.running is None or self.starting:
            return None
        current = self.studies.result(current_study(self.running.experiment.medium)) if self.view.current else None
        exits = self.studies.result(exits_study(self.requested))
        return Frame(self.running, self.view, self.theme, self._seconds_played, self.inspection, current, exits)

    def scene_now(self) -> Scene:
        """The running scene with its time and runs, to save or return to. While starting, it is the requested one."""
        if self.running is None or self.starting:
            return self.requested
        now = max(self.running.time, self.running.goal)
        scene = Scene(self.running.experiment, self.view, time=now, inspection=self.inspection, runs=self.running.runs)
        started = self.running.started_from
        is_current = self.held.start_number == self.running.number
        held = self.held if is_current else Held(camera=started.held_camera, block=started.held_block)
        return replace(scene, taken_over=self.running.is_taken_over, held_camera=held.camera, held_block=held.block)

    # Changing what runs

    def open(self, scene: Scene, keep_tallies: bool = False) -> None:
        """Start this scene. With `keep_tallies`, any ensemble that it shares with the current scene is continued."""
        if keep_tallies:
            shared = tuple(run for run in self.scene_now().runs if run.settings in scene.experiment.all_settings)
            scene = replace(scene, runs=shared)
        if scene.experiment.medium != self.experiment.medium:
            self.wait_for(None)
        self.requested = scene
        self._start_time, self._seconds_played = time.perf_counter(), 0.0
        self._send(Start(scene))
        self._announce()

    def reset(self) -> None:
        """Start the walkers and the fit afresh. The origin, the camera and any pause are kept."""
        self.open(Scene(replace(self.experiment, gradual=False), replace(self.view, motion="none")))

    def wait_for(self, task: Task | None) -> None:
        """Register the task that is loading the next medium or run, and cancel the previous one.

        Its result is dropped if another is chosen before it arrives.
        """
        if self._awaited:
            self._awaited.cancel()
        self._awaited = task

    def set_experiment(self, experiment: Experiment) -> None:
        """Switch to this experiment, restarting the walkers only if the change requires it."""
        if experiment.same_walkers(self.experiment):
            self.requested = replace(self.requested, experiment=experiment)
            self._send(Adjust(experiment))
            self._announce()
            return
        view = self.view
        if experiment.medium != self.experiment.medium:
            view = suited_view(experiment, view).on_another_medium()
        elif experiment.mode != self.experiment.mode:
            view = suited_view(experiment, view)
        self.open(Scene(experiment, replace(view, motion="none")), keep_tallies=True)

    def change_experiment(self, **changes: Value) -> None:
        """Change fields of the `Experiment`. Values that are out of range are reported, and change nothing."""
        try:
            experiment = replace(self.experiment, **changes)
        except InputError as error:
            error_reports.warn(str(error))
            self._announce()  # so that the control shows the old value again
        else:
            self.set_experiment(experiment)

    def set_medium(self, medium: Medium) -> None:
        self.wait_for(None)
        earlier = self.experiment
        self.set_experiment(earlier.with_medium(medium))
        if self.experiment.window != earlier.window:
            start, end = map(plain_number, self.experiment.window)
            self.remarked.emit(f"The fit window is now {start} ≤ t ≤ {end}, which suits this medium.")

    def change_settings(self, **changes: Value) -> None:
        """Change fields of the experiment's `WalkSettings`, such as the rule or the seed."""
        self.set_experiment(replace(self.experiment, settings=replace(self.experiment.settings, **changes)))

    def set_mode(self, mode: Mode) -> None:
        self.set_experiment(self.experiment.with_mode(mode))

    def compare_with_free_lattice(self, wanted: bool) -> None:
        self.change_experiment(versus=free_lattice(self.experiment.medium.dim) if wanted else None)

    def release_from(self, site: np.ndarray, anchor: np.ndarray | None = None) -> None:
        """Start the shown walkers from this site (d,), or from the nearest that conducts.

        The solid view's block and cut stay where they are if they are given their `anchor`, which is a site too.
        """
        shifts = np.array(list(itertools.product(range(-_CLICK_REACH, _CLICK_REACH + 1), repeat=len(site))))
        nearest_first = site + shifts[np.argsort((shifts**2).sum(axis=1), kind="stable")]
        conducting = nearest_first[self.experiment.medium.sigma(nearest_first) > 0]
        if not len(conducting):
            error_reports.warn("That is a hole. Click where the medium conducts.")
            return
        experiment = replace(self.experiment, origin=tuple(conducting[0].tolist()))
        view = replace(self.view, centre=None, span=None, anchor=None)
        if anchor is not None:
            view = replace(view, anchor=tuple((anchor - conducting[0]).tolist()))
        self.open(Scene(experiment, view), keep_tallies=True)
        self.play(True)

    # Playback

    def play(self, playing: bool) -> None:
        self.playing = playing
        if playing:
            self._go_live()
        self._send(Play(playing))
        self._announce()

    def hop(self) -> None:
        """Pause, and make one move."""
        self.play(False)
        self._go_live()
        self._send(Hop())

    def walk_on_to(self, time: float) -> None:
        """Fast-forward the walkers to `time`, and pause there. Raises InputError if they cannot get there."""
        now, last = self.inputs().snapshot.time, self.experiment.last_time
        if not now < time <= last:
            raise InputError(f"the walkers are at t = {plain_number(now, 6)}, and can go on as far as t = {last:,.0f}")
        self.play(False)
        self._go_live()
        self._send(WalkOn(time))

    # Inspecting

    def inspect(self, inspection: Inspection | None) -> None:
        """Set the inspection, or end it with None. Rewinding to an earlier moment pauses the simulation."""
        if inspection and inspection.moment is not None and self.playing:
            self.play(False)
        self.requested = replace(self.requested, inspection=inspection)
        self._send(Inspect(inspection))
        self._announce()

    def _go_live(self) -> None:
        if self.inspection and self.inspection != self.inspection.live():
            self.inspect(self.inspection.live())

    def select(self, walker: WalkerId) -> None:
        """Inspect this walker, in the Inspect tab unless the tabs are hidden. The moment, range and pin are kept."""
        view = self.view if self.inspection else for_inspecting(self.experiment.medium, self.view)
        self.requested = replace(self.requested, view=replace(view, plot="inspect") if view.shows_a_page else view)
        self.inspect(replace(self.inspection, walker=walker, stay=None) if self.inspection else Inspection(walker))

    def rewind_to(self, moment: float) -> None:
        if self.inspection:
            self.inspect(self.inspection.rewound_to(moment))

    def show_stay(self, rank: int) -> None:
        """Show the stay of this rank, from 1: rewind to it, and give the camera to it."""
        findings = self.running.findings if self.running else None
        if self.inspection and findings and rank <= len(findings.stays):
            rewound = self.inspection.rewound_to(
                findings.path.time_of(step_to_show(findings.path, findings.stays[rank - 1]))
            )
            colouring = "time" if self.view.path in HEAT_MAPS else self.view.path
            self.change_view(centre=None, span=None, path=colouring)
            self.inspect(replace(rewound, stay=rank))

    # Changing how it looks

    def set_view(self, view: View) -> None:
        self.requested = replace(self.requested, view=view)
        self._announce()

    def change_view(self, **changes: Value) -> None:
        """Change fields of the `View`. Their declarations check the values."""
        self.set_view(replace(self.view, **changes))

    def change_options(self, analysis: type[Declared], **changes: Value) -> None:
        """Change options of one analysis."""
        self.set_view(self.view.with_options(replace(self.view.options_of(analysis), **changes)))

    def toggle_build(self) -> None:
        """Show the fractal being built, level by level; or go back to the walkers."""
        self._seconds_played = 0.0
        self.change_view(motion="none" if self.view.motion == "build" else "build", centre=None, span=None)
        self.play(True)

    def set_theme(self, name: str) -> None:
        self.theme = Theme(name)
        self.theme_changed.emit()
        self._announce()

    def set_venue(self, venue: Venue) -> None:
        self.venue = venue
        self.venue_changed.emit()
        self._announce()

    def set_measuring(self, is_measuring: bool) -> None:
        """Set whether the ensembles keep walking while the scene plays."""
        if is_measuring != self._is_measuring:
            self._is_measuring = is_measuring
            self._send(Measure(is_measuring))

    def request_redraw(self) -> None:
        self._needs_drawing = True
        self.timer.keep_quick()

    # Between the controls, the worker and the views

    def _send(self, command: Command) -> None:
        self._unanswered.append(command)
        self.worker.send(command)

    def _announce(self) -> None:
        """Update the wanted studies, request a redraw and emit `changed`.

        Call it after any change to `requested` or to playback.
        """
        self.studies.want(
            self, [current_study(self.experiment.medium) if self.view.current else None, exits_study(self.requested)]
        )
        surveyed: Surveyed = "all" if self.venue.has_controls else "sample"  # only the list needs them all
        if (surveyed := surveyed if self.view.shows_path_statistics else "none") != self._surveyed:
            self._surveyed = surveyed
            self._send(Survey(surveyed))
        self.request_redraw()
        self.changed.emit()

    def _take(self, report: Report) -> None:
        if report.last_command is not None and report.last_command in self._unanswered:
            del self._unanswered[: self._unanswered.index(report.last_command) + 1]
        earlier, self.running = self.running, report.snapshot or self.running
        self._needs_drawing |= not (
            earlier and report.snapshot and report.snapshot.present_crowds is earlier.present_crowds
        )
        if self.up_to_date:
            self._accept_failures(report)

    def _accept_failures(self, report: Report) -> None:
        """Roll the request back to what is running, if they differ.

        Every command has been answered by now, so any difference is a change that the worker could not make.
        """
        if self.running and self.running.experiment != self.experiment:
            inspection = self.running.findings.inspection if self.running.findings else None
            self.requested = replace(self.requested, experiment=self.running.experiment, inspection=inspection)
            self._announce()
        if report.playing != self.playing:
            self.playing = report.playing
            self._announce()

    def _notice_now(self) -> str:
        is_rewinding = self.running is not None and self.running.findings and self.running.findings.is_rewinding
        if not is_rewinding:
            self._last_in_step = time.perf_counter()
        elif time.perf_counter() - self._last_in_step > _NOTICE_AFTER_SECONDS:
            return "Rewinding the other walkers…"
        if time.perf_counter() - self._start_time <= _NOTICE_AFTER_SECONDS:
            return ""
        if self.running is None:
            return "" if self.up_to_date else "Compiling the kernels…"
        if self.starting:
            return "Preparing the medium…"
        if self.running.goal > self.running.time:
            return f"Fast-forwarding to t = {self.running.goal:,.0f}…"
        return ""

    def _tick(self, seconds: float) -> None:
        is_inspecting = bool(self._unanswered) and isinstance(self._unanswered[-1], Inspect)
        if report := self.worker.take_report(_WAIT_FOR_A_REWIND_SECONDS if is_inspecting else 0):
            self._take(report)
        if self.playing and not self.starting:
            self._seconds_played += seconds
        notice = self._notice_now()
        needs_drawing = self._needs_drawing or notice != self.notice
        self.notice, self._needs_drawing = notice, False
        if needs_drawing or self.playing or not self.up_to_date:
            self.timer.keep_quick()
        self.ticked.emit(seconds, needs_drawing)
