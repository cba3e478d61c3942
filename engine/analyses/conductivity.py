"""The Conductivity page: σ against size for a medium that has levels, and otherwise σ along each axis."""

from dataclasses import dataclass, replace
from typing import Annotated

from sierpinski.engine.analyses.base import Analysis, Inputs
from sierpinski.engine.analyses.page import Button, Control, Page, Pick, Table, Tick
from sierpinski.engine.charts.transport import axes_chart, levels_chart, power_law_headline
from sierpinski.engine.declared import RESETS_WITH_THE_MEDIUM, Between
from sierpinski.engine.errors import InputError, concerning, whole
from sierpinski.engine.measurement.measure import extend, new_run
from sierpinski.engine.media.medium import AXES, Medium
from sierpinski.engine.progress import ProgressWithResult
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.studies import QUICK_UNKNOWNS, Study, current_study, exact_study, quick_exact_study
from sierpinski.engine.transport.conductivity import conductivity
from sierpinski.engine.transport.kirchhoff import MOST_UNKNOWNS, check_size, check_size_for_current
from sierpinski.engine.transport.result import Conductivity
from sierpinski.engine.transport.scaling import (
    exact_levels,
    highest_level,
    highest_level_for_current,
    is_quick,
    why_no_formula,
)
from sierpinski.engine.transport.sizes import Sizes
from sierpinski.engine.transport.walked import walked
from sierpinski.engine.walk.settings import WalkSettings

_MOST_EFFORT = 4096
_LONGER = 4  # the factor by which each press of “Walk longer” lengthens the walk
_UNKNOWNS_FOR_THE_CURRENT = 20_000  # the most in the finite level that stands in for an infinite fractal
_SECONDS_ON_A_SMALL_PICTURE, _SECONDS_ON_A_LARGE_ONE = 10.0, 45.0
_HIGHEST_WALKED_LEVEL = 3
# Walker budgets are in work, as `work_done` counts it. A budget in moves might never be used up.
_WORK_FOR_THE_FIT = 1e9
_WORK_FOR_LEVEL_1 = 1.5e8  # and level n gets n² times as much
# The progress bar after the first exact levels, after the fit, and after the other exact levels
_FIRST_LEVELS_DONE, _FIT_DONE, _LEVELS_DONE = 0.05, 0.2, 0.6


def solve_and_walk(settings: WalkSettings, highest: int, effort: int, progress: ProgressWithResult) -> Sizes:
    """Find σ at levels 1 to `highest` of a fractal, the quick parts first. `effort` multiplies the walkers' work."""
    medium, highest_walked = settings.medium, min(highest, _HIGHEST_WALKED_LEVEL)
    result, levels = Sizes(why_no_formula=why_no_formula(medium)), exact_levels(medium, highest)
    for _ in range(highest_walked):
        result = replace(result, levels=(*result.levels, next(levels)))
        progress(_FIRST_LEVELS_DONE, result)
    if not result.why_no_formula:
        infinite = new_run(replace(settings, medium=medium.at_level(None)))
        result = replace(result, fit=extend(infinite, work=_WORK_FOR_THE_FIT).fit)
        progress(_FIT_DONE, result)
    for solved in levels:
        result = replace(result, levels=(*result.levels, solved))
        progress(_FIT_DONE + (_LEVELS_DONE - _FIT_DONE) * solved.level / highest, result)
    for level in range(1, highest_walked + 1):
        finite, work = replace(settings, medium=medium.at_level(level)), _WORK_FOR_LEVEL_1 * level**2 * effort
        result = replace(result, walked=result.walked | {level: walked(finite, range(medium.dim), 0, steps=work)})
        progress(_LEVELS_DONE + (1 - _LEVELS_DONE) * level / highest_walked, result)
    return result


def _show_current(inputs: Inputs, is_shown: bool) -> Scene:
    """The scene with colouring by current density turned on or off.

    To show the current, an infinite fractal is replaced by a finite level.
    """
    scene, medium = inputs.scene, inputs.medium
    if is_shown and medium.deepest and not medium.level:
        medium = medium.at_level(highest_level_for_current(medium, _UNKNOWNS_FOR_THE_CURRENT))
        scene = replace(scene, experiment=scene.experiment.with_medium(medium))
    if is_shown:
        check_size_for_current(medium)
    return replace(scene, view=replace(scene.view, current=is_shown, centre=None, span=None))


