"""One walker: its numbers, its own R²(t), and a timeline through its whole path."""

import math
from typing import Any

import numpy as np
from PySide6.QtCore import Qt

from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.diffusion import walker_chart
from sierpinski.engine.simulation.trajectory import Trajectory, hop_odds
from sierpinski.gui.model import Model
from sierpinski.gui.panels.panel import Panel
from sierpinski.gui.panels.roster import Roster
from sierpinski.gui.widgets import Choice, button, check, label, quietly, row, slider, spin

HOP_SPAN = 11.0


class InspectPanel(Panel):
    key, title, tip = "inspect", "Inspect", "Follow one walker through its whole path"

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.direction, self._owed = 0, 0.0  # of playback, and the part of a step not yet played
        self._told: Any = None
        self.roster, self.facts = Roster(), label(wrap=True)
        self.roster.chosen.connect(model.select)
        self.roster.setFixedSize(180, 150)
        self.facts.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.plots.plots[0].clicked.connect(self._go_to_time)
        self.plots.setToolTip("<p>Click to go to that moment.</p>")
        self.timeline = slider("The walker's whole path", 0, self.scrub)
        self.step = spin("Go to a step", 0, 0, self.scrub)
        self.step.setMinimumWidth(96)
        speeds = {n: f"{n:,} hops/s" for n in (2, 10, 100, 1000, 10_000, 100_000, 1_000_000)}
        self.speed = Choice("The speed of playback", lambda _: None, speeds)
        self.speed.pick(100)
        self.backward = button("◀", "Play backwards", lambda: self._play(-1), checkable=True)
        self.forward = button("▶", "Play forwards", lambda: self._play(1), checkable=True)
        earlier = button("−1", "One hop back (,)", lambda: self.nudge(-1))
        later = button("+1", "One hop on (.)", lambda: self.nudge(1))
        live = button("Live", "Go back to the present, and walk on", lambda: model.play(True))
        looks = {"time": "Colour by time", "residence": "By residence", "heat": "Heat map of visits"}
        self.look = Choice("How the path is drawn", lambda look: model.look(path=look), looks)
        self.follow = check("Camera follows", "Keep this walker in the middle", self._set_follow)
        close = button("Zoom to hops", "Show the open neighbours, and the chance of each", self.zoom_to_hops)
        self.texts = [self.facts]
        self.controls = [
            row(self.timeline, self.step),
            row(self.backward, earlier, later, self.forward, self.speed, None, live),
            row(self.look, self.follow, None, close),
            self.roster,
        ]
        for widget in (row(self.roster, self.facts), self.plots, *self.controls[:3]):
            self.column.addWidget(widget, widget is self.plots)

    @property
    def path(self) -> Trajectory | None:
        return self.model.snapshot.trajectory if self.model.snapshot and not self.model.waiting else None

    def _now(self) -> int:
        step = self.model.step
        return step if step is not None else self.path.steps if self.path else 0

    def scrub(self, step: int) -> None:
        if self.path:
            self.model.scrub(int(np.clip(step, 0, self.path.steps)))

    def nudge(self, by: int) -> None:
        """Past the end of the path, a hop on is a live one."""
        self.direction = 0
        if by > 0 and (not self.path or self._now() >= self.path.steps):
            self.model.hop()
        else:
            self.scrub(self._now() + by)

    def _go_to_time(self, ln_t: float) -> None:
        if self.path:
            self.scrub(self.path.step_at(math.exp(min(ln_t, 30))))

    def _play(self, direction: int) -> None:
        self.direction = 0 if direction == self.direction else direction
        at_end = self.path and self.direction > 0 and self._now() >= self.path.steps
        self.scrub(0 if at_end else self._now())

    def _set_follow(self, follows: bool) -> None:
        reach = float(np.ptp(self.path.bounds(), axis=0).max()) if self.path else 0.0
        self.model.look(centre=None, span=(self.model.view.span or max(40.0, reach / 2)) if follows else None)

    def zoom_to_hops(self) -> None:
        self.model.play(False)
        self.model.look(centre=None, span=HOP_SPAN)

    def depends_on(self, run: Run) -> Any:
        snapshot = self.model.snapshot
        return (run, snapshot and (snapshot.time, snapshot.number), self.path and (self.path.walker, self.path.steps))

    def refresh(self, run: Run, result: Any) -> None:
        assert self.model.snapshot
        self.roster.show_crowd(self.model.snapshot.crowds[0], self.model.selected)
        self.plots.show_charts([walker_chart(self.path, run)])
        self._told = None

    def _describe(self, path: Trajectory, step: int) -> None:
        moment = path.at([step])
        shift, t = moment.shift[0], moment.t[0]
        chances, residence = hop_odds(path.medium, path.origin + shift)
        rows = {
            "step": f"{step:,} of {path.steps:,}",
            "time": f"{t:,.2f}",
            "position": ", ".join(f"{x:,}" if abs(x) < 1000 else str(x) for x in shift),
            "distance": f"{np.linalg.norm(shift):,.1f}",
            "distinct sites": f"{moment.distinct[0]:,}",
            "open sides": f"{np.count_nonzero(chances)} of {len(chances)}",
            "residence": f"{residence:.3g}" if chances.any() else "for ever",
        }
        muted = self.model.theme.hex["muted"]
        cells = "".join(
            f'<tr><td style="color: {muted}">{k}&nbsp;&nbsp;</td><td>{v}</td></tr>' for k, v in rows.items()
        )
        self.facts.setText(f'<b>Walker {path.walker}</b><table style="white-space: pre">{cells}</table>')
        self.plots.plots[0].set_cursor(math.log(max(t, 0.1)))

    def each_tick(self, seconds: float) -> None:
        path, model = self.path, self.model
        if not path or model.step is None:
            self.direction = 0
        if path and self.direction:
            whole, self._owed = divmod(self._owed + seconds * self.speed.value, 1)
            self.scrub(self._now() + self.direction * int(whole))
            self.direction *= self._now() != (path.steps if self.direction > 0 else 0)
        self.backward.setChecked(self.direction < 0)
        self.forward.setChecked(self.direction > 0)
        self.follow.setChecked(model.view.centre is None and model.view.span is not None)
        if self._told == (told := (path and path.walker, model.step, model.view.path)):
            return
        self._told = told
        self.look.pick(model.view.path)
        for control in self.controls[:3]:
            control.setEnabled(path is not None)
        if not path:
            self.facts.setText("Click a walker in the scene, or choose one from the list.")
            return
        with quietly(self.timeline, self.step):
            for control in (self.timeline, self.step):
                if control.maximum() != path.steps or control.value() != self._now():
                    control.setMaximum(path.steps)
                    control.setValue(self._now())
            self.timeline.setPageStep(max(1, path.steps // 20))
        self._describe(path, self._now())
