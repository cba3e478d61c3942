"""The relations for porous rock."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from sierpinski.engine.analysis.rock import rock
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.chart import rich
from sierpinski.engine.charts.transport import rock_chart
from sierpinski.engine.errors import InputError
from sierpinski.gui import faults
from sierpinski.gui.model import Model
from sierpinski.gui.panels.panel import Panel
from sierpinski.gui.widgets import Number, button, label

# symbol, meaning, and an example to start from
_INPUTS = {
    "D": ("D", "The mass dimension of the connected pore space", 2.8),
    "d_w": ("d_w", "The walk dimension", 2.2),
    "D0": ("D₀", "The diffusion coefficient at the smallest scale", 0.7),
    "xi0": ("ξ₀", "The smallest fractal length", 1.0),
    "L": ("L", "The sample's size, in the units of ξ₀", 1000.0),
    "sigma_e": ("σ_e", "The electrolyte's conductivity", 1.0),
}


class RockPanel(Panel):
    key, title, tip = "rock", "Rock", "Porosity, conductivity and formation factor of fractal rock"

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        form = QWidget()
        grid = QGridLayout(form)
        grid.setContentsMargins(0, 0, 0, 0)
        self.inputs = {key: Number(tip, lambda _: self.redraw(), value, 80) for key, (_, tip, value) in _INPUTS.items()}
        for index, (key, field) in enumerate(self.inputs.items()):
            grid.addWidget(label(_INPUTS[key][0]), index // 3, 2 * (index % 3), Qt.AlignmentFlag.AlignRight)
            grid.addWidget(field, index // 3, 2 * (index % 3) + 1)
        grid.addWidget(
            button("Use the live fit of a 3D fractal", "Take D, d_w and D₀ from this run", self._take_fit), 2, 0, 1, 6
        )
        about = "For pores that are fractal from ξ₀ to L: φ = (L/ξ₀)^(D−3), σ = σ_e φ D₀ (L/ξ₀)^(2−d_w)."
        self.answer = label(wrap=True)
        self.texts, self.controls = [label(about, "muted", True), self.answer], [form]
        for widget in (self.texts[0], form, self.answer, self.plots):
            self.column.addWidget(widget, widget is self.plots)

    def _take_fit(self) -> None:
        run = self.model.runs[0] if self.model.runs else None
        if not (run and run.fit and run.exponents and run.settings.medium.dim == 3):
            faults.reports.failed.emit("That needs a fit on a three-dimensional fractal, such as the sponge.")
            return
        found = {"D": run.exponents["H"].estimate.value, "d_w": max(2.0, run.fit.d_w.value), "D0": run.fit.D0.value}
        for key, value in found.items():
            self.inputs[key].display(value)
        self.redraw()

    def depends_on(self, run: Run) -> Any:
        return None

    def refresh(self, run: Run, result: Any) -> None:
        values = [field.value for field in self.inputs.values()]
        try:
            found = rock(*values)
        except InputError as error:
            self.answer.setText(f'<span style="color: {self.model.theme.hex["warning"]}">{rich(str(error))}</span>')
            return
        names = ("Porosity φ", "Conductivity σ", "Formation factor F", "Exponent t/ν")
        rows = (
            f"<tr><td>{name}</td><td><b>{value:.5g}</b></td></tr>" for name, value in zip(names, found, strict=True)
        )
        self.answer.setText(f'<table width="70%" cellpadding="1">{"".join(rows)}</table>')
        self.plots.show_charts([rock_chart(*values[:5])])
