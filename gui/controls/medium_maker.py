"""Makes a medium in a thread, since a percolation cluster takes a moment."""

from collections.abc import Callable

from PySide6.QtCore import QObject

from sierpinski.engine.media.medium import Medium
from sierpinski.gui.background.tasks import Task, TaskRunner
from sierpinski.gui.state.model import Model


class MediumMaker(QObject):
    """A medium that is still being made is dropped if anything else is chosen first."""

    def __init__(self, parent: QObject, model: Model, tasks: TaskRunner) -> None:
        super().__init__(parent)
        self._tasks = tasks
        self._task: Task | None = None
        model.restarted.connect(self._cancel)

    def make(self, make: Callable[[], Medium], then: Callable[[Medium], object]) -> None:
        self._cancel()
        self._task = self._tasks.run(self, "making the medium", make, then)

    def _cancel(self) -> None:
        if self._task:
            self._task.cancel()
