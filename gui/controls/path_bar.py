"""The bar below the scene while a walker is inspected: a timeline through its path, playback, and the range."""

import math
import time
from dataclasses import replace

import numpy as np
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from sierpinski.engine.errors import InputError
from sierpinski.engine.notation import plain_number
from sierpinski.engine.simulation.trajectory import Trajectory
from sierpinski.gui.state.model import Model
from sierpinski.gui.widgets.inputs import Choice, NumberField, button, signals_blocked, spin_box
from sierpinski.gui.widgets.layout import STRETCH, fill, row, tight_column
from sierpinski.gui.widgets.timeline import Marks, Timeline

_BACKWARDS, _STOPPED, _FORWARDS = -1, 0, 1
_SPEEDS = {speed: f"{plain_number(speed)} hops/s" for speed in (2, 10, 100, 1000, 10_000)}
_SPEEDS |= {100_000: "10⁵ hops/s", 1_000_000: "10⁶ hops/s"}
_FIRST_SPEED = 100
_STEP_FIELD_PIXELS, _TIME_FIELD_PIXELS = 124, 68
_WIDTH_FOR_EVERY_CONTROL = 560  # pixels
_MARGINS = (8, 2, 8, 4)
_LIVE_SECONDS = 0.2  # between updates while the walkers move. Its numbers could not be read if they changed faster.


