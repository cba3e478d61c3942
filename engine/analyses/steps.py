"""The step exponent δ(n), from walks that are counted in steps, beside the paper's Table II."""

from dataclasses import dataclass, replace

import numpy as np

from sierpinski.engine.analyses.base import Analysis, Inputs
from sierpinski.engine.analyses.page import Page, Table
from sierpinski.engine.charts.chart import Chart, Series, decades, padded
from sierpinski.engine.charts.curves import colours_of
from sierpinski.engine.measurement.curve import Curve
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.measurement.kept import quotable_d_w
from sierpinski.engine.measurement.measure import extend, new_run
from sierpinski.engine.measurement.published import AUTHOR, PAPER, published
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.progress import ProgressWithResult
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.studies import Study
from sierpinski.engine.walk.settings import WalkSettings

_STEPS_IN_ALL = 1e10
_LISTED_STEPS = (100, 1000, 10_000, 100_000)  # as in Table II
_FEWEST_DELTA_STEPS = 10
_DELTA_X_RANGE = (1.9, 12.0)  # ln n, around 10 to 10⁵ steps
_USUAL_DELTAS = (2.0, 2.2)


def delta_chart(medium: Medium, curve: Curve | None, d_w: Estimate | None) -> Chart:
    """A chart of the step exponent δ(n), beside the paper's Table II and the d_w that it tends to.

    `curve` is counted in steps.
    """
    series = []
    if table := published(medium).get("delta"):
        n, value, deviation = np.array(table, float).T
        series.append(Series("rings", np.log(n), value, "second", f"{PAPER}, Table II", y_err=deviation))
    if curve is not None:
        delta, error = curve.delta()
        shown = (curve.t >= _FEWEST_DELTA_STEPS) & np.isfinite(delta + error)
        (colour,) = colours_of([medium.name])
        series.append(Series("points", np.log(curve.t[shown]), delta[shown], colour, "δ(n), ours", y_err=error[shown]))
    if d_w and series:
        series.append(Series("dashed", np.array(_DELTA_X_RANGE), np.full(2, d_w.value), "third", f"d_w = {d_w}"))
    return Chart(
        x_label="steps n",
        y_label="δ(n)",
        x_range=_DELTA_X_RANGE,
        y_range=padded([drawn.y for drawn in series] or [np.array(_USUAL_DELTAS)], below=0.15, above=0.45, least=0.01),
        series=tuple(series),
        x_ticks=decades(*_DELTA_X_RANGE),
        legend="upper right",
    )


def _walk_in_steps(settings: WalkSettings, steps: float, progress: ProgressWithResult) -> Curve:
    """Measure ⟨R²⟩ against the number of steps."""

    def report(run: Run, share: float) -> None:
        progress(share, run.curve)

    return extend(new_run(replace(settings, clock="steps")), work=steps, watcher=report).curve


def _study(scene: Scene) -> Study[Curve]:
    return Study.of("Walking", _walk_in_steps, settings=scene.experiment.settings.for_a_study(), steps=_STEPS_IN_ALL)


@dataclass(frozen=True)
class Steps(Analysis):
    title = "Steps"
    tip = "The step exponent δ(n), with the paper's Table II"

    def studies(self, scene: Scene) -> list[Study[object]]:
        return [_study(scene)]

    def page(self, inputs: Inputs) -> Page:
        curve = inputs.result(_study(inputs.scene))
        ours = dict(zip(curve.t.tolist(), map(Estimate, *curve.delta()), strict=True)) if curve else {}
        theirs = {n: f"{value} ± {deviation}" for n, value, deviation in published(inputs.medium).get("delta", ())}
        rows = [(f"{n:,}", str(ours.get(n, "…")), theirs.get(n, "")) for n in _LISTED_STEPS]
        return Page(
            about="After n steps, the exponent δ(n) = 2 ln n / ln⟨R²⟩ falls slowly towards d_w.",
            charts=[delta_chart(inputs.medium, curve, quotable_d_w(inputs.run))],
            table=Table(rows, ("n", "δ(n), ours", f"{AUTHOR}'s Table II" if theirs else ""), bold_column=1),
        )
