"""The Inspect tab: its page, with a list of walkers and a timeline through the chosen one's whole path."""

import math
from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QWidget

from sierpinski.engine.analyses.inspect import walker_facts
from sierpinski.engine.simulation.inspection import WalkerId
from sierpinski.engine.simulation.scene import LAST_TIME
from sierpinski.engine.simulation.trajectory import Trajectory
from sierpinski.gui.plots.page_view import MARGINS
from sierpinski.gui.state.frame import Frame
from sierpinski.gui.tabs.page_tab import PageTab
from sierpinski.gui.widgets.inputs import Choice, button, check_box, set_tip, signals_blocked, spin_box
from sierpinski.gui.widgets.layout import STRETCH, column, row
from sierpinski.gui.widgets.timeline import Marks, Timeline
from sierpinski.gui.widgets.walker_list import WalkerList

_ZOOMED_TO_HOPS_SPAN = 11.0  # sites across the view. It must be under the engine's HOP_SPAN.
_BACKWARDS, _STOPPED, _FORWARDS = -1, 0, 1
_SPEEDS = {speed: f"{speed:,} hops/s" for speed in (2, 10, 100, 1000, 10_000, 100_000, 1_000_000)}
_FIRST_SPEED = 100
_COLOURINGS = {
    "time": "Colour by time",
    "residence": "Colour by residence time",
    "heat": "Map of visits",
    "time_spent": "Map of time spent",
}
_PANES = {0: "First medium", 1: "Second medium"}
_STAY_WIDTHS, _FIRST_STAY_WIDTH = (3, 5, 9, 27), 9
_LIST_PIXELS, _STEP_FIELD_PIXELS = 156, 96
_EARLIEST_PLOTTED_TIME = 0.1