class PathBar(QWidget):
    """The controls with which the user replays and scrubs the inspected path, and chooses a range of it."""

    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model = model
        self._direction = _STOPPED  # of playback along the timeline
        self._part_of_a_step = 0.0  # the fraction of a step that playback has passed, and not yet shown
        self._next_live_update = 0.0
        fill(tight_column(self), self._timeline_row(), self._range_row())
        self.setContentsMargins(*_MARGINS)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)  # it never widens the window
        model.ticked.connect(self._tick)
        model.changed.connect(self._follow_model)
        self._follow_model()

    def _timeline_row(self) -> QWidget:
        self.timeline = Timeline(self._model.theme)
        self.timeline.scrubbed.connect(self.scrub)
        self.timeline.range_moved.connect(self._set_range_of_steps)
        self.timeline.stay_chosen.connect(self._model.show_stay)
        self.backward = button("◀", "Play backwards", lambda: self._toggle_playback(_BACKWARDS), checkable=True)
        self.forward = button("▶", "Play forwards", lambda: self._toggle_playback(_FORWARDS), checkable=True)
        earlier = button("−1", "One hop back (,)", lambda: self.nudge(-1))
        later = button("+1", "One hop forward (.)", lambda: self.nudge(1))
        self.live = button("Live", "Return to the latest moment, and continue the walk", lambda: self._model.play(True))
        return row(self.backward, earlier, later, self.forward, self.timeline, self.live)

    def _range_row(self) -> QWidget:
        self.speed = Choice("The speed of playback", options=_SPEEDS)
        self.speed.pick(_FIRST_SPEED)
        self.step = spin_box("Go to a step", 0, 0, self.scrub)
        self.step.setPrefix("step ")
        self.step.setFixedWidth(_STEP_FIELD_PIXELS)
        self.start = NumberField("The time at which the range starts", self._type_start, width=_TIME_FIELD_PIXELS)
        tip = "The time at which the range ends. The walkers walk on to one that they have not yet reached."
        self.end = NumberField(tip, self._type_end, width=_TIME_FIELD_PIXELS)
        self.whole = button("Whole path", "Leave the range or the stay, and show the whole path", self._show_it_all)
        return row(self.speed, self.step, STRETCH, "t =", self.start, "to", self.end, self.whole)

    @property
    def path(self) -> Trajectory | None:
        """The inspected walker's whole path, or None if no walker is inspected or the scene is starting."""
        running = self._model.running
        return running.findings.path if running and running.findings and not self._model.starting else None

    @property
    def _marks(self) -> Marks:
        frame = self._model.frame()
        if frame is None or frame.snapshot.findings is None or frame.inspection is None or frame.path is None:
            return Marks()
        findings = frame.snapshot.findings
        shown = frame.inspection.in_range(findings.path)
        focus = (frame.stay.first, frame.stay.last) if frame.stay else (shown.first, shown.steps)
        stays = [stay.last for stay in findings.stays]
        return Marks(findings.path.steps, frame.path.steps, shown.first, shown.steps, stays, focus)

    # The range

    def _set_range(self, start: float, end: float | None) -> None:
        if self._model.inspection:
            self._model.inspect(self._model.inspection.with_range(start, end))

    def _set_range_of_steps(self, first: int, last: int) -> None:
        if self.path:
            self._set_range(self.path.time_of(first), None if last >= self.path.steps else self.path.time_of(last))

    def _type_start(self, start: float) -> None:
        now, inspection = self._model.inputs().snapshot.time, self._model.inspection
        end = inspection.end if inspection else None
        if not 0 <= start < now:
            raise InputError(f"the range must start from t = 0 to {plain_number(now)}, which the walkers have reached")
        self._set_range(start, end if end is not None and start < end else None)

    def _type_end(self, end: float) -> None:
        start = self._model.inspection.start if self._model.inspection else 0.0
        if end > self._model.inputs().snapshot.time:
            self._model.walk_on_to(end)
        elif end > start:
            self._set_range(start, end)
        else:
            raise InputError(f"the range must end after its start, which is t = {plain_number(start)}")

    def _show_it_all(self) -> None:
        """Leave the stay for the range that it was found in, or else leave the range."""
        inspection = self._model.inspection
        if inspection and inspection.stay:
            self._model.inspect(replace(inspection, stay=None, moment=inspection.end))
        else:
            self._set_range(0, None)

    # Moving along the timeline

    def scrub(self, step: int) -> None:
        if self.path:
            self._model.rewind_to(self.path.time_of(step))

    def nudge(self, hops: int) -> None:
        """Move the playhead by `hops`. Stepping past the end of the path makes the live simulation hop."""
        self._direction, marks = _STOPPED, self._marks
        if marks.playhead + hops > marks.steps:
            self._model.hop()
        else:
            self.scrub(marks.playhead + hops)

    def _toggle_playback(self, direction: int) -> None:
        self._direction, marks = _STOPPED if direction == self._direction else direction, self._marks
        first, last = marks.focus
        starts_over = self._direction == _FORWARDS and marks.playhead >= last
        self.scrub(first if starts_over else marks.playhead)

    def _play_on(self, seconds: float) -> None:
        """Advance the timeline's playback by `seconds`, stopping at the end of the range or the stay."""
        if self.path is None or self._model.inspection is None or self._model.inspection.moment is None:
            self._direction = _STOPPED
        if self._direction != _STOPPED:
            marks = self._marks
            first, last = marks.focus
            steps, self._part_of_a_step = divmod(self._part_of_a_step + seconds * self.speed.value, 1)
            step = int(np.clip(marks.playhead + self._direction * steps, first, last))
            self.scrub(step)
            if step == (last if self._direction == _FORWARDS else first):
                self._direction = _STOPPED
        self.backward.setChecked(self._direction == _BACKWARDS)
        self.forward.setChecked(self._direction == _FORWARDS)

    # Showing it

    def resizeEvent(self, _: QResizeEvent) -> None:
        for control in (self.speed, self.step):
            control.setVisible(self.width() >= _WIDTH_FOR_EVERY_CONTROL)

    def _follow_model(self) -> None:
        inspection = self._model.inspection
        self.setVisible(inspection is not None and self._model.venue.has_controls)
        self.whole.setEnabled(inspection is not None and (inspection.has_range or inspection.stay is not None))
        self._next_live_update = 0.0

    def _tick(self, seconds: float, _: bool) -> None:
        self._play_on(seconds)
        model, inspection = self._model, self._model.inspection
        is_due = not model.playing or time.perf_counter() >= self._next_live_update
        if not (self.isVisible() and is_due and inspection and model.running):
            return
        self._next_live_update, marks = time.perf_counter() + _LIVE_SECONDS, self._marks
        self.timeline.show_marks(marks, model.theme)
        if (self.step.maximum(), self.step.value()) != (marks.steps, marks.playhead):
            with signals_blocked(self.step):
                self.step.setMaximum(marks.steps)
                self.step.setValue(marks.playhead)
        end = model.running.time if inspection.end is None else inspection.end
        for field, value in ((self.start, inspection.start), (self.end, end)):
            if not field.hasFocus():
                field.set_value(math.floor(10 * value) / 10)
