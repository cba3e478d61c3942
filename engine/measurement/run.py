"""A run: the settings, tally and fit window of a measurement, and the results that follow from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sierpinski.engine.drawable import Drawable
from sierpinski.engine.measurement.curve import Curve
from sierpinski.engine.measurement.diagnosis import Diagnosis, unequal_axes
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.measurement.exponents import Exponent, broken_bound, exponents
from sierpinski.engine.measurement.fit import Fit, FitWindow, NoFit, fit_curve, inside
from sierpinski.engine.measurement.identifiers import identifiers
from sierpinski.engine.measurement.published import published
from sierpinski.engine.media.presets import CLUSTERS, is_critical_cluster
from sierpinski.engine.sendable import Sendable
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.engine.walk.tally import Tally


def _plain(value: np.generic) -> float | None:
    """A numpy scalar as a Python number, or None for NaN and infinity, which JSON lacks."""
    return value.item() if np.isfinite(value) else None


def _with_error(key: str, estimate: Estimate | None) -> dict[str, float | None]:
    value, error = estimate or (None, None)
    return {key: value, f"{key}_err": error}


@dataclass(frozen=True, eq=False)
class Run(Sendable, Drawable):
    """A measurement of ⟨R²⟩, as `measure` returns it. It never changes: `extend` gives a longer one.

    The results are `fit`, `warning`, `exponents` and `curve`.

    Attributes:
        settings: The `medium`, `rule`, `clock` and `seed`, and the length of each walk, `horizon`.
        tally: The sums over all walks, with the numbers of `walks` and `steps`.
        window: (start, end) of the fit window, on the run's clock.
        walk_seconds: How long the walking took, by the wall clock.
    """

    settings: WalkSettings
    tally: Tally
    window: FitWindow
    walk_seconds: float = 0.0

    @cached_property
    def curve(self) -> Curve:
        """⟨R²⟩ at each lag: `t`, `msd` and `msd_err`."""
        return Curve.of(self.tally, self.settings.horizon)

    @cached_property
    def _fit_or_reason(self) -> Fit | Diagnosis:
        try:
            return fit_curve(self.curve, self.window, self.settings.medium)
        except NoFit as reason:
            return reason.diagnosis

    @property
    def fit(self) -> Fit | None:
        """The fitted `d_w` and `D0`. None if there is no d_w to give; `warning` then says why."""
        return self._fit_or_reason if isinstance(self._fit_or_reason, Fit) else None

    @property
    def _diagnosis(self) -> Diagnosis | None:
        return self._fit_or_reason.diagnosis if isinstance(self._fit_or_reason, Fit) else self._fit_or_reason

    @property
    def warning(self) -> str | None:
        """Why there is no fit, or why it should not be trusted. None if all is well."""
        return self._diagnosis.warning if self._diagnosis else None

    @property
    def behaviour(self) -> str | None:
        """Where there is no power law, what the walkers do instead, such as "turns normal" or "trapped"."""
        return (self._diagnosis.behaviour or None) if self._diagnosis else None

    @property
    def lattice_errors(self) -> tuple[float, float] | None:
        """At the percolation threshold, the standard deviations of d_w and D0 between lattices. Otherwise None.

        The fit's own errors are for this one lattice.
        """
        medium = self.settings.medium
        if self.fit is None or not is_critical_cluster(medium):
            return None
        lattice = CLUSTERS[medium.name]
        return lattice.d_w_scatter, lattice.D0_scatter * self.fit.D0.value

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Notes on how the medium was read or made, and caveats on a fractal's d_w."""
        medium = self.settings.medium
        if not (self.fit and medium.is_self_similar):
            return medium.notes
        breach = broken_bound(medium, self.fit.d_w) if self.exponents and not self.warning else None
        return (*filter(None, (breach, unequal_axes(self.curve, self.window[1]))), *medium.notes)

    @property
    def exponents(self) -> dict[str, Exponent]:
        """The critical exponents that follow from a fractal's d_w.

        The keys are "H", "nu", "t", "t_over_nu", "d_s", "zeta" and "bound".

        It is empty where the fit does not measure a fractal's d_w. A free lattice has no "nu" or "t".
        """
        medium = self.settings.medium
        if self.fit is None or medium.level == 0 or medium.hole_sigma:
            return {}
        if self.fit.warning and medium.size:  # across or past a crossover
            return {}
        return exponents(medium, self.fit.d_w)

    @property
    def published(self) -> dict[str, str]:
        """The published d_w and D0 that this run can be compared with, and their source."""
        keys = ("source", "d_w", "D0") if self.settings.clock == "time" else ("source", "d_w")
        return {key: str(value) for key, value in published(self.settings.medium).items() if key in keys}

    def points(self) -> list[dict[str, float | None]]:
        """The curve as plain values: for each lag, its "t", "msd", "msd_err" and whether it is "in_fit".

        A run that counts steps also has "delta" and "delta_err", which are None where δ is not defined.
        """
        curve = self.curve
        columns = {"t": curve.t, "msd": curve.msd, "msd_err": curve.msd_err}
        if self.settings.clock == "steps":
            columns["delta"], columns["delta_err"] = curve.delta()
        columns["in_fit"] = inside(curve.t, self.window)
        return [{key: _plain(values[row]) for key, values in columns.items()} for row in range(len(curve.t))]

    def to_dict(self) -> dict[str, object]:
        """The settings and every result as plain values, as `measure --json` prints them."""
        settings, medium, fit = self.settings, self.settings.medium, self.fit
        d_w_lattice_err, d0_lattice_err = self.lattice_errors or (None, None)
        return {
            **identifiers(medium),
            "title": medium.title,
            "dim": medium.dim,
            "rule": settings.rule,
            "clock": settings.clock,
            "seed": settings.seed,
            "fit": list(self.window),
            **_with_error("d_w", fit.d_w if fit else None),
            **_with_error("D0", fit.D0 if fit else None),
            **_with_error("d_w_drift", fit.drift if fit else None),
            "d_w_lattice_err": d_w_lattice_err,
            "D0_lattice_err": d0_lattice_err,
            "warning": self.warning,
            "behaviour": self.behaviour,
            "walks": self.tally.walks,
            "steps": self.tally.steps,
            "walk_seconds": self.walk_seconds,
            "published": self.published,
            "notes": list(self.notes),
            "exponents": {key: exponent.estimate._asdict() for key, exponent in self.exponents.items()},
            "points": self.points(),
        }
