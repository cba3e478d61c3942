"""The Look-alikes page: traps and memory can give the medium's ⟨R²⟩, but not its paths."""

from dataclasses import dataclass

from sierpinski.engine.analyses.base import Analysis, Inputs
from sierpinski.engine.analyses.page import Page
from sierpinski.engine.analyses.settling import settled
from sierpinski.engine.charts.headline import headline_of
from sierpinski.engine.charts.look_alikes import law_of, look_alike_charts, notes_on
from sierpinski.engine.measurement.look_alikes import LookAlikes, look_alikes
from sierpinski.engine.measurement.sampling import Budget
from sierpinski.engine.progress import ProgressWithResult
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.studies import Study
from sierpinski.engine.walk.pools import spare_cores
from sierpinski.engine.walk.settings import WalkSettings

_WALKS = 1024
_ABOUT = "Would traps or memory look the same? Both can give this medium's ⟨R²⟩, but neither gives its paths."
_KEY = "Points: the mean over paths. Lines: single paths' time averages."


def _walk_all_three(settings: WalkSettings, progress: ProgressWithResult) -> LookAlikes:
    return settled(lambda note: look_alikes(settings, Budget(walks=_WALKS, threads=spare_cores()), note), progress)


def _study(scene: Scene) -> Study[LookAlikes]:
    return Study.of("Walking", _walk_all_three, settings=scene.experiment.settings.for_a_study())


@dataclass(frozen=True)
class LookAlikeAnalysis(Analysis):
    title = "Look-alikes"
    tip = "Would traps or memory look the same? Two other walks with this medium's law"
    is_live = False

    def studies(self, scene: Scene) -> list[Study[object]]:
        return [_study(scene)]

    def page(self, inputs: Inputs) -> Page:
        found = inputs.result(_study(inputs.scene))
        if found is None:
            return Page(about=_ABOUT)
        claim = f"Three causes of {law_of(found)}"
        return Page(
            headline=headline_of(claim, _KEY) if inputs.for_an_audience else None,
            about=f"{_ABOUT} All three have {law_of(found)}.",
            charts=look_alike_charts(found),
            notes=notes_on(found),
        )
