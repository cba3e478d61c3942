"""The row of extra settings that the More button reveals."""

from collections.abc import Callable
from functools import partial
from typing import cast

from PySide6.QtWidgets import (
    QWidget,
)

from sierpinski.engine.charts.chart import short_title
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import TITLES, dimension, preset
from sierpinski.engine.notation import power_of_ten
from sierpinski.engine.simulation.scene import MOST_WALKERS
from sierpinski.gui.background.tasks import TaskRunner
from sierpinski.gui.state.model import Model
from sierpinski.gui.widgets.inputs import (
    Choice,
    NumberField,
    signals_blocked,
    spin_box,
)
from sierpinski.gui.widgets.layout import STRETCH, row, tight_column

ROW_MARGINS = (10, 6, 10, 6)
_RIVAL_CHARACTERS = 12
_HORIZONS = {10**power: f"t = {power_of_ten(power)}" for power in range(2, 8)}
_RULES = {"residence": "Residence", "attempt": "Attempt"}
_RULE_TIP = (
    "Under the residence rule, a walker waits, for longer beside a hole, and then hops to an open neighbour. Under the "
    "attempt rule, it tries hops at a steady rate, and one into a hole fails. Both give the same d_w."
)
_WALKERS_A_CLICK = {"follow": 1, "release": 1000, "ensemble": 1000}


class MoreSettings(QWidget):
    """Controls for the number of walkers, the seed, the rule, the walk length, the holes and the second medium."""

    def __init__(self, model: Model, tasks: TaskRunner) -> None:
        super().__init__()
        self._model, self._tasks = model, tasks
        self.walkers = spin_box("How many walkers are shown", 1, 1, lambda n: model.change_experiment(walkers=n))
        self.walkers.setMinimumWidth(72)
        self.seed = NumberField("The same seed gives the same walks", self._set_seed, width=60)
        self.rule = Choice(_RULE_TIP, lambda rule: model.change_settings(rule=rule), _RULES)
        self.horizon: Choice[int] = Choice(
            "The duration of each walk in the ensemble that is fitted", self._set_horizon
        )
        self.holes = NumberField(
            "The holes' conductivity σ. On a fractal, it needs a finite level.", self._set_holes, width=56
        )
        self.p = NumberField("The occupation probability: the fraction of sites that are kept", self._set_p, width=80)
        self.rival: Choice[str | None] = Choice("The medium to show beside this one", self._choose_rival)
        self.rival.set_width_in_characters(_RIVAL_CHARACTERS)
        self._p_row = row("p", self.p)
        walk = "Walkers", self.walkers, " Seed", self.seed, " Rule", self.rule, " Walks up to", self.horizon
        media = " Hole σ", self.holes, self._p_row, " Beside", self.rival
        tight_column(self).addWidget(row(*walk, *media, STRETCH, margins=ROW_MARGINS))
        model.changed.connect(self._follow_model)
        self._follow_model()

    def _set_seed(self, seed: float) -> None:
        self._model.change_settings(seed=seed)

    def _set_horizon(self, horizon: int) -> None:
        self._model.set_experiment(self._model.experiment.with_horizon(horizon))

    def _set_holes(self, sigma: float) -> None:
        self._model.set_medium(self._model.experiment.medium.with_holes(sigma))

    def _make_medium(self, make: Callable[[], Medium], then: Callable[[Medium], object]) -> None:
        """Make a medium in a thread, and pass it to `then`. Meanwhile the controls still show the running one."""
        self._model.wait_for(self._tasks.run(self, "making the medium", make, then))
        self._follow_model()

    def _set_p(self, p: float) -> None:
        medium = self._model.experiment.medium
        if "p" in medium.recipe:
            make = partial(preset, medium.name, hole_sigma=medium.hole_sigma, p=p, seed=medium.recipe["lattice_seed"])
            self._make_medium(make, self._model.set_medium)

    def _choose_rival(self, name: str | None) -> None:
        if name is None:
            self._model.change_experiment(versus=None)
        elif name in TITLES:
            self._make_medium(partial(preset, name), lambda made: self._model.change_experiment(versus=made))

    def _follow_model(self) -> None:
        experiment = self._model.experiment
        settings, medium, versus = experiment.settings, experiment.medium, experiment.versus
        most_walkers = MOST_WALKERS[experiment.mode]
        if (self.walkers.maximum(), self.walkers.value()) != (most_walkers, experiment.walkers):
            with signals_blocked(self.walkers):
                self.walkers.setMaximum(most_walkers)
                self.walkers.setSingleStep(_WALKERS_A_CLICK[experiment.mode])
                self.walkers.setValue(experiment.walkers)
        self.seed.set_value(settings.seed)
        self.rule.pick(settings.rule)
        horizons = dict(_HORIZONS)
        horizons.setdefault(settings.horizon, f"t = {settings.horizon:,}")
        self.horizon.offer(horizons, settings.horizon)
        self.holes.set_value(medium.hole_sigma)
        self._p_row.setVisible("p" in medium.recipe)
        self.p.set_value(cast(float, medium.recipe.get("p", 0.0)))
        rivals: dict[str | None, str] = {None: "Nothing"}
        rivals |= {name: title for name, title in TITLES.items() if dimension(name) == medium.dim}
        if versus:
            rivals.setdefault(versus.name, short_title(versus.title))
        self.rival.offer(rivals, versus.name if versus else None)
