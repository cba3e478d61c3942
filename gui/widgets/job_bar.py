"""Widgets that show a background job's progress."""

from collections.abc import Callable

from PySide6.QtWidgets import QProgressBar, QWidget

from sierpinski.engine.charts.chart import rich
from sierpinski.gui.background.jobs import Job, JobState
from sierpinski.gui.widgets.inputs import button
from sierpinski.gui.widgets.layout import label, row, tight_column

_NOTCHES = 1000


class ShareBar(QProgressBar):
    """A progress bar that is set by the fraction done, from 0 to 1."""

    def __init__(self) -> None:
        super().__init__(textVisible=False, maximum=_NOTCHES)

    def set_share(self, share: float) -> None:
        self.setValue(round(_NOTCHES * share))


def _status(job: Job) -> str:
    if job.state is JobState.QUEUED:
        return "Waiting for other computations to finish…"
    if job.state is JobState.RUNNING:
        return f"{job.title}…"
    return job.error or "Cancelled."


class JobBar(QWidget):
    """A job's progress bar, with a Cancel button.

    If the job fails or is cancelled, it shows why, and a button that calls `try_again`.
    """

    def __init__(self, try_again: Callable[[], object]) -> None:
        super().__init__()
        self._job: Job | None = None
        self._try_again = try_again
        self._text, self._bar = label(role="muted", wrap=True), ShareBar()
        self.button = button("Cancel", "Cancel this computation, or start it again", self._pressed)
        tight_column(self).addWidget(row(self._text, self._bar, self.button))
        self.hide()

    def _pressed(self) -> None:
        if self._job and self._job.unfinished:
            self._job.cancel()
        else:
            self._try_again()

    def show_job(self, job: Job | None, has_controls: bool) -> None:
        """Show a job's state, or hide the bar if there is none or it is done.

        With no controls, as in a talk, only the progress bar is shown, and only until there is a partial result.
        """
        self._job = job
        if job is None or job.state is JobState.DONE:
            self.hide()
            return
        self.setVisible(has_controls or (job.unfinished and job.result is None))
        self._text.setVisible(has_controls)
        self._text.setText(rich(_status(job)))
        self._text.setWordWrap(not job.unfinished)
        self._bar.setVisible(job.unfinished)
        self._bar.set_share(job.share)
        self.button.setVisible(has_controls)
        self.button.setText("Cancel" if job.unfinished else "Try again")
