"""A medium's effective conductivity, however it was found."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

from sierpinski.engine.errors import InputError
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.media.medium import AXES, Axis, Medium, axis_number, in_words
from sierpinski.engine.notation import plain_number

# The statuses of a value of σ, from the most certain to the least
STATUSES = BLOCKED, EXACT, ESTIMATE, UPPER_BOUND, UNRESOLVED = (
    "blocked",
    "exact",
    "estimate",
    "upper bound",
    "unresolved",
)
_FIGURES_OF_A_BOUND = 3


def _bound_in_words(bound: float, outwards: Callable[[float], int]) -> str:
    """A positive bound as text, rounded up or down so that it still holds."""
    unit = 10.0 ** (math.floor(math.log10(bound)) + 1 - _FIGURES_OF_A_BOUND)
    return plain_number(outwards(bound / unit) * unit, _FIGURES_OF_A_BOUND)


class Reading(NamedTuple):
    """A value of σ with its status, which is one of STATUSES. It prints as a value, a bound or the status alone."""

    sigma: Estimate
    status: str

    def __str__(self) -> str:
        if self.status == UPPER_BOUND:
            return f"≤ {_bound_in_words(self.sigma.value, math.ceil)}"
        return self.status if self.status in (BLOCKED, UNRESOLVED) else str(self.sigma)


class ByAxis(dict[str, float]):
    """A dict of values by axis, keyed by "x", "y" and "z", which also accepts 0, 1 and 2."""

    def __missing__(self, axis: object) -> float:
        for number, name in enumerate(AXES):
            if axis == number and name in self:
                return self[name]
        raise KeyError(axis)


@dataclass(frozen=True)
class Conductivity:
    """A medium's effective conductivity, where that of its kept sites is 1.

    Attributes:
        method: "exact", "walk" or "scaling".
        sigma: σ along each axis that was asked for, by "x", "y" and "z", or by 0, 1 and 2.
        sigma_err: The standard error of each, likewise. None for the exact method.
        fraction: The share of sites that are kept: the porosity.
        connected_fraction: The share of all sites that lie in clusters that cross the medium. None for a fractal.
        mean_sigma: ⟨σ(r)⟩, the conductivity averaged over all sites.
        notes: Sentences on the method, and then the medium's own.
        settled: Whether walkers waited out the crossover; if not, σ is an upper bound. None for the other methods.
        unresolved: The axes along which σ is lost in the walkers' noise. There `sigma` is only a loose upper bound,
            and `sigma_err` is as large.
    """

    method: str
    sigma: dict[str, float]
    sigma_err: dict[str, float] | None
    fraction: float
    connected_fraction: float | None
    mean_sigma: float
    notes: tuple[str, ...] = ()
    settled: bool | None = None
    unresolved: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        medium: Medium,
        method: str,
        values: dict[int, Estimate],
        notes: tuple[str, ...] = (),
        settled: bool | None = None,
        unresolved: Collection[int] = (),
    ) -> "Conductivity":
        """Build the result for `medium` from σ by axis number. A σ must be 0 only where no path crosses."""
        if blocked := [axis for axis, estimate in values.items() if estimate == Estimate(0, 0)]:
            notes = (f"No path crosses the medium along {in_words(blocked)}: σ is exactly 0 there.", *notes)
        sigma = ByAxis({AXES[axis]: estimate.value for axis, estimate in values.items()})
        errors = ByAxis({AXES[axis]: estimate.error for axis, estimate in values.items()})
        return cls(
            method=method,
            sigma=sigma,
            sigma_err=None if method == "exact" else errors,
            fraction=medium.fraction,
            connected_fraction=medium.connected_fraction,
            mean_sigma=medium.mean_sigma,
            notes=(*notes, *medium.notes),
            settled=settled,
            unresolved=tuple(AXES[axis] for axis in unresolved),
        )

    def along(self, axis: Axis) -> Estimate:
        """σ and its error along "x", "y" or "z", or 0, 1 or 2."""
        name = AXES[axis_number(axis, len(AXES))]
        if name not in self.sigma:
            raise InputError(f"σ was found along {', '.join(self.sigma)}, not along {name}")
        return Estimate(self.sigma[name], self.sigma_err[name] if self.sigma_err else 0.0)

    @property
    def status(self) -> dict[str, str]:
        """The status of σ along each axis: "exact", "estimate", "upper bound", "unresolved" or "blocked"."""
        return {axis: self._status_along(axis) for axis in self.sigma}

    def _status_along(self, axis: str) -> str:
        if self.sigma[axis] == 0:
            return BLOCKED
        if axis in self.unresolved:
            return UNRESOLVED
        if self.settled is False:
            return UPPER_BOUND
        return EXACT if self.sigma_err is None else ESTIMATE

    def reading(self, axes: str) -> Reading:
        """σ along one axis, or pooled over several that are known to conduct alike, such as "xy"."""
        values, errors = zip(*map(self.along, axes), strict=True)
        pooled = Estimate(sum(values) / len(axes), math.hypot(*errors) / len(axes))
        return Reading(pooled, max(map(self._status_along, axes), key=STATUSES.index))

    def in_words(self, axis: Axis) -> tuple[str, str]:
        """σ and the tortuosity as text, rounded to their errors, and marked if they are bounds or are unresolved."""
        tortuosity = self.tortuosity(axis)
        if tortuosity is None:
            return str(self.along(axis)), BLOCKED
        reading = self.reading(AXES[axis_number(axis, len(AXES))])
        if reading.status == UPPER_BOUND:
            return str(reading), f"≥ {_bound_in_words(tortuosity.value, math.floor)}"
        return str(reading), UNRESOLVED if reading.status == UNRESOLVED else str(tortuosity)

    def tortuosity(self, axis: Axis) -> Estimate | None:
        """The tortuosity ⟨σ(r)⟩ / σ = 1 / D_w, with sealed pockets counted in the porosity. None if blocked."""
        value, error = self.along(axis)
        return Estimate(self.mean_sigma / value, self.mean_sigma * error / value**2) if value > 0 else None

    @property
    def diffusivity(self) -> float:
        """D_w, the long-time slope of ⟨R²⟩ / 2d: the mean of `sigma` over its axes, divided by `mean_sigma`."""
        return sum(self.sigma.values()) / len(self.sigma) / self.mean_sigma

    def to_dict(self) -> dict[str, object]:
        """The result as plain values, as `conductivity --json` prints them. What does not apply is left out."""
        tortuosities = {axis: self.tortuosity(axis) for axis in self.sigma}
        table = {
            "method": self.method,
            "sigma": self.sigma,
            "sigma_err": self.sigma_err,
            "fraction": self.fraction,
            "connected_fraction": self.connected_fraction,
            "settled": self.settled,
            "status": self.status,
            "tortuosity": {axis: None if found is None else found.value for axis, found in tortuosities.items()},
            "notes": list(self.notes),
        }
        return {key: value for key, value in table.items() if value is not None}
