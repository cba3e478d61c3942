"""One walker: its numbers, its own R²(t), and a timeline through its whole path."""

import math

import numpy as np
from PySide6.QtCore import QSize, Qt

from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.diffusion import walker_chart
from sierpinski.engine.simulation.scene import LAST_TIME
from sierpinski.engine.simulation.trajectory import Trajectory, hop_odds
from sierpinski.gui.state.model import Model
from sierpinski.gui.tabs.base import Tab
from sierpinski.gui.widgets.inputs import (
    Choice,
    button,
    check_box,
    set_tip,
    signals_blocked,
    slider,
    spin_box,
)
from sierpinski.gui.widgets.layout import STRETCH, fill, label, row
from sierpinski.gui.widgets.walker_list import WalkerList

HOP_SPAN = 11.0  # sites across the view, when zoomed to hops
_SMALLEST_FOLLOWING_SPAN = 40.0
_BACKWARDS, _STOPPED, _FORWARDS = -1, 0, 1
_SPEEDS = {speed: f"{speed:,} hops/s" for speed in (2, 10, 100, 1000, 10_000, 100_000, 1_000_000)}
_FIRST_SPEED = 100
_COLOURINGS = {"time": "Colour by time", "residence": "By residence", "heat": "Heat map of visits"}
_LIST_SIZE = QSize(180, 150)
_STEP_FIELD_PIXELS = 96
_PAGES_TO_A_TIMELINE = 20
_EARLIEST_PLOTTED_TIME = 0.1


def _facts(path: Trajectory, step: int) -> dict[str, str]:
    moment = path.at([step])
    shift = moment.shift[0]
    chances, residence = hop_odds(path.medium, path.origin + shift)
    return {
        "step": f"{step:,} of {path.steps:,}",
        "time": f"{moment.t[0]:,.2f}",
        "position": ", ".join(map(str, shift)),
        "distance": f"{np.linalg.norm(shift):,.1f}",
        "distinct sites": f"{moment.distinct[0]:,}",
        "open sides": f"{np.count_nonzero(chances)} of {len(chances)}",
        "residence": f"{residence:.3g}" if chances.any() else "for ever",
    }


