"""A medium's effective conductivity, however it was found."""

from dataclasses import dataclass

from sierpinski.engine.analysis.estimate import Estimate
from sierpinski.engine.errors import InputError
from sierpinski.engine.media.medium import AXES, Axis, Medium, axis_number, in_words


class ByAxis(dict[str, float]):
    """Keyed by "x", "y" and "z". It also answers to 0, 1 and 2."""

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
    """

    method: str
    sigma: dict[str, float]
    sigma_err: dict[str, float] | None
    fraction: float
    connected_fraction: float | None
    mean_sigma: float
    notes: tuple[str, ...] = ()
    settled: bool | None = None

    @classmethod
    def of(
        cls,
        medium: Medium,
        method: str,
        values: dict[int, Estimate],
        notes: tuple[str, ...] = (),
        settled: bool | None = None,
    ) -> "Conductivity":
        """The result for `medium`, from σ by the number of each axis."""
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
        )

    def along(self, axis: Axis) -> Estimate:
        """σ and its error along "x", "y" or "z", or 0, 1 or 2."""
        name = AXES[axis_number(axis, len(AXES))]
        if name not in self.sigma:
            raise InputError(f"σ was found along {', '.join(self.sigma)}, not along {name}")
        return Estimate(self.sigma[name], self.sigma_err[name] if self.sigma_err else 0.0)

    def in_words(self, axis: Axis) -> tuple[str, str]:
        """σ and the tortuosity, rounded to their errors, and marked if they are only bounds."""
        tortuosity = self.tortuosity(axis)
        if tortuosity is None:
            return str(self.along(axis)), "blocked"
        if self.settled is False:
            return f"≤ {self.along(axis)}", f"≥ {tortuosity}"
        return str(self.along(axis)), str(tortuosity)

    def tortuosity(self, axis: Axis) -> Estimate | None:
        """⟨σ(r)⟩ / σ = 1 / D_w, with sealed pockets counted in the porosity. None if blocked."""
        value, error = self.along(axis)
        return Estimate(self.mean_sigma / value, self.mean_sigma * error / value**2) if value > 0 else None

    @property
    def diffusivity(self) -> float:
        """D_w, the long-time slope of ⟨R²⟩ / 2d: the mean of `sigma` over its axes, divided by `mean_sigma`."""
        return sum(self.sigma.values()) / len(self.sigma) / self.mean_sigma

    def to_dict(self) -> dict[str, object]:
        """The same as plain values, as `conductivity --json` prints them. What does not apply is left out."""
        tortuosities = {axis: self.tortuosity(axis) for axis in self.sigma}
        table = {
            "method": self.method,
            "sigma": self.sigma,
            "sigma_err": self.sigma_err,
            "fraction": self.fraction,
            "connected_fraction": self.connected_fraction,
            "settled": self.settled,
            "tortuosity": {axis: None if found is None else found.value for axis, found in tortuosities.items()},
            "notes": list(self.notes),
        }
        return {key: value for key, value in table.items() if value is not None}
