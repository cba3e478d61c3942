"""A measurement as it stands: settings, tally and fit window, and all that follows from them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from sierpinski.engine.analysis.curve import Curve
from sierpinski.engine.analysis.exponents import Exponent, exponents
from sierpinski.engine.analysis.fit import Fit, FitWindow, NoFit, fit_curve, inside
from sierpinski.engine.analysis.published import published
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.engine.walk.tally import Tally


@dataclass(frozen=True, eq=False)
class Run:
    settings: WalkSettings
    tally: Tally
    window: FitWindow
    walk_seconds: float = 0.0

    @cached_property
    def curve(self) -> Curve:
        return Curve.of(self.tally, self.settings.horizon)

    @cached_property
    def _outcome(self) -> Fit | str:
        try:
            return fit_curve(self.curve, self.window, self.settings.medium)
        except NoFit as reason:
            return str(reason)

    @property
    def fit(self) -> Fit | None:
        """None if there is no d_w to give; `warning` then says why."""
        return self._outcome if isinstance(self._outcome, Fit) else None

    @property
    def warning(self) -> str | None:
        return self._outcome.warning if isinstance(self._outcome, Fit) else self._outcome

    @property
    def exponents(self) -> dict[str, Exponent]:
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
        return {key: value for key, value in published(self.settings.medium).items() if key in keys}

    def points(self) -> list[dict[str, Any]]:
        curve = self.curve
        columns = {"t": curve.t, "msd": curve.msd, "msd_err": curve.msd_err}
        if self.settings.clock == "steps":
            columns["delta"], columns["delta_err"] = curve.delta()
        columns["in_fit"] = inside(curve.t, self.window)
        return [
            {key: values[i].item() if np.isfinite(values[i]) else None for key, values in columns.items()}
            for i in range(len(curve.t))
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `measure --json` prints."""
        settings, medium = self.settings, self.settings.medium
        result: dict[str, Any] = {"medium": medium.name, "level": medium.level}
        result |= {"dim": medium.dim, "hole_sigma": medium.hole_sigma, "rule": settings.rule}
        result |= {"clock": settings.clock, "seed": settings.seed, "fit": list(self.window)}
        for key, name in (("d_w", "d_w"), ("D0", "D0"), ("d_w_drift", "drift")):
            result[key], result[f"{key}_err"] = getattr(self.fit, name, (None, None))
        result |= {"warning": self.warning, "walks": self.tally.walks, "steps": self.tally.steps}
        result |= {"walk_seconds": self.walk_seconds, "published": self.published, "notes": list(medium.notes)}
        result["exponents"] = {key: entry.estimate._asdict() for key, entry in self.exponents.items()}
        return result | {"points": self.points()}
