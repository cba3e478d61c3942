"""Messages and the progress of exports, over the scene. Nothing here blocks, so a talk can go on."""

from collections.abc import Callable
from pathlib import Path
from typing import cast

from PySide6.QtCore import QEvent, QObject, QPropertyAnimation, QTimer
from PySide6.QtWidgets import (
    QFrame,
    QGraphicsOpacityEffect,
    QHBoxLayout,
    QWidget,
)

from sierpinski.engine.charts.chart import rich
from sierpinski.engine.files.legible import legible
from sierpinski.gui.background.jobs import Job, JobState
from sierpinski.gui.scene.widget import SceneWidget
from sierpinski.gui.widgets.inputs import (
    button,
)
from sierpinski.gui.widgets.job_bar import ShareBar
from sierpinski.gui.widgets.layout import label

_MESSAGE_MS, _WARNING_MS, _OFFER_MS = 5000, 15_000, 10_000
_FADE_MS = 800
_WIDEST, _LOWEST, _WIDEST_PROGRESS, _SIDE_MARGIN = 560, 46, 120, 12  # pixels
_ABOVE_THE_BOTTOM = 70  # pixels at the scene's scale 1, which clears its scale bar and legend


class MessageBar(QFrame):
    """A banner over the scene that shows a message, or if there is none, the progress of its oldest job."""

    def __init__(self, scene: SceneWidget) -> None:
        super().__init__(scene)
        self.setObjectName("message")
        self.message = ""
        self._scene = scene
        self._jobs: dict[Job, str] = {}  # and what to say when each is done
        self._text, self._progress = label(wrap=True), ShareBar()
        self._progress.setMaximumWidth(_WIDEST_PROGRESS)
        self.button = button("OK", "", self._pressed)
        self.accept = button("", "", self._accepted)
        self._offered: Callable[[], object] | None = None
        layout = QHBoxLayout(self)
        layout.addWidget(self._text, 1)
        layout.addWidget(self._progress)
        layout.addWidget(self.accept)
        layout.addWidget(self.button)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._time_up)
        self._opacity = QGraphicsOpacityEffect(self)
        self._opacity.setEnabled(False)
        self.setGraphicsEffect(self._opacity)
        self._fade = QPropertyAnimation(self._opacity, b"opacity", self)
        self._fade.setDuration(_FADE_MS)
        self._fade.setStartValue(1.0)
        self._fade.setEndValue(0.0)
        self._fade.finished.connect(self.dismiss)
        scene.installEventFilter(self)
        self.hide()

    def lie_over(self, part: QWidget) -> None:
        """Move on to another part of the window, because the scene has been hidden or shown again."""
        if part is not self.parentWidget():
            self.setParent(part)
            part.installEventFilter(self)
            self._update()

    def eventFilter(self, part: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and part is self.parent():
            self._update()
        return False

    def say(self, message: str, error: bool = False) -> None:
        self.message, self._offered = legible(message), None
        self._fade.stop()
        self._opacity.setEnabled(False)
        self.setProperty("error", error)
        self.style().polish(self)
        self._timer.start(_WARNING_MS if error else _MESSAGE_MS)
        self._update()

    def offer(self, message: str, verb: str, action: Callable[[], object]) -> None:
        """Show a message with a second button, labelled `verb`, that calls `action`. Left unanswered, it fades out."""
        self.say(message)
        self._offered = action
        self.accept.setText(verb)
        self._timer.start(_OFFER_MS)
        self._update()

    def _time_up(self) -> None:
        if self._offered:
            self._opacity.setEnabled(True)
            self._fade.start()
        else:
            self.dismiss()

    def _accepted(self) -> None:
        action = self._offered
        self.dismiss()
        if action:
            action()

    @property
    def unfinished(self) -> list[str]:
        """The titles of the jobs that quitting would cancel."""
        return [job.title for job in self._jobs]

    def warn(self, message: str) -> None:
        self.say(message, error=True)

    def dismiss(self) -> None:
        self.say("")

    def run_job(self, title: str, work: Callable[..., object], writes: Path) -> None:
        """Start a job that writes a file.

        The bar shows its progress, and then that the file is saved or why it failed.
        """
        job = Job(self, title, work, writes)
        self._jobs[job] = f"Saved {writes}"
        job.changed.connect(self._job_changed)
        job.start()
        self.dismiss()

    def _job_changed(self) -> None:
        for job in [job for job in self._jobs if not job.unfinished]:
            when_done = self._jobs.pop(job)
            if job.state is JobState.FAILED:
                self.warn(job.error)
            else:
                self.say(when_done if job.state is JobState.DONE else "Cancelled.")
            job.discard()
        self._update()

    @property
    def _shown_job(self) -> Job | None:
        return None if self.message else next(iter(self._jobs), None)

    def _pressed(self) -> None:
        if job := self._shown_job:
            job.cancel()
        else:
            self.dismiss()

    def _update(self) -> None:
        job = self._shown_job
        text = f"{job.title}…" if job else self.message
        self._text.setText(rich(text.replace("/", "/\N{ZERO WIDTH SPACE}")))  # so that a long path can wrap
        self._progress.setVisible(job is not None)
        self._progress.set_share(job.share if job else 0)
        self.button.setText("Cancel" if job else "OK")
        self.accept.setVisible(self._offered is not None)
        if self._offered:
            self.button.setText("Not now")
        under = cast(QWidget, self.parent())
        width = min(_WIDEST, under.width() - 2 * _SIDE_MARGIN)
        height = max(_LOWEST, self.heightForWidth(width))
        left = (under.width() - width) // 2
        top = under.height() - height - round(_ABOVE_THE_BOTTOM * self._scene.scale)
        self.setGeometry(left, top, width, height)
        self.setVisible(bool(text))
        self.raise_()