@dataclass(frozen=True)
class ConductivityAnalysis(Analysis):
    title = "Conductivity"
    tip = "Effective conductivity, exactly and by walkers"
    is_live = False

    # The highest level to solve exactly. None is the highest that is quick.
    highest_level: Annotated[int | None, Between(1), RESETS_WITH_THE_MEDIUM] = None
    effort: Annotated[int, Between(1, _MOST_EFFORT), RESETS_WITH_THE_MEDIUM] = 1  # multiplies the walkers' usual budget
    # Solve a picture exactly even if it is too large to be solved automatically
    solve: Annotated[bool, RESETS_WITH_THE_MEDIUM] = False

    def check_against(self, medium: Medium) -> None:
        if self.highest_level and not medium.deepest:
            raise InputError("this medium has no levels", key="highest_level")
        if self.highest_level:
            with concerning("highest_level"):
                whole("it", self.highest_level, 1, highest_level(medium, MOST_UNKNOWNS))
        if self.solve:
            with concerning("solve"):
                check_size(medium)

    def _highest(self, medium: Medium) -> int:
        return self.highest_level or highest_level(medium, QUICK_UNKNOWNS)

    def _sizes_study(self, scene: Scene) -> Study[Sizes]:
        """The study of a fractal's levels. It is the same whatever the fractal's own level is."""
        medium = scene.experiment.medium
        settings = replace(scene.experiment.settings.for_a_study(), medium=medium.at_level(1))
        highest = self._highest(medium)
        return Study.of("Solving and walking", solve_and_walk, settings=settings, highest=highest, effort=self.effort)

    def _walk_study(self, scene: Scene) -> Study[Conductivity]:
        """The study that measures conductivity with walkers, for a medium that has no levels."""
        settings = scene.experiment.settings.for_a_study()
        is_small = is_quick(settings.medium, QUICK_UNKNOWNS)
        seconds = self.effort * (_SECONDS_ON_A_SMALL_PICTURE if is_small else _SECONDS_ON_A_LARGE_ONE)
        return Study.of(f"Walking for {seconds:g} s", conductivity, settings=settings, method="walk", seconds=seconds)

    def _exact_study(self, medium: Medium) -> Study[Conductivity] | None:
        return exact_study(medium) if self.solve else quick_exact_study(medium)

    def studies(self, scene: Scene) -> list[Study[object]]:
        medium = scene.experiment.medium
        wanted = [self._sizes_study(scene)] if medium.deepest else [self._walk_study(scene), self._exact_study(medium)]
        return [study for study in (*wanted, current_study(medium) if scene.view.current else None) if study]

    def _walk_longer(self, inputs: Inputs) -> Scene:
        return self.changed(inputs, effort=min(_LONGER * self.effort, _MOST_EFFORT))

    def _solve(self, inputs: Inputs) -> Scene:
        check_size(inputs.medium)
        return self.changed(inputs, solve=True)

    def _last_controls(self, inputs: Inputs, can_walk_longer: bool) -> list[Control]:
        tip = "Colour the medium by the exact current density. An infinite fractal is replaced by a finite level."
        current = Tick("Show the current", tip, _show_current, inputs.scene.view.current)
        longer = Button("Walk longer", f"Walk {_LONGER} times as long, to get past the crossover", self._walk_longer)
        return [longer, current] if can_walk_longer else [current]

    def _page_of_levels(self, inputs: Inputs) -> Page:
        medium, found = inputs.medium, inputs.result(self._sizes_study(inputs.scene)) or Sizes()
        options = {level: f"Up to level {level}" for level in range(1, highest_level(medium, MOST_UNKNOWNS) + 1)}
        tip = "The highest level to solve exactly"
        levels = Pick("", tip, self.setter("highest_level"), self._highest(medium), options)
        headings, rows = found.table(medium)
        return Page(
            headline=power_law_headline(medium, found.levels, found.fit) if inputs.for_an_audience else None,
            controls=[[levels, *self._last_controls(inputs, bool(found.unsettled))]],
            charts=[levels_chart(medium, found.levels, found.walked, found.fit)],
            table=Table(rows, headings),
            notes=found.notes(medium) or [medium.problem or ""],
            title=medium.title.replace(f", level {medium.level}", ""),
        )

    def _page_of_axes(self, inputs: Inputs) -> Page:
        medium, by_walkers = inputs.medium, inputs.result(self._walk_study(inputs.scene))
        results = [result for result in (inputs.result(self._exact_study(medium)), by_walkers) if result]
        controls = self._last_controls(inputs, by_walkers is not None)
        if not self._exact_study(medium):
            tip = "Solve Kirchhoff's laws on every site. A 256³ stack takes under a minute."
            controls.insert(0, Button("Solve exactly", tip, self._solve))
        rows = [[axis, result.method, *result.in_words(axis)] for axis in AXES[: medium.dim] for result in results]
        connected = f", connected {results[0].connected_fraction:.2%}" if results else ""
        notes = dict.fromkeys(note for result in results for note in result.notes if note not in medium.notes)
        return Page(
            controls=[controls],
            charts=[axes_chart(medium.dim, results)],
            table=Table(rows, ["", "method", "σ", "tortuosity"]),
            notes=[f"Porosity {medium.fraction:.2%}{connected}.", *notes],
        )

    def page(self, inputs: Inputs) -> Page:
        return self._page_of_levels(inputs) if inputs.medium.deepest else self._page_of_axes(inputs)
