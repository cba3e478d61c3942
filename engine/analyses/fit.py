"""The main page: ln⟨R²⟩ against ln t, with the running fit."""

from dataclasses import dataclass
from typing import Annotated, Literal

from sierpinski.engine.analyses.base import Analysis, Inputs
from sierpinski.engine.analyses.page import Page
from sierpinski.engine.charts.chart import Figure
from sierpinski.engine.charts.fit import FitPlot, LowerPlot, Source, Trace
from sierpinski.engine.charts.fit_figure import fit_figure
from sierpinski.engine.charts.fit_headline import headline_at_a_desk, headline_for_an_audience
from sierpinski.engine.charts.fit_panels import FitPanels
from sierpinski.engine.declared import Among, AtMost, Stored
from sierpinski.engine.exact.curve import LONGEST, ExactCurve, closer_and_closer
from sierpinski.engine.measurement import kept_tables
from sierpinski.engine.measurement.fit import DEFAULT_WINDOW, FitWindow
from sierpinski.engine.measurement.kept import MOST_KEPT, KeptCurve
from sierpinski.engine.measurement.measure import extend, new_run
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import TITLES, preset
from sierpinski.engine.progress import ProgressWithResult
from sierpinski.engine.simulation.scene import Scene, suited_fit
from sierpinski.engine.simulation.simulation import Snapshot
from sierpinski.engine.studies import Study, quick_exact_study
from sierpinski.engine.walk.pools import spare_cores
from sierpinski.engine.walk.settings import WalkSettings

_WORK_TO_COMPARE = 1e9  # for each preset, as `work_done` counts it
_QUICK_WORK = 2e9  # for each level of an exact curve
_SMALLEST_PROGRESS = 0.01


def _measure_presets(names: tuple[str, ...], progress: ProgressWithResult) -> tuple[KeptCurve, ...]:
    """Measure ⟨R²⟩ on each named preset, with the fit window that the GUI uses for that preset by default."""
    curves: tuple[KeptCurve, ...] = ()
    for name in names:
        medium = preset(name)
        _, window = suited_fit(medium)
        run = extend(new_run(WalkSettings(medium), window), work=_WORK_TO_COMPARE, threads=1)
        curves = (*curves, KeptCurve.of(run))
        progress(len(curves) / len(names), curves)
    return curves


def _quick_exact_curve(medium: Medium, window: FitWindow, progress: ProgressWithResult) -> ExactCurve:
    """Compute the exact ⟨R²⟩ curve, within a few seconds for an infinite fractal. It leaves one core for the GUI."""
    share = 0.0

    def note(done: float) -> None:
        nonlocal share
        if done >= share + _SMALLEST_PROGRESS:
            share = done
            progress(share)

    for curve in closer_and_closer(medium, window, spare_cores(), _QUICK_WORK, note):
        progress(share, curve)
    return curve


def _source(snapshot: Snapshot) -> Source:
    if snapshot.is_taken_over:
        return "taken over"
    return "crowd" if snapshot.crowd_runs else "unseen"


def _traces(snapshot: Snapshot) -> list[Trace]:
    """The shown walkers' own mean R². There is none to add if their points are the plot, or it counts steps."""
    if snapshot.crowd_runs or snapshot.experiment.settings.clock != "time":
        return []
    return [Trace(crowd.mean_squares[0], crowd.mean_squares[1], len(crowd.heads)) for crowd in snapshot.crowds]


@dataclass(frozen=True)
class FitAnalysis(Analysis):
    title = "Fit"
    tip = "The mean squared displacement ⟨R²⟩ against time, and the running fit"

    exact: bool = False  # the exact curve is drawn under the points
    ripple: bool = False  # the lower plot shows ⟨R²⟩ divided by its power law
    slope: bool = False  # or else it shows the local slope α(t)
    panel: Literal["auto", "both", "upper", "lower"] = "auto"  # which of the two plots are shown
    compare: Annotated[tuple[str, ...], Among(TITLES), AtMost(MOST_KEPT)] = ()  # presets, to measure and draw too
    kept: Annotated[tuple[KeptCurve, ...], Stored(kept_tables.from_tables, kept_tables.to_tables)] = ()

    @property
    def lower_plot(self) -> LowerPlot:
        if self.ripple:
            return "ripple"
        return "slope" if self.slope else "ratio"

    @property
    def panels_at_a_desk(self) -> str:
        return "both" if self.panel == "auto" else self.panel

    def _exact_curve_study(self, settings: WalkSettings) -> Study[ExactCurve] | None:
        """The study of the exact curve, if one is wanted. It is the same wherever the fit window is dragged to."""
        if not self.exact or settings.clock != "time":
            return None
        horizon = min(settings.horizon, LONGEST)
        window = (min(DEFAULT_WINDOW[0], max(1.0, horizon / 10)), float(horizon))
        return Study.of("Computing the exact curve", _quick_exact_curve, medium=settings.medium, window=window)

    def _comparison_study(self) -> Study[tuple[KeptCurve, ...]] | None:
        return Study.of("Measuring the other media", _measure_presets, names=self.compare) if self.compare else None

    def studies(self, scene: Scene) -> list[Study[object]]:
        settings = scene.experiment.settings
        wanted = self._comparison_study(), quick_exact_study(settings.medium), self._exact_curve_study(settings)
        return [study for study in wanted if study]

    def plot(self, inputs: Inputs) -> FitPlot:
        """Every curve that the page shows."""
        solved = inputs.result(quick_exact_study(inputs.medium))
        return FitPlot(
            inputs.snapshot.plotted_runs,
            kept=(*(inputs.result(self._comparison_study()) or ()), *self.kept),
            diffusivity=solved.diffusivity if solved else None,
            exact=inputs.result(self._exact_curve_study(inputs.run.settings)),
            lower=self.lower_plot,
            source=_source(inputs.snapshot),
            traces=_traces(inputs.snapshot) if inputs.scene.view.shows_the_scene else [],
            chosen_window=inputs.snapshot.experiment.window,
        )

    def live_part(self, snapshot: Snapshot) -> object:
        horizon = snapshot.experiment.settings.horizon
        heads = [(trace.t[-1], trace.mean_square[-1]) for trace in _traces(snapshot) if trace.t[-1] <= horizon]
        return snapshot.plotted_runs, snapshot.experiment.window, heads

    def page(self, inputs: Inputs) -> Page:
        plot = self.plot(inputs)
        if not inputs.for_an_audience:
            return Page(headline_at_a_desk(plot), charts=FitPanels(plot, "desk", self.panels_at_a_desk).charts())
        panels = "lower" if self.panel == "auto" and (self.ripple or plot.compares) else self.panels_at_a_desk
        plot = plot.only_as_in(panels)
        return Page(headline_for_an_audience(plot), charts=FitPanels(plot, "slide", panels).charts())

    def figure(self, inputs: Inputs, panels: str = "both") -> Figure:
        return fit_figure(self.plot(inputs), panels, as_a_slide=inputs.for_an_audience)
