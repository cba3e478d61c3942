"""The exact conductivity of the lattice that the walkers walk on, by solving its network of resistors."""

from collections.abc import Sequence

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.notation import plain_number
from sierpinski.engine.progress import Progress, part_of
from sierpinski.engine.transport.network import network_of
from sierpinski.engine.transport.result import Conductivity

MOST_UNKNOWNS = 30_000_000
MOST_SITES = 2**27


def sites_of(medium: Medium) -> float:
    """How many sites one period has."""
    return float(np.prod(medium.size, dtype=float)) if medium.size else np.inf


def unknowns(medium: Medium) -> float:
    """The number of conducting sites in one period, which are the unknowns of the exact solver."""
    if medium.hole_sigma or medium.size is None:
        return sites_of(medium)
    return sites_of(medium) * medium.fraction


def check_finite(medium: Medium) -> None:
    if medium.size is None:
        raise InputError("an infinite fractal has no conductivity: give a level (--level N)")


def check_size(medium: Medium) -> None:
    """Refuse a medium that is too large to solve exactly."""
    check_finite(medium)
    if unknowns(medium) > MOST_UNKNOWNS or sites_of(medium) > MOST_SITES:
        raise InputError(
            f"{medium.title} has {plain_number(unknowns(medium))} conducting sites "
            f"of {plain_number(sites_of(medium))}; the exact "
            f"method's limit is {MOST_UNKNOWNS:,} of {MOST_SITES:,} (carpet level 8, sponge level 5). "
            "Walkers can go further."
        )


def _sigma_along(medium: Medium, axis: int, progress: Progress) -> float:
    network = network_of(medium, axis)
    if network is None:
        return 0.0
    return network.conductivity(network.potential(progress))


def exact(medium: Medium, axes: Sequence[int], progress: Progress = lambda _: None) -> Conductivity:
    """Solve Kirchhoff's laws for σ along each of `axes`. Two axes that the medium is symmetric in are solved once."""
    check_size(medium)
    cells = medium.cells().T  # x, y[, z]
    values: dict[int, Estimate] = {}
    for done, axis in enumerate(axes):
        twin = next((solved for solved in values if np.array_equal(cells, cells.swapaxes(solved, axis))), None)
        if twin is None:
            values[axis] = Estimate(_sigma_along(medium, axis, part_of(progress, done, len(axes))), 0.0)
        else:
            values[axis] = values[twin]
    return Conductivity.of(medium, "exact", values)


def current_density(medium: Medium, axis: int = 0, progress: Progress = lambda _: None) -> np.ndarray:
    """|J| at each site, as float32 [z,] y, x, for a unit field along `axis` (0 is x)."""
    check_size(medium)
    network = network_of(medium, axis)
    if network is None:
        return np.zeros(medium.cells().shape, np.float32)
    return network.current_density(network.potential(progress))