class InspectTab(PageTab):
    """The tab in which the user chooses a walker, and replays, scrubs and colours its path."""

    refresh_seconds = 0.2  # its numbers could not be read if they changed faster

    def make_body(self) -> QWidget:
        self._direction = _STOPPED  # of playback along the timeline
        self._part_of_a_step = 0.0  # the fraction of a step that playback has passed, and not yet shown
        self._described: object = None  # what the facts and the timeline were last filled for
        self._listed_for: WalkerId | None = None  # the walker whose medium the list last turned to
        self.medium: Choice[int] = Choice("The medium whose walkers are listed", lambda _: self.refresh_soon())
        self.walkers = WalkerList()
        self.walkers.chosen.connect(lambda number: self.model.select(WalkerId(number, self.medium.value)))
        self.view.plots.clicked.connect(self._go_to_time)
        set_tip(self.view.plots, "Click to go to that moment.")
        self._listing = column(self.medium, self.walkers, growing=self.walkers)
        self._listing.setFixedWidth(_LIST_PIXELS)
        top = row(self._listing, self.view)
        self._path_controls = [*self._timeline_rows(), *self._option_rows()]
        self._enable_path_controls(False)  # until they are filled
        body = column(top, *self._path_controls, growing=top)
        body.setContentsMargins(*MARGINS)
        return body

    def restyle(self, scale: float) -> None:
        super().restyle(scale)
        for part in (self._listing, *self._path_controls):
            part.setVisible(self.model.venue.has_controls)

    def _timeline_rows(self) -> list[QWidget]:
        self.timeline = Timeline(self.model.theme)
        self.timeline.scrubbed.connect(self._scrub)
        self.timeline.range_moved.connect(self._set_range)
        self.timeline.stay_chosen.connect(self._go_to_stay)
        self.step = spin_box("Go to a step", 0, 0, self._scrub)
        self.step.setMinimumWidth(_STEP_FIELD_PIXELS)
        self.speed = Choice("The speed of playback", options=_SPEEDS)
        self.speed.pick(_FIRST_SPEED)
        self.backward = button("◀", "Play backwards", lambda: self._toggle_playback(_BACKWARDS), checkable=True)
        self.forward = button("▶", "Play forwards", lambda: self._toggle_playback(_FORWARDS), checkable=True)
        earlier = button("−1", "One hop back (,)", lambda: self.nudge(-1))
        later = button("+1", "One hop forward (.)", lambda: self.nudge(1))
        self.live = button("Live", "Return to the latest moment, and continue the walk", lambda: self.model.play(True))
        return [
            row(self.timeline, self.step),
            row(self.backward, earlier, later, self.forward, self.speed, STRETCH, self.live),
        ]

    def _option_rows(self) -> list[QWidget]:
        self.colouring = Choice("How the path is drawn", lambda way: self.model.change_view(path=way), _COLOURINGS)
        zoom = button("Zoom to hops", "Show the probability of hopping to each neighbouring site", self.zoom_to_hops)
        self.stays = check_box(
            "Longest stays", "Mark where this walker was trapped for longest", lambda _: self._set_stays()
        )
        self.stay_width: Choice[int] = Choice(
            "The side of the square or cube that the walker must remain in during a stay", lambda _: self._set_stays()
        )
        self.whole = button(
            "Whole path", "Clear the range, and show the whole path", lambda: self._set_range(0, math.inf)
        )
        self.pin = button(
            "Pin", "Keep this walker's path in view, to compare it with another's", self._toggle_pin, checkable=True
        )
        return [
            row(self.colouring, STRETCH, zoom),
            row(self.stays, self.stay_width, STRETCH, self.whole, self.pin),
        ]

    @property
    def path(self) -> Trajectory | None:
        """The inspected walker's whole path, or None if no walker is inspected or the scene is starting."""
        running = self.model.running
        return running.findings.path if running and running.findings and not self.model.starting else None

    @property
    def _marks(self) -> Marks:
        path, inspection, running = self.path, self.model.inspection, self.model.running
        if path is None or inspection is None or running is None or running.findings is None:
            return Marks()
        shown = inspection.in_range(path)
        stays = [stay.last for stay in running.findings.stays]
        return Marks(path.steps, inspection.so_far(path).steps, shown.first, shown.steps, stays)

    # Moving along the timeline

    def _scrub(self, step: int) -> None:
        if self.path:
            self.model.rewind_to(self.path.time_of(step))

    def _set_range(self, first: int, last: float) -> None:
        if self.path and self.model.inspection:
            end = None if last >= self.path.steps else self.path.time_of(int(last))
            self.model.inspect(self.model.inspection.with_range(self.path.time_of(first), end))

    def _go_to_stay(self, index: int) -> None:
        findings = self.model.running.findings if self.model.running else None
        if findings and index < len(findings.stays):
            self.model.go_to_stay(findings.stays[index])

    def nudge(self, hops: int) -> None:
        """Move the playhead by `hops`. Stepping past the end of the path makes the live simulation hop."""
        self._direction, marks = _STOPPED, self._marks
        if marks.playhead + hops > marks.steps:
            self.model.hop()
        else:
            self._scrub(marks.playhead + hops)

    def _go_to_time(self, ln_t: float) -> None:
        if self.path:
            self._scrub(self.path.step_at(math.exp(min(ln_t, math.log(2 * LAST_TIME)))))

    def _toggle_playback(self, direction: int) -> None:
        self._direction, marks = _STOPPED if direction == self._direction else direction, self._marks
        starts_over = self._direction == _FORWARDS and marks.playhead >= marks.last
        self._scrub(marks.first if starts_over else marks.playhead)

    def _play_on(self, seconds: float) -> None:
        """Advance the timeline's playback by `seconds`, stopping at the end of the range."""
        if self.path is None or self.model.inspection is None or self.model.inspection.moment is None:
            self._direction = _STOPPED
        if self._direction != _STOPPED:
            marks = self._marks
            steps, self._part_of_a_step = divmod(self._part_of_a_step + seconds * self.speed.value, 1)
            step = int(np.clip(marks.playhead + self._direction * steps, marks.first, marks.last))
            self._scrub(step)
            if step == (marks.last if self._direction == _FORWARDS else marks.first):
                self._direction = _STOPPED
        self.backward.setChecked(self._direction == _BACKWARDS)
        self.forward.setChecked(self._direction == _FORWARDS)

    # The other controls

    def _set_stays(self) -> None:
        """Apply the "Longest stays" check box and width to the inspection. Choosing a width turns the stays on."""
        if inspection := self.model.inspection:
            is_new_width = self.stay_width.value != (inspection.stay_width or _FIRST_STAY_WIDTH)
            width = self.stay_width.value if self.stays.isChecked() or is_new_width else None
            self.model.inspect(replace(inspection, stay_width=width))

    def _toggle_pin(self) -> None:
        if inspection := self.model.inspection:
            self.model.inspect(replace(inspection, pinned=None if inspection.pinned else inspection.walker))

    def zoom_to_hops(self) -> None:
        self.model.play(False)
        self.model.change_view(centre=None, span=_ZOOMED_TO_HOPS_SPAN, viewpoint="inside")

    # Showing it

    def _list_walkers(self, frame: Frame) -> None:
        chosen = frame.inspection.walker if frame.inspection else None
        pane = chosen.pane if chosen and chosen != self._listed_for else self.medium.currentIndex()
        pane, self._listed_for = int(np.clip(pane, 0, len(frame.media) - 1)), chosen
        self.medium.offer(_PANES, pane)
        self.medium.setVisible(len(frame.media) > 1)
        selected = chosen.number if chosen and chosen.pane == pane else None
        self.walkers.show_crowd(frame.snapshot.crowds[pane], selected, self.model.playing)

    def _enable_path_controls(self, enabled: bool) -> None:
        for controls in self._path_controls:
            controls.setEnabled(enabled)

    def _show_controls(self, frame: Frame) -> None:
        inspection, marks = self.model.inspection, self._marks
        self._enable_path_controls(frame.path is not None)
        self.timeline.show_marks(marks, self.model.theme)
        if (self.step.maximum(), self.step.value()) != (marks.steps, marks.playhead):
            with signals_blocked(self.step):
                self.step.setMaximum(marks.steps)
                self.step.setValue(marks.playhead)
        self.colouring.pick(frame.view.path)
        width = inspection.stay_width if inspection else None
        self.stays.setChecked(width is not None)
        widths = sorted({*_STAY_WIDTHS, width or _FIRST_STAY_WIDTH})
        self.stay_width.offer({sites: f"within {sites} sites" for sites in widths}, width or _FIRST_STAY_WIDTH)
        self.whole.setVisible(inspection is not None and inspection.has_range)
        self.pin.setChecked(inspection is not None and inspection.pinned is not None)

    def each_tick(self, seconds: float) -> None:
        """Advance playback, and update the list, controls and table.

        While the walkers move, the numbers change only as often as the page does. While paused, they change at once.
        """
        self._play_on(seconds)
        model, frame = self.model, self.model.frame()
        wanted = model.inspection, model.view.path, self.view.page, None if model.playing else model.running
        if frame is None or wanted == self._described:
            return
        self._described = wanted
        self._list_walkers(frame)
        self._show_controls(frame)
        if findings := frame.snapshot.findings:
            self.view.plots.mark_time(max(frame.time, _EARLIEST_PLOTTED_TIME))
            if self.view.page.table:
                self.view.show_table(walker_facts(findings, model.inspection))
