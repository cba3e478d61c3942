"""Messages and the progress of exports, over the scene. Nothing here blocks, so a talk can go on."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar

from sierpinski.engine.charts.chart import rich
from sierpinski.gui.jobs import Job
from sierpinski.gui.scene.view import SceneView
from sierpinski.gui.widgets import button, label


class Banner(QFrame):
    def __init__(self, scene: SceneView) -> None:
        super().__init__(scene)
        self.setObjectName("banner")
        self._scene, self.message = scene, ""
        self._jobs: dict[Job, str] = {}  # and what to say when each is done
        self._text, self._bar = label(wrap=True), QProgressBar(textVisible=False, maximum=1000)
        self._bar.setMaximumWidth(120)
        self.button = button("OK", "", self._pressed)
        layout = QHBoxLayout(self)
        layout.addWidget(self._text, 1)
        layout.addWidget(self._bar)
        layout.addWidget(self.button)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.dismiss)
        scene.resized.connect(self._update)
        self.hide()

    def say(self, message: str, error: bool = False) -> None:
        self.message = message
        self.setProperty("error", error)
        self.style().polish(self)
        self._timer.start(15_000 if error else 5000)
        self._update()

    def warn(self, message: str) -> None:
        self.say(message, error=True)

    def dismiss(self) -> None:
        self.say("")

    def watch(self, job: Job, done: str) -> None:
        self._jobs[job] = done
        job.changed.connect(self._job_changed)
        self.dismiss()

    def _job_changed(self) -> None:
        for job in [job for job in self._jobs if not job.running]:
            done = self._jobs.pop(job)
            self.say({"done": done, "failed": job.error}.get(job.state, "Cancelled."), job.state == "failed")
            job.discard()
        self._update()

    def _pressed(self) -> None:
        if self.message:
            self.dismiss()
        elif self._jobs:
            next(iter(self._jobs)).cancel()

    def _update(self) -> None:
        job = None if self.message else next(iter(self._jobs), None)
        self._text.setText(rich(f"{job.title}…" if job else self.message).replace("/", "/\u200b"))
        self._bar.setVisible(job is not None)
        self._bar.setValue(round(1000 * job.share) if job else 0)
        self.button.setText("Cancel" if job else "OK")
        width = min(560, self._scene.width() - 24)
        height = max(46, self.heightForWidth(width))
        self.setGeometry(
            (self._scene.width() - width) // 2,
            self._scene.height() - height - round(70 * self._scene.scale),
            width,
            height,
        )
        self.setVisible(bool(job or self.message))
        self.raise_()
