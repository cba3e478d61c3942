"""What the tabs have in common."""

import time
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from sierpinski.engine.analysis.run import Run
from sierpinski.gui.model import Model
from sierpinski.gui.panels.plots import Plots
from sierpinski.gui.results import Study
from sierpinski.gui.widgets import JobBar

_REFRESH_SECONDS = 0.2
_PATIENCE = 0.5  # seconds more, rather than lengthen a slow frame


class Panel(QWidget):
    """A tab. It does nothing while hidden, and redraws only when what it `depends_on` has changed."""

    key = ""  # its name in engine.simulation.scene.PLOTS
    title = ""
    tip = ""

    def __init__(self, model: Model, plots: int = 1) -> None:
        super().__init__()
        self.model, self.plots, self.bar = model, Plots(plots, model.theme), JobBar(self._try_again)
        self.controls: list[QWidget] = []  # hidden from an audience
        self.texts: list[QLabel] = []  # scaled for one
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(10, 8, 8, 6)
        self._shown: Any = None
        self._study: Study | None = None
        self._due = 0.0
        self._style: tuple[Any, ...] = ()
        model.ticked.connect(self._tick)
        model.changed.connect(self._hurry)

    def study(self) -> Study | None:
        """The background work that this tab shows."""
        return None

    def depends_on(self, run: Run) -> Any:
        return run

    def refresh(self, run: Run, result: Any) -> None:
        """`result` is the study's, so far."""
        raise NotImplementedError

    def each_tick(self, seconds: float) -> None:
        """For whatever moves smoothly."""

    def restyle(self, scale: float, presenting: bool) -> None:
        if self._style != (style := (self.model.theme, scale, presenting)):
            self._style, self._shown = style, None
            self.plots.restyle(self.model.theme, scale)
            for text in self.texts:
                text.setStyleSheet(f"font-size: {round(13 * scale)}px")  # setFont would not survive a new theme
            for control in self.controls:
                control.setVisible(not presenting)
            self.bar.button.setVisible(not presenting)

    def _try_again(self) -> None:
        self.model.results.forget(self._study)
        self._hurry()

    def _hurry(self) -> None:
        self._due = min(self._due, time.perf_counter())

    def redraw(self) -> None:
        self._shown, self._due = None, 0.0
        self.model.touch()

    def showEvent(self, _: QShowEvent) -> None:
        self.redraw()

    def _tick(self, seconds: float, _: bool) -> None:
        if not self.isVisible() or self.model.waiting or self.window().isMinimized():
            return
        if (now := time.perf_counter()) >= self._due + _PATIENCE * self.model.tick_is_slow:
            self._due, results, study = now + _REFRESH_SECONDS, self.model.results, self.study()
            if study != self._study:
                results.abandon(self._study)
            results.need(study)
            self._study = study
            self.bar.watch(results.job(study))
            run, result = self.model.runs[0], results.value(study)
            if self._shown != (shown := (self.depends_on(run), study, id(result))):
                self._shown = shown
                self.refresh(run, result)
        self.each_tick(seconds)
