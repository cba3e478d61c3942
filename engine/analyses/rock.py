"""The Rock page: a calculator for the paper's relations for porous rock. It uses typed values, not the medium."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated

import numpy as np

from sierpinski.engine.analyses.base import Analysis, Inputs
from sierpinski.engine.analyses.page import Button, Number, Page, Table
from sierpinski.engine.charts.chart import Chart, Series, decades, log_ticks, padded
from sierpinski.engine.declared import Stored
from sierpinski.engine.errors import InputError, number
from sierpinski.engine.measurement.rock import RockInputs, rock
from sierpinski.engine.notation import plain_number
from sierpinski.engine.simulation.scene import Scene

_SYMBOLS_AND_MEANINGS = {  # by the name of the argument of `rock`
    "D": ("D", "The mass dimension of the connected pore space"),
    "d_w": ("d_w", "The walk dimension"),
    "D0": ("D₀", "The diffusion coefficient at the smallest scale"),
    "xi0": ("ξ₀", "The smallest length at which the pores are fractal"),
    "L": ("L", "The sample's size, in the same units as ξ₀"),
    "sigma_e": ("σ_e", "The electrolyte's conductivity"),
}
_FIELDS_TO_A_ROW = 3
_ANSWERS = ("Porosity φ", "Conductivity σ", "Formation factor F", "Exponent t/ν")
_ABOUT = (
    "For pores of fractal dimension D, from the length ξ₀ to L: φ = (L/ξ₀)^(D−3) and σ = σ_e φ D₀ (L/ξ₀)^(2−d_w). "
    "D₀ is the diffusion coefficient at the scale ξ₀."
)
_POINTS = 20
_NARROWEST_RATIO = 10  # the least range of L / ξ₀ on the axis
_NARROWEST_LN_RANGE = 0.3


def _read_inputs(table: object) -> RockInputs:
    if not isinstance(table, dict) or not set(table) <= set(RockInputs._fields):
        raise InputError(f"it must be a table with the keys {', '.join(RockInputs._fields)}")
    return RockInputs(**{name: number(name, value) for name, value in table.items()})


def _chart(given: RockInputs) -> Chart:
    """A chart of porosity and relative conductivity against the sample's size, up to L."""
    ratios = np.geomspace(1, max(given.L / given.xi0, _NARROWEST_RATIO), _POINTS)
    samples = [rock(given.D, given.d_w, given.D0, xi0=1, L=ratio) for ratio in ratios]
    x = np.log(ratios)
    series = (
        Series("line", x, np.log([sample.porosity for sample in samples]), "second", "porosity φ"),
        Series("line", x, np.log([sample.sigma for sample in samples]), "first", "σ / σ_e = 1 / F"),
    )
    x_range = padded([x], below=0.03, above=0.03)
    y_range = padded([drawn.y for drawn in series], least=_NARROWEST_LN_RANGE)
    return Chart(
        x_label="L / ξ₀",
        y_label="",
        x_range=x_range,
        y_range=y_range,
        series=series,
        x_ticks=decades(*x_range),
        y_ticks=log_ticks(*y_range),
        legend="lower left",
    )


@dataclass(frozen=True)
class Rock(Analysis):
    title = "Rock"
    tip = "Porosity, conductivity and formation factor of fractal rock"
    is_live = False

    rock: Annotated[RockInputs, Stored(_read_inputs, RockInputs._asdict)] = RockInputs()  # noqa: RUF009

    def _with_values(self, inputs: Inputs, **values: float) -> Scene:
        return self.changed(inputs, rock=inputs.scene.view.options_of(Rock).rock._replace(**values))

    def _type_in(self, name: str, inputs: Inputs, value: float) -> Scene:
        symbol, _ = _SYMBOLS_AND_MEANINGS[name]
        return self._with_values(inputs, **{name: number(symbol, value)})

    def _use_the_fit(self, inputs: Inputs) -> Scene:
        run = inputs.run
        if not (run.fit and run.exponents and not run.warning and inputs.medium.dim == 3):
            raise InputError("that needs a fit on a three-dimensional fractal, such as the sponge")
        d_w = max(2.0, run.fit.d_w.value)  # on a free lattice, noise may put the fitted d_w just below 2
        return self._with_values(inputs, D=run.exponents["H"].estimate.value, d_w=d_w, D0=run.fit.D0.value)

    def page(self, inputs: Inputs) -> Page:
        fields = [
            Number(*_SYMBOLS_AND_MEANINGS[name], partial(self._type_in, name), value)
            for name, value in self.rock._asdict().items()
        ]
        use_fit = Button("Use the live fit of a 3D fractal", "Take D, d_w and D₀ from this run", self._use_the_fit)
        controls = fields[:_FIELDS_TO_A_ROW], fields[_FIELDS_TO_A_ROW:], [use_fit]
        try:
            found = rock(*self.rock)
        except InputError as error:
            return Page(about=_ABOUT, controls=controls, warning=f"{error}.")
        rows = [(name, plain_number(value, 5)) for name, value in zip(_ANSWERS, found, strict=True)]
        d, d_w, d0 = map(plain_number, (self.rock.D, self.rock.d_w, self.rock.D0))
        return Page(
            about=_ABOUT,
            controls=controls,
            charts=[_chart(self.rock)],
            table=Table(rows, bold_column=1),
            title=f"Fractal rock: D = {d}, d_w = {d_w}, D₀ = {d0}",
        )
