"""The thread that owns the simulation: both the unseen ensemble and the shown walkers."""

import contextlib
import queue
import time
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from PySide6.QtCore import QThread

from sierpinski.engine.simulation.simulation import Simulation, Snapshot
from sierpinski.engine.walk.pools import Threads, spare_cores
from sierpinski.gui.background.commands import Command
from sierpinski.gui.system import error_reports

_STACK_BYTES = 16 << 20  # compiling overflows the 512 KB that macOS gives (numpy 11551)
_POLL_SECONDS = 0.03  # between polls of the ensemble, when nothing else wakes the thread
_STALE_SECONDS = 0.2  # a report that has waited this long is replaced by a newer one
_SURVEY_AFTER_SECONDS = 0.25  # from the last command, so that scrubbing has every core
_MOST_WORK_SECONDS = 0.022  # of walking a large crowd for one frame, so that the frame rate holds
_LONGEST_STEP_SECONDS = 0.25  # after a stall, the walkers do not leap to catch up


class Report(NamedTuple):
    """The worker's latest state, as it is handed to the GUI thread."""

    last_command: Command | None  # it and all before it have been dealt with, even if they failed
    snapshot: Snapshot | None  # None if nothing has started yet, or if walking has just failed
    playing: bool


class Worker(QThread):
    """The thread that runs the simulation.

    Commands arrive through a queue. The latest report waits to be taken, so a dropped frame loses nothing. `send`,
    `take_report` and `stop` are for the GUI thread. All else runs in the worker thread.
    """

    def __init__(self) -> None:
        super().__init__()
        self.setStackSize(_STACK_BYTES)
        self._inbox: queue.SimpleQueue[Command | None] = queue.SimpleQueue()  # None only wakes the thread
        self._outbox: queue.SimpleQueue[Report] = queue.SimpleQueue()  # never more than one
        self._last_command: Command | None = None
        self._snapshot: Snapshot | None = None  # the last that was reported
        self._last_report_time, self._is_behind = 0.0, False  # and whether a paused scene has changed since
        self._last_move_time = time.perf_counter()  # of the shown walkers

    def send(self, command: Command) -> None:
        self._inbox.put(command)

    def take_report(self, wait_seconds: float = 0) -> Report | None:
        try:
            report = self._outbox.get(timeout=wait_seconds)
        except queue.Empty:
            return None
        self._inbox.put(None)  # so that the next frame is made while this one is drawn
        return report

    def stop(self, seconds: float) -> bool:
        """Ask the thread to stop, and return whether it did within `seconds`. It cannot while compiling a kernel."""
        self.requestInterruption()
        self._inbox.put(None)
        return self.wait(int(1000 * seconds))

    def run(self) -> None:
        ensemble_threads = spare_cores()
        with contextlib.closing(Threads(ensemble_threads, background=True)) as pool:
            simulation = Simulation(pool)
            try:
                self._loop(simulation)
            finally:
                simulation.abandon_batches()

    def _loop(self, simulation: Simulation) -> None:
        catching_up, may_survey, last_command_time = False, True, 0.0
        while not self.isInterruptionRequested():
            was_moving = simulation.playing and simulation.started
            commands = self._wait_for_commands(catching_up, polling=was_moving or not may_survey)
            now = time.perf_counter()
            last_command_time = now if commands else last_command_time
            may_survey = now >= last_command_time + _SURVEY_AFTER_SECONDS
            self._carry_out(commands, simulation)
            try:
                has_moved = simulation.started and simulation.catch_up()
                catching_up = has_moved or (may_survey and simulation.started and simulation.survey_on())
                if simulation.playing and simulation.started:
                    self._walk_on(simulation, was_moving, must_report=bool(commands))
                else:
                    self._report_in_a_pause(simulation, bool(commands), has_moved, catching_up)
            except Exception as error:
                error_reports.report("walking", error)
                simulation.playing = catching_up = False
                simulation.abandon_batches()
                self._report(simulation, None)

    def _wait_for_commands(self, catching_up: bool, polling: bool) -> list[Command]:
        """Take all the queued commands. If the worker has nothing else to do, this blocks until one arrives."""
        timeout = _POLL_SECONDS if polling else None
        received = []
        with contextlib.suppress(queue.Empty):
            received.append(self._inbox.get(block=not catching_up, timeout=timeout))
            while True:
                received.append(self._inbox.get_nowait())
        return [command for command in received if command is not None]

    def _carry_out(self, commands: list[Command], simulation: Simulation) -> None:
        for command, following in zip_longest(commands, commands[1:]):
            superseded = following is not None and following.supersedes(command)
            if not superseded and not self.isInterruptionRequested():
                with error_reports.errors_reported("changing the scene"):
                    command.apply(simulation)
            self._last_command = command

    def _walk_on(self, simulation: Simulation, was_moving: bool, must_report: bool) -> None:
        """Collect the ensemble's results and, once per frame drawn, advance the shown walkers by the elapsed time."""
        simulation.collect()
        now = time.perf_counter()
        seconds = now - self._last_move_time
        if must_report or self._outbox.empty() or seconds > _STALE_SECONDS:
            simulation.advance(min(seconds, _LONGEST_STEP_SECONDS) if was_moving else 0, _MOST_WORK_SECONDS)
            self._report(simulation, simulation.snapshot())
            self._last_move_time = now

    def _report_in_a_pause(self, simulation: Simulation, must: bool, has_moved: bool, catching_up: bool) -> None:
        """Report whatever is new, but seldom while a path is only being read, since each snapshot is drawn."""
        latest, self._is_behind = self._snapshot, self._is_behind or has_moved
        findings = latest.findings if latest and latest.time >= latest.goal else None
        is_only_reading = has_moved and findings is not None and not findings.is_rewinding
        may_wait = is_only_reading and time.perf_counter() < self._last_report_time + _STALE_SECONDS
        if must or (self._is_behind and not may_wait):
            self._is_behind = False
            self._report(simulation, simulation.snapshot() if simulation.started else None)
        elif latest and simulation.surveys is not latest.surveys and (self._outbox.empty() or not catching_up):
            self._report(simulation, replace(latest, surveys=simulation.surveys))  # the scene is then not drawn again

    def _report(self, simulation: Simulation, snapshot: Snapshot | None) -> None:
        self._snapshot, self._last_report_time = snapshot, time.perf_counter()
        with contextlib.suppress(queue.Empty):
            self._outbox.get_nowait()
        self._outbox.put(Report(self._last_command, snapshot, simulation.playing))
