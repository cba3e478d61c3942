"""The Returns page: the spectral dimension, from the chance of being on the same site a time later."""

from dataclasses import dataclass

from sierpinski.engine.analyses.base import Analysis, Inputs
from sierpinski.engine.analyses.page import Page
from sierpinski.engine.analyses.settling import settled
from sierpinski.engine.charts.curves import colours_of
from sierpinski.engine.charts.headline import Headline, Quantity, Reading, headline_of
from sierpinski.engine.charts.returns import notes_on, returns_chart
from sierpinski.engine.measurement.returns import Returns, return_chances
from sierpinski.engine.measurement.sampling import Budget
from sierpinski.engine.progress import ProgressWithResult
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.studies import Study
from sierpinski.engine.walk.pools import spare_cores
from sierpinski.engine.walk.settings import WalkSettings

_WALKS = 50_000
_ABOUT = "What is the spectral dimension? The chance of being on the same site a time t later falls as t^(−d_s/2)."


def _count_returns(settings: WalkSettings, progress: ProgressWithResult) -> Returns:
    budget = Budget(walks=_WALKS, threads=spare_cores())
    return settled(lambda note: return_chances(settings, budget, progress=note), progress)


def _study(scene: Scene) -> Study[Returns]:
    settings = scene.experiment.settings
    return Study.of("Counting returns", _count_returns, settings=WalkSettings(settings.medium, seed=settings.seed))


def _headline(found: Returns, for_an_audience: bool) -> Headline | None:
    medium, from_d_w = found.settings.medium, found.d_s_from_d_w
    if found.d_s is None or found.warning:
        return headline_of("No single spectral dimension") if for_an_audience and found.d_s else None
    (colour,) = colours_of([medium.name])
    quantities = [Quantity("d_s", str(found.d_s), f"Spectral dimension ({medium.dim} with no holes)")]
    if not for_an_audience:
        quantities += [Quantity("2H/d_w", str(from_d_w), "The same, from the walk dimension")] if from_d_w else []
        return Headline((Reading(tuple(quantities), colour=colour),))
    # Two decimals, since the fit's own error leaves out what the lattice's transient adds
    also = f" The walk dimension predicts {from_d_w.value:.2f}." if from_d_w else ""
    remark = f"Measured from the slope, which is −d_s/2.{also} With no holes it is {medium.dim}."
    return headline_of(f"Spectral dimension d_s = {found.d_s.value:.2f}", remark, colour)


@dataclass(frozen=True)
class ReturnsAnalysis(Analysis):
    title = "Returns"
    tip = "What is the spectral dimension? The chance of being on the same site a time later"
    is_live = False

    def studies(self, scene: Scene) -> list[Study[object]]:
        return [_study(scene)]

    def page(self, inputs: Inputs) -> Page:
        found = inputs.result(_study(inputs.scene))
        if found is None:
            return Page(about=_ABOUT)
        return Page(
            headline=_headline(found, inputs.for_an_audience),
            about=_ABOUT,
            charts=[returns_chart(found)],
            warning=found.warning or "",
            notes=[*notes_on(found), *found.notes[len(inputs.medium.notes) :]],
        )
