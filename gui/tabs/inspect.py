"""The Inspect tab: its page, above a list of the walkers or of the inspected one's longest stays."""

import math
from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from sierpinski.engine.simulation.inspection import WalkerId
from sierpinski.engine.simulation.scene import LAST_TIME
from sierpinski.engine.simulation.stays import MOST_STAYS, USUAL_STAY_WIDTH, WIDEST_STAY
from sierpinski.engine.simulation.surveyor import COLUMNS
from sierpinski.gui.plots.page_view import MARGINS
from sierpinski.gui.state.frame import Frame
from sierpinski.gui.tabs.page_tab import PageTab
from sierpinski.gui.widgets.inputs import Choice, button, set_tip, signals_blocked, spin_box
from sierpinski.gui.widgets.layout import STRETCH, column, joined, label, row
from sierpinski.gui.widgets.number_table import Column, NumberTable

_WALKER_COLUMNS = (
    Column("Walker", ".0f", "Its number and colour"),
    Column("Distance", ",.1f", "From where it was at the start of the range, to where it is shown"),
    Column("Own α", ".2f", "The exponent of its time-averaged MSD, which is 1 for normal diffusion"),
    Column("Sites seen", ",.0f", "How many different sites it has been on, within the range"),
    Column("Returns", ",.0f", "How often it has come back to the site that it began the range on"),
    Column(
        "Longest stay", ",.1f", f"The longest time within the stays' width, which is at first {USUAL_STAY_WIDTH} sites"
    ),
)
_STAY_COLUMNS = (
    Column("Stay", ".0f", "Its rank, which is its number in the scene and on the timeline"),
    Column("From t", ",.1f", "The time of its first step"),
    Column("Lasted", ",.1f", "Until the step that left"),
    Column("Hops", ",.0f", "The steps that it made meanwhile"),
)
_PANES = {0: "First medium", 1: "Second medium"}
_ROWS_IN_A_LOW_WINDOW = 4
_NO_STAYS = 1  # the width field's lowest value


