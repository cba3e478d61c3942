"""The relations for porous rock."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from sierpinski.engine.analysis.rock import rock
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.chart import Figure
from sierpinski.engine.charts.transport import rock_chart
from sierpinski.engine.errors import InputError, number
from sierpinski.engine.notation import plain_number
from sierpinski.gui.state.model import Model
from sierpinski.gui.style.rich_text import cell, coloured, table
from sierpinski.gui.system import error_reports
from sierpinski.gui.tabs.base import Tab
from sierpinski.gui.widgets.inputs import (
    NumberField,
    button,
)
from sierpinski.gui.widgets.layout import fill, label


class _Input(NamedTuple):
    symbol: str
    meaning: str


_INPUTS = {  # by the name of the argument of `rock`
    "D": _Input("D", "The mass dimension of the connected pore space"),
    "d_w": _Input("d_w", "The walk dimension"),
    "D0": _Input("D₀", "The diffusion coefficient at the smallest scale"),
    "xi0": _Input("ξ₀", "The smallest fractal length"),
    "L": _Input("L", "The sample's size, in the units of ξ₀"),
    "sigma_e": _Input("σ_e", "The electrolyte's conductivity"),
}
_INPUTS_TO_A_ROW = 3
_FIELD_PIXELS = 80
_ANSWERS = ("Porosity φ", "Conductivity σ", "Formation factor F", "Exponent t/ν")
_ABOUT = "For pores that are fractal from ξ₀ to L: φ = (L/ξ₀)^(D−3), σ = σ_e φ D₀ (L/ξ₀)^(2−d_w)."


class RockTab(Tab):
    title = "Rock"
    tip = "Porosity, conductivity and formation factor of fractal rock"

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.fields = {
            name: NumberField(entry.meaning, partial(self._typed, name), width=_FIELD_PIXELS)
            for name, entry in _INPUTS.items()
        }
        self.answer = label(wrap=True)
        about, form = label(_ABOUT, "muted", wrap=True), self._form()
        self.scaled_labels = [about, self.answer]
        self.hidden_in_talks = [about, form, self.answer]
        fill(self.column, about, form, self.answer, self.plots, growing=self.plots)

    def _form(self) -> QWidget:
        form = QWidget()
        grid = QGridLayout(form)
        grid.setContentsMargins(0, 0, 0, 0)
        for index, (name, field) in enumerate(self.fields.items()):
            line, place = divmod(index, _INPUTS_TO_A_ROW)
            grid.addWidget(label(_INPUTS[name].symbol), line, 2 * place, Qt.AlignmentFlag.AlignRight)
            grid.addWidget(field, line, 2 * place + 1)
        use_fit = button("Use the live fit of a 3D fractal", "Take D, d_w and D₀ from this run", self._use_fit)
        grid.addWidget(use_fit, grid.rowCount(), 0, 1, grid.columnCount())
        return form

    def _use_fit(self) -> None:
        run = self.model.runs[0] if self.model.runs else None
        if not (run and run.fit and run.exponents and not run.warning and run.settings.medium.dim == 3):
            error_reports.warn("That needs a fit on a three-dimensional fractal, such as the sponge.")
            return
        d_w = max(2.0, run.fit.d_w.value)  # on a free lattice, chance may put it just below
        self._change(D=run.exponents["H"].estimate.value, d_w=d_w, D0=run.fit.D0.value)

    def _change(self, **values: float) -> None:
        self.model.change_view(rock=self.model.view.rock._replace(**values))

    def _typed(self, name: str, value: float) -> None:
        self._change(**{name: number(_INPUTS[name].symbol, value)})

    def figure(self, panels: str) -> Figure:
        """It is of the values that were typed, and not of the medium."""
        rock(*self.model.view.rock)  # which refuses values that are out of range
        given = ", ".join(
            f"{_INPUTS[name].symbol} = {plain_number(self.fields[name].value)}" for name in ("D", "d_w", "D0")
        )
        return super().figure(panels)._replace(title=f"Fractal rock: {given}")

    def depends_on(self, run: Run) -> object:
        return self.model.view.rock

    def refresh(self, run: Run) -> None:
        given = self.model.view.rock
        for name, value in given._asdict().items():
            self.fields[name].set_value(value)
        try:
            found = rock(*given)
        except InputError as error:
            self.answer.setText(coloured(str(error), self.model.theme, "warning"))
            self.plots.show_charts([])
            return
        rows = (
            [cell(name), cell(plain_number(value, 5), bold=True)] for name, value in zip(_ANSWERS, found, strict=True)
        )
        self.answer.setText(table(rows, width_percent=70))
        self.plots.show_charts([rock_chart(given.D, given.d_w, given.D0, given.xi0, given.L)])
