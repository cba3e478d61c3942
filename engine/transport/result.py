"""A medium's effective conductivity, however it was found."""

from dataclasses import dataclass
from typing import Any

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
    """Relative to the kept sites' own conductivity. Dictionaries are keyed by "x", "y" and "z"."""

    method: str
    sigma: dict[str, float]
    sigma_err: dict[str, float] | None
    fraction: float
    connected_fraction: float | None
    mean_sigma: float
    notes: tuple[str, ...] = ()  # on the method, and then the medium's own
    settled: bool | None = None  # for walkers: whether they waited out the crossover. If not, σ is an upper bound.

    @classmethod
    def of(
        cls,
        medium: Medium,
        method: str,
        values: dict[int, Estimate],
        notes: tuple[str, ...] = (),
        settled: bool | None = None,
    ) -> "Conductivity":
        if blocked := [axis for axis, estimate in values.items() if estimate == (0, 0)]:
            notes = (f"No path crosses the medium along {in_words(blocked)}: σ is exactly 0 there.", *notes)
        return cls(
            method,
            ByAxis({AXES[axis]: estimate.value for axis, estimate in values.items()}),
            None if method == "exact" else ByAxis({AXES[axis]: estimate.error for axis, estimate in values.items()}),
            medium.fraction,
            medium.connected_fraction,
            medium.mean_sigma,
            (*notes, *medium.notes),
            settled,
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
        """D_w, the long-time slope of ⟨R²⟩ / 2d."""
        return sum(self.sigma.values()) / len(self.sigma) / self.mean_sigma

    def to_dict(self) -> dict[str, Any]:
        """What `conductivity --json` prints."""
        tortuosity = {axis: getattr(self.tortuosity(axis), "value", None) for axis in self.sigma}
        keys = ("method", "sigma", "sigma_err", "fraction", "connected_fraction", "settled")
        known = {key: getattr(self, key) for key in keys if getattr(self, key) is not None}
        return known | {"tortuosity": tortuosity, "notes": list(self.notes)}
