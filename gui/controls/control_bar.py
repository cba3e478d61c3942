"""The bar along the bottom of the window."""

import math
from dataclasses import replace
from enum import Enum
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QWidget,
)

from sierpinski.engine.charts.chart import short_title
from sierpinski.engine.media.presets import CLUSTERS, TITLES, preset
from sierpinski.engine.simulation.scene import FASTEST, SLOWEST
from sierpinski.gui.background.tasks import TaskRunner
from sierpinski.gui.controls.more_settings import ROW_MARGINS, MoreSettings
from sierpinski.gui.state.model import Model
from sierpinski.gui.widgets.inputs import (
    Choice,
    NumberField,
    button,
    check_box,
    set_tip,
    signals_blocked,
    slider,
)
from sierpinski.gui.widgets.layout import GAP, STRETCH, fill, joined, row, tight_column

_PACE_NOTCHES = 60  # slider positions, evenly spaced in log(pace)
_NOTCHES_A_KEY = 3
_PACE_PIXELS = 54
_LISTED_LEVELS = range(1, 10)
_MEDIUM_CHARACTERS = 12
_WIDEST_TOUR_NAME = 100  # pixels


class _NotAPreset(Enum):
    """The entries in the drop-down list of media that are not presets."""

    IN_USE = "the user's own medium, which is running"
    DRAW = "Draw a generator…"
    OPEN = "Open a picture…"


