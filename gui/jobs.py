"""Work that must not hold up the window: in a process if it is heavy, in a thread if it is a file."""

import pickle
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QProcess, QTimer, Signal

import sierpinski
from sierpinski.engine.jobs import HEADER, encode
from sierpinski.gui import faults


class Job(QObject):
    """Calls `function(*args, **kwargs, progress=...)` in another process. See engine/jobs.py."""

    changed = Signal()

    def __init__(self, parent: QObject, title: str, function: Callable[..., Any], *args: Any, **kwargs: Any) -> None:
        super().__init__(parent)
        self.title, self.share, self.state = title, 0.0, "running"  # then done, failed or cancelled
        self.result: Any = None  # so far, while it runs
        self.error = ""
        self._buffer, self._discarded = bytearray(), False
        self._process = QProcess(self)
        self._process.readyReadStandardOutput.connect(self._read)
        self._process.finished.connect(self._ended)
        self._process.errorOccurred.connect(self._ended)
        self._process.start(sys.executable, [str(Path(sierpinski.__file__).with_name("main.py")), "--serve-job"])
        self._process.write(encode((function, args, kwargs)))

    @property
    def running(self) -> bool:
        return self.state == "running"

    def _read(self) -> None:
        self._buffer += self._process.readAllStandardOutput().data()
        news = False
        while self.running and len(self._buffer) >= (end := HEADER + int.from_bytes(self._buffer[:HEADER], "little")):
            kind, *rest = pickle.loads(self._buffer[HEADER:end])
            del self._buffer[:end]
            news = True
            if kind == "progress":
                self.share, self.result = rest[0], self.result if rest[1] is None else rest[1]
            elif kind == "done":
                self.state, self.share, self.result = kind, 1.0, rest[0]
            else:
                self.state, self.error = kind, faults.sentence(rest[0])
                if rest[1]:
                    self.error = "Something went wrong; the log has the details."
                    faults.unexpected(self.title.lower(), *rest)
        if news:
            self.changed.emit()

    def _ended(self, *_: Any) -> None:
        if self._process.state() != QProcess.ProcessState.NotRunning:
            return
        self._read()
        if self.running:
            if said := bytes(self._process.readAllStandardError().data()).decode(errors="replace").strip():
                faults.log.error("%s stopped early: %s", self.title, said)
            self.state, self.error = "failed", "It stopped early: perhaps it ran out of memory."
            self.changed.emit()
        if self._discarded:
            self.deleteLater()

    def cancel(self) -> None:
        """Closing its input asks it to tidy up and go. If it is deep in a solver, it is killed."""
        if self.running:
            self.state = "cancelled"
            self._process.closeWriteChannel()
            QTimer.singleShot(1000, self._process, self._process.kill)
            self.changed.emit()

    def discard(self) -> None:
        self._discarded = True
        self.cancel()
        if self._process.state() == QProcess.ProcessState.NotRunning:
            self.deleteLater()

    def join(self) -> None:
        """For closing the window. Only a job that writes a file is worth a moment's wait."""
        self.blockSignals(True)
        self.cancel()
        if not self._process.waitForFinished(300 if self.share else 0):
            self._process.kill()
            self._process.waitForFinished(1000)


class Errands(QObject):
    """Runs a function in a thread, then hands its result to `then` in the window's thread."""

    _finished = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._threads: list[threading.Thread] = []
        self._finished.connect(self._deliver)
        self.pending, self._closed = 0, False

    def run(self, doing: str, function: Callable[[], Any], then: Callable[[Any], Any], writes: bool = False) -> None:
        """Closing the window waits for an errand that `writes`, and hardly at all for the others."""

        def work() -> None:
            outcome: tuple[Any, Any] = None, None
            with faults.reported(doing):
                outcome = then, function()
            if not self._closed:
                self._finished.emit(*outcome)

        self._threads = [thread for thread in self._threads if thread.is_alive()]
        self._threads.append(threading.Thread(target=work, name="write" if writes else "errand", daemon=True))
        self._threads[-1].start()
        self.pending += 1

    def _deliver(self, then: Any, result: Any) -> None:
        self.pending -= 1
        if then and not self._closed:
            with faults.reported("updating the window"):
                then(result)

    def join(self) -> bool:
        self._closed = True
        for thread in self._threads:
            thread.join(10 if thread.name == "write" else 0.3)
        return not any(thread.is_alive() for thread in self._threads)
