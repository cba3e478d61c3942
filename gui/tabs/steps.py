"""δ(n), from walks counted in steps."""

from sierpinski.engine.analysis.curve import Curve
from sierpinski.engine.analysis.estimate import Estimate
from sierpinski.engine.analysis.kept import quotable_d_w
from sierpinski.engine.analysis.published import AUTHOR, published
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.diffusion import delta_chart
from sierpinski.gui.state.model import Model
from sierpinski.gui.state.studies import Study, steps_study
from sierpinski.gui.style.rich_text import cell, table
from sierpinski.gui.tabs.base import Tab
from sierpinski.gui.widgets.layout import fill, label

_LISTED_STEPS = (100, 1000, 10_000, 100_000)  # as in Table II


class StepsTab(Tab):
    title = "Steps"
    tip = "The step exponent δ(n), with the paper's Table II"

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        about = label("Counted in steps, δ(n) = 2 ln n / ln⟨R²⟩ falls slowly towards d_w.", "muted", wrap=True)
        self.table = label()
        self.scaled_labels = [about, self.table]
        self.hidden_in_talks = [about, self.table]
        fill(self.column, about, self.plots, self.table, self.job_bar, growing=self.plots)

    def study(self) -> Study[Curve]:
        return steps_study(self.model.experiment.settings)

    def refresh(self, run: Run) -> None:
        medium, curve = run.settings.medium, self.model.studies.result(self.study())
        self.plots.show_charts([delta_chart(medium, curve, quotable_d_w(run))])
        ours = dict(zip(curve.t.tolist(), map(Estimate, *curve.delta()), strict=True)) if curve else {}
        theirs = {n: f"{value} ± {deviation}" for n, value, deviation in published(medium).get("delta", ())}
        rows = [[cell("n"), cell("δ(n), ours"), cell(f"{AUTHOR}'s Table II" if theirs else "")]]
        for n in _LISTED_STEPS:
            rows.append([cell(f"{n:,}"), cell(ours.get(n, "…"), bold=True), cell(theirs.get(n, ""))])
        self.table.setText(table(rows))
