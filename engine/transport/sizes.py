"""A fractal's conductivity against its size, and the table and sentences that report it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.measurement.fit import Fit
from sierpinski.engine.measurement.published import PAPER
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.notation import plain_number
from sierpinski.engine.transport.result import BLOCKED, UNRESOLVED, UPPER_BOUND, Conductivity
from sierpinski.engine.transport.scaling import Level, alike_axes, scaling_sigma

_SMALLEST_IN_DECIMALS, _LARGEST_IN_DECIMALS = 1e-3, 1e3
_MOST_FIGURES = 7  # the significant figures to which the exact solver is accurate
_MOST_LISTED_ROWS = 7  # roughly: a level's axes are kept together
_TAB_DECIMALS = 6
_MEANINGS = {
    UPPER_BOUND: "≤ marks an upper bound: the walkers had not waited out the crossover.",
    UNRESOLVED: "Where σ is unresolved, it is lost in the walkers' noise.",
}


def exact_in_words(sigma: float, decimals: int) -> str:
    """Format an exact σ to so many decimals, or to significant figures if it is very small or very large."""
    if not sigma:
        return BLOCKED
    if _SMALLEST_IN_DECIMALS <= sigma < _LARGEST_IN_DECIMALS:
        return f"{sigma:.{decimals}f}"
    return plain_number(sigma, min(decimals - 2, _MOST_FIGURES))


class Row(NamedTuple):
    """A row of the table of σ against size: one level, along a group of axes that conduct alike."""

    level: int
    L: int
    axes: str  # such as "xy"
    sigma: float
    d_w: float | None


@dataclass(frozen=True)
class Sizes:
    """A fractal's conductivity against size: exact, by the scaling formula and by walkers."""

    levels: tuple[Level, ...] = ()  # exact
    fit: Fit | None = None  # on the infinite fractal, for Eq. 11
    walked: dict[int, Conductivity] = field(default_factory=dict)  # by level
    why_no_formula: str | None = None

    @property
    def unsettled(self) -> tuple[int, ...]:
        """The levels at which the walks ended before the crossover to normal diffusion."""
        return tuple(level for level, found in self.walked.items() if not found.settled)

    @property
    def is_anisotropic(self) -> bool:
        return len(alike_axes(self.levels)) > 1

    @property
    def d_w_limit(self) -> Estimate | None:
        """The infinite fractal's d_w, extrapolated from all the exact levels."""
        return self.levels[-1].d_w_limit if self.levels else None

    def rows(self) -> list[Row]:
        """The table's rows: one for each level, or for each level and distinct axis if σ is anisotropic."""
        groups = alike_axes(self.levels)
        return [
            Row(entry.level, entry.L, axes, entry.sigma_by_axis[axes[0]], entry.d_w_by_axis[axes[0]])
            for entry in self.levels
            for axes in groups
        ]

    def formula_error(self, medium: Medium, row: Row) -> str:
        """How far Eq. 11 is from the exact σ, such as "-10.9%". Empty if either is missing."""
        if not (self.fit and row.sigma):
            return ""
        return f"{scaling_sigma(medium, self.fit, row.level).value / row.sigma - 1:+.1%}"

    def table(self, medium: Medium) -> tuple[list[str], list[list[str]]]:
        """The headings and rows of a short table of the highest levels."""
        rows = self.rows()
        listed_levels = {row.level for row in rows[-_MOST_LISTED_ROWS:]}
        rows = [row for row in rows if row.level in listed_levels]
        columns = {
            "L": [str(row.L) for row in rows],
            "axis": [", ".join(row.axes) for row in rows],
            "exact σ": [exact_in_words(row.sigma, _TAB_DECIMALS) for row in rows],
            "walkers": [self._walked_in_words(row) for row in rows],
            "formula is off by": [self.formula_error(medium, row).replace("-", "−") for row in rows],
            "d_w, exact": [f"{row.d_w:.5f}" if row.d_w else "" for row in rows],
        }
        if not self.is_anisotropic:
            del columns["axis"]
        if self.why_no_formula:
            del columns["formula is off by"]
        return list(columns), [list(cells) for cells in zip(*columns.values(), strict=True)]

    def _walked_in_words(self, row: Row) -> str:
        return str(self.walked[row.level].reading(row.axes)) if row.level in self.walked else ""

    def notes(self, medium: Medium) -> list[str]:
        """Sentences that go with the table."""
        rows = self.rows()
        statuses = {self.walked[row.level].reading(row.axes).status for row in rows if row.level in self.walked}
        notes = [meaning for status, meaning in _MEANINGS.items() if status in statuses]
        if self.why_no_formula:
            notes.append(self.why_no_formula)
        elif rows and (error := self.formula_error(medium, rows[-1])):
            notes.append(
                f"The scaling formula, σ = D₀ L^(−t/ν), is Eq. 11 of {PAPER}. "
                f"It has the right slope, but its prefactor is off by {error.replace('-', '−')}."
            )
        if self.d_w_limit:
            notes.append(f"The exact levels tend to d_w = {self.d_w_limit}.")
        return notes