class InspectTab(PageTab):
    """The tab in which the user compares the walkers' paths, and chooses a walker or one of its stays."""

    export_requested = Signal()
    refresh_seconds = 0.2  # its numbers could not be read if they changed faster

    def make_body(self) -> QWidget:
        self._described: object = None  # what the lists were last filled for
        self._listed_for: WalkerId | None = None  # the walker whose medium the list last turned to
        self._marked_stays = False  # whether the stays were marked then
        self.view.plots.clicked.connect(self._go_to_time)
        self.walkers = NumberTable(_WALKER_COLUMNS, "Click a walker to inspect it, or a heading to sort by it.")
        self.walkers.chosen.connect(lambda number: self.model.select(WalkerId(number, self.listed_pane)))
        self.stays = NumberTable(_STAY_COLUMNS, "Click a stay to see it, with its way in and out.")
        self.stays.chosen.connect(lambda index: self.model.show_stay(index + 1))
        self._lists = QStackedWidget()
        for table in (self.walkers, self.stays):
            self._lists.addWidget(table)
        self.status = label(role="muted", wrap=True)
        self.status.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._listing = column(self._controls_row(), self._lists, self.status, growing=self._lists)
        self._listing.setContentsMargins(*MARGINS)
        self._splitter = splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for part in (self.view, self._listing):
            splitter.addWidget(part)
        splitter.setStretchFactor(0, 1)
        self._is_divided_by_the_user = False
        splitter.splitterMoved.connect(self._note_the_users_division)
        return splitter

    def _controls_row(self) -> QWidget:
        self.list_walkers = button("Walkers", "List the walkers", lambda: self._turn_to(self.walkers), checkable=True)
        tip = "Mark and list where the inspected walker stayed for longest"
        self.list_stays = button("Stays", tip, self._list_the_stays, checkable=True)
        self.medium: Choice[int] = Choice("The medium whose walkers are listed", lambda _: self.refresh_soon())
        tip = "The side of the square or cube that the walker must remain in during a stay"
        self.stay_width = spin_box(tip, _NO_STAYS, WIDEST_STAY, self._set_stay_width)
        self.stay_width.setPrefix("within ")
        self.stay_width.setSuffix(" sites")
        self.stay_width.setSpecialValueText("not marked")
        tip = "Keep this walker's path in view, to compare it with another's"
        self.pin = button("Pin", tip, self._toggle_pin, checkable=True)
        self.export = button("Export…", "Write every walker's row to a CSV file", self.export_requested.emit)
        switch = joined(self.list_walkers, self.list_stays)
        return row(switch, self.medium, self.stay_width, STRETCH, self.pin, self.export)

    def restyle(self, scale: float) -> None:
        super().restyle(scale)
        self._listing.setVisible(self.model.venue.has_controls)
        self._lists.setMinimumHeight(self.stays.height_for(MOST_STAYS if scale >= 1 else _ROWS_IN_A_LOW_WINDOW))
        if not self._is_divided_by_the_user:
            self._splitter.setSizes([self.height(), 1])  # the list gets its least height

    def _note_the_users_division(self) -> None:
        self._is_divided_by_the_user = True

    @property
    def listed_pane(self) -> int:
        return max(0, self.medium.currentIndex())

    # What the user does

    def _turn_to(self, table: NumberTable) -> None:
        self._lists.setCurrentWidget(table)
        self._described = None
        self.model.request_redraw()

    def _list_the_stays(self) -> None:
        if self.model.inspection is None:
            self.model.select(WalkerId(0, self.listed_pane))
        if self.model.inspection and self.model.inspection.stay_width is None:
            self._set_stay_width(USUAL_STAY_WIDTH)
        self._turn_to(self.stays)

    def _set_stay_width(self, width: int) -> None:
        if inspection := self.model.inspection:
            self.model.inspect(replace(inspection, stay_width=None if width == _NO_STAYS else width, stay=None))

    def _toggle_pin(self) -> None:
        if inspection := self.model.inspection:
            self.model.inspect(replace(inspection, pinned=None if inspection.pinned else inspection.walker))

    def _go_to_time(self, ln_t: float) -> None:
        frame, charts = self.model.frame(), self.view.plots.charts
        if frame and frame.snapshot.findings and charts and charts[0].shows_the_time:
            path, time = frame.snapshot.findings.path, charts[0].time_origin + math.exp(min(ln_t, math.log(LAST_TIME)))
            self.model.rewind_to(path.time_of(path.step_at(time)))

    # Showing it

    def _list_walkers(self, frame: Frame) -> None:
        chosen = frame.inspection.walker if frame.inspection else None
        pane = chosen.pane if chosen and chosen != self._listed_for else self.listed_pane
        pane, self._listed_for = min(pane, len(frame.media) - 1), chosen
        self.medium.offer(_PANES, pane)
        shifts = frame.snapshot.crowds[pane].shifts.astype(float)
        surveyed = np.full((len(shifts), len(COLUMNS)), np.nan)
        if frame.snapshot.surveys:
            survey = frame.snapshot.surveys[pane]
            surveyed, shifts = survey.table, shifts - survey.first_sites if survey.question.start else shifts
        values = np.column_stack([np.arange(len(shifts)), np.linalg.norm(shifts, axis=1), surveyed])
        self.walkers.rows.colour_of = lambda number: frame.theme.colour(frame.walker_colour(pane, number))
        self.walkers.show_values(values, chosen.number if chosen and chosen.pane == pane else None, self.model.playing)

    def _list_stays(self, frame: Frame) -> None:
        stays = frame.snapshot.findings.stays if frame.snapshot.findings else ()
        rows = [(rank, stay.start, stay.duration, stay.last - stay.first) for rank, stay in enumerate(stays, 1)]
        shown = frame.inspection.stay if frame.inspection else None
        values = np.reshape(rows, (-1, len(_STAY_COLUMNS))).astype(float)
        self.stays.show_values(values, shown - 1 if shown else None, self.model.playing)

    def _status(self, frame: Frame) -> str:
        """The inspected walker's starting site, and how much of a crowd's list has been filled."""
        findings, surveys = frame.snapshot.findings, frame.snapshot.surveys
        words = "Click a walker, in the scene or the list."
        if findings:
            words = f"Walker {findings.path.walker} starts at ({', '.join(map(str, findings.path.origin))})."
        walkers, done = frame.snapshot.experiment.walkers, surveys[self.listed_pane].done if surveys else 0
        if 0 < done < walkers and self._lists.currentWidget() is self.walkers:
            words += f" {done:,} of {walkers:,} rows are filled" + (
                "; pause for the rest." if self.model.playing else "."
            )
        return words

    def _show_controls(self, frame: Frame) -> None:
        inspection = self.model.inspection
        width = inspection.stay_width if inspection else None
        if (width is not None) != self._marked_stays:
            self._marked_stays = width is not None
            self._lists.setCurrentWidget(self.stays if width else self.walkers)
        lists_stays = self._lists.currentWidget() is self.stays
        self.list_stays.setChecked(lists_stays)
        self.list_walkers.setChecked(not lists_stays)
        self.medium.setVisible(len(frame.media) > 1 and not lists_stays)
        self.export.setVisible(not lists_stays)
        self.stay_width.setVisible(lists_stays)
        if self.stay_width.value() != (width or _NO_STAYS):
            with signals_blocked(self.stay_width):
                self.stay_width.setValue(width or _NO_STAYS)
        self.pin.setEnabled(inspection is not None)
        self.pin.setChecked(inspection is not None and inspection.pinned is not None)
        self.status.setText(self._status(frame))
        self.status.setFixedHeight(self.status.heightForWidth(self.status.width()))  # a splitter ignores wrapping
        is_clickable = inspection is not None and any(chart.shows_the_time for chart in self.view.plots.charts)
        set_tip(self.view.plots, "Click to go to that moment." if is_clickable else "")

    def each_tick(self, seconds: float) -> None:
        """Update the lists, the controls and the plot's mark of the time.

        While the walkers move, they change only as often as the page may. While paused, they change at once.
        """
        model, frame = self.model, self.model.frame()
        wanted = model.inspection, self._next_refresh, None if model.playing or not frame else frame.snapshot.crowds
        if frame is None or wanted == self._described:
            return
        self._described = wanted
        self._list_walkers(frame)
        self._list_stays(frame)
        self._show_controls(frame)
        self.view.plots.mark_time(frame.time)
