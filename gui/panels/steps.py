"""δ(n), from walks counted in steps."""

from typing import Any

from sierpinski.engine import studies
from sierpinski.engine.analysis.estimate import Estimate
from sierpinski.engine.analysis.published import published
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.diffusion import delta_chart
from sierpinski.gui.model import Model
from sierpinski.gui.panels.panel import Panel
from sierpinski.gui.results import Study
from sierpinski.gui.widgets import label

_SECONDS = 30.0


class StepsPanel(Panel):
    key, title, tip = "steps", "Steps", "The step exponent δ(n), with the paper's Table II"

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        about = label("Counted in steps, δ(n) = 2 ln n / ln⟨R²⟩ falls slowly towards d_w.", "muted", True)
        self.table = label()
        self.texts = [about, self.table]
        for widget, stretch in ((about, 0), (self.plots, 1), (self.table, 0), (self.bar, 0)):
            self.column.addWidget(widget, stretch)

    def study(self) -> Study:
        return Study(
            "Walking",
            studies.step_exponent,
            (self.model.experiment.medium, self.model.experiment.settings.seed, _SECONDS),
        )

    def refresh(self, run: Run, result: Any) -> None:
        medium = run.settings.medium
        self.plots.show_charts([delta_chart(medium, result, run.fit.d_w if run.fit else None)])
        ours = dict(zip(result.t.tolist(), map(Estimate, *result.delta()), strict=True)) if result else {}
        theirs = {n: f"{value} ± {deviation}" for n, value, deviation in published(medium).get("delta", ())}
        rows = "".join(
            f"<tr><td>{n:,}</td><td><b>{ours.get(n, '…')}</b></td><td>{theirs.get(n, '')}</td></tr>"
            for n in (100, 1000, 10_000, 100_000)
        )
        heading = f"<tr><td>n</td><td>δ(n), ours</td><td>{'Table II' * bool(theirs)}</td></tr>"
        self.table.setText(f'<table width="100%" cellpadding="1">{heading}{rows}</table>')
