"""The Spread page: the distribution of displacements along x at several times, beside the Gaussian."""

from dataclasses import dataclass, replace
from typing import Annotated

from sierpinski.engine.analyses.base import Analysis, Inputs
from sierpinski.engine.analyses.page import Page, Pick
from sierpinski.engine.charts.distribution import claim_of, distribution_chart, kurtosis_in_words
from sierpinski.engine.charts.headline import headline_of
from sierpinski.engine.declared import Among
from sierpinski.engine.measurement.distribution import Distribution, distribution
from sierpinski.engine.progress import ProgressWithResult
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.studies import Study
from sierpinski.engine.walk.settings import WalkSettings

_TIMES = {t: f"t = {t:,}" for t in (10, 100, 1000, 10_000, 100_000)}
_EARLIER_TIMES = 3
_MOST_WALKS = 500_000
_MOST_TIME = 10**9  # summed over all walks
_ABOUT = (
    "Displacements are scaled by their RMS at each time. On a fractal they then fall on one curve, with heavier tails "
    "than the Gaussian of normal diffusion. A finite level turns Gaussian once walkers have crossed its period."
)


def _walk_and_bin(settings: WalkSettings, progress: ProgressWithResult) -> Distribution:
    walks, earlier = min(_MOST_WALKS, _MOST_TIME // settings.horizon), [t for t in _TIMES if t < settings.horizon]
    return distribution(settings, walks, progress, preview=progress, earlier=earlier[-_EARLIER_TIMES:])


@dataclass(frozen=True)
class Spread(Analysis):
    title = "Spread"
    tip = "The distribution of displacements at several times, beside the Gaussian"
    is_live = False

    spread_time: Annotated[int, Among(_TIMES)] = 10_000  # the last time at which displacements are sampled

    def _study(self, scene: Scene) -> Study[Distribution]:
        settings = replace(scene.experiment.settings.for_a_study(), horizon=self.spread_time)
        return Study.of("Walking", _walk_and_bin, settings=settings)

    def studies(self, scene: Scene) -> list[Study[object]]:
        return [self._study(scene)]

    def page(self, inputs: Inputs) -> Page:
        time = Pick("Up to", "The last time that is shown", self.setter("spread_time"), self.spread_time, _TIMES)
        found = inputs.result(self._study(inputs.scene))
        if found is None:
            return Page(about=_ABOUT, controls=[[time]])
        subject = f"{inputs.medium.title}: displacements, scaled by their RMS at each time"
        return Page(
            headline=headline_of(claim_of(found), subject) if inputs.for_an_audience else None,
            about=_ABOUT,
            controls=[[time]],
            charts=[distribution_chart(found)],
            notes=[kurtosis_in_words(found)],
        )
