"""The bar along the bottom, the expert settings folded under it, and the buttons on the scene."""

import math
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from sierpinski.engine.charts.chart import power_of_ten
from sierpinski.engine.charts.diffusion import short_title
from sierpinski.engine.media.fractal import Fractal
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import CLUSTERS, GENERATORS, TITLES, dimension, free_lattice, preset
from sierpinski.engine.simulation.scene import FASTEST, MOST_WALKERS, SLOWEST
from sierpinski.engine.walk.settings import RULES
from sierpinski.gui.jobs import Errands
from sierpinski.gui.model import Model
from sierpinski.gui.scene.view import SceneView
from sierpinski.gui.widgets import Choice, Number, button, check, quietly, row, slider, spin

_PACE_NOTCHES = 60
_OWN, _EDIT, _OPEN = "own", "edit", "open"


class Controls(QWidget):
    edit_generator = Signal()
    open_picture = Signal()
    present = Signal()

    def __init__(self, model: Model, errands: Errands) -> None:
        super().__init__()
        self.setObjectName("bar")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._model, self._errands = model, errands
        self._wanted: Any = None
        self.play = button("Pause", "Play or pause (Space)", lambda: model.play(not model.playing))
        self.play.setMinimumWidth(62)
        self.hop = button("Step", "Pause, and make one hop (.)", model.hop)
        self.reset = button("Reset", "Start the walkers and the fit afresh (R)", model.reset)
        self.medium = Choice("What the walkers walk on", self._choose_medium)
        self.medium.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.medium.setMinimumContentsLength(13)
        self.level = Choice("Infinitely many levels, or a finite one that repeats", self._choose_level)
        self.level.setMinimumWidth(88)
        self.follow = button("Follow", "A few walkers, with trails (M)", lambda: self.watch("follow"), True)
        tip = "Thousands let go from one site. Click the medium to choose it (M)"
        self.release = button("Release", tip, lambda: self.watch("release"), True)
        self.pace = slider("From one hop at a time to full speed ([ and ])", _PACE_NOTCHES, self._set_pace)
        self.pace.setMaximumWidth(220)
        self.versus = check("Side by side", "Beside the free lattice, on one clock and one scale (V)", self.compare)
        self.more = button("More", "Walkers, seed, rule and other settings", self._unfold, True)
        talk = button("Present", "Give the tour, full screen (F5)", self.present.emit)
        talk.setObjectName("primary")

        self.walkers = spin("How many walkers are shown", 1, 1, lambda count: model.change(walkers=count))
        self.walkers.setMinimumWidth(72)
        self.seed = Number("The same seed gives the same walks", lambda seed: model.tune(seed=seed), width=60)
        rules = {rule: rule.capitalize() for rule in RULES}
        self.rule = Choice("Every draw moves, or attempts that may fail", lambda rule: model.tune(rule=rule), rules)
        self.horizon = Choice("The length of the ensemble's walks", lambda t: model.change(model.experiment.lasting(t)))
        self.holes = Number("The holes' conductivity. A fractal needs a finite level.", self._set_holes, width=56)
        self.p = Number("The share of sites that are kept", self._set_p, width=80)
        self.rival = Choice("The medium to show beside this one", self._choose_rival)
        self._p_row = row("p", self.p)
        margins = (10, 6, 10, 6)
        self.expert = row(
            *("Walkers", self.walkers, " Seed", self.seed, " Rule", self.rule, " Walks up to", self.horizon),
            *(" Hole σ", self.holes, self._p_row, " Beside", self.rival, None),
            margins=margins,
        )
        self.expert.hide()
        main = row(
            *(self.play, self.hop, self.reset, "", self.medium, self.level, "", self.follow, self.release),
            *(" Pace", self.pace, "", self.versus, None, self.more, talk),
            margins=margins,
        )
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(main)
        column.addWidget(self.expert)
        model.changed.connect(self._follow_model)
        self._follow_model()

    def _unfold(self) -> None:
        self.expert.setVisible(self.more.isChecked())

    def _make(self, make: Callable[[], Medium], then: Callable[[Medium], Any]) -> None:
        """Percolation takes a moment, so it is made in a thread. It is dropped if anything else is chosen first."""
        wanted = self._wanted = make, self._model.restarts

        def made(medium: Medium) -> None:
            if wanted == (self._wanted[0], self._model.restarts):
                then(medium)

        self._errands.run("making the medium", make, made)
        self._follow_model()

    def _choose_medium(self, name: str) -> None:
        if name in GENERATORS:
            self._model.use(preset(name))
        elif name in CLUSTERS:
            self._make(lambda: preset(name), self._model.use)
        else:
            self._follow_model()
            {_EDIT: self.edit_generator.emit, _OPEN: self.open_picture.emit, _OWN: lambda: None}[name]()

    def _choose_level(self, level: int | None) -> None:
        if isinstance(medium := self._model.experiment.medium, Fractal):
            self._model.use(medium.at_level(level))

    def _choose_rival(self, name: str | None) -> None:
        if name in TITLES:
            self._make(lambda: preset(name), lambda made: self._model.change(versus=made))
        elif name is None:
            self._model.change(versus=None)

    def _set_holes(self, sigma: float) -> None:
        self._model.use(self._model.experiment.medium.with_holes(sigma))

    def _set_p(self, p: float) -> None:
        medium = self._model.experiment.medium
        if "lattice_seed" in (recipe := getattr(medium, "recipe", None) or {}):
            self._make(lambda: preset(medium.name, None, medium.hole_sigma, p, recipe["lattice_seed"]), self._model.use)

    def _set_pace(self, notch: int) -> None:
        self._model.change(pace=min(FASTEST, SLOWEST * (FASTEST / SLOWEST) ** (notch / _PACE_NOTCHES)))

    def watch(self, mode: str) -> None:
        if mode != self._model.experiment.mode:
            self._model.look(centre=None, span=None)
        self._model.change(self._model.experiment.watching(mode))

    def compare(self, wanted: bool) -> None:
        self._model.change(versus=free_lattice(self._model.experiment.medium.dim) if wanted else None)

    def _follow_model(self) -> None:
        experiment, medium = self._model.experiment, self._model.experiment.medium
        self.play.setText("Pause" if self._model.playing else "Play")
        own = {} if medium.name in TITLES else {_OWN: short_title(getattr(medium, "family", medium.title))}
        extras = {_EDIT: "Draw a generator…", _OPEN: "Open a picture…"}
        self.medium.offer(TITLES | own | extras, _OWN if own else medium.name)
        self.medium.view().setMinimumWidth(190)
        level = getattr(medium, "level", None)
        levels = sorted({*range(1, 10), *([] if level is None else [level])})
        self.level.offer({None: "Infinite"} | {n: f"Level {n}" for n in levels}, level)
        self.level.setVisible(isinstance(medium, Fractal))
        self.follow.setChecked(experiment.mode == "follow")
        self.release.setChecked(experiment.mode == "release")
        self.versus.setChecked(experiment.versus is not None)
        with quietly(self.pace, self.walkers):
            self.pace.setValue(round(_PACE_NOTCHES * math.log(experiment.pace / SLOWEST, FASTEST / SLOWEST)))
            if (self.walkers.maximum(), self.walkers.value()) != (MOST_WALKERS[experiment.mode], experiment.walkers):
                self.walkers.setMaximum(MOST_WALKERS[experiment.mode])
                self.walkers.setSingleStep(1 if experiment.mode == "follow" else 1000)
                self.walkers.setValue(experiment.walkers)
        self.seed.display(experiment.settings.seed)
        self.rule.pick(experiment.settings.rule)
        horizon, usual = experiment.settings.horizon, {10**k: f"t = {power_of_ten(k)}" for k in range(2, 8)}
        self.horizon.offer(usual | {horizon: usual.get(horizon, f"t = {horizon:,}")}, horizon)
        self.holes.display(medium.hole_sigma)
        self._p_row.setVisible(medium.name in CLUSTERS)
        self.p.display((getattr(medium, "recipe", None) or {}).get("p", 0.0))
        rivals: dict[str | None, str] = {None: "Nothing"}
        rivals |= {name: title for name, title in TITLES.items() if dimension(name) == medium.dim}
        if experiment.versus:
            rivals.setdefault(experiment.versus.name, short_title(experiment.versus.title))
        self.rival.offer(rivals, experiment.versus.name if experiment.versus else None)


