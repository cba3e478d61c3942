"""Conductivity: against size for a medium that has levels, and otherwise along each axis."""

from collections.abc import Sequence

from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.chart import Figure, rich
from sierpinski.engine.charts.transport import axes_chart, levels_chart
from sierpinski.engine.media.medium import AXES, Medium
from sierpinski.engine.simulation.scene import MOST_EFFORT
from sierpinski.engine.transport.kirchhoff import MOST_UNKNOWNS, check_size
from sierpinski.engine.transport.scaling import highest_level, is_quick
from sierpinski.engine.transport.sizes import Sizes
from sierpinski.gui.state.model import Model
from sierpinski.gui.state.studies import (
    QUICK_UNKNOWNS,
    Study,
    conductivity_study,
    current_study,
    exact_study,
    sizes_study,
    walked_conductivity_study,
)
from sierpinski.gui.style.rich_text import cell, table
from sierpinski.gui.system.error_reports import errors_reported
from sierpinski.gui.tabs.base import Tab
from sierpinski.gui.widgets.inputs import (
    Choice,
    button,
    check_box,
)
from sierpinski.gui.widgets.job_bar import JobBar
from sierpinski.gui.widgets.layout import STRETCH, fill, label, row

_LONGER = 4  # times as long, for each press of “Walk longer”
_UNKNOWNS_FOR_THE_CURRENT = 20_000  # of the level that stands in for an infinite fractal


class ConductivityTab(Tab):
    title = "Conductivity"
    tip = "Effective conductivity, exactly and by walkers"

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.table, self.note = label(), label(role="muted", wrap=True)
        self.levels: Choice[int] = Choice("The highest level to solve exactly", self._set_highest)
        self.solve = button(
            "Solve exactly", "Kirchhoff's laws on every site. A 256³ stack takes under a minute.", self._solve
        )
        tip = f"Walk {_LONGER} times as long, to get further past the crossover"
        self.longer = button("Walk longer", tip, self._walk_longer)
        tip = "The exact current density. An infinite fractal goes over to a finite level."
        self.current = check_box("Show the current", tip, self._show_current)
        self._solver_bar = JobBar(lambda: model.studies.run_again(self._solver_study()))
        controls = row(self.levels, self.solve, self.longer, STRETCH, self.current)
        self.scaled_labels = [self.table, self.note]
        self.hidden_in_talks = [controls, self.table, self.note]
        parts = controls, self.plots, self.table, self.note, self.job_bar, self._solver_bar
        fill(self.column, *parts, growing=self.plots)

    # What the user asks for

    @property
    def _medium(self) -> Medium:
        return self.model.experiment.medium

    def _set_highest(self, level: int) -> None:
        self.model.change_view(highest_level=level)

    def _walk_longer(self) -> None:
        self.model.change_view(effort=min(_LONGER * self.model.view.effort, MOST_EFFORT))

    def _solve(self) -> None:
        with errors_reported("solving"):
            check_size(self._medium)
            self.model.change_view(solve=True)
            self.model.studies.run_again(exact_study(self._medium))

    def _show_current(self, shown: bool) -> None:
        with errors_reported("finding the current"):
            if shown and self._medium.deepest and not self._medium.level:
                self.model.set_medium(self._medium.at_level(highest_level(self._medium, _UNKNOWNS_FOR_THE_CURRENT)))
            if shown:
                check_size(self._medium)
            self.model.change_view(current=shown, centre=None, span=None)
        self.refresh_soon()

    # The work

    def _solver_study(self) -> Study[object]:
        """The one that the second bar follows."""
        return current_study(self._medium) if self.model.view.current else exact_study(self._medium)

    def study(self) -> Study[object]:
        return conductivity_study(self.model.experiment.settings, self.model.view)

    def studies(self) -> list[Study[object] | None]:
        return [self.study(), exact_study(self._medium) if self.model.view.solve else None]

    # Showing it

    def depends_on(self, run: Run) -> object:
        return self.model.studies.result(exact_study(self._medium)), self.model.view.current

    def each_tick(self, seconds: float) -> None:
        self._solver_bar.show_job(self.model.studies.job(self._solver_study()), self.model.presenting)

    def refresh(self, run: Run) -> None:
        has_levels = self._medium.deepest > 0
        self.current.setChecked(self.model.view.current)
        self.levels.setVisible(has_levels)
        self.solve.setVisible(not has_levels and not is_quick(self._medium, QUICK_UNKNOWNS))
        if has_levels:
            found = self.model.studies.result(sizes_study(self.model.experiment.settings, self.model.view))
            self._show_sizes(self._medium, found or Sizes())
        else:
            self._show_axes(self._medium)

    def figure(self, panels: str) -> Figure:
        """Against size, it is of every level."""
        medium, figure = self._medium, super().figure(panels)
        return figure._replace(title=medium.title.replace(f", level {medium.level}", "")) if medium.deepest else figure

    def _set_table(self, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        heading_cells = [cell(heading, self.model.theme.hex("muted")) for heading in headings]
        self.table.setText(table([heading_cells, *(map(cell, values) for values in rows)]))

    def _show_sizes(self, medium: Medium, found: Sizes) -> None:
        options = {level: f"Up to level {level}" for level in range(1, highest_level(medium, MOST_UNKNOWNS) + 1)}
        self.levels.offer(options, self.model.view.highest_level or highest_level(medium, QUICK_UNKNOWNS))
        self.longer.setVisible(bool(found.unsettled))
        self.plots.show_charts([levels_chart(medium, found.levels, found.walked, found.fit)])
        self._set_table(*found.table(medium))
        self.note.setText(rich(" ".join(found.notes(medium)) or medium.problem or ""))

    def _show_axes(self, medium: Medium) -> None:
        exact = self.model.studies.result(exact_study(medium))
        walked = self.model.studies.result(walked_conductivity_study(self.model.experiment.settings, self.model.view))
        results = [result for result in (exact, walked) if result]
        self.longer.setVisible(walked is not None)
        self.plots.show_charts([axes_chart(medium.dim, results)])
        rows = [[axis, result.method, *result.in_words(axis)] for axis in AXES[: medium.dim] for result in results]
        self._set_table(["", "method", "σ", "tortuosity"], rows)
        porosity = f"Porosity {medium.fraction:.2%}"
        if results:
            porosity += f", connected {results[0].connected_fraction:.2%}"
        notes = dict.fromkeys(note for result in results for note in result.notes if note not in medium.notes)
        self.note.setText(rich(" ".join([f"{porosity}.", *notes])))
