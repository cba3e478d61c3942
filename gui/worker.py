"""The thread that owns the simulation: both the unseen ensemble and the shown walkers."""

import contextlib
import queue
import time
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QThread

from sierpinski.engine.simulation.simulation import Simulation, Snapshot
from sierpinski.engine.walk.pools import Threads, cores
from sierpinski.gui import faults

Command = Callable[[Simulation], object]


class Delivery(NamedTuple):
    request: int  # the last one carried out
    snapshot: Snapshot | None
    failed: bool  # that request, or the walking itself


class Worker(QThread):
    """Commands go in by a queue. The latest snapshot waits in a slot, so a dropped frame loses nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.setStackSize(16 << 20)  # compiling overflows the 512 KB that macOS gives (numpy 11551)
        self._commands: queue.SimpleQueue[tuple[int, str, Command] | None] = queue.SimpleQueue()
        self._slot: queue.SimpleQueue[Delivery] = queue.SimpleQueue()
        self._request, self._failed = 0, False
        self.playing = True  # written by commands only

    def send(self, request: int, command: Command, kind: str = "") -> None:
        """Of several waiting commands of one `kind` in a row, only the last is carried out."""
        self._commands.put((request, kind, command))

    def take(self) -> Delivery | None:
        try:
            delivery = self._slot.get_nowait()
        except queue.Empty:
            return None
        self._commands.put(None)  # the next frame is made while this one is drawn
        return delivery

    def stop(self, seconds: float) -> bool:
        """Whether it stopped in time. It cannot while a kernel is being compiled."""
        self.requestInterruption()
        self._commands.put(None)
        return self.wait(int(1000 * seconds))

    def _obey(self, simulation: Simulation, timeout: float | None) -> bool:
        """Wait for commands or for the slot to empty. Returns whether there were commands."""
        waiting = []
        with contextlib.suppress(queue.Empty):
            waiting.append(self._commands.get(timeout=timeout))
            while True:
                waiting.append(self._commands.get_nowait())
        commands = list(filter(None, waiting))
        for index, (self._request, kind, command) in enumerate(commands):
            superseded = kind and index + 1 < len(commands) and commands[index + 1][1] == kind
            if not superseded and not self.isInterruptionRequested():
                try:
                    command(simulation)
                except Exception as error:
                    faults.report("changing the scene", error)
                    self._failed = True
        return bool(commands)

    def _publish(self, snapshot: Snapshot | None) -> None:
        with contextlib.suppress(queue.Empty):
            self._failed |= self._slot.get_nowait().failed
        self._slot.put(Delivery(self._request, snapshot, self._failed))
        self._failed = False

    def _loop(self, simulation: Simulation) -> None:
        last, busy = time.perf_counter(), False
        while not self.isInterruptionRequested():
            moving = self.playing and simulation.started
            obeyed = self._obey(simulation, 0 if busy else 0.03 if moving else None)
            try:
                was_busy, busy = busy, simulation.started and simulation.catch_up()
                if self.playing and simulation.started:
                    simulation.collect()
                    now = time.perf_counter()
                    if obeyed or self._slot.empty() or now - last > 0.2:
                        simulation.advance(min(now - last, 0.25) if moving else 0)
                        self._publish(simulation.snapshot())
                        last = now
                elif obeyed or busy or was_busy:
                    self._publish(simulation.snapshot() if simulation.started else None)
                    last = time.perf_counter()
            except Exception as error:
                faults.report("walking", error)
                self.playing, self._failed, busy = False, True, False
                simulation.abandon_batches()
                self._publish(None)

    def run(self) -> None:
        # Software rendering needs a core of its own.
        with contextlib.closing(Threads(max(1, cores() - 1), background=True)) as pool:
            simulation = Simulation(pool)
            try:
                self._loop(simulation)
            finally:
                simulation.abandon_batches()
