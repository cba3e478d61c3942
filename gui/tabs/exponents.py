"""The exponents that follow from the live d_w, and earlier results."""

from sierpinski.engine.analysis.exponents import ANALOGY, Exponent
from sierpinski.engine.analysis.kept import quotable_d_w
from sierpinski.engine.analysis.published import PAPER
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.chart import rich
from sierpinski.engine.charts.diffusion import earlier_chart
from sierpinski.gui.state.model import Model
from sierpinski.gui.style.rich_text import cell, coloured, table
from sierpinski.gui.tabs.base import Tab
from sierpinski.gui.widgets.layout import fill, label


class ExponentsTab(Tab):
    title = "Exponents"
    tip = "The critical exponents, and earlier results for d_w"

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.table = label(wrap=True)
        self.analogy = label(role="muted", wrap=True)
        self.scaled_labels = [self.table, self.analogy]
        self.hidden_in_talks = [self.table, self.analogy]
        fill(self.column, self.table, self.analogy, self.plots, growing=self.plots)

    def refresh(self, run: Run) -> None:
        theme, muted = self.model.theme, self.model.theme.hex("muted")
        d_w = quotable_d_w(run)
        exponents = [Exponent("d_w", "walk dimension", "the live fit", d_w), *run.exponents.values()] if d_w else []
        html = table(
            [
                cell(entry.symbol),
                cell(entry.estimate, bold=True),
                cell(entry.meaning, muted),
                cell(entry.formula, muted),
            ]
            for entry in exponents
        )
        if run.warning or not run.exponents:
            warning = run.warning or "The other exponents need a fractal with insulating holes."
            html += f"<div>{coloured(warning, theme, 'warning')}</div>"
        elif run.notes:
            html += f"<div>{coloured(' '.join(run.notes), theme, 'warning')}</div>"
        self.table.setText(html)
        self.analogy.setText(
            rich(f"{ANALOGY} The earlier results are as {PAPER} collects them.") if run.exponents else ""
        )
        self.plots.show_charts([earlier_chart(run.settings.medium, d_w)])
