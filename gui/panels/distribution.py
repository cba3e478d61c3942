"""Displacements against the Gaussian."""

from typing import Any

from sierpinski.engine.analysis.distribution import distribution
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.diffusion import distribution_chart
from sierpinski.gui.model import Model
from sierpinski.gui.panels.panel import Panel
from sierpinski.gui.results import Study
from sierpinski.gui.widgets import Choice, label, row


class DistributionPanel(Panel):
    key, title, tip = "distribution", "Spread", "The distribution of displacements, beside the Gaussian"

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        times = {10**k: f"t = {10**k:,}" for k in range(1, 6)}
        self.time = Choice("When the walkers are looked at", lambda _: self.redraw(), times)
        self.time.pick(100)
        about = "Normal diffusion is Gaussian. A fractal keeps heavier tails; a finite level loses them past t_ξ."
        self.verdict = label(wrap=True)
        self.texts, self.controls = ([label(about, "muted", True), self.verdict], [row("Look at", self.time, None)])
        for widget in (self.texts[0], *self.controls, self.plots, self.verdict, self.bar):
            self.column.addWidget(widget, widget is self.plots)

    def study(self) -> Study:
        settings, t = self.model.experiment.settings, self.time.value
        options = ("walks", min(500_000, 2 * 10**9 // t)), ("rule", settings.rule), ("seed", settings.seed)
        return Study("Walking", distribution, (settings.medium, t), options)

    def depends_on(self, run: Run) -> Any:
        return None

    def refresh(self, run: Run, result: Any) -> None:
        self.plots.show_charts([distribution_chart(result)])
        self.verdict.setText(
            f"Excess kurtosis <b>{result.excess_kurtosis}</b> (Gaussian: 0), from {result.walks:,} walks."
            if result
            else ""
        )
