"""Runs heavy work in a separate process. engine/jobs.py is the code that runs in that process."""

import secrets
import sys
from collections.abc import Callable
from enum import Enum, auto
from pathlib import Path

from PySide6.QtCore import QObject, QProcess, QProcessEnvironment, QTimer, Signal

from sierpinski.engine.files import disk
from sierpinski.engine.jobs import Crashed, Done, Message, Progressed, Refused, encode, take_message
from sierpinski.gui.system import error_reports

_MAIN = Path(__file__).parents[2] / "main.py"
_KILL_AFTER_MS = 1000  # after a cancelled job is asked to exit
_TIDY_UP_MS = 300  # how long the closing window waits for a job to clean up


class JobState(Enum):
    """The stage that a job has reached."""

    QUEUED = auto()
    RUNNING = auto()
    DONE = auto()
    FAILED = auto()
    CANCELLED = auto()


class Job(QObject):
    """A child process that, once started, calls `work(progress=...)`. `work` and its result must pickle.

    `owner` is its Qt parent, and the only one that should start or discard it. It lives in the GUI thread.
    `writes` is the file that it makes, if any.
    """

    changed = Signal()

    def __init__(self, owner: QObject, title: str, work: Callable[..., object], writes: Path | None = None) -> None:
        super().__init__(owner)
        self.title = title
        self.state = JobState.QUEUED
        self.share = 0.0  # of the work done, from 0 to 1
        self.result: object = None  # a partial result, while the job runs
        self.error = ""  # a sentence, if it failed
        self._work, self._writes, self._tag = work, writes, secrets.token_hex(4)
        self._received = bytearray()
        self._discarded = False
        self._process = QProcess(self)
        self._process.readyReadStandardOutput.connect(self._read)
        self._process.finished.connect(self._ended)
        self._process.errorOccurred.connect(self._ended)

    @property
    def unfinished(self) -> bool:
        return self.state in (JobState.QUEUED, JobState.RUNNING)

    @property
    def _process_is_gone(self) -> bool:
        return self._process.state() == QProcess.ProcessState.NotRunning

    def start(self) -> None:
        self.state = JobState.RUNNING
        environment = QProcessEnvironment.systemEnvironment()
        environment.insert(disk.TAG_VARIABLE, self._tag)
        self._process.setProcessEnvironment(environment)
        self._process.start(sys.executable, [str(_MAIN), "--serve-job"])
        self._process.write(encode(self._work))

    def _fail(self, error: str) -> None:
        self.state, self.error = JobState.FAILED, error

    def _take(self, message: Message) -> None:
        match message:
            case Progressed(share, result_so_far):
                self.share = share
                if result_so_far is not None:
                    self.result = result_so_far
            case Done(result):
                self.state, self.share, self.result = JobState.DONE, 1.0, result
            case Refused(reason):
                self._fail(error_reports.sentence(reason))
            case Crashed(summary, traceback):
                self._fail("Something went wrong; the log has the details.")
                error_reports.report_unexpected(self.title.lower(), summary, traceback)

    def _read(self) -> None:
        self._received += self._process.readAllStandardOutput().data()
        has_news = False
        while self.unfinished and (message := take_message(self._received)):
            self._take(message)
            has_news = True
        if has_news:
            self.changed.emit()

    def _ended(self, *_: object) -> None:
        if not self._process_is_gone:
            return
        self._read()
        if self._writes:
            disk.discard_left_behind(self._writes, self._tag)
        if self.unfinished:
            if last_words := bytes(self._process.readAllStandardError().data()).decode(errors="replace").strip():
                error_reports.log.error("%s stopped early: %s", self.title, last_words)
            self._fail("The computation stopped early: perhaps it ran out of memory.")
            self.changed.emit()
        if self._discarded:
            self.deleteLater()

    def cancel(self) -> None:
        """Stop the job.

        Closing its standard input asks it to clean up and exit; if it is stuck in a solver, it is killed.
        """
        if self.unfinished:
            self.state = JobState.CANCELLED
            self._process.closeWriteChannel()
            QTimer.singleShot(_KILL_AFTER_MS, self._process, self._process.kill)
            self.changed.emit()

    def discard(self) -> None:
        """Cancel the job, and delete this object once its process has exited."""
        self._discarded = True
        self.cancel()
        if self._process_is_gone:
            self.deleteLater()

    def stop_and_wait(self) -> None:
        """Cancel the job and block until its process exits, as the window closes.

        Only a job that has made progress is given time to clean up, since no other can have a partial file to remove.
        """
        self.blockSignals(True)
        self.cancel()
        if not self._process.waitForFinished(_TIDY_UP_MS if self.share else 0):
            self._process.kill()
            self._process.waitForFinished(_KILL_AFTER_MS)
