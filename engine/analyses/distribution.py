"""The Spread page: the distribution of displacements along x, beside the Gaussian of normal diffusion."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from sierpinski.engine.analyses.base import Analysis, Inputs
from sierpinski.engine.analyses.page import Page, Pick
from sierpinski.engine.charts.chart import Chart, Series, decades
from sierpinski.engine.charts.curves import colours_of
from sierpinski.engine.declared import Among
from sierpinski.engine.measurement.distribution import Distribution, distribution
from sierpinski.engine.progress import ProgressWithResult
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.studies import Study
from sierpinski.engine.walk.settings import WalkSettings

_TIMES = {t: f"t = {t:,}" for t in (10, 100, 1000, 10_000, 100_000)}
_MOST_WALKS = 500_000
_MOST_TIME = 2 * 10**9  # summed over all walks
_X_RANGE = (-5.0, 5.0)  # in RMS displacements
_LN_DENSITY_RANGE = (-12.5, 2.0)
_LOWEST_DENSITY = 1e-12
_ABOUT = (
    "In normal diffusion, displacements are Gaussian. On a fractal they have heavier tails at all times. "
    "A finite level loses those tails once walkers have crossed its period."
)


def distribution_chart(result: Distribution, colour: str) -> Chart:
    """A chart of the probability density of x / rms on a logarithmic axis, where a Gaussian is a parabola."""
    x = result.x / result.rms
    ln_gaussian = np.log(np.maximum(result.gaussian * result.rms, _LOWEST_DENSITY))
    ln_density, error = np.log(result.density * result.rms), result.density_err / result.density
    return Chart(
        x_label="x / rms",
        y_label="probability density",
        x_range=_X_RANGE,
        y_range=_LN_DENSITY_RANGE,
        series=(
            Series("dashed", x, ln_gaussian, "normal", "Gaussian of the same width"),
            Series("points", x, ln_density, colour, f"walkers at t = {result.t:,}", y_err=error),
        ),
        y_ticks=decades(*_LN_DENSITY_RANGE),
    )


def _walk_and_bin(settings: WalkSettings, progress: ProgressWithResult) -> Distribution:
    walks = min(_MOST_WALKS, _MOST_TIME // settings.horizon)
    return distribution(settings, walks, progress=progress, preview=progress)


@dataclass(frozen=True)
class Spread(Analysis):
    title = "Spread"
    tip = "The distribution of displacements, beside the Gaussian"
    is_live = False

    spread_time: Annotated[int, Among(_TIMES)] = 100  # the time at which displacements are sampled

    def _study(self, scene: Scene) -> Study[Distribution]:
        settings = replace(scene.experiment.settings.for_a_study(), horizon=self.spread_time)
        return Study.of("Walking", _walk_and_bin, settings=settings)

    def studies(self, scene: Scene) -> list[Study[object]]:
        return [self._study(scene)]

    def page(self, inputs: Inputs) -> Page:
        time = Pick("Look at", "When displacements are sampled", self.setter("spread_time"), self.spread_time, _TIMES)
        found = inputs.result(self._study(inputs.scene))
        if found is None:
            return Page(about=_ABOUT, controls=[[time]])
        kurtosis = f"The excess kurtosis is {found.excess_kurtosis}, from {found.walks:,} walks. A Gaussian's is 0."
        return Page(
            about=_ABOUT,
            controls=[[time]],
            charts=[distribution_chart(found, *colours_of([inputs.medium.name]))],
            notes=[kurtosis],
        )
