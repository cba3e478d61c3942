"""Conductivity: against size for a fractal, and along each axis for a picture."""

from collections.abc import Sequence
from typing import Any

from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.chart import rich
from sierpinski.engine.charts.transport import axes_chart, levels_chart
from sierpinski.engine.media.fractal import Fractal
from sierpinski.engine.media.voxels import Voxels
from sierpinski.engine.studies import Sizes
from sierpinski.engine.transport.conductivity import conductivity
from sierpinski.engine.transport.kirchhoff import MOST_UNKNOWNS, check_size
from sierpinski.engine.transport.scaling import highest_level, is_quick, scaling_sigma
from sierpinski.gui import faults
from sierpinski.gui.model import Model
from sierpinski.gui.panels.panel import Panel
from sierpinski.gui.results import QUICK_UNKNOWNS, Study, current_study, exact_study, sizes_study
from sierpinski.gui.widgets import Choice, JobBar, button, check, label, row

_LONGER = 4  # times as long, for each press of “Walk longer”


def _table(rows: Sequence[Sequence[Any]], muted: str) -> str:
    def cells(values: Sequence[Any], style: str) -> str:
        return "".join(f'<td style="white-space: pre; {style}">{rich(str(value))}</td>' for value in values)

    body = "".join(f"<tr>{cells(values, f'color: {muted}' * (i == 0))}</tr>" for i, values in enumerate(rows))
    return f'<table width="100%" cellpadding="1">{body}</table>'


class ConductivityPanel(Panel):
    key, title, tip = "conductivity", "Conductivity", "Effective conductivity, exactly and by walkers"

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self._highest: dict[Any, int] = {}
        self._effort: dict[Any, int] = {}
        self.table, self.note, self._second_bar = (label(), label(role="muted", wrap=True), JobBar(self._second_again))
        self.levels = Choice("The highest level to solve exactly", self._set_highest)
        self.solve = button("Solve exactly", "Kirchhoff's laws on every site. A 256³ stack takes minutes.", self._solve)
        tip = f"Walk {_LONGER} times as long, to get further past the crossover"
        self.longer = button("Walk longer", tip, self._walk_longer)
        self.current = check(
            "Show the current",
            "The exact current density. An infinite fractal goes over to a finite level.",
            self._show_current,
        )
        self.texts, self.controls = (
            [self.table, self.note],
            [row(self.levels, self.solve, self.longer, None, self.current)],
        )
        for widget in (*self.controls, self.plots, self.table, self.note, self.bar, self._second_bar):
            self.column.addWidget(widget, widget is self.plots)

    def _set_highest(self, level: int) -> None:
        self._highest = {self.model.experiment.medium: level}
        self.redraw()

    def _walk_longer(self) -> None:
        medium = self.model.experiment.medium
        self._effort = {medium: _LONGER * self._effort.get(medium, 1)}
        self.redraw()

    def _solve(self) -> None:
        with faults.reported("solving"):
            check_size(self.model.experiment.medium)
            self.model.results.forget(study := exact_study(self.model.experiment.medium))
            self.model.results.need(study)

    def _show_current(self, shown: bool) -> None:
        medium = self.model.experiment.medium
        with faults.reported("finding the current"):
            if shown and isinstance(medium, Fractal) and not medium.level:
                self.model.use(medium := medium.at_level(highest_level(medium, 20_000)))
            if shown:
                check_size(medium)
            self.model.look(current=shown, centre=None, span=None, cutaway=shown or self.model.view.cutaway)
        self.redraw()

    def _second_study(self) -> Study:
        medium = self.model.experiment.medium
        return current_study(medium) if self.model.view.current else exact_study(medium)

    def _second_again(self) -> None:
        self.model.results.forget(self._second_study())
        self.model.results.need(self._second_study())

    def study(self) -> Study:
        settings = self.model.experiment.settings
        effort = self._effort.get(settings.medium, 1)
        if isinstance(settings.medium, Fractal):
            return sizes_study(settings, self._highest.get(settings.medium), effort)
        seconds = effort * (10.0 if is_quick(settings.medium, QUICK_UNKNOWNS) else 45.0)
        options = ("seconds", seconds), ("rule", settings.rule), ("seed", settings.seed)
        return Study(f"Walking for {seconds:g} s", conductivity, (settings.medium, "walk"), options)

    def depends_on(self, run: Run) -> Any:
        self._second_bar.watch(self.model.results.job(self._second_study()))
        return id(self.model.results.value(exact_study(run.settings.medium))), self.model.view.current

    def refresh(self, run: Run, result: Any) -> None:
        medium = run.settings.medium
        self.current.setChecked(self.model.view.current)
        self.levels.setVisible(isinstance(medium, Fractal))
        self.solve.setVisible(isinstance(medium, Voxels) and not is_quick(medium, QUICK_UNKNOWNS))
        if isinstance(medium, Fractal):
            self._show_sizes(medium, result or Sizes())
        elif isinstance(medium, Voxels):
            self._show_axes(medium, result)

    def _show_sizes(self, medium: Fractal, found: Sizes) -> None:
        options = {level: f"Up to level {level}" for level in range(1, highest_level(medium, MOST_UNKNOWNS) + 1)}
        self.levels.offer(options, self.study().args[1])
        self.plots.show_charts([levels_chart(medium, found.levels, found.walked, found.fit)])
        rows: list[list[Any]] = [["L", "exact σ", "walkers", "Eq. 11 errs", "d_w, exact"]]
        for level, side, sigma, d_w in found.levels[-7:]:
            off = f"{scaling_sigma(medium, found.fit, level).value / sigma - 1:+.1%}" if found.fit and sigma else ""
            walked = f"{'≤ ' if level in found.unsettled else ''}{found.walked.get(level, '')}"
            rows.append([side, f"{sigma:.6f}", walked, off.replace("-", "−"), f"{d_w:.5f}" if d_w else ""])
        self.table.setText(_table(rows, self.model.theme.hex["muted"]))
        self.longer.setVisible(bool(found.unsettled))
        notes = []
        if found.unsettled:
            notes.append("≤ marks an upper bound: the walkers had not waited out the crossover.")
        if found.fit and found.levels and found.levels[-1].sigma:
            off = rows[-1][3]
            notes.append(f"Eq. 11, σ = D₀ L^(−t/ν), has the right slope, but its prefactor is off by {off}.")
        self.note.setText(rich(" ".join(notes) or medium.problem or ""))

    def _show_axes(self, medium: Voxels, walked: Any) -> None:
        results = [r for r in (self.model.results.value(exact_study(medium)), walked) if r]
        self.plots.show_charts([axes_chart(medium.dim, results)])
        rows: list[list[Any]] = [["", "method", "σ", "tortuosity"]]
        for axis in "xyz"[: medium.dim]:
            rows += [[axis, r.method, *r.in_words(axis)] for r in results]
        self.table.setText(_table(rows, self.model.theme.hex["muted"]))
        self.longer.setVisible(walked is not None)
        notes = dict.fromkeys(note for r in results for note in r.notes if note not in medium.notes)
        porosity = f"Porosity {medium.fraction:.2%}" + (
            f", connected {results[0].connected_fraction:.2%}" if results else ""
        )
        self.note.setText(rich(" ".join([f"{porosity}.", *notes])))
