"""One tab: it shows the pages of one or more analyses, runs their studies, and keeps up with the model."""

import operator
import time
from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from sierpinski.engine.analyses.base import Analysis, Inputs
from sierpinski.engine.analyses.catalogue import ANALYSES
from sierpinski.engine.analyses.page import Change
from sierpinski.engine.measurement.fit import FEWEST_POINTS
from sierpinski.engine.studies import Study
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.gui.plots.page_view import MARGINS, PageView
from sierpinski.gui.state.model import Model
from sierpinski.gui.widgets.inputs import button
from sierpinski.gui.widgets.job_bar import JobBar
from sierpinski.gui.widgets.layout import STRETCH, fill, finish_layouts, row, tight_column

_PATIENCE = 2.5  # an update waits up to this many extra intervals, rather than lengthen a late frame
_JOB_BARS = 2


class PageTab(QWidget):
    """A tab that shows one or more analysis pages, named by their `keys` in the catalogue.

    It does nothing while hidden, but studies that it has begun keep running.
    """

    refresh_seconds = 0.1  # how often the page is brought up to date

    def __init__(self, model: Model, title: str, keys: Sequence[str]) -> None:
        super().__init__()
        self.model, self.keys = model, keys
        self.key = keys[0]  # of the page that is on top
        self.view = PageView(model.theme, self._use_control)
        self.view.plots.band_moved.connect(self._move_fit_window)
        self.page_buttons = {
            key: button(ANALYSES[key].title, ANALYSES[key].tip, partial(model.change_view, plot=key), checkable=True)
            for key in keys
        }
        self.job_bars = [JobBar(partial(self._try_again, index)) for index in range(_JOB_BARS)]
        self._page_row = row(*self.page_buttons.values(), STRETCH, margins=MARGINS)
        self._names_its_pages = title != ANALYSES[self.key].title
        self._under_way: list[Study[object]] = []  # the studies that the job bars follow
        self._shown_for: object = None
        self._shown_results: list[object] = []
        self._styled_for: object = None
        self._next_refresh = 0.0
        body = self.make_body()
        fill(tight_column(self), self._page_row, body, *self.job_bars, growing=body)
        for bar in self.job_bars:
            bar.setContentsMargins(*MARGINS)
        model.ticked.connect(self._tick)
        model.changed.connect(self._follow_model)
        self._follow_model()

    def make_body(self) -> QWidget:
        """The widget that fills the tab. A subclass may put more round the page."""
        return self.view

    def each_tick(self, seconds: float) -> None:
        """Update anything that changes more often than the page is rebuilt. A subclass may need it."""

    @property
    def analysis(self) -> Analysis:
        """The analysis of the page that is showing, with its current options."""
        return self.model.view.options_of(ANALYSES[self.key])

    def restyle(self, scale: float) -> None:
        """Apply the current theme and venue at this scale, if any of them has changed."""
        style = self.model.theme, scale, self.model.venue
        if style != self._styled_for:
            self._styled_for, self._shown_for = style, None
            self.view.restyle(self.model.theme, scale)

    def refresh_soon(self) -> None:
        """Make the page again at the next tick, whether or not anything has changed."""
        self._shown_for, self._next_refresh = None, 0.0
        self.model.request_redraw()

    # What the user does

    def _use_control(self, change: Change, *value: object) -> None:
        self.refresh_soon()  # so that a control whose change is refused shows its old value again
        scene = change(self.model.inputs(), *value)
        if scene.experiment != self.model.experiment:
            self.model.set_experiment(scene.experiment)
        self.model.set_view(scene.view)

    def _move_fit_window(self, left: float, right: float) -> None:
        """Set the fit window from the dragged band's edges, which are in ln t.

        The edges snap to measured lags, and keep enough points between them for a fit.
        """
        lags = schedule_for(self.model.experiment.settings.horizon).lags
        first, last = (int(abs(np.log(lags) - edge).argmin()) for edge in (left, right))
        first = min(first, len(lags) - FEWEST_POINTS)
        last = max(last, first + FEWEST_POINTS - 1)
        self.model.change_experiment(window=(float(lags[first]), float(lags[last])))
        self.refresh_soon()

    def _try_again(self, index: int) -> None:
        if index < len(self._under_way):
            self.model.studies.run_again(self._under_way[index])

    # Keeping up with the model

    def showEvent(self, _: QShowEvent) -> None:
        self.refresh_soon()

    def _studies_to_go_on(self) -> list[Study[object]]:
        """The studies that this tab has begun and that one of its pages still needs."""
        begun, scene = self.model.studies.wanted_by(self), self.model.requested
        analyses = [scene.view.options_of(ANALYSES[key]) for key in self.keys] if begun else []
        return [study for analysis in analyses for study in analysis.studies(scene) if study in begun]

    def _follow_model(self) -> None:
        if self.model.view.plot in self.keys:
            self.key = self.model.view.plot
        for key, page_button in self.page_buttons.items():
            page_button.setChecked(key == self.key)
        self._page_row.setVisible(self._names_its_pages and self.model.venue.has_controls)
        self._next_refresh = min(self._next_refresh, time.perf_counter())
        if not self.isVisible():
            self.model.studies.want(self, self._studies_to_go_on())

    def _show_jobs(self, studies: list[Study[object]]) -> None:
        cache = self.model.studies
        finished = cache.finished_results()
        self._under_way = [study for study in studies if study.title and study not in finished]
        for index, bar in enumerate(self.job_bars):
            job = cache.job(self._under_way[index]) if index < len(self._under_way) else None
            bar.show_job(job, self.model.venue.has_controls)

    def _refresh_if_changed(self, inputs: Inputs) -> None:
        analysis, scene = self.analysis, inputs.scene
        studies = analysis.studies(scene)
        self.model.studies.want(self, [*studies, *self._studies_to_go_on()])
        self._show_jobs(studies)
        results = [inputs.result(study) for study in studies]
        state = analysis, scene.experiment, studies, analysis.live_part(inputs.snapshot)
        # Results are compared by identity, because == on one that holds an array gives no yes or no.
        if state != self._shown_for or not all(map(operator.is_, results, self._shown_results)):
            self._shown_for, self._shown_results = state, results
            self.view.show_page(analysis.page(inputs), as_a_slide=inputs.for_an_audience)

    def _is_due(self, moment: float, interval: float) -> bool:
        return time.perf_counter() >= moment + (_PATIENCE * interval if self.model.timer.is_late else 0)

    def _tick(self, seconds: float, _: bool) -> None:
        if not self.isVisible() or self.model.starting or self.window().isMinimized():
            return
        if self._is_due(self._next_refresh, self.refresh_seconds):
            self._next_refresh = time.perf_counter() + self.refresh_seconds
            self._refresh_if_changed(self.model.inputs())
        self.each_tick(seconds)
        finish_layouts()
