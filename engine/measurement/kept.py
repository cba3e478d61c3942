"""A run's curve and fit as plain values, which can be kept on a plot and saved without its medium."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from sierpinski.engine.errors import InputError
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.measurement.fit import FEWEST_WALKS, FitWindow
from sierpinski.engine.measurement.identifiers import Identifier, identifiers
from sierpinski.engine.measurement.run import Run

MOST_KEPT = 6


class Quotable(NamedTuple):
    """A d_w and D₀ fit to quote: the curve is a power law, and the errors include any scatter between lattices."""

    d_w: Estimate
    D0: Estimate

    @property
    def alpha(self) -> Estimate:
        """The exponent of ⟨R²⟩ ∝ t^α, which is 2/d_w."""
        return Estimate(2 / self.d_w.value, 2 * self.d_w.error / self.d_w.value**2)


@dataclass(frozen=True)
class KeptCurve:
    title: str
    fingerprint: str  # of its medium
    dim: int
    clock: str
    walks: int
    t: tuple[float, ...]  # only the lags by which some walker has moved
    msd: tuple[float, ...]
    msd_err: tuple[float, ...]
    window: FitWindow
    d_w: Estimate | None
    D0: Estimate | None
    warning: str
    behaviour: str = ""  # what the walkers do, if there is no power law
    lattice_errors: tuple[float, float] | None = None  # of d_w and D0, as a run has them
    identifiers: tuple[tuple[str, Identifier], ...] = ()  # of its medium, and its rule and seed
    slope_err: tuple[float, ...] = ()  # of its local slopes, which `msd_err` cannot give, since lags are correlated

    @classmethod
    def of(cls, run: Run) -> "KeptCurve":
        medium, curve, fit = run.settings.medium, run.curve, run.fit
        moved = curve.msd > 0
        known: dict[str, Identifier] = identifiers(medium) | {"rule": run.settings.rule, "seed": run.settings.seed}
        return cls(
            title=medium.title,
            fingerprint=medium.fingerprint,
            dim=medium.dim,
            clock=run.settings.clock,
            walks=run.tally.walks,
            t=tuple(curve.t[moved].astype(float).tolist()),
            msd=tuple(curve.msd[moved].tolist()),
            msd_err=tuple(curve.msd_err[moved].tolist()),
            window=run.window,
            d_w=fit.d_w if fit else None,
            D0=fit.D0 if fit else None,
            warning=run.warning or "",
            behaviour=run.behaviour or "",
            lattice_errors=run.lattice_errors,
            identifiers=tuple((key, value) for key, value in known.items() if value is not None),
            slope_err=tuple(curve.local_slope()[2].tolist()),
        )

    @property
    def quotable(self) -> Quotable | None:
        """The d_w and D₀ that may be quoted, or None if there is no fit or no power law.

        Every display of d_w takes it from here.
        """
        if self.d_w is None or self.D0 is None or self.warning:
            return None
        d_w_scatter, d0_scatter = self.lattice_errors or (0.0, 0.0)
        return Quotable(
            Estimate(self.d_w.value, math.hypot(self.d_w.error, d_w_scatter)),
            Estimate(self.D0.value, math.hypot(self.D0.error, d0_scatter)),
        )

    @property
    def result(self) -> str:
        """The result in a few words, such as "d_w = 2.097 ± 0.001" or "turns normal".

        Empty while there is too little data.
        """
        return f"d_w = {self.quotable.d_w}" if self.quotable else self.behaviour

    @property
    def lattice_note(self) -> str:
        """A sentence on where the error comes from, if it includes the scatter between lattices."""
        if not (self.quotable and self.lattice_errors):
            return ""
        return f"The errors include the scatter between random lattices. On this one alone, d_w = {self.d_w}."


def quotable_d_w(run: Run) -> Estimate | None:
    """The d_w that may be shown for a run. None if there is no fit, or no power law."""
    quotable = KeptCurve.of(run).quotable
    return quotable.d_w if quotable else None


def with_kept(kept: tuple[KeptCurve, ...], run: Run) -> tuple[KeptCurve, ...]:
    """The kept curves with this run's curve added. It replaces an earlier one of the same medium."""
    if run.tally.walks < FEWEST_WALKS:
        raise InputError("there is too little data to keep yet")
    curve = KeptCurve.of(run)
    if any(other.fingerprint == curve.fingerprint for other in kept):
        return tuple(curve if other.fingerprint == curve.fingerprint else other for other in kept)
    if len(kept) >= MOST_KEPT:
        raise InputError(f"{MOST_KEPT} curves are kept already: forget one first")
    return *kept, curve
