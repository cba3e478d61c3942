"""What the window shows, and the only way to change it. Views read it and listen; they hold no state."""

import itertools
import time
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from sierpinski.engine.analysis.run import Run
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.voxels import Voxels
from sierpinski.engine.simulation.scene import Experiment, Scene, View
from sierpinski.engine.simulation.simulation import Simulation, Snapshot
from sierpinski.gui import faults
from sierpinski.gui.results import Results, Study, asymptote_study, current_study
from sierpinski.gui.scene.frame import Frame
from sierpinski.gui.theme import Theme
from sierpinski.gui.worker import Command, Worker

_BUSY_MS, _IDLE_MS = 16, 250


class Model(QObject):
    """`experiment` is what was asked for. It goes back to what is running if the worker refuses it."""

    changed = Signal()  # anything that a control displays
    ticked = Signal(float, bool)  # seconds since the last tick; whether there is anything new to draw
    restyled = Signal()

    def __init__(self, opening: Scene, theme: str) -> None:
        super().__init__()
        self.theme, self.results, self.worker = Theme(theme), Results(self), Worker()
        self.experiment, self.view = opening.experiment, opening.view
        self.snapshot: Snapshot | None = None
        self.selected: int | None = None
        self.step: int | None = None  # where the inspector's timeline stands; None is live
        self.playing, self.presenting, self.notice = True, False, ""
        self._opening = opening
        self._sent = self._restart = self._heard = 0  # request numbers
        self._seconds, self._dirty = 0.0, True
        self._studies: tuple[Study | None, ...] = ()
        self._last_tick = self._asked = self._awake = time.perf_counter()
        self._timer = QTimer(self, interval=_BUSY_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self.results.changed.connect(self.touch)
        self.open(opening)

    def start(self) -> None:
        self.worker.start()
        self._timer.start()

    def stop(self, seconds: float) -> bool:
        self._timer.stop()
        return self.worker.stop(seconds)

    # What views read

    @property
    def waiting(self) -> bool:
        """Whether the snapshot is still of the walkers from before the last restart."""
        return self._heard < self._restart or self.snapshot is None

    @property
    def restarts(self) -> int:
        """Changes whenever other walkers are asked for."""
        return self._restart

    @property
    def tick_is_slow(self) -> bool:
        """Whether this tick has taken so long that whatever can wait for the next one should."""
        return time.perf_counter() - self._last_tick > 0.03

    @property
    def up_to_date(self) -> bool:
        return self._heard == self._sent

    @property
    def runs(self) -> tuple[Run, ...]:
        return self.snapshot.runs if self.snapshot else ()

    @property
    def diffusivity(self) -> float | None:
        """The running medium's exact D_w, once it is known."""
        found = self.snapshot and self.results.value(asymptote_study(self.snapshot.experiment.medium))
        return found.diffusivity if found else None

    def frame(self) -> Frame | None:
        if self.snapshot is None or self.waiting:
            return None
        current = self.results.value(current_study(self.snapshot.experiment.medium)) if self.view.current else None
        return Frame(self.snapshot, self.view, self.theme, self._seconds, self.step, current)

    def saved(self) -> Scene:
        """What is running now, whole; or what is about to, with the tallies that it will keep."""
        if self.snapshot is None or self.waiting:
            return replace(self._opening, experiment=self.experiment, view=self.view)
        time = max(self.snapshot.time, self.snapshot.goal)
        return Scene(self.snapshot.experiment, self.view, time=time, selected=self.selected, runs=self.snapshot.runs)

    # What controls call

    def open(self, saved: Scene, keep_tallies: bool = False) -> None:
        scene = saved

        def start(simulation: Simulation) -> None:
            simulation.start(scene.experiment, scene.time, saved.runs, keep_tallies)
            simulation.select(scene.selected)

        self._opening = replace(scene, runs=(*(self.saved().runs if keep_tallies else ()), *saved.runs))
        self.experiment, self.view = scene.experiment, scene.view
        self._send(start, "open", restarts=True)
        self.selected = scene.selected
        self._announce()

    def change(self, experiment: Experiment | None = None, **fields: Any) -> None:
        """Go over to `experiment`, or to the present one with other `fields`."""
        with faults.reported("changing a setting"):
            new = replace(experiment or self.experiment, **fields)
            if new.medium != self.experiment.medium:
                self.view = self._view_for(new.medium)
            restarts = not new.same_walkers(self.experiment)
            if restarts:
                self._opening = Scene(new, runs=self.saved().runs)
                self.view = self._plain_view()
            self.experiment = new
            self._send(lambda simulation: simulation.change(new), "change" * (not restarts), restarts)
        self._announce()

    def _plain_view(self) -> View:
        """Without a tour's motion, which no control could stop."""
        return self.view if self.presenting else replace(self.view, motion="none")

    def _view_for(self, medium: Medium) -> View:
        picture = isinstance(medium, Voxels)
        cutaway = self.view.cutaway if picture == isinstance(self.experiment.medium, Voxels) else picture
        return replace(self.view, centre=None, span=None, cutaway=cutaway, current=False, motion="none")

    def use(self, medium: Medium) -> None:
        self.change(self.experiment.on(medium))

    def tune(self, **fields: Any) -> None:
        """Change the rule or the seed."""
        self.change(settings=replace(self.experiment.settings, **fields))

    def release_from(self, site: np.ndarray) -> None:
        """Or from the nearest conducting site, within a few of it."""
        steps = np.array(list(itertools.product(range(-3, 4), repeat=len(site))))
        near = site + steps[np.argsort((steps**2).sum(axis=1), kind="stable")]
        if not len(found := near[self.experiment.medium.sigma(near) > 0]):
            faults.reports.failed.emit("That is a hole. Click where the medium conducts.")
            return
        self.view = replace(self.view, centre=None, span=None)
        experiment = replace(self.experiment, origin=tuple(found[0].tolist()))
        self.open(Scene(experiment, self.view), keep_tallies=True)
        self.play(True)

    def reset(self) -> None:
        experiment = self.experiment if self.presenting else replace(self.experiment, gradual=False)
        self.open(Scene(experiment, self._plain_view()))

    def play(self, playing: bool) -> None:
        def obey(simulation: Simulation) -> None:
            self.worker.playing = playing
            if not playing:
                simulation.rest()

        self.playing = playing
        if playing:
            self.step = None
        self._send(obey)
        self._announce()

    def hop(self) -> None:
        self.play(False)
        self.step = None
        self._send(lambda simulation: simulation.hop() if simulation.started else None)

    def select(self, walker: int | None) -> None:
        self.selected, self.step = walker, None
        self._send(lambda simulation: simulation.select(walker) if simulation.started else None, "select")
        shown = walker is not None and self.view.plot != "none"
        self.look(**({"plot": "inspect"} if shown else {}))

    def look(self, **fields: Any) -> None:
        self.view = replace(self.view, **fields)
        self._announce()

    def scrub(self, step: int) -> None:
        """Scrubbing holds the live walkers still."""
        if self.playing:
            self.play(False)
        self.step = step
        self._announce()

    def set_theme(self, name: str) -> None:
        self.theme = Theme(name)
        self.restyled.emit()
        self._announce()

    def touch(self) -> None:
        """Ask for a redraw."""
        self._dirty = True
        self.keep_awake()

    def keep_awake(self) -> None:
        self._awake = time.perf_counter()
        if self._timer.interval() != _BUSY_MS:
            self._timer.setInterval(_BUSY_MS)
            self._last_tick = self._awake

    # Between the two

    def _send(self, command: Command, kind: str = "", restarts: bool = False) -> None:
        self._sent += 1
        if restarts:
            self._restart, self._asked, self._seconds = self._sent, time.perf_counter(), 0.0
            self.selected = self.step = None
        self.worker.send(self._sent, command, kind)

    def _announce(self) -> None:
        medium = self.experiment.medium
        studies = asymptote_study(medium), current_study(medium) if self.view.current else None
        if studies != self._studies:
            for study in set(self._studies) - set(studies):
                self.results.abandon(study)
            for study in studies:
                self.results.need(study)
            self._studies = studies
        self.touch()
        self.changed.emit()

    def _tick(self) -> None:
        now = time.perf_counter()
        seconds, self._last_tick = min(now - self._last_tick, 0.2), now
        if delivery := self.worker.take():
            self._heard, self._dirty = delivery.request, True
            self.snapshot = delivery.snapshot or self.snapshot
            if delivery.failed and self.up_to_date:
                self.experiment = self.snapshot.experiment if self.snapshot else self.experiment
                self.playing = self.worker.playing
                self._announce()
        slow = self._heard < self._restart and now - self._asked > 0.4
        notice = ("Preparing the medium…" if self.snapshot else "Compiling the kernels…") if slow else ""
        if not self.waiting and self.snapshot and self.snapshot.goal > self.snapshot.time and now - self._asked > 0.4:
            notice = f"Walking on to t = {self.snapshot.goal:,.0f}…"
        self._seconds += seconds * (self.playing and not self.waiting)
        changed, self._dirty, self.notice = self._dirty or notice != self.notice, False, notice
        if changed or self.playing or not self.up_to_date:
            self.keep_awake()
        elif now - self._awake > 0.5:
            self._timer.setInterval(_IDLE_MS)
        self.ticked.emit(seconds, changed)
