"""The exponents that follow from the live d_w, and earlier results."""

from typing import Any

from sierpinski.engine.analysis.exponents import ANALOGY
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.chart import rich
from sierpinski.engine.charts.diffusion import earlier_chart
from sierpinski.gui.model import Model
from sierpinski.gui.panels.panel import Panel
from sierpinski.gui.widgets import label


class ExponentsPanel(Panel):
    key, title, tip = "exponents", "Exponents", "The critical exponents, and earlier results for d_w"

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.table, self.account = label(wrap=True), label(role="muted", wrap=True)
        self.texts, self.controls = [self.table, self.account], [self.account]
        for widget in self.texts:
            self.column.addWidget(widget)
        self.column.addWidget(self.plots, 1)

    def refresh(self, run: Run, result: Any) -> None:
        muted, d_w = self.model.theme.hex["muted"], run.fit.d_w if run.fit else None
        rows = [("d_w", str(d_w), "walk dimension", "the live fit")] * bool(d_w)
        rows += [(e.symbol, str(e.estimate), e.meaning, e.formula) for e in run.exponents.values()]
        styles = ("", "font-weight: bold", f"color: {muted}", f"color: {muted}")
        cells = (
            "".join(
                f'<td style="white-space: pre; {style}">{rich(text)}</td>'
                for text, style in zip(row, styles, strict=True)
            )
            for row in rows
        )
        note = run.warning or "The other exponents need a fractal with insulating holes." * (not run.exponents)
        self.table.setText(
            f'<table width="100%" cellpadding="1"><tr>{"</tr><tr>".join(cells)}</tr></table>'
            + f'<div style="color: {self.model.theme.hex["warning"]}">{rich(note)}</div>' * bool(note)
        )
        self.account.setText(rich(ANALOGY) * bool(run.exponents))
        self.plots.show_charts([earlier_chart(run.settings.medium, d_w)])