class SceneButtons(QWidget):
    """In the top right corner of the scene."""

    def __init__(self, scene: SceneView) -> None:
        super().__init__(scene)
        self._scene, model = scene, scene.model
        self.cut = slider("The height of the cutting plane", 100, lambda notch: model.look(cut=notch / 100))
        self.cut.setOrientation(Qt.Orientation.Vertical)
        self.cut.setFixedSize(22, 150)
        tip = "Cut the medium open, or see through it (C)"
        self.cutaway = button("Cut away", tip, lambda: model.look(cutaway=not model.view.cutaway), True)
        self.fit = button("Zoom to walkers", "Let the camera follow the walkers again (F)", scene.fit_walkers)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        for widget in (self.fit, self.cutaway):
            column.addWidget(widget)
        column.addWidget(self.cut, 0, Qt.AlignmentFlag.AlignRight)
        model.changed.connect(self._follow_model)
        scene.resized.connect(self._follow_model)
        self._follow_model()

    def _follow_model(self) -> None:
        view, solid = self._scene.model.view, self._scene.model.experiment.medium.dim == 3
        self.cutaway.setVisible(solid)
        self.cutaway.setChecked(view.cutaway)
        self.cut.setVisible(solid and view.cutaway)
        with quietly(self.cut):
            self.cut.setValue(round(100 * view.cut))
        self.move(self._scene.width() - self.sizeHint().width() - 10, 10)
