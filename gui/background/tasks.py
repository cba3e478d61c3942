"""Short work in a thread: reading or writing a file, or making a medium."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QObject, Signal
from shiboken6 import isValid

from sierpinski.gui.system.error_reports import errors_reported

T = TypeVar("T")
_WAIT_FOR_A_WRITE_SECONDS, _WAIT_FOR_OTHERS_SECONDS = 10.0, 0.3  # on closing the window


@dataclass(eq=False)
class Task:
    """A handle on one piece of work that is running in a thread."""

    owner: QObject
    writes: bool
    cancelled: bool = False

    def cancel(self) -> None:
        """Discard the task's result. A thread cannot be stopped, so the work itself runs to its end."""
        self.cancelled = True


class TaskRunner(QObject):
    """Runs short tasks in threads, and delivers their results to the GUI thread. Call it only from that thread."""

    _finished = Signal(object, object)  # the task, and what to call, or None if it failed

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pending: dict[Task, threading.Thread] = {}
        self._closed = False
        self._finished.connect(self._deliver)

    @property
    def busy(self) -> bool:
        return bool(self._pending)

    def run(
        self, owner: QObject, doing: str, work: Callable[[], T], then: Callable[[T], object], writes: bool = False
    ) -> Task:
        """Call `work` in a thread, and `then` with its result in the GUI thread, unless `owner` is gone by then.

        If `work` raises, that is reported as having happened while `doing`. Closing the window waits for a task that
        `writes`, and hardly at all for the others.
        """
        task = Task(owner, writes)

        def in_thread() -> None:
            delivery = None
            with errors_reported(doing):
                delivery = partial(then, work())
            if not self._closed:
                self._finished.emit(task, delivery)

        self._pending[task] = threading.Thread(target=in_thread, name=doing, daemon=True)
        self._pending[task].start()
        return task

    def _deliver(self, task: Task, delivery: Callable[[], object] | None) -> None:
        self._pending.pop(task).join()  # the thread has finished its work, so this is quick
        if delivery and not (self._closed or task.cancelled) and isValid(task.owner):
            with errors_reported("updating the window"):
                delivery()

    def stop_and_wait(self) -> bool:
        """Wait for the running tasks, as the window closes. Returns whether every thread has ended."""
        self._closed = True
        for task, thread in self._pending.items():
            thread.join(_WAIT_FOR_A_WRITE_SECONDS if task.writes else _WAIT_FOR_OTHERS_SECONDS)
        return not any(thread.is_alive() for thread in self._pending.values())