class InspectTab(Tab):
    title = "Inspect"
    tip = "Follow one walker through its whole path"

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._direction = _STOPPED  # of playback along the timeline
        self._part_of_a_step = 0.0  # that playback has passed, and not yet shown
        self._described: object = None  # what the facts and the timeline were last filled for
        self.walkers = WalkerList()
        self.walkers.chosen.connect(model.select)
        self.walkers.setFixedSize(_LIST_SIZE)
        self.facts = label(wrap=True)
        self.facts.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.plots.plots[0].clicked.connect(self._go_to_time)
        set_tip(self.plots, "Click to go to that moment.")

        self.timeline = slider("The walker's whole path", 0, self._scrub)
        self.step = spin_box("Go to a step", 0, 0, self._scrub)
        self.step.setMinimumWidth(_STEP_FIELD_PIXELS)
        self.speed = Choice("The speed of playback", options=_SPEEDS)
        self.speed.pick(_FIRST_SPEED)
        self.backward = button("◀", "Play backwards", lambda: self._toggle_playback(_BACKWARDS), checkable=True)
        self.forward = button("▶", "Play forwards", lambda: self._toggle_playback(_FORWARDS), checkable=True)
        earlier = button("−1", "One hop back (,)", lambda: self.nudge(-1))
        later = button("+1", "One hop on (.)", lambda: self.nudge(1))
        live = button("Live", "Go back to the present, and walk on", lambda: model.play(True))
        self.colouring = Choice("How the path is drawn", lambda way: model.change_view(path=way), _COLOURINGS)
        self.follow = check_box("Camera follows", "Keep this walker in the middle", self._set_following)
        zoom = button("Zoom to hops", "Show the open neighbours, and the chance of each", self.zoom_to_hops)
        self._path_controls = [
            row(self.timeline, self.step),
            row(self.backward, earlier, later, self.forward, self.speed, STRETCH, live),
            row(self.colouring, self.follow, STRETCH, zoom),
        ]
        self.scaled_labels = [self.facts]
        self.hidden_in_talks = [*self._path_controls, self.walkers]
        fill(self.column, row(self.walkers, self.facts), self.plots, *self._path_controls, growing=self.plots)

    @property
    def path(self) -> Trajectory | None:
        running = self.model.running
        return running.trajectory if running and not self.model.starting else None

    @property
    def _shown_step(self) -> int:
        if self.model.timeline_step is not None:
            return self.model.timeline_step
        return self.path.steps if self.path else 0

    @property
    def _at_the_end(self) -> bool:
        return self.path is None or self._shown_step >= self.path.steps

    # Moving along the timeline

    def _scrub(self, step: int) -> None:
        if self.path:
            self.model.scrub(int(np.clip(step, 0, self.path.steps)))

    def nudge(self, hops: int) -> None:
        """Past the end of the path, a hop on is a live one."""
        self._direction = _STOPPED
        if hops > 0 and self._at_the_end:
            self.model.hop()
        else:
            self._scrub(self._shown_step + hops)

    def _go_to_time(self, ln_t: float) -> None:
        if self.path:
            self._scrub(self.path.step_at(math.exp(min(ln_t, math.log(2 * LAST_TIME)))))

    def _toggle_playback(self, direction: int) -> None:
        self._direction = _STOPPED if direction == self._direction else direction
        starts_over = self._direction == _FORWARDS and self._at_the_end
        self._scrub(0 if starts_over else self._shown_step)

    def _play_on(self, seconds: float) -> None:
        if self.path is None or self.model.timeline_step is None:
            self._direction = _STOPPED
        if self._direction != _STOPPED:
            steps, self._part_of_a_step = divmod(self._part_of_a_step + seconds * self.speed.value, 1)
            self._scrub(self._shown_step + self._direction * int(steps))
            has_arrived = self._at_the_end if self._direction == _FORWARDS else self._shown_step == 0
            if has_arrived:
                self._direction = _STOPPED
        self.backward.setChecked(self._direction == _BACKWARDS)
        self.forward.setChecked(self._direction == _FORWARDS)

    # The camera

    def _set_following(self, follows: bool) -> None:
        """A fixed span with no fixed centre keeps the inspected walker in the middle."""
        reach = float(np.ptp(self.path.bounds(), axis=0).max()) if self.path else 0.0
        span = self.model.view.span or max(_SMALLEST_FOLLOWING_SPAN, reach / 2)
        self.model.change_view(centre=None, span=span if follows else None)

    def zoom_to_hops(self) -> None:
        self.model.play(False)
        self.model.change_view(centre=None, span=HOP_SPAN, viewpoint="inside")

    # Showing it

    def depends_on(self, run: Run) -> object:
        running, path = self.model.running, self.path
        assert running  # tabs wait for it
        return run, running.time, running.number, path and (path.walker, path.steps)

    def refresh(self, run: Run) -> None:
        assert self.model.running
        self.walkers.show_crowd(self.model.running.crowds[0], self.model.selected)
        self.plots.show_charts([walker_chart(self.path, run)])
        self._described = None

    def _describe(self, path: Trajectory, step: int) -> None:
        with signals_blocked(self.timeline, self.step):
            for control in (self.timeline, self.step):
                if (control.maximum(), control.value()) != (path.steps, step):
                    control.setMaximum(path.steps)
                    control.setValue(step)
            self.timeline.setPageStep(max(1, path.steps // _PAGES_TO_A_TIMELINE))
        muted = self.model.theme.hex("muted")
        rows = "".join(
            f'<tr><td style="color: {muted}">{name}&nbsp;&nbsp;</td><td>{value}</td></tr>'
            for name, value in _facts(path, step).items()
        )
        self.facts.setText(f'<b>Walker {path.walker}</b><table style="white-space: pre">{rows}</table>')
        self.plots.set_cursor(math.log(max(path.at([step]).t[0], _EARLIEST_PLOTTED_TIME)))

    def each_tick(self, seconds: float) -> None:
        self._play_on(seconds)
        path, view = self.path, self.model.view
        self.follow.setChecked(view.centre is None and view.span is not None)
        wanted = path and path.walker, self.model.timeline_step, view.path
        if wanted == self._described:
            return
        self._described = wanted
        self.colouring.pick(view.path)
        for controls in self._path_controls:
            controls.setEnabled(path is not None)
        if path:
            self._describe(path, self._shown_step)
        else:
            self.facts.setText("Click a walker in the scene, or choose one from the list.")
