"""What the main plot shows: its curves, and what a reader must know before quoting them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from sierpinski.engine.charts.curves import Plotted, told_apart
from sierpinski.engine.exact.curve import RULE_NOTE, ExactCurve
from sierpinski.engine.measurement.fit import FitWindow
from sierpinski.engine.measurement.kept import KeptCurve
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.media.presets import is_limited_by_its_lattice
from sierpinski.engine.notation import plain_number
from sierpinski.engine.sendable import Sendable

# What the lower panel shows: ⟨R²⟩ over that of free diffusion, the local slope α(t), or the log-periodic ripple
LowerPlot = Literal["ratio", "slope", "ripple"]
# Whose walks the running curves are of: an unseen ensemble's, or in Ensemble mode the shown crowd's, until an unseen
# ensemble has taken over
Source = Literal["unseen", "crowd", "taken over"]


class Trace(NamedTuple):
    """The shown walkers' own mean R² on one medium, from their start to the moment that the scene shows."""

    t: np.ndarray
    mean_square: np.ndarray
    walkers: int


def window_in_words(curve: KeptCurve) -> str:
    start, end = curve.window
    return f"{plain_number(start)} ≤ {'t' if curve.clock == 'time' else 'n'} ≤ {plain_number(end)}"


@dataclass(frozen=True, eq=False)
class FitPlot(Sendable):
    """The data of the main plot. fit_panels.py makes its charts, and fit_headline.py its words.

    Attributes:
        runs: Of a medium, and of any rival.
        kept: Other curves, to compare with.
        diffusivity: The first medium's exact D_w, if it is known.
        exact: The first medium's exact curve, if it is wanted.
        lower, source: See their types.
        traces: One for each run, in Follow and Release.
        chosen_window: The fit window that the user set, if a shown crowd's fit has yet to reach its end.
    """

    runs: Sequence[Run]
    kept: Sequence[KeptCurve] = ()
    diffusivity: float | None = None
    exact: ExactCurve | None = None
    lower: LowerPlot = "ratio"
    source: Source = "unseen"
    traces: Sequence[Trace] = ()
    chosen_window: FitWindow | None = None

    @cached_property
    def plotted(self) -> list[Plotted]:
        """The curves to draw: the kept ones, and then the running ones. A medium that is running is not drawn twice."""
        running = [KeptCurve.of(run) for run in self.runs]
        fingerprints, clock = {curve.fingerprint for curve in running}, running[0].clock
        kept = [curve for curve in self.kept if curve.fingerprint not in fingerprints and curve.clock == clock]
        return told_apart(kept, running)

    @property
    def running(self) -> list[Plotted]:
        return self.plotted[-len(self.runs) :]

    @property
    def own(self) -> KeptCurve:
        """The curve of the scene's first medium."""
        return self.running[0].curve

    @property
    def has_several_windows(self) -> bool:
        """Whether the curves were fitted over different ranges."""
        return len({entry.curve.window for entry in self.plotted}) > 1

    @property
    def compares(self) -> bool:
        """Whether the plot shows any kept curve beside the running ones."""
        return len(self.plotted) > len(self.runs)

    @property
    def asymptote(self) -> float | None:
        """The exact long-time diffusivity to draw.

        None if the clock counts steps, kept curves are shown, the medium is uniform, or the value would only reflect
        the size of its periodic box.
        """
        medium = self.runs[0].settings.medium
        if medium.is_uniform or is_limited_by_its_lattice(medium):
            return None
        return self.diffusivity if self.own.clock == "time" and not self.compares else None

    @property
    def rule_note(self) -> str:
        """A note on how residence-rule points differ from the exact curve. Empty if that does not apply."""
        return RULE_NOTE if self.exact and self.runs[0].settings.rule == "residence" else ""

    @property
    def cautions(self) -> list[str]:
        """The warnings and notes that a reader needs before quoting the plot, the most pressing first."""
        remarks = [(entry.name, entry.curve.warning) for entry in self.plotted]
        for run, entry in zip(self.runs, self.running, strict=True):
            if run.settings.medium.is_self_similar:  # a picture's notes say only how it was read
                remarks += [(entry.name, note) for note in run.notes]
        remarks += [(entry.name, entry.curve.lattice_note) for entry in self.plotted]
        cautions = [f"{name}: {remark}" if len(self.plotted) > 1 else remark for name, remark in remarks if remark]
        if left_out := [curve for curve in self.kept if curve.clock != self.own.clock]:
            titles = "; ".join(curve.title for curve in left_out)
            cautions.append(f"Not drawn, since their clock counts {left_out[0].clock}: {titles}.")
        return cautions

    def only_as_in(self, panels: str) -> "FitPlot":
        """A copy with only the curves that these panels show. The ripple chart shows the first medium alone."""
        if self.lower == "ripple" and panels == "lower":
            return replace(self, runs=self.runs[:1], kept=())
        return self
