"""The dialog that chooses how an exported figure looks, with a preview."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QWidget

from sierpinski.engine.charts.chart import Figure
from sierpinski.engine.errors import InputError
from sierpinski.engine.files import figures
from sierpinski.gui.background.jobs import Job, JobState
from sierpinski.gui.dialogs.base import Dialog
from sierpinski.gui.system.error_reports import sentence
from sierpinski.gui.widgets.inputs import Choice, check_box
from sierpinski.gui.widgets.layout import STRETCH, label, row

_PANELS = {"both": "Both plots", "upper": "The upper plot", "lower": "The lower plot"}
_SHAPES = {"paper": "For a paper", "slide": "For a slide: 16:9, large type"}
_PREVIEW_SIZE = QSize(640, 400)
_PREVIEW_PIXELS = 2 * _PREVIEW_SIZE.width()  # across, which is sharp on a dense screen


class FigureChoices(NamedTuple):
    """The options for an exported figure: which plots, their proportions, the theme, and which words it has."""

    panels: str = "both"
    shape: str = "paper"
    theme: str = "light"
    title: bool = True
    notes: bool = True


class FigureDialog(Dialog):
    """Asks for the options of an exported figure, and passes them to `then`. `make` gives the figure for a choice."""

    def __init__(
        self,
        parent: QWidget,
        first_panels: str | None,
        make: Callable[[FigureChoices], Figure],
        then: Callable[[FigureChoices], object],
    ) -> None:
        """`first_panels` are those on screen. It is None for a page that has only one plot."""
        super().__init__(parent, "Export the plot")
        self._make = make
        self._job: Job | None = None
        self.previewed: FigureChoices | None = None  # the choices that the preview shows
        self.panels = Choice("Which plots go in the figure", self._redraw, _PANELS)
        self.panels.pick(first_panels or "both")
        self.shape = Choice("The figure's proportions", self._redraw, _SHAPES)
        self.dark = check_box("Dark", "Use the dark theme's colours instead of a white background", self._redraw)
        self.title = check_box("Title", "Write the medium and its result above the plots", self._redraw)
        self.notes = check_box("Notes", "Write any warnings and notes below the plots", self._redraw)
        self.title.setChecked(True)
        self.notes.setChecked(True)
        self.preview = label("Drawing a preview…", role="muted", wrap=True)
        self.preview.setFixedSize(_PREVIEW_SIZE)
        self.preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.column.addWidget(self.preview)
        self.column.addWidget(row(self.panels, self.shape, STRETCH, self.dark, self.title, self.notes))
        self.panels.setVisible(first_panels is not None)
        self.add_buttons("Choose a file…", lambda: then(self._choices()))
        self.finished.connect(self._drop_the_job)
        self._redraw()

    def _choices(self) -> FigureChoices:
        theme = "dark" if self.dark.isChecked() else "light"
        return FigureChoices(self.panels.value, self.shape.value, theme, self.title.isChecked(), self.notes.isChecked())

    def _drop_the_job(self, *_: object) -> None:
        if job := self._job:
            self._job = None
            job.discard()

    def _redraw(self, *_: object) -> None:
        """Start drawing the preview, in a job, since matplotlib would stall the scene."""
        self._drop_the_job()
        choices = self._choices()
        try:
            work = partial(figures.preview, self._make(choices), choices.shape, choices.theme, _PREVIEW_PIXELS)
        except InputError as error:
            self.preview.setText(sentence(str(error)))
            return
        self.preview.setEnabled(False)  # which greys the old picture
        self._job = job = Job(cast(QWidget, self.parent()), "Drawing a preview", work)
        job.changed.connect(partial(self._show, job, choices))
        job.start()

    def _show(self, job: Job, choices: FigureChoices) -> None:
        if job is not self._job or job.unfinished:
            return
        self.preview.setEnabled(True)
        if job.state is not JobState.DONE:
            self.preview.setText(job.error)
            return
        picture, ratio = QPixmap(), self.devicePixelRatioF()
        picture.loadFromData(cast(bytes, job.result))
        smooth = Qt.TransformationMode.SmoothTransformation
        picture = picture.scaled(_PREVIEW_SIZE * ratio, Qt.AspectRatioMode.KeepAspectRatio, smooth)
        picture.setDevicePixelRatio(ratio)
        self.preview.setPixmap(picture)
        self.previewed = choices