class ControlBar(QWidget):
    """The bar of controls for playback, the medium, the mode and the pace."""

    generator_requested = Signal()
    picture_requested = Signal()
    talk_requested = Signal()

    def __init__(self, model: Model, tasks: TaskRunner) -> None:
        super().__init__()
        self.setObjectName("bar")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._model, self._tasks = model, tasks
        self.play = button("Pause", "Play or pause (Space)", lambda: model.play(not model.playing))
        self.hop = button("Step", "Pause, and make one hop (.)", model.hop)
        self.reset = button("Reset", "Restart the walkers and the fit (R)", model.reset)
        self.medium: Choice[str | _NotAPreset] = Choice("The medium that the walkers move in", self._choose_medium)
        self.level: Choice[int | None] = Choice(
            "The fractal's level: infinite, or finite and tiled periodically", self._set_level
        )
        tip = "Follow a few walkers and their trails (M)"
        self.follow = button("Follow", tip, lambda: model.set_mode("follow"), checkable=True)
        tip = "Release thousands of walkers from one site. Click the medium to choose the site (M)"
        self.release = button("Release", tip, lambda: model.set_mode("release"), checkable=True)
        tip = "Start thousands of walkers all over the medium, and watch their own ⟨R²⟩ being measured and fitted (M)"
        self.ensemble = button("Ensemble", tip, lambda: model.set_mode("ensemble"), checkable=True)
        self.pace = slider("The pace, from single hops to full speed ([ and ])", _PACE_NOTCHES, self._set_pace)
        tip = "The pace: simulated time per second. A free walker makes 4 hops per unit of time, or 6 in 3D."
        tip += " In Release and Ensemble, time speeds up as it passes, in proportion to the pace."
        self.pace_number = NumberField(
            tip, lambda pace: model.set_experiment(replace(model.experiment, pace=pace)), width=_PACE_PIXELS
        )
        tip = "Compare with the free lattice, at the same time and on the same scale (V)"
        self.versus = check_box("Side by side", tip, model.compare_with_free_lattice)
        self.more = button("More", "Walkers, seed, rule and other settings", self._fold_or_unfold, checkable=True)
        self.present = button("", "", self.talk_requested.emit)
        self.present.setObjectName("primary")
        self.name_the_tour("")
        self.settings = MoreSettings(model, tasks)
        self.settings.hide()
        self._lay_out()
        model.changed.connect(self._follow_model)
        self._follow_model()

    def _lay_out(self) -> None:
        self.play.setMinimumWidth(54)  # wide enough for both "Play" and "Pause"
        self.medium.set_width_in_characters(_MEDIUM_CHARACTERS)
        self.medium.view().setMinimumWidth(190)
        self.level.setMinimumWidth(82)
        self.pace.setMinimumWidth(28)
        self.pace.setMaximumWidth(220)
        playback = self.play, self.hop, self.reset
        medium = GAP, self.medium, self.level
        walkers = (
            GAP,
            joined(self.follow, self.release, self.ensemble),
            " Pace",
            self.pace,
            self.pace_number,
            self.versus,
        )
        main_row = row(*playback, *medium, *walkers, STRETCH, self.more, self.present, margins=ROW_MARGINS)
        fill(tight_column(self), main_row, self.settings)

    def name_the_tour(self, name: str, resumes_at: int | None = None) -> None:
        """Show on the Present button the tour's name, or the scene that it goes back to. The standard tour has none."""
        short = self.present.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, _WIDEST_TOUR_NAME)
        text, tip = f"Present “{short.replace('&', '&&')}”" if name else "Present", "Give"
        if resumes_at is not None:
            text, tip = "Resume", f"Go back to scene {resumes_at + 1} of"
        self.present.setText(text)
        set_tip(self.present, f"{tip} {name or 'the standard tour'}, full screen (F5 or Ctrl+Return)")

    def _fold_or_unfold(self) -> None:
        self.settings.setVisible(self.more.isChecked())

    def _choose_medium(self, entry: str | _NotAPreset) -> None:
        if entry is _NotAPreset.DRAW:
            self.generator_requested.emit()
        elif entry is _NotAPreset.OPEN:
            self.picture_requested.emit()
        elif isinstance(entry, str) and entry in CLUSTERS:  # percolation clusters take a moment to generate
            task = self._tasks.run(self, "making the medium", partial(preset, entry), self._model.set_medium)
            self._model.wait_for(task)
        elif isinstance(entry, str):
            self._model.set_medium(preset(entry))
        self._follow_model()  # the list goes on showing what is running, until that changes

    def _set_level(self, level: int | None) -> None:
        medium = self._model.experiment.medium
        if medium.deepest:
            self._model.set_medium(medium.at_level(level))

    def _set_pace(self, notch: int) -> None:
        pace = SLOWEST * (FASTEST / SLOWEST) ** (notch / _PACE_NOTCHES)
        self._model.change_experiment(pace=float(f"{pace:.2g}"))

    def slower(self) -> None:
        self.pace.setValue(self.pace.value() - _NOTCHES_A_KEY)

    def faster(self) -> None:
        self.pace.setValue(self.pace.value() + _NOTCHES_A_KEY)

    def _show_medium(self) -> None:
        medium = self._model.experiment.medium
        entries: dict[str | _NotAPreset, str] = {name: title for name, title in TITLES.items()}
        if medium.name not in TITLES:
            entries[_NotAPreset.IN_USE] = short_title(medium.family)
        entries |= {entry: entry.value for entry in (_NotAPreset.DRAW, _NotAPreset.OPEN)}
        self.medium.offer(entries, medium.name if medium.name in TITLES else _NotAPreset.IN_USE)
        finite_levels = set(_LISTED_LEVELS) if medium.level is None else {*_LISTED_LEVELS, medium.level}
        levels: dict[int | None, str] = {None: "Infinite"}
        levels |= {level: f"Level {level}" for level in sorted(finite_levels)}
        self.level.offer(levels, medium.level)
        self.level.setVisible(medium.deepest > 0)

    def _follow_model(self) -> None:
        experiment = self._model.experiment
        self.play.setText("Pause" if self._model.playing else "Play")
        self._show_medium()
        self.follow.setChecked(experiment.mode == "follow")
        self.release.setChecked(experiment.mode == "release")
        self.ensemble.setChecked(experiment.mode == "ensemble")
        self.versus.setChecked(experiment.versus is not None)
        self.pace_number.set_value(experiment.pace)
        with signals_blocked(self.pace):
            self.pace.setValue(round(_PACE_NOTCHES * math.log(experiment.pace / SLOWEST, FASTEST / SLOWEST)))
